#include "tensor/factored.h"

#include "tensor/kernels.h"
#include "tensor/sparse.h"
#include "tensor/vector.h"

#include <string.h>

static kh_status new_term(kh_factored *f, kh_error *error) {
    if (f->rank == 0) {
        KH_NEW(&f->pool, f->time, f->rows);
        KH_NEW(&f->pool, f->space, f->rows);
    }
    KH_NEW(&f->pool, f->time[f->rank], f->rows);
    KH_NEW(&f->pool, f->space[f->rank], f->length);
    f->rank++;
    return KH_OK;
}

static void add_to_rows(kh_factored *f, const double *time, const double *space) {
    for (size_t i = 0; i < f->rows; i++)
        if (time[i] != 0) kh_update(f->length, f->space[i], 1, time[i], space);
}

static kh_status multiply_out(const kh_factored *f, kh_factored *full, kh_error *error) {
    for (size_t i = 0; i < f->rows; i++) {
        KH_TRY(new_term(full, error));
        full->time[i][i] = 1;
    }
    for (size_t k = 0; k < f->rank; k++) add_to_rows(full, f->time[k], f->space[k]);
    return KH_OK;
}

kh_status kh_factored_expect(kh_factored *f, size_t count, kh_error *error) {
    if (f->rank == f->rows || f->rank + count < f->rows) return KH_OK;
    kh_factored full = kh_factored_zero(f->rows, f->length);
    const kh_status status = multiply_out(f, &full, error);
    kh_pool_release(&f->pool);
    *f = full;
    return status;
}

kh_status kh_factored_add(kh_factored *f, const double *time, const double *space,
                          kh_error *error) {
    if (kh_largest(f->rows, time) == 0 || kh_largest(f->length, space) == 0) return KH_OK;
    double ratio;
    for (size_t k = 0; f->rank < f->rows && k < f->rank; k++)
        if (kh_proportional(f->rows, time, f->time[k], &ratio)) {
            kh_update(f->length, f->space[k], 1, ratio, space);
            return KH_OK;
        }
    KH_TRY(kh_factored_expect(f, 1, error));
    if (f->rank == f->rows) {
        add_to_rows(f, time, space);
        return KH_OK;
    }
    KH_TRY(new_term(f, error));
    memcpy(f->time[f->rank - 1], time, f->rows * sizeof *time);
    kh_update(f->length, f->space[f->rank - 1], 0, 1, space);
    return KH_OK;
}

kh_status kh_factored_times(kh_pool *pool, const kh_factored *f, double **out, kh_error *error) {
    KH_NEW(pool, *out, f->rank * f->rows);
    for (size_t k = 0; k < f->rank; k++)
        memcpy(*out + k * f->rows, f->time[k], f->rows * sizeof **out);
    return KH_OK;
}

kh_status kh_mix(size_t length, size_t count, const double *const *slabs, size_t rows,
                 const double *weights, double keep, double *out, kh_error *error) {
    KH_SCRATCH(scratch);
    kh_sparse mix;
    KH_TRY(kh_sparse_from_dense(&scratch, rows, count, weights, &mix, error));
    const double **source;
    KH_NEW(&scratch, source, mix.start[rows]);
    for (size_t e = 0; e < mix.start[rows]; e++) source[e] = slabs[mix.column[e]];
    const size_t chunk = 512; /* of every slab at once, in the L2 cache */
#pragma omp parallel for schedule(static) if (length > 4 * chunk)
    for (size_t begin = 0; begin < length; begin += chunk)
        for (size_t i = 0; i < rows; i++)
            kh_kernels()->combine(out + i * length + begin, keep, mix.start[i + 1] - mix.start[i],
                                  mix.value + mix.start[i], source + mix.start[i],
                                  (kh_range){begin, kh_min(chunk, length - begin)});
    return KH_OK;
}

kh_status kh_factored_expand(const kh_factored *f, double keep, double *out, kh_error *error) {
    KH_SCRATCH(scratch);
    double *times;
    KH_TRY(kh_factored_times(&scratch, f, &times, error));
    return kh_factored_mix(f, f->rows, times, keep, out, error);
}
