/* A space-time array held as a sum of products, time (x) space. Once the terms would outnumber the
 * rows, it is multiplied out: term i is then row i, and its time factor the unit vector. */
#ifndef KH_TENSOR_FACTORED_H
#define KH_TENSOR_FACTORED_H

#include "support/pool.h"

typedef struct {
    kh_pool pool;
    size_t rows, length, rank;
    double **time;  /* [rank][rows] */
    double **space; /* [rank][length] */
} kh_factored;

/* Zero, with no term. Release with kh_pool_release(&f->pool). */
static inline kh_factored kh_factored_zero(size_t rows, size_t length) {
    return (kh_factored){.rows = rows, .length = length};
}

/* Says that `count` terms will follow, so that it can be multiplied out while it is small. */
kh_status kh_factored_expect(kh_factored *f, size_t count, kh_error *error);

/* Adds time (x) space. Zero terms vanish, and terms with proportional time factors merge. */
kh_status kh_factored_add(kh_factored *f, const double *time, const double *space, kh_error *error);

/* The time factors side by side: [rank][rows]. */
kh_status kh_factored_times(kh_pool *pool, const kh_factored *f, double **out, kh_error *error);

/* out[i] = keep out[i] + sum over k of weights[k][i] slabs[k]. out: [rows][length]. */
kh_status kh_mix(size_t length, size_t count, const double *const *slabs, size_t rows,
                 const double *weights, double keep, double *out, kh_error *error);

/* The same for the spatial factors of f. */
static inline kh_status kh_factored_mix(const kh_factored *f, size_t rows, const double *weights,
                                        double keep, double *out, kh_error *error) {
    return kh_mix(f->length, f->rank, (const double *const *)f->space, rows, weights, keep, out,
                  error);
}

/* out = keep out + f. out: [rows][length]. */
kh_status kh_factored_expand(const kh_factored *f, double keep, double *out, kh_error *error);

#endif
