/* Steps 2 to 4 of Algorithm 1, in three passes over memory: the spatial products slab by slab; the
 * time product, the arrowhead solve and the product back on blocks of spatial indices; the spatial
 * products back. */
#ifndef KH_FASTDIAG_FASTDIAG_H
#define KH_FASTDIAG_FASTDIAG_H

#include "fastdiag/pencil.h"
#include "tensor/transform.h"

typedef struct {
    kh_transform forward, backward; /* U_s^T and U_s */
    double *lambda;                 /* [N_s]: the diagonal of Lambda_s */
} kh_space_basis;

kh_status kh_factor_space(kh_pool *pool, const kh_pencil *pencils, int dimension,
                          kh_space_basis *out, kh_error *error);

/* With `scale` ([slab of this rank][N_s], or NULL) it applies S A^-1 S. With a team, vectors hold
 * this rank's share of the slabs. All the arrays must outlive the result, which lies in `pool`. */
kh_status kh_fastdiag_compose(kh_pool *pool, const kh_space_basis *space, const kh_time_basis *time,
                              const double *const *scale, const kh_team *team, kh_fastdiag **out,
                              kh_error *error);

/* The parts of kh_fastdiag_apply, for benchmarks: (I (x) U_s^T) b, and the arrowhead solve. */
void kh_fastdiag_to_space_basis(kh_fastdiag *fd, const double *b, double *x);
void kh_fastdiag_solve_arrowhead(kh_fastdiag *fd, double *x);

#endif
