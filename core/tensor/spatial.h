/* The spatial matrices of a system, each a sum of Kronecker products  line (x) plane.
 *
 * A slab is [lines][plane]. Where the coefficients separate, `line` acts along the last direction
 * and `plane` along the others. Elsewhere `line` is the 1 by 1 identity and `plane` is everything.
 */
#ifndef KH_TENSOR_SPATIAL_H
#define KH_TENSOR_SPATIAL_H

#include "tensor/sparse.h"
#include "tensor/stencil.h"

enum { KH_MAX_MATRICES = 5 };

typedef struct {
    size_t matrix; /* the one that this product is part of */
    kh_sparse line;
    kh_stencil plane;
} kh_product;

typedef struct {
    bool separated;
    size_t count;
    kh_product *products;
} kh_spatial;

static inline size_t kh_spatial_lines(const kh_spatial *spatial) {
    return spatial->products[0].line.rows;
}

static inline size_t kh_spatial_plane(const kh_spatial *spatial) {
    return kh_stencil_rows(spatial->products[0].plane.shape);
}

static inline size_t kh_spatial_size(const kh_spatial *spatial) {
    return kh_spatial_lines(spatial) * kh_spatial_plane(spatial);
}

/* Keeps the rows and columns of a box of the grid, in place. */
kh_status kh_spatial_restrict(kh_pool *pool, kh_spatial *spatial, const kh_range box[3],
                              kh_error *error);

kh_status kh_spatial_diagonal(kh_pool *pool, const kh_spatial *spatial, size_t matrix, double **out,
                              kh_error *error);

#endif
