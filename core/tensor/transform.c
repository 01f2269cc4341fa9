#include "tensor/transform.h"

#include "tensor/dense.h"
#include "tensor/kernels.h"

#include <math.h>
#include <string.h>

enum { PANEL = 384 }; /* vectors in one call of GEMM, which then stays in the L2 cache */

kh_status kh_transform_append(kh_pool *pool, kh_transform *transform, size_t n,
                              const double *matrix, kh_error *error) {
    const int a = transform->dimension++;
    transform->n[a] = n;
    transform->size *= n;
    transform->matrix[a] = matrix;
    if (!transform->single) return KH_OK;
    const double largest = fabs(matrix[cblas_idamax((int)(n * n), matrix, 1)]);
    float *rounded;
    KH_NEW(pool, rounded, n * n);
    for (size_t i = 0; i < n * n; i++) rounded[i] = (float)(matrix[i] / largest);
    transform->matrix[a] = rounded;
    transform->gain *= largest;
    return KH_OK;
}

/* The product with `count` vectors, from entry `at` on, whose entries lie `inner` apart. */
static void multiply_panel(const kh_transform *transform, int a, size_t inner, size_t count,
                           size_t at, const void *in, void *out) {
    const bool along = inner == 1; /* then A X, else X A^T */
    const int n = (int)transform->n[a], step = along ? n : (int)inner;
    const int rows = along ? n : (int)count, columns = along ? (int)count : n;
    const size_t offset = at * (transform->single ? sizeof(float) : sizeof(double));
    const void *x = (const char *)in + offset, *matrix = transform->matrix[a];
    const void *left = along ? matrix : x, *right = along ? x : matrix;
    void *y = (char *)out + offset;
    if (transform->single)
        cblas_sgemm(CblasColMajor, CblasNoTrans, along ? CblasNoTrans : CblasTrans, rows, columns,
                    n, 1, left, step, right, n, 0, y, step);
    else
        cblas_dgemm(CblasColMajor, CblasNoTrans, along ? CblasNoTrans : CblasTrans, rows, columns,
                    n, 1, left, step, right, n, 0, y, step);
}

/* out[o][i][k] = sum over j of A[i][j] in[o][j][k], for `total` entries in all. */
static void mode_product(const kh_transform *transform, int a, size_t total, const void *in,
                         void *out) {
    size_t inner = 1;
    for (int b = 0; b < a; b++) inner *= transform->n[b];
    const size_t n = transform->n[a], vectors = inner == 1 ? total / n : inner;
    for (size_t base = 0; base < total; base += vectors * n)
        for (size_t v = 0; v < vectors; v += PANEL)
            multiply_panel(transform, a, inner, kh_min(PANEL, vectors - v),
                           base + (inner == 1 ? v * n : v), in, out);
}

static void scale_slabs(const double *const *scale, size_t slabs, size_t size, const double *in,
                        double *out) {
    if (!scale && in != out) memcpy(out, in, slabs * size * sizeof *in);
    for (size_t s = 0; scale && s < slabs; s++, in += size, out += size) {
        const double *factor = scale[s];
#pragma omp simd
        for (size_t i = 0; i < size; i++) out[i] = factor[i] * in[i];
    }
}

/* The products alternate between `out` and `work`, starting so that a copy is rarely needed. */
static void apply_double(const kh_transform *transform, kh_scaling scaling, size_t slabs,
                         const double *in, double *out, double *work) {
    double *buffer[2] = {out, work};
    int at = scaling.after ? 0 : transform->dimension % 2;
    scale_slabs(scaling.before, slabs, transform->size, in, buffer[at]);
    for (int a = 0; a < transform->dimension; a++, at = 1 - at)
        mode_product(transform, a, slabs * transform->size, buffer[at], buffer[1 - at]);
    scale_slabs(scaling.after, slabs, transform->size, buffer[at], out);
}

static void narrow(size_t size, double factor, const double *scale, const double *in, float *out) {
    if (scale) {
#pragma omp simd
        for (size_t i = 0; i < size; i++) out[i] = (float)(factor * scale[i] * in[i]);
    } else {
#pragma omp simd
        for (size_t i = 0; i < size; i++) out[i] = (float)(factor * in[i]);
    }
}

static void widen(size_t size, double factor, const double *scale, const float *in, double *out) {
    if (scale) {
#pragma omp simd
        for (size_t i = 0; i < size; i++) out[i] = factor * scale[i] * in[i];
    } else {
#pragma omp simd
        for (size_t i = 0; i < size; i++) out[i] = factor * in[i];
    }
}

/* The slabs are normalized on the way, so that no choice of units leaves the range of floats. */
static void apply_single(const kh_transform *transform, kh_scaling scaling, size_t slabs,
                         const double *in, double *out, void *work) {
    const size_t size = transform->size, total = slabs * size;
    float *buffer[2] = {work, (float *)work + total};
    double square[1][2] = {{0}};
    kh_kernels()->dots(1, &in, in, in, (kh_range){0, total}, square);
    const double norm = square[0][0] > 0 ? sqrt(square[0][0]) : 1;
    for (size_t s = 0; s < slabs; s++)
        narrow(size, 1 / norm, scaling.before ? scaling.before[s] : NULL, in + s * size,
               buffer[0] + s * size);
    for (int a = 0; a < transform->dimension; a++)
        mode_product(transform, a, total, buffer[a % 2], buffer[1 - a % 2]);
    for (size_t s = 0; s < slabs; s++)
        widen(size, norm * transform->gain, scaling.after ? scaling.after[s] : NULL,
              buffer[transform->dimension % 2] + s * size, out + s * size);
}

void kh_transform_apply(const kh_transform *transform, kh_scaling scaling, size_t slabs,
                        const double *in, double *out, double *work) {
    if (transform->single)
        apply_single(transform, scaling, slabs, in, out, work);
    else
        apply_double(transform, scaling, slabs, in, out, work);
}
