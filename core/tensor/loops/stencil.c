/* Stencil matrices times vectors.
 *
 * A strip is the offsets along direction 0, and a layer the strips at one offset in direction 2.
 * A pass applies one layer to as many vectors as the registers have sums for. It goes through the
 * rows in steps of LANES, and meanwhile prefetches what the next pass will read. */
#include "tensor/loops/lanes.h"

#include "kronheat.h"

enum {
    WIDEST_STRIP = 2 * KH_MAX_DEGREE + 1,
    PIECE = 4 * KH_BLOCK, /* entries that are prefetched at a time */
    PIECES_IN_PAGE = 10,  /* on average, as few arrays start or end with a page */
    MOST_PIECES = 2048    /* the rest is left to the processor */
};

typedef struct {
    size_t count, per_step, per_strip;
    uintptr_t piece[MOST_PIECES];
} prefetches;

/* Both are for the job's first row. */
typedef struct {
    ptrdiff_t first_column;                       /* of the first offset; it may be negative */
    ptrdiff_t entry[WIDEST_STRIP * WIDEST_STRIP]; /* [offset]: in the matrices' arrays */
} layer;

typedef struct {
    const kh_stencil_job *job;
    const layer *layer;
    size_t vectors;
    const double *const *x; /* [vectors] */
    double *y;
    bool adds; /* to y */
    prefetches ahead;
} pass;

/* ---- One step -------------------------------------------------------------------------------- */

typedef struct {
    lanes sum[KH_BUNDLE][KH_GROUP]; /* [matrix][vector] */
    lanes x[KH_GROUP];              /* at the latest offset */
} registers;

/* The first `sliding` vectors still have the lanes of the offset before in their registers. */
SPECIALIZED void add_offset(const pass *p, const double *const *values, ptrdiff_t entry,
                            ptrdiff_t column, registers *r, const size_t matrices,
                            const size_t vectors, const size_t sliding) {
    lanes c[KH_BUNDLE];
    UNROLLED (m, matrices) c[m] = load(values[m] + entry);
    UNROLLED (v, vectors) {
        const double *x = p->x[v] + column;
        r->x[v] = v < sliding ? slide(r->x[v], x) : loaded_once(load(x));
        UNROLLED (m, matrices) r->sum[m][v] = multiply_add(c[m], r->x[v], r->sum[m][v]);
    }
}

SPECIALIZED void add_strip(const pass *p, const double *const *values, const ptrdiff_t *entry,
                           ptrdiff_t column, ptrdiff_t width, registers *r, const size_t matrices,
                           const size_t vectors) {
    const size_t spare = REGISTERS - matrices * (vectors + 1) - 1;
    const ptrdiff_t end = column + width;
    add_offset(p, values, *entry, column, r, matrices, vectors, 0);
    for (column++, entry++; column < end; column++, entry++) {
        __asm__("" : "+r"(column)); /* or the compiler would step a pointer for each vector */
        add_offset(p, values, *entry, column, r, matrices, vectors, spare);
    }
}

SPECIALIZED void store_sums(const pass *p, size_t row, registers *r, const size_t matrices,
                            const size_t vectors) {
    const size_t stride = p->job->stride, matrix_stride = p->job->matrix_stride;
    const bool adds = p->adds;
    double *const first = p->y + row;
    UNROLLED (m, matrices) {
        double *y = first + m * matrix_stride;
        UNROLLED (v, vectors) {
            if (adds) r->sum[m][v] += load(y);
            store(y, r->sum[m][v]);
            y += stride;
        }
    }
}

/* LANES of the job's rows from `row` on. Strips that lie wholly outside x are left out. */
SPECIALIZED void step_with(const pass *p, size_t row, const size_t matrices, const size_t vectors) {
    const kh_stencil_shape *shape = &p->job->shape;
    const ptrdiff_t width = (ptrdiff_t)kh_stencil_width(*shape, 0), n0 = (ptrdiff_t)shape->n[0];
    const ptrdiff_t columns = (ptrdiff_t)kh_stencil_rows(*shape);
    const ptrdiff_t *entry = p->layer->entry;
    ptrdiff_t column = p->layer->first_column + (ptrdiff_t)row;
    const ptrdiff_t beyond = column + n0 * (ptrdiff_t)kh_stencil_width(*shape, 1);
    const ptrdiff_t end = beyond < columns ? beyond : columns;
    size_t piece = row / LANES * p->ahead.per_step;
    const size_t pieces_end = kh_min(piece + p->ahead.per_step, p->ahead.count);
    const double *values[KH_BUNDLE];
    registers r;
    UNROLLED (m, matrices) {
        values[m] = p->job->values[m] + row;
        UNROLLED (v, vectors) r.sum[m][v] = zero();
    }
    for (; column + width + LANES <= 1 && column < end; column += n0) entry += width;
    for (; column < end; column += n0, entry += width) {
        const size_t last = kh_min(piece + p->ahead.per_strip, pieces_end);
        /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): they are set below `count` */
        for (; piece < last; piece++) prefetch(p->ahead.piece[piece], PIECE);
        add_strip(p, values, entry, column, width, &r, matrices, vectors);
    }
    store_sums(p, row, &r, matrices, vectors);
}

/* Not inlined, so that the callers' loops take no registers from it. It reads into the margins of x
 * on purpose. */
__attribute__((noinline, no_sanitize_address)) static void step(const pass *p, size_t row) {
    const size_t matrices = p->job->matrices, vectors = p->vectors;
    UNROLLED (m, KH_BUNDLE)
        UNROLLED (v, KH_GROUP)
            if ((m + 1) * (v + 1) <= SUMS && matrices == m + 1 && vectors == v + 1)
                step_with(p, row, m + 1, v + 1);
}

/* ---- What a pass prefetches ------------------------------------------------------------------ */

static void expect(prefetches *ahead, const double *array, ptrdiff_t first, size_t entries) {
    const size_t count = kh_min(kh_ceil_div(entries, PIECE), MOST_PIECES - ahead->count);
    uintptr_t *piece = ahead->piece + ahead->count;
    for (size_t i = 0; i < count; i++) piece[i] = address_of(array, first + (ptrdiff_t)(i * PIECE));
    ahead->count += count;
}

/* What a layer reads of these vectors. */
static void expect_vectors(pass *p, const double *const *x, const layer *of) {
    const size_t n0 = p->job->shape.n[0], *reach = p->job->shape.reach;
    const size_t by_strip = (p->job->blocks.count + 1) * KH_BLOCK + 2 * reach[0];
    const bool apart = by_strip < n0; /* whether there are gaps between what the strips read */
    for (size_t v = 0; v < p->vectors; v++)
        for (size_t strip = 0; strip <= (apart ? 2 * reach[1] : 0); strip++)
            expect(&p->ahead, x[v], of->first_column + (ptrdiff_t)(strip * n0),
                   apart ? by_strip : by_strip + 2 * reach[1] * n0);
}

/* The entries at some offsets of a layer, `later` rows after the job's. */
static void expect_entries(pass *p, const layer *of, kh_range offsets, size_t later) {
    const kh_stencil_job *job = p->job;
    for (size_t o = offsets.begin; o < kh_end(offsets); o++)
        for (size_t m = 0; m < job->matrices; m++)
            expect(&p->ahead, job->values[m], of->entry[o] + (ptrdiff_t)later,
                   job->blocks.count * KH_BLOCK);
}

/* ---- Passes ---------------------------------------------------------------------------------- */

static void run_pass(pass *p) {
    prefetches *ahead = &p->ahead;
    const size_t rows = p->job->blocks.count * KH_BLOCK;
    ahead->per_step = kh_ceil_div(ahead->count, rows / LANES);
    ahead->per_strip = kh_ceil_div(ahead->per_step, kh_stencil_width(p->job->shape, 1));
    /* Each page first: the processor looks up several at once, but waits for any it meets later. */
    for (size_t i = 0; i < ahead->count; i += PIECES_IN_PAGE) prefetch(ahead->piece[i], 1);
    for (size_t row = 0; row < rows; row += LANES) step(p, row);
    ahead->count = 0;
}

/* In groups of nearly equal size, for a small one at the end would wait on its entries. `next` is
 * the layer that follows, and after the last the first, whose job will have the next rows. */
static void apply_layer(pass *p, const layer *next, bool is_last) {
    const kh_stencil_job *job = p->job;
    const size_t offsets = kh_stencil_width(job->shape, 0) * kh_stencil_width(job->shape, 1);
    const size_t largest_group = kh_min(SUMS / kh_max(job->matrices, 1), KH_GROUP);
    const size_t groups = kh_ceil_div(job->vectors, largest_group);
    for (size_t g = 0; g < groups; g++) {
        const kh_range group = kh_share(job->vectors, g, groups);
        p->vectors = group.count;
        p->x = job->x + group.begin;
        p->y = job->y + group.begin * job->stride;
        if (job->prefetches && (g + 1 < groups || is_last))
            expect_vectors(p, job->x + kh_end(group), p->layer);
        else if (job->prefetches)
            expect_vectors(p, job->x, next);
        /* A plane's stencils stay in the cache; a volume's come from memory. */
        if (job->prefetches && job->shape.reach[2] > 0)
            expect_entries(p, next, kh_share(offsets, g, groups),
                           is_last ? job->blocks.count * KH_BLOCK : 0);
        run_pass(p);
    }
}

static void find_layer(const kh_stencil_job *job, size_t o2, layer *out) {
    const kh_stencil_shape shape = job->shape;
    const ptrdiff_t first_row = (ptrdiff_t)(job->blocks.begin * KH_BLOCK);
    ptrdiff_t *entry = out->entry;
    out->first_column = first_row + kh_offset_distance(shape, 0, 0, o2);
    for (size_t o1 = 0; o1 < kh_stencil_width(shape, 1); o1++)
        for (size_t o0 = 0; o0 < kh_stencil_width(shape, 0); o0++)
            *entry++ = first_row + kh_diagonal_start(shape, o0, o1, o2);
}

void IN_SET(kh_apply_stencil)(const kh_stencil_job *job) {
    const size_t count = kh_stencil_width(job->shape, 2);
    layer layers[2]; /* the present one and the next, in turns */
    pass p;          /* with no initializer, which would clear all the pieces */
    p.job = job;
    p.ahead.count = 0;
    find_layer(job, 0, &layers[0]);
    for (size_t o2 = 0; o2 < count; o2++) {
        layer *next = &layers[(o2 + 1) % 2];
        if (count > 1) find_layer(job, (o2 + 1) % count, next);
        p.layer = &layers[o2 % 2];
        p.adds = o2 > 0;
        apply_layer(&p, next, o2 + 1 == count);
    }
}
