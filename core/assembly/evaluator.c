#include "assembly/evaluator.h"

#include "tensor/dense.h"
#include "tensor/kernels.h"

/* Offsets into the work, whose first part is the point. Functions are `width` apart in line and
 * plane. */
typedef struct {
    size_t width, line, plane, layers, total;
} layout;

static size_t padded(size_t count) { return kh_ceil_div(count, KH_BLOCK) * KH_BLOCK; }

static layout lay_out(const kh_evaluator *e) {
    const size_t n0 = e->basis[0].functions, size = n0 * e->basis[1].functions;
    layout at = {.width = padded(KH_ALONG_0 * e->components),
                 .line = padded(KH_PARTS * e->components) + KH_BLOCK};
    at.plane = at.line + n0 * at.width;
    at.layers = at.plane + size * at.width;
    at.total = at.layers + 2 * e->count * size;
    return at;
}

size_t kh_evaluator_work(const kh_evaluator *e) { return lay_out(e).total; }

/* out[0 .. length) = one derivative, at point q, of coefficients[function][stride]. */
static void contract(const kh_axis *axis, size_t q, int order, const double *coefficients,
                     size_t stride, size_t length, double *out) {
    const double *rows[KH_MAX_DEGREE + 1];
    for (size_t a = 0; a < axis->active; a++)
        rows[a] = coefficients + (axis->first[q] + a) * stride;
    kh_kernels()->combine(out, 0, axis->active, kh_axis_values(axis, q, order), rows,
                          (kh_range){0, length});
}

void kh_evaluate_plane(const kh_evaluator *e, size_t q2, double *work) {
    const layout at = lay_out(e);
    const size_t size = e->basis[0].functions * e->basis[1].functions;
    double *layers[2] = {work + at.layers, work + at.layers + e->count * size};
    for (size_t k = 0; k < e->count; k++)
        for (int order = 0; order < 2; order++)
            contract(&e->basis[2], q2, order, e->coefficients[k], size, size,
                     layers[order] + k * size);
    for (size_t part = KH_FIRST; part <= KH_ALONG_2; part++)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)e->components, (int)size,
                    (int)e->count, 1, e->mix[part == KH_SECOND], (int)e->stride,
                    layers[part == KH_ALONG_2], (int)size, 0,
                    work + at.plane + part * e->components, (int)at.width);
}

void kh_evaluate_row(const kh_evaluator *e, size_t q1, double *work) {
    const layout at = lay_out(e);
    const size_t row = e->basis[0].functions * at.width;
    contract(&e->basis[1], q1, 0, work + at.plane, row, row, work + at.line);
    for (size_t i = 0; i < row; i += at.width)
        contract(&e->basis[1], q1, 1, work + at.plane + i, row, e->components,
                 work + at.line + i + KH_ALONG_1 * e->components);
}

/* Whole vectors run faster than ragged ends; what they write beyond a part is overwritten or
 * unused. */
double *kh_evaluate_point(const kh_evaluator *e, size_t q0, double *work) {
    const layout at = lay_out(e);
    contract(&e->basis[0], q0, 0, work + at.line, at.width, at.width, work);
    contract(&e->basis[0], q0, 1, work + at.line, at.width, padded(e->components),
             work + KH_ALONG_0 * e->components);
    return work;
}
