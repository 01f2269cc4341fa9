#include "tensor/spatial.h"

kh_status kh_spatial_restrict(kh_pool *pool, kh_spatial *spatial, const kh_range box[3],
                              kh_error *error) {
    const kh_range plane[3] = {box[0], box[1], spatial->separated ? (kh_range){0, 1} : box[2]};
    for (size_t p = 0; p < spatial->count; p++) {
        kh_product *product = &spatial->products[p];
        kh_stencil_restrict(&product->plane, plane);
        if (spatial->separated)
            KH_TRY(kh_sparse_block(pool, &product->line, box[2], box[2], &product->line, error));
    }
    return KH_OK;
}

kh_status kh_spatial_diagonal(kh_pool *pool, const kh_spatial *spatial, size_t matrix, double **out,
                              kh_error *error) {
    KH_SCRATCH(scratch);
    const size_t plane = kh_spatial_plane(spatial);
    double *across;
    KH_NEW(&scratch, across, plane);
    KH_NEW(pool, *out, kh_spatial_size(spatial));
    for (size_t p = 0; p < spatial->count; p++) {
        const kh_product *product = &spatial->products[p];
        if (product->matrix != matrix) continue;
        for (size_t i = 0; i < plane; i++) across[i] = kh_stencil_diagonal(&product->plane, i);
        for (size_t k = 0; k < product->line.rows; k++) {
            const double along = kh_sparse_entry(&product->line, k, k);
            for (size_t i = 0; i < plane; i++) (*out)[k * plane + i] += along * across[i];
        }
    }
    return KH_OK;
}
