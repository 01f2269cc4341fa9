/* The two formulations, each a sum of Kronecker products  time matrix (x) spatial form:
 *
 *     Galerkin        W_t (x) M_s + M_t (x) K_s
 *     least squares   K_t (x) M_s + M_t (x) J_s + (W_t + W_t^T) (x) K_s
 *
 * The first two products are those that fast diagonalization approximates. */
#ifndef KH_HEAT_FORMULATION_H
#define KH_HEAT_FORMULATION_H

#include "assembly/matrices.h"
#include "heat/data.h"
#include "heat/discretization.h"

enum { KH_MASS, KH_STIFFNESS }; /* those two */

typedef struct {
    size_t count;
    size_t in_operator;          /* the leading ones */
    bool lifts[KH_MAX_MATRICES]; /* those that act on the lifting */
    kh_form forms[KH_MAX_MATRICES];
} kh_formulation;

void kh_formulate(const kh_problem *problem, kh_method method, const kh_mesh *mesh,
                  kh_formulation *out);

/* The equation is divided by gamma_t, so that W_t stays free of it (Section 4.4.1). Gives
 * 1 / gamma_t at the time points, times nu_t if `conducting`. */
kh_status kh_time_weights(kh_pool *pool, const kh_discretization *d, bool conducting, double **out,
                          kh_error *error);

/* time: [formulation's count], on all time functions. */
kh_status kh_time_matrices(kh_pool *pool, const kh_discretization *d, kh_method method,
                           kh_sparse *time, kh_error *error);

/* Adds the source and the fluxes to rhs[this rank's slabs][interior]. */
kh_status kh_add_sources(const kh_discretization *d, kh_method method, const kh_data *data,
                         kh_factored *rhs, kh_error *error);

/* Looks for a direction across which all the forms separate. Gives it as *last, with
 * separations[count] in `pool`; or else the geometry's own last direction, and NULL. */
kh_status kh_find_separation(kh_pool *pool, const kh_problem *problem, const kh_options *options,
                             int *last, const kh_separation **separations, kh_error *error);

#endif
