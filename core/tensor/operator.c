#include "tensor/operator.h"

#include "support/threads.h"
#include "tensor/mixer.h"

#include <omp.h>

enum {
    CACHED = 2 << 20, /* bytes of an application that need no prefetching */
    MAX_TILE = 256,   /* points of the plane */
    MIN_TILE = 64,
    BATCH = 72,              /* planes that go through the stencils before their line factors */
    TILE_STENCILS = 48 << 10 /* doubles of one layer of the stencils, which stay in the L2 cache */
};

typedef struct {
    double *planar;              /* [part][slab of the batch][line][stride] */
    double *spatial;             /* [line][matrix][slab][stride] */
    double *mirrors;             /* for the stencil loop */
    const double **planar_rows;  /* [part][line], of the first slab */
    const double **spatial_rows; /* [matrix][slab], of the first line */
} workspace;

struct kh_operator {
    const kh_spatial *space;
    const kh_sparse *time;
    kh_stencil_shape shape; /* of the planes */
    size_t matrices, parts, lines, plane, columns;
    size_t tile, stride, batch; /* batch: slabs */
    kh_mixer along_lines[KH_MAX_MATRICES], in_time;
    const double **planes; /* [slab][line] of the current x */
    int threads;
    workspace *work; /* [threads] */
};

static kh_status make_mixers(kh_pool *pool, kh_operator *op, kh_error *error) {
    const kh_kronecker *parts = op->space->parts;
    const kh_sparse **blocks;
    KH_NEW(pool, blocks, kh_max(op->parts, op->matrices));
    for (size_t m = 0; m < op->matrices; m++) {
        for (size_t p = 0; p < op->parts; p++)
            blocks[p] = parts[p].matrix == m ? &parts[p].line : NULL;
        KH_TRY(kh_mixer_create(pool, op->lines, op->parts, blocks, &op->along_lines[m], error));
    }
    for (size_t m = 0; m < op->matrices; m++) blocks[m] = &op->time[m];
    return kh_mixer_create(pool, op->time->rows, op->matrices, blocks, &op->in_time, error);
}

/* For each point, of the stencils that are applied together. */
static size_t layer_entries(const kh_operator *op) {
    return kh_stencil_width(op->shape, 0) * kh_stencil_width(op->shape, 1) *
           kh_min(op->parts, KH_BUNDLE);
}

static kh_status make_workspace(kh_pool *pool, const kh_operator *op, workspace *work,
                                kh_error *error) {
    KH_NEW(pool, work->planar, op->parts * op->batch * op->lines * op->stride);
    KH_NEW(pool, work->spatial, op->lines * op->matrices * op->columns * op->stride);
    if (op->shape.symmetric) KH_NEW(pool, work->mirrors, layer_entries(op) * op->stride);
    KH_NEW(pool, work->planar_rows, op->parts * op->lines);
    KH_NEW(pool, work->spatial_rows, op->matrices * op->columns);
    for (size_t p = 0; p < op->parts; p++)
        for (size_t k = 0; k < op->lines; k++)
            work->planar_rows[p * op->lines + k] =
                work->planar + (p * op->batch * op->lines + k) * op->stride;
    for (size_t i = 0; i < op->matrices * op->columns; i++)
        work->spatial_rows[i] = work->spatial + i * op->stride;
    return KH_OK;
}

/* Wide tiles read less of x twice. The workspace stays a small share of a vector. */
static size_t widest_tile(size_t plane) {
    return kh_min(MAX_TILE, kh_max(plane / 4 / MIN_TILE, 1) * MIN_TILE);
}

static size_t choose_tile(const kh_operator *op) {
    const size_t fits = TILE_STENCILS / layer_entries(op);
    return kh_min(widest_tile(op->plane), kh_max(fits / MIN_TILE, 1) * MIN_TILE);
}

double kh_operator_workspace(size_t columns, size_t lines, size_t plane) {
    const size_t per_point = 2 * columns * lines + KH_BUNDLE * kh_max(BATCH, lines);
    return (double)per_point * (double)((widest_tile(plane) + KH_BLOCK) * sizeof(double));
}

kh_status kh_operator_create(kh_pool *pool, const kh_spatial *spatial, size_t matrices,
                             const kh_sparse *time, kh_operator **out, kh_error *error) {
    kh_operator *op;
    KH_NEW(pool, op, 1);
    *op = (kh_operator){.space = spatial,
                        .time = time,
                        .matrices = matrices,
                        .parts = 1,
                        .lines = kh_spatial_lines(spatial),
                        .plane = kh_spatial_plane(spatial),
                        .columns = time->columns};
    while (op->parts < spatial->count && spatial->parts[op->parts].matrix < matrices) op->parts++;
    op->shape = kh_stencil_packed(spatial->parts->plane.shape);
    op->threads = kh_threads_pay_for_flops(kh_operator_flops(op)) ? omp_get_max_threads() : 1;
    op->tile = choose_tile(op);
    op->stride = op->tile + KH_BLOCK; /* not a power of two, which would crowd a few cache sets */
    const size_t batches = kh_ceil_div(op->columns, kh_max(BATCH / op->lines, 1));
    op->batch = kh_ceil_div(op->columns, kh_max(batches, 1));
    KH_TRY(make_mixers(pool, op, error));
    KH_NEW(pool, op->planes, op->columns * op->lines + KH_GROUP);
    KH_NEW(pool, op->work, (size_t)op->threads);
    for (int t = 0; t < op->threads; t++) KH_TRY(make_workspace(pool, op, &op->work[t], error));
    *out = op;
    return KH_OK;
}

kh_status kh_operator_on_slabs(kh_pool *pool, const kh_spatial *spatial, size_t matrices,
                               size_t slabs, kh_operator **out, kh_error *error) {
    const size_t rows = slabs * matrices;
    kh_sparse *selectors;
    KH_NEW(pool, selectors, matrices);
    for (size_t m = 0; m < matrices; m++) {
        double *selector; /* column-major */
        KH_NEW(pool, selector, rows * slabs);
        for (size_t s = 0; s < slabs; s++) selector[s * rows + s * matrices + m] = 1;
        KH_TRY(kh_sparse_from_dense(pool, rows, slabs, selector, &selectors[m], error));
    }
    return kh_operator_create(pool, spatial, matrices, selectors, out, error);
}

static void apply_planes(const kh_operator *op, const workspace *work, kh_range tile,
                         kh_range slabs) {
    const size_t part_stride = op->batch * op->lines * op->stride;
    kh_stencil_job job = {.shape = op->shape,
                          .blocks = {tile.begin / KH_BLOCK, kh_ceil_div(tile.count, KH_BLOCK)},
                          .vectors = slabs.count * op->lines,
                          .x = op->planes + slabs.begin * op->lines,
                          .stride = op->stride,
                          .matrix_stride = part_stride,
                          .mirrors = work->mirrors,
                          .prefetches = kh_operator_bytes(op) > CACHED};
    const size_t bundles = kh_ceil_div(op->parts, KH_BUNDLE);
    for (size_t b = 0; b < bundles; b++) {
        const kh_range parts = kh_share(op->parts, b, bundles);
        job.matrices = parts.count;
        job.y = work->planar + parts.begin * part_stride;
        for (size_t m = 0; m < parts.count; m++)
            job.values[m] = op->space->parts[parts.begin + m].plane.values;
        kh_loops()->stencil(&job);
    }
}

static void apply_lines(const kh_operator *op, const workspace *work, kh_range tile,
                        kh_range slabs) {
    kh_mix_job job = {.x = work->planar_rows, .stride = op->matrices * op->columns * op->stride};
    for (size_t s = 0; s < slabs.count; s++)
        for (size_t m = 0; m < op->matrices; m++) {
            job.span = (kh_range){s * op->lines * op->stride,
                                  kh_ceil_div(tile.count, KH_BLOCK) * KH_BLOCK};
            job.y = work->spatial + (m * op->columns + slabs.begin + s) * op->stride;
            kh_mixer_apply(&op->along_lines[m], &job);
        }
}

static void apply_time(const kh_operator *op, const workspace *work, kh_range tile, double *y) {
    kh_mix_job job = {.x = work->spatial_rows, .stride = op->lines * op->plane};
    for (size_t k = 0; k < op->lines; k++) {
        job.span = (kh_range){k * op->matrices * op->columns * op->stride, tile.count};
        job.y = y + k * op->plane + tile.begin;
        kh_mixer_apply(&op->in_time, &job);
    }
}

static void apply_tile(const kh_operator *op, const workspace *work, kh_range tile, double *y) {
    for (size_t first = 0; first < op->columns; first += op->batch) {
        const kh_range slabs = {first, kh_min(op->batch, op->columns - first)};
        apply_planes(op, work, tile, slabs);
        apply_lines(op, work, tile, slabs);
    }
    apply_time(op, work, tile, y);
}

static void apply_tiles(const kh_operator *op, double *y) {
    for (size_t i = 0; i < KH_GROUP; i++) op->planes[op->columns * op->lines + i] = op->planes[0];
    const size_t blocks = kh_ceil_div(op->plane, KH_BLOCK);
    kh_touch_pages(op->time->rows * op->lines * op->plane, y);
#pragma omp parallel num_threads(op->threads)
    {
        const size_t thread = (size_t)omp_get_thread_num();
        const kh_range mine = kh_share(blocks, thread, (size_t)omp_get_num_threads());
        const size_t end = kh_min(kh_end(mine) * KH_BLOCK, op->plane);
        for (kh_range tile = {mine.begin * KH_BLOCK, 0}; kh_end(tile) < end;) {
            const size_t left = end - kh_end(tile); /* a last block joins the tile before it */
            tile = (kh_range){kh_end(tile), left <= op->stride ? left : op->tile};
            apply_tile(op, &op->work[thread], tile, y);
        }
    }
}

void kh_operator_apply_slabs(kh_operator *op, const double *const *x, double *y) {
    for (size_t i = 0; i < op->columns * op->lines; i++)
        op->planes[i] = x[i / op->lines] + i % op->lines * op->plane;
    apply_tiles(op, y);
}

void kh_operator_apply(kh_operator *op, const double *x, double *y) {
    for (size_t i = 0; i < op->columns * op->lines; i++) op->planes[i] = x + i * op->plane;
    apply_tiles(op, y);
}

static size_t entries_of(const kh_sparse *factor) { return factor->start[factor->rows]; }

double kh_operator_flops(const kh_operator *op) {
    const size_t offsets = kh_stencil_offsets(op->space->parts->plane.shape);
    size_t in_space = op->parts * offsets * op->lines, in_time = 0;
    for (size_t p = 0; p < op->parts; p++) in_space += entries_of(&op->space->parts[p].line);
    for (size_t m = 0; m < op->matrices; m++) in_time += entries_of(&op->time[m]) * op->lines;
    return 2.0 * (double)op->plane * (double)(in_space * op->columns + in_time);
}

double kh_operator_bytes(const kh_operator *op) {
    const size_t stencils = op->parts * kh_stencil_size(op->shape);
    return (double)sizeof(double) *
           (double)(stencils + (op->columns + op->time->rows) * op->lines * op->plane);
}
