/* Tallies of slabs of spline coefficients. */
#include "adapt/tally.h"

#include "support/vectorize.h"

#include <math.h>

enum { AT_ONCE = 16 }; /* elements */

typedef struct {
    const kh_axis_view *slots;
    kh_profile across[3]; /* [slot]: of the next slot and, more slowly, the one after it */
    kh_multiplier *multiply;
    double *heights, *turned[2];
} tallier;

/* values: [weights->n]. */
KH_VECTORIZED static void tally_values(const kh_profile *weights, const double *values, kh_weight w,
                                       kh_tally *sum) {
    double square = 0, peak = 0;
#pragma omp simd reduction(+ : square) reduction(max : peak)
    for (size_t i = 0; i < weights->n; i++) {
        const double near = weights->nearness[i] * fabs(values[i]);
        square += weights->share[i] * values[i] * values[i];
        peak = near > peak ? near : peak;
    }
    sum->square += w.share * square;
    if (w.nearness * peak > sum->peak) sum->peak = w.nearness * peak;
}

static void add_slab(const void *context, const double *slab, kh_weight w, kh_tally *sum) {
    const tallier *t = context;
    const kh_profile *plane = &t->across[2], *last = &t->slots[2].weights;
    for (size_t k = 0; k < last->n; k++)
        tally_values(plane, slab + k * plane->n, kh_weight_at(last, k, w), sum);
}

/* planes: [functions of the slot][t->across[slot].n]. */
static void tally_ripples(const tallier *t, int slot, const double *planes, kh_weight w) {
    const kh_axis_view *view = &t->slots[slot];
    const kh_profile *plane = &t->across[slot];
    KH_EACH (part, view->parts, view->part_count)
        for (size_t first = 0; first < part->elements.count; first += AT_ONCE) {
            const size_t count = kh_min(AT_ONCE, part->elements.count - first);
            t->multiply(&(kh_gemm){.rows = plane->n,
                                   .columns = count,
                                   .terms = part->functions.count,
                                   .a = planes + part->functions.begin * plane->n,
                                   .a_stride = plane->n,
                                   .b = part->weights.entries + first,
                                   .b_stride = part->weights.rows,
                                   .c = t->heights,
                                   .c_stride = plane->n});
            for (size_t e = 0; e < count; e++)
                tally_values(plane, t->heights + e * plane->n, w,
                             &view->tallies[part->elements.begin + first + e]);
        }
}

/* out[column][row] = in[row][column]. */
static void turn(size_t rows, size_t columns, const double *in, double *out) {
    enum { BLOCK = 8 }; /* rows at a time, which fill a cache line of the result */
    for (size_t first = 0; first < rows; first += BLOCK)
        for (size_t j = 0; j < columns; j++)
            for (size_t i = first; i < kh_min(first + BLOCK, rows); i++)
                out[j * rows + i] = in[i * columns + j];
}

/* Each slot in turn is made the slowest, so that its ripples are sums of whole planes. */
static void add_ripples(const void *context, const double *slab, kh_weight w) {
    const tallier *t = context;
    tally_ripples(t, 2, slab, w);
    for (int slot = 0; slot < 2; slab = t->turned[slot++]) {
        turn(t->across[slot].n, t->slots[slot].weights.n, slab, t->turned[slot]);
        tally_ripples(t, slot, t->turned[slot], w);
    }
}

kh_status kh_spline_tallier(kh_pool *pool, const kh_axis_view slots[3], kh_tallier *out,
                            kh_error *error) {
    tallier *t;
    size_t largest = 0;
    KH_NEW(pool, t, 1);
    *t = (tallier){.slots = slots, .multiply = kh_multiplier_for(AT_ONCE)};
    for (int slot = 0; slot < 3; slot++) {
        KH_TRY(kh_multiply_profiles(pool, &slots[(slot + 1) % 3].weights,
                                    &slots[(slot + 2) % 3].weights, &t->across[slot], error));
        largest = kh_max(largest, t->across[slot].n);
    }
    KH_NEW(pool, t->heights, AT_ONCE * largest);
    for (int k = 0; k < 2; k++) KH_NEW(pool, t->turned[k], t->across[0].n * slots[0].weights.n);
    *out = (kh_tallier){.context = t, .add_slab = add_slab, .add_ripples = add_ripples};
    return KH_OK;
}
