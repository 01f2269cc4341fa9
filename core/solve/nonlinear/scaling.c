#include "solve/nonlinear/scaling.h"

#include "tensor/dense.h"
#include "tensor/tucker.h"
#include "tensor/vector.h"

/* A fit with less spread needs no scaling. With more, the scaling is steep, and costs more than it
 * gains. */
static const double least_spread = 1.1, most_spread = 30;

/* The root of the fit's diagonal over that of the means, for a function of the element's size. */
static double scale_on(const kh_grid *grid, const kh_summary *summary, const kh_fit *fit,
                       size_t element) {
    double mass = 1, fitted = 0, actual = 0;
    for (size_t slot = 0, rest = element; slot < 3; rest /= grid->basis[slot++].rule.elements) {
        const kh_rule *rule = &grid->basis[slot].rule;
        const size_t e = rest % rule->elements;
        const double size =
            kh_sum(rule->start[e + 1] - rule->start[e], rule->weight + rule->start[e]);
        mass *= fit->mass[slot][e];
        if (!kh_slot_is_used(grid->space, (int)slot)) continue;
        fitted += fit->stiffness[slot][e] / fit->mass[slot][e] / (size * size);
        actual += summary->means[1 + slot][element] / (size * size);
    }
    return sqrt(mass * fitted / actual);
}

/* Each unknown function of a slot takes the mean over its elements. Steps would be magnified by the
 * condition of the basis. */
static kh_status averaging(kh_pool *pool, const kh_axis *axis, kh_range unknown, kh_dense *out,
                           kh_error *error) {
    const kh_rule *rule = &axis->rule;
    double *integrals;
    KH_NEW(pool, integrals, axis->functions);
    KH_TRY(kh_dense_create(pool, axis->functions, rule->elements, out, error));
    for (size_t e = 0; e < rule->elements; e++)
        for (size_t q = rule->start[e]; q < rule->start[e + 1]; q++)
            for (size_t a = 0; a < axis->active; a++) {
                const double share = rule->weight[q] * kh_axis_values(axis, q, 0)[a];
                kh_column(out, e)[axis->first[q] + a] += share;
                integrals[axis->first[q] + a] += share;
            }
    for (size_t e = 0; e < rule->elements; e++)
        for (size_t i = 0; i < axis->functions; i++) kh_column(out, e)[i] /= integrals[i];
    return kh_dense_rows(pool, out, unknown, out, error);
}

kh_status kh_frozen_scaling(kh_pool *pool, const kh_grid *grid, const kh_summary *summary,
                            const kh_fit *fit, const double **out, kh_error *error) {
    KH_LOCAL_POOL(local);
    const kh_region *interior = &grid->space->interior;
    kh_dense factors[3];
    kh_tucker to_functions;
    double *on_elements, *scale;
    *out = NULL;
    if (fit->spread < least_spread || fit->spread > most_spread) return KH_OK;
    KH_NEW(&local, on_elements, summary->elements);
    for (size_t e = 0; e < summary->elements; e++) on_elements[e] = scale_on(grid, summary, fit, e);
    for (int slot = 0; slot < 3; slot++)
        KH_TRY(averaging(&local, &grid->basis[slot], interior->box[0].side[slot], &factors[slot],
                         error));
    KH_TRY(kh_tucker_create(&local, factors, &to_functions, error));
    KH_TRY(
        kh_copy(pool, interior->size, kh_tucker_apply(&to_functions, on_elements), &scale, error));
    *out = scale;
    return KH_OK;
}
