/* The operator and the preconditioner as the Krylov solvers call them, timed. */
#ifndef KH_HEAT_ACTION_H
#define KH_HEAT_ACTION_H

#include "fastdiag/fastdiag.h"
#include "heat/system.h"
#include "tensor/operator.h"

typedef struct {
    kh_operator *op;
    kh_fastdiag *fastdiag;
    kh_report *report; /* takes the times */

    /* A rank also needs the slabs within the time degree of its own: its halo. */
    const kh_team *team;
    size_t total, reach, size; /* slabs of all ranks; the time degree; entries of a slab */
    kh_range own, reached;
    const double **slabs; /* [reached], of the last vector given to kh_action_apply */
    double *halo;
    kh_message *messages;
} kh_action;

/* Sets up the operator for the system's spatial matrices and these time matrices, whose rows are
 * shared among the system's team. The caller supplies `fastdiag`. */
kh_status kh_action_create(kh_pool *pool, const kh_system *system, const kh_sparse *time,
                           kh_report *report, kh_action *out, kh_error *error);

void kh_action_apply(void *action, const double *x, double *y);
void kh_action_precondition(void *action, const double *r, double *z);

#endif
