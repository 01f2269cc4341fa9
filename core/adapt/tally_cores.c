/* Tallies of cores. The modes are orthonormal, so a mean square is a plain sum of squares. Peaks
 * are sought on a few of each slot's splines. */
#include "adapt/tally.h"

#include "tensor/vector.h"

#include <string.h>

enum { SOUGHT = 6 }; /* splines per slot */

typedef struct {
    const kh_axis_view *slots;
    size_t length;
    kh_tucker near;            /* to the splines on which peaks are sought, times their nearness */
    kh_tucker ripples[3];      /* [slot]: to its ripples, with the other slots in their modes */
    kh_tucker near_ripples[3]; /* the same, with the others as in `near` */
} tallier;

/* From each of some stretches of the slot, the spline that is nearest to a reading. */
static kh_status pick_nearest(kh_pool *pool, const kh_profile *weights, const kh_dense *modes,
                              kh_dense *out, kh_error *error) {
    KH_TRY(kh_dense_create(pool, kh_min(SOUGHT, weights->n), modes->columns, out, error));
    for (size_t row = 0; row < out->rows; row++) {
        const kh_range stretch = kh_share(weights->n, row, out->rows);
        size_t nearest = stretch.begin;
        for (size_t i = stretch.begin; i < kh_end(stretch); i++)
            if (weights->nearness[i] > weights->nearness[nearest]) nearest = i;
        for (size_t j = 0; j < modes->columns; j++)
            kh_column(out, j)[row] = weights->nearness[nearest] * kh_column(modes, j)[nearest];
    }
    return KH_OK;
}

static kh_status ripples_of_modes(kh_pool *pool, const kh_axis_view *view, const kh_dense *modes,
                                  kh_dense *out, kh_error *error) {
    KH_LOCAL_POOL(local);
    KH_TRY(kh_dense_create(pool, view->elements, modes->columns, out, error));
    KH_EACH (part, view->parts, view->part_count) {
        kh_dense own;
        KH_TRY(kh_dense_rows(&local, modes, part->functions, &own, error));
        KH_TRY(kh_dense_product(&local, &part->weights, &own, &own, error));
        for (size_t j = 0; j < own.columns; j++)
            memcpy(kh_column(out, j) + part->elements.begin, kh_column(&own, j),
                   own.rows * sizeof(double));
    }
    return KH_OK;
}

static void add_slab(const void *context, const double *core, kh_weight w, kh_tally *sum) {
    const tallier *t = context;
    sum->square += w.share * kh_dot(t->length, core, core);
    sum->peak =
        fmax(sum->peak, w.nearness * kh_largest(t->near.size, kh_tucker_apply(&t->near, core)));
}

static void add_ripples(const void *context, const double *core, kh_weight w) {
    const tallier *t = context;
    for (int slot = 0; slot < 3; slot++) {
        const kh_axis_view *view = &t->slots[slot];
        if (view->part_count == 0) continue;
        double squares[view->elements], peaks[view->elements];
        kh_tucker_row_squares(&t->ripples[slot], slot, core, squares);
        kh_tucker_row_peaks(&t->near_ripples[slot], slot, core, peaks);
        for (size_t e = 0; e < view->elements; e++) {
            view->tallies[e].square += w.share * squares[e];
            view->tallies[e].peak = fmax(view->tallies[e].peak, w.nearness * peaks[e]);
        }
    }
}

kh_status kh_core_tallier(kh_pool *pool, const kh_axis_view slots[3], const kh_dense modes[3],
                          kh_tallier *out, kh_error *error) {
    tallier *t;
    kh_dense near[3], units[3], ripples;
    KH_NEW(pool, t, 1);
    *t = (tallier){.slots = slots, .length = 1};
    for (int slot = 0; slot < 3; slot++) {
        KH_TRY(pick_nearest(pool, &slots[slot].weights, &modes[slot], &near[slot], error));
        units[slot] = kh_unit_matrix(modes[slot].columns);
        t->length *= modes[slot].columns;
    }
    for (int slot = 0; slot < 3; slot++) {
        KH_TRY(ripples_of_modes(pool, &slots[slot], &modes[slot], &ripples, error));
        KH_TRY(kh_tucker_create_but(pool, units, slot, &ripples, &t->ripples[slot], error));
        KH_TRY(kh_tucker_create_but(pool, near, slot, &ripples, &t->near_ripples[slot], error));
    }
    *out = (kh_tallier){.context = t, .add_slab = add_slab, .add_ripples = add_ripples};
    return kh_tucker_create(pool, near, &t->near, error);
}
