#include "heat/time_modes.h"

#include "tensor/dense.h"
#include "tensor/vector.h"

#include <math.h>
#include <string.h>

enum { SKETCH = 257 };

static int bandwidth(const kh_time_modes *modes) { return (int)modes->m->start[1] - 1; }

static kh_status factor_mass(kh_pool *pool, kh_time_modes *modes, kh_error *error) {
    const kh_sparse *m = modes->m;
    const size_t reach = (size_t)bandwidth(modes);
    KH_NEW(pool, modes->factor, (reach + 1) * m->rows);
    for (size_t j = 0; j < m->rows; j++)
        for (size_t k = m->start[j]; k < m->start[j + 1] && m->column[k] <= j; k++)
            modes->factor[(j + 1) * reach + m->column[k]] = m->value[k];
    return kh_lapack("dpbtrf",
                     LAPACKE_dpbtrf(LAPACK_COL_MAJOR, 'U', (int)m->rows, (int)reach, modes->factor,
                                    (int)reach + 1),
                     error);
}

/* R of the QR factorization of a sketch of F_s^T: [rank][rank]. The sketch folds each long spatial
 * factor onto itself with random weights, which keeps the singular values to within small factors
 * at the cost of one pass. They only rank the modes; the residual is measured on the data
 * themselves. */
static kh_status sketch_triangle(kh_pool *pool, const kh_factored *f, double **out,
                                 kh_error *error) {
    const size_t height = SKETCH + 2 * f->rank, folds = kh_ceil_div(f->length, height);
    double *sketch, *weights;
    KH_NEW(pool, sketch, height * f->rank);
    KH_NEW(pool, weights, folds);
    kh_fill_at_random(folds, 1, weights);
#pragma omp parallel for schedule(static) if (folds > 64)
    for (size_t k = 0; k < f->rank; k++)
        for (size_t fold = 0; fold < folds; fold++)
            kh_kernels()->combine(
                sketch + k * height, 1, 1, &weights[fold], (const double *const *)&f->space[k],
                kh_overlap((kh_range){fold * height, height}, (kh_range){0, f->length}));
    return kh_qr(pool, height, f->rank, sketch, out, error);
}

/* Roughly, the singular values of f, [rank], and its singular vectors in time, [rank][rows]. */
static kh_status principal_factors(kh_pool *pool, const kh_factored *f, double **values,
                                   double **vectors, kh_error *error) {
    double *triangle;
    KH_TRY(sketch_triangle(pool, f, &triangle, error));
    KH_TRY(kh_factored_times(pool, f, vectors, error));
    cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, CblasTrans, CblasNonUnit, (int)f->rows,
                (int)f->rank, 1, triangle, (int)f->rank, *vectors, (int)f->rows);
    return kh_svd(pool, f->rows, f->rank, *vectors, values, error);
}

/* The eigenvalues to sample: from well below 1 / T to far beyond the time pencil's spectrum. */
static double decades_of_shifts(const kh_time_modes *modes, double *lowest) {
    double radius = 0;
    for (size_t i = 0; i < modes->m->rows; i++) {
        double rate = 0;
        for (size_t k = modes->w->start[i]; k < modes->w->start[i + 1]; k++)
            rate += fabs(modes->w->value[k]);
        radius = fmax(radius, rate / kh_sparse_entry(modes->m, i, i));
    }
    *lowest = 0.3 / modes->duration;
    return log10(300 * radius / *lowest);
}

/* samples: [count][n_t], holding the factors on entry, and their responses times R on return. */
static kh_status respond(const kh_time_modes *modes, double lambda, size_t count,
                         const double *weights, double *samples, kh_error *error) {
    const int n = (int)modes->m->rows;
    KH_TRY(kh_sparse_solve(modes->w, lambda, modes->m, count, samples, error));
    for (size_t k = 0; k < count; k++, samples += n) {
        cblas_dtbmv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, n, bandwidth(modes),
                    modes->factor, bandwidth(modes) + 1, samples, 1);
        cblas_dscal(n, weights[k] / weights[0] / cblas_dnrm2(n, samples, 1), samples, 1);
    }
    return KH_OK;
}

static kh_status sample(kh_pool *pool, kh_time_modes *modes, size_t count, const double *weights,
                        const double *factors, kh_error *error) {
    double lowest;
    /* The responses to one factor fill in between those to the others, so many need fewer each. */
    const double per_decade = 4 + 16 / (double)count;
    const size_t n = modes->m->rows,
                 shifts = 2 + (size_t)(per_decade * decades_of_shifts(modes, &lowest));
    KH_NEW(pool, modes->vectors, shifts * count * n);
    for (size_t s = 0; s < shifts; s++) {
        const double lambda = s == 0 ? 0 : lowest * pow(10, (double)(s - 1) / per_decade);
        double *samples = modes->vectors + s * count * n;
        memcpy(samples, factors, count * n * sizeof *samples);
        KH_TRY(respond(modes, lambda, count, weights, samples, error));
    }
    KH_TRY(kh_svd(pool, n, shifts * count, modes->vectors, &modes->importance, error));
    modes->count = kh_min(n, shifts * count);
    for (size_t i = modes->count; i-- > 0;) modes->importance[i] /= modes->importance[0];
    return KH_OK;
}

kh_status kh_time_modes_create(kh_pool *pool, const kh_sparse time[2], const kh_factored *rhs,
                               double tolerance, kh_time_modes *out, kh_error *error) {
    KH_SCRATCH(scratch);
    *out = (kh_time_modes){.w = &time[0], .m = &time[1]};
    for (size_t k = 0; k < out->m->start[out->m->rows]; k++) out->duration += out->m->value[k];
    if (rhs->rank == 0) return KH_OK;
    double *weights, *factors;
    KH_TRY(factor_mass(pool, out, error));
    KH_TRY(principal_factors(&scratch, rhs, &weights, &factors, error));

    size_t count = 0;
    while (count < rhs->rank && weights[count] > fmax(tolerance / 100, 1e-15) * weights[0]) count++;
    if (count == 0 || 2 * count > rhs->rows) return KH_OK;
    return sample(pool, out, count, weights, factors, error);
}

size_t kh_time_modes_needed(const kh_time_modes *modes, double threshold) {
    const size_t n = modes->m->rows;
    size_t rank = 0;
    while (rank < modes->count && modes->importance[rank] > fmax(threshold, 1e-15)) rank++;
    return rank == modes->count || 8 * rank > 7 * n ? n : kh_max(rank, 1);
}

/* Reflects the basis so that only its last function is non-zero at T. W_t is then again skew but
 * for its last diagonal entry. work: [n]. */
static void isolate_end(size_t n, size_t rank, double *basis, double *normal, double *work) {
    const int rows = (int)n, r = (int)rank;
    cblas_dcopy(r, basis + n - 1, rows, normal, 1);
    normal[r - 1] += copysign(cblas_dnrm2(r, normal, 1), normal[r - 1]);
    const double square = cblas_ddot(r, normal, 1, normal, 1);
    kh_multiply(n, 1, rank, basis, normal, work);
    if (square > 0)
        cblas_dger(CblasColMajor, rows, r, -2 / square, work, 1, normal, 1, basis, rows);
}

kh_status kh_time_modes_basis(kh_pool *pool, const kh_time_modes *modes, size_t rank,
                              kh_time_basis *out, kh_error *error) {
    KH_SCRATCH(scratch);
    const size_t n = modes->m->rows;
    double *basis, *product, *reduced, *identity;
    KH_NEW(&scratch, basis, rank * n);
    KH_NEW(&scratch, product, rank * n);
    KH_NEW(&scratch, reduced, rank * rank);
    KH_TRY(kh_identity(&scratch, rank, &identity, error));
    memcpy(basis, rank == n ? identity : modes->vectors, rank * n * sizeof *basis);
    KH_TRY(kh_lapack("dtbtrs",
                     LAPACKE_dtbtrs(LAPACK_COL_MAJOR, 'U', 'N', 'N', (int)n, bandwidth(modes),
                                    (int)rank, modes->factor, bandwidth(modes) + 1, basis, (int)n),
                     error));
    isolate_end(n, rank, basis, reduced, product);
    kh_sparse_multiply(modes->w, 1, rank, basis, product);
    kh_multiply_transposed(rank, rank, n, basis, product, reduced);
    KH_TRY(kh_factor_time(pool, &(kh_pencil){rank, reduced, identity}, out, error));
    const double *rotation = out->vectors;
    KH_NEW(pool, out->vectors, rank * n);
    kh_multiply(n, rank, rank, basis, rotation, out->vectors);
    return KH_OK;
}
