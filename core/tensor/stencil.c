#include "tensor/stencil.h"

#include "support/threads.h"
#include "tensor/gemm.h"

#include <omp.h>
#include <string.h>

/* A point or an offset, by direction. */
typedef struct {
    size_t at[3];
} triple;

static triple offset_at(kh_stencil_shape shape, size_t offset) {
    const size_t w0 = kh_stencil_width(shape, 0), w1 = kh_stencil_width(shape, 1);
    return (triple){{offset % w0, offset / w0 % w1, offset / w0 / w1}};
}

/* Of an offset that is stored. */
static double *diagonal_of(const kh_stencil *stencil, size_t offset) {
    const kh_stencil_shape shape = stencil->shape;
    return stencil->values + (offset - kh_stored_offsets(shape).begin) * shape.stride;
}

/* The loop reads a strip and a block beyond either end of a diagonal, and must find zeros. An odd
 * number of cache lines spreads the diagonals over the sets of the cache. */
kh_status kh_stencil_create(kh_pool *pool, kh_stencil_shape shape, kh_stencil *out,
                            kh_error *error) {
    const size_t reach = kh_max(shape.reach[0], kh_max(shape.reach[1], shape.reach[2]));
    const size_t least = kh_stencil_rows(shape) + 2 * reach + KH_BLOCK;
    shape.stride = (kh_ceil_div(least, KH_BLOCK) | 1) * KH_BLOCK;
    out->shape = shape;
    KH_NEW(pool, out->values, kh_stencil_size(shape));
    kh_touch_pages(kh_stencil_size(shape), out->values);
    return KH_OK;
}

/* ---- From bands ------------------------------------------------------------------------------ */

/* band: [i0][offset0], the entries of the rows from `row` on at the offsets from `offset` on. */
static void copy_band(const kh_stencil *stencil, size_t row, size_t offset, const double *band) {
    const kh_stencil_shape shape = stencil->shape;
    const size_t width = kh_stencil_width(shape, 0);
    const kh_range stored = kh_overlap((kh_range){offset, width}, kh_stored_offsets(shape));
    for (size_t o = stored.begin; o < kh_end(stored); o++) {
        double *to = diagonal_of(stencil, o) + row;
        for (size_t i = 0; i < shape.n[0]; i++) to[i] = band[i * width + o - offset];
    }
}

kh_status kh_stencil_from_bands(kh_pool *pool, kh_stencil_shape shape, const double *bands,
                                kh_stencil *out, kh_error *error) {
    const size_t *n = shape.n, w0 = kh_stencil_width(shape, 0), w1 = kh_stencil_width(shape, 1);
    const size_t w2 = kh_stencil_width(shape, 2);
    KH_TRY(kh_stencil_create(pool, shape, out, error));
#pragma omp parallel for collapse(2) if (kh_threads_pay_for_pass(2 * kh_stencil_size(out->shape)))
    for (size_t o2 = 0; o2 < w2; o2++)
        for (size_t i2 = 0; i2 < n[2]; i2++)
            for (size_t i1 = 0; i1 < n[1]; i1++)
                for (size_t o1 = 0; o1 < w1; o1++)
                    copy_band(out, (i2 * n[1] + i1) * n[0], (o2 * w1 + o1) * w0,
                              bands + (((i2 * w2 + o2) * n[1] + i1) * w1 + o1) * n[0] * w0);
    return KH_OK;
}

/* ---- From Kronecker products ----------------------------------------------------------------- */

enum { POINTS_AT_ONCE = 504 }; /* of all the planes, which then stay in the cache */

typedef struct {
    size_t count;
    const kh_stencil *planes;
    const double *bands; /* of the lines: [offset][count][row] */
    kh_multiplier *multiply;
    kh_stencil *out;
} products;

/* Fills the diagonals that have this offset within the plane. work: [count][POINTS_AT_ONCE]. */
static void multiply_diagonal(const products *p, size_t in_plane, double *work) {
    const kh_stencil_shape shape = p->out->shape;
    const size_t points = kh_stencil_rows(p->planes->shape), lines = shape.n[2];
    kh_gemm product = {.columns = lines,
                       .terms = p->count,
                       .a = work,
                       .a_stride = POINTS_AT_ONCE,
                       .b_stride = lines,
                       .c_stride = points};
    for (size_t first = 0; first < points; first += POINTS_AT_ONCE) {
        product.rows = kh_min(POINTS_AT_ONCE, points - first);
        for (size_t k = 0; k < p->count; k++)
            memcpy(work + k * POINTS_AT_ONCE, diagonal_of(&p->planes[k], in_plane) + first,
                   product.rows * sizeof *work);
        for (size_t o2 = 0; o2 < kh_stencil_width(shape, 2); o2++) {
            const size_t offset = o2 * kh_stencil_offsets(p->planes->shape) + in_plane;
            if (!kh_contains(kh_stored_offsets(shape), offset)) continue;
            product.b = p->bands + o2 * p->count * lines;
            product.c = diagonal_of(p->out, offset) + first;
            p->multiply(&product);
        }
    }
}

kh_status kh_stencil_from_products(kh_pool *pool, size_t count, const kh_sparse *lines,
                                   const kh_stencil *planes, bool symmetric, kh_stencil *out,
                                   kh_error *error) {
    KH_LOCAL_POOL(local);
    const size_t reach = kh_sparse_reach(lines), rows = lines->rows;
    kh_stencil_shape shape = planes->shape;
    double *bands, *work;
    shape.n[2] = rows;
    shape.reach[2] = reach;
    shape.symmetric = symmetric;
    KH_TRY(kh_stencil_create(pool, shape, out, error));
    KH_NEW(&local, bands, kh_stencil_width(shape, 2) * count * rows);
    KH_NEW(&local, work, (size_t)omp_get_max_threads() * count * POINTS_AT_ONCE);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < rows; i++)
            for (size_t e = lines[k].start[i]; e < lines[k].start[i + 1]; e++)
                bands[((lines[k].column[e] + reach - i) * count + k) * rows + i] =
                    lines[k].value[e];
    const products job = {.count = count,
                          .planes = planes,
                          .bands = bands,
                          .multiply = kh_multiplier_for(rows),
                          .out = out};
    const size_t offsets = kh_stencil_offsets(planes->shape);
#pragma omp parallel for schedule(guided) if (kh_threads_pay_for_pass(kh_stencil_size(out->shape)))
    for (size_t o = 0; o < offsets; o++)
        multiply_diagonal(&job, o, work + (size_t)omp_get_thread_num() * count * POINTS_AT_ONCE);
    return KH_OK;
}

/* ---- Restriction and entries ----------------------------------------------------------------- */

/* The points along a direction from which this offset stays within the grid. */
static kh_range landing(kh_stencil_shape shape, int direction, size_t offset) {
    const size_t n = shape.n[direction], reach = shape.reach[direction];
    const size_t steps = kh_min(n, offset > reach ? offset - reach : reach - offset);
    return (kh_range){offset < reach ? steps : 0, n - steps};
}

/* An entry never moves to a later place, so they can be moved in ascending order. */
static void restrict_diagonal(const kh_stencil *stencil, kh_stencil_shape old,
                              const kh_range box[3], size_t offset) {
    const kh_stencil_shape shape = stencil->shape;
    const triple o = offset_at(shape, offset);
    const kh_range kept[3] = {landing(shape, 0, o.at[0]), landing(shape, 1, o.at[1]),
                              landing(shape, 2, o.at[2])};
    double *diagonal = diagonal_of(stencil, offset);
    size_t done = 0;
    for (size_t i2 = kept[2].begin; i2 < kh_end(kept[2]); i2++)
        for (size_t i1 = kept[1].begin; i1 < kh_end(kept[1]); i1++) {
            const size_t old_line = (box[2].begin + i2) * old.n[1] + box[1].begin + i1;
            const size_t from = old_line * old.n[0] + box[0].begin + kept[0].begin;
            const size_t to = (i2 * shape.n[1] + i1) * shape.n[0] + kept[0].begin;
            memset(diagonal + done, 0, (to - done) * sizeof *diagonal);
            memmove(diagonal + to, diagonal + from, kept[0].count * sizeof *diagonal);
            done = to + kept[0].count;
        }
    memset(diagonal + done, 0, (shape.stride - done) * sizeof *diagonal);
}

void kh_stencil_restrict(kh_stencil *stencil, const kh_range box[3]) {
    const kh_stencil_shape old = stencil->shape;
    const kh_range stored = kh_stored_offsets(old);
    for (int a = 0; a < 3; a++) stencil->shape.n[a] = box[a].count;
#pragma omp parallel for schedule(static) if (kh_threads_pay_for_pass(2 * kh_stencil_size(old)))
    for (size_t offset = stored.begin; offset < kh_end(stored); offset++)
        restrict_diagonal(stencil, old, box, offset);
}

const double *kh_stencil_diagonal(const kh_stencil *stencil) {
    return diagonal_of(stencil, kh_stencil_offsets(stencil->shape) / 2);
}

static void visit_row(const kh_stencil *stencil, ptrdiff_t row, kh_entry_visitor *visit,
                      void *context) {
    const kh_stencil_shape shape = stencil->shape;
    for (size_t o2 = 0; o2 < kh_stencil_width(shape, 2); o2++)
        for (size_t o1 = 0; o1 < kh_stencil_width(shape, 1); o1++)
            for (size_t o0 = 0; o0 < kh_stencil_width(shape, 0); o0++) {
                const ptrdiff_t column = row + kh_offset_distance(shape, o0, o1, o2);
                if (column < 0 || (size_t)column >= kh_stencil_rows(shape)) continue;
                const double value = stencil->values[kh_diagonal_start(shape, o0, o1, o2) + row];
                if (value != 0) visit((size_t)row, (size_t)column, value, context);
            }
}

void kh_stencil_visit(const kh_stencil *stencil, kh_entry_visitor *visit, void *context) {
    for (size_t row = 0; row < kh_stencil_rows(stencil->shape); row++)
        visit_row(stencil, (ptrdiff_t)row, visit, context);
}
