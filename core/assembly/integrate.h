/* Sum factorization: integrals against all basis functions, or all pairs, a direction at a time. */
#ifndef KH_ASSEMBLY_INTEGRATE_H
#define KH_ASSEMBLY_INTEGRATE_H

#include "assembly/mesh.h"

/* Parametric derivatives are numbered: the value; slots 0, 1, 2; then 00, 11, 22, 01, 02, 12. */
enum { KH_DERIVATIVES = 10, KH_MAX_TERMS = 81 };

static inline int kh_derivative_order(int derivative, int slot) {
    static const int order[KH_DERIVATIVES][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
                                                 {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1, 1, 0},
                                                 {1, 0, 1}, {0, 1, 1}};
    return order[derivative][slot];
}

typedef struct {
    int test, trial; /* derivatives */
} kh_pairing;

/* The sum over terms of coefficient * D_test B_i, times D_trial B_j if bilinear. */
typedef struct {
    bool bilinear, curvature;
    size_t terms;
    const kh_pairing *pairings;
    size_t width; /* integrands that are integrated side by side */
    /* coefficients: [terms][width], with the measure included */
    kh_status (*evaluate)(const void *context, const kh_point *point, double *coefficients,
                          kh_error *error);
    const void *context;
} kh_integrand;

/* out: [i2][i1][i0][width], or if bilinear [i2][offset2][i1][offset1][i0][offset0][width]. In a
 * slot that was fixed, derivatives are ignored. */
kh_status kh_integrate(kh_pool *pool, const kh_grid *grid, const kh_integrand *integrand,
                       double **out, kh_error *error);

#endif
