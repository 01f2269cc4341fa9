/* The Galerkin system projected on a few time functions E, and its solution E Y.
 *
 * In that basis M_t is the identity and W_t an arrowhead, so the preconditioner needs no product in
 * time. Its spatial products run in single precision where the conditioning allows. */
#ifndef KH_HEAT_REDUCED_H
#define KH_HEAT_REDUCED_H

#include "heat/action.h"
#include "heat/solution.h"
#include "heat/time_modes.h"
#include "krylov/krylov.h"

/* What depends on the basis. */
typedef struct {
    kh_pool pool;
    size_t rank;
    kh_time_basis basis; /* E */
    double *y;           /* [rank][N_s] */
    kh_action action;
} kh_stage;

typedef struct {
    kh_pool pool;
    const kh_system *system;
    kh_report *report; /* takes the times */
    size_t n_t, size;
    kh_time_modes modes;
    kh_space_basis space;
    const double **scale; /* [n_t], all the same; or NULL */
    bool direct;          /* whether the preconditioner may be the exact inverse */
    double rhs_norm;      /* known from the first measurement on */
    kh_stage now;

    /* On an insulated body the mean temperature is solved for apart: term k of the right-hand side
     * warms it at the rate heating[k], which takes that many times M_s 1. Otherwise both are NULL.
     */
    double *heating, *uniform_load;

    /* The latest residual of the whole system: q times slabs, q having orthonormal columns. */
    struct {
        size_t rank;
        double *q, *slabs; /* [rank][n_t], [rank][N_s] */
    } residual;

    kh_pool work;     /* holds that residual and the vectors of a cycle in turn */
    size_t half_work; /* doubles for a cycle's directions, and as many for its basis */
} kh_reduced;

/* With no time function yet. Release it even after a failure. */
kh_status kh_reduced_create(const kh_system *system, kh_report *report, kh_reduced *out,
                            kh_error *error);
void kh_reduced_release(kh_reduced *r);

/* Moves the solution to a basis of `rank` modes. */
kh_status kh_reduced_widen(kh_reduced *r, size_t rank, kh_error *error);

/* The true relative residual of the whole system. */
kh_status kh_reduced_measure(kh_reduced *r, double *norm, kh_error *error);

/* One cycle of flexible GMRES on the residual that was measured last. */
kh_status kh_reduced_improve(kh_reduced *r, kh_iteration *iteration, kh_error *error);

kh_status kh_reduced_finish(kh_reduced *r, kh_solution *solution, kh_error *error);

#endif
