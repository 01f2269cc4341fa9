#include "assembly/form.h"

#include <math.h>

kh_status kh_material_at(const kh_material *material, const double x[3], double *value,
                         kh_error *error) {
    const double factor = kh_call(material->function, x, 0);
    *value = material->constant * factor;
    if (factor > 0 && isfinite(factor)) return KH_OK;
    return kh_refuse(error, material->subject, "the %s is %g at (%g, %g, %g); it must be positive",
                     material->subject, *value, x[0], x[1], x[2]);
}

static bool involves(const kh_mesh *mesh, kh_operand operand, int derivative) {
    int total = 0;
    for (int slot = 0; slot < 3; slot++) {
        const int order = kh_derivative_order(derivative, slot);
        if (order > 0 && !kh_mesh_uses(mesh, slot)) return false;
        total += order;
    }
    return operand == KH_VALUE ? total == 0 : operand == KH_GRADIENT ? total == 1 : total > 0;
}

kh_form kh_form_create(const kh_mesh *mesh, kh_operand test, kh_operand trial,
                       kh_material material) {
    kh_form form = {.test = test, .trial = trial, .material = material};
    for (int v = 0; v < KH_DERIVATIVES; v++)
        for (int u = 0; u < KH_DERIVATIVES; u++) {
            if (!involves(mesh, test, v) || !involves(mesh, trial, u)) continue;
            form.pairings[form.terms] = (kh_pairing){v, u};
            form.weights[form.terms++] = 1;
        }
    return form;
}

/* What each derivative is multiplied by in the value (derivative 0) or the Laplacian (the rest). */
static void scalar_factors(const kh_point *point, double factors[KH_DERIVATIVES]) {
    const double(*gradient)[3] = point->gradient;
    for (int a = 0; a < 3; a++) {
        factors[1 + a] = point->drift[a];
        factors[4 + a] = kh_dot3(gradient[a], gradient[a]);
        factors[7 + a] = 2 * kh_dot3(gradient[a == 2], gradient[1 + (a > 0)]);
    }
}

kh_status kh_form_evaluate(const kh_form *form, const kh_point *point, double *coefficients,
                           kh_error *error) {
    double material = form->material.constant, factors[KH_DERIVATIVES] = {1};
    if (form->material.function.evaluate)
        KH_TRY(kh_material_at(&form->material, point->x, &material, error));
    if (kh_form_needs_curvature(form)) scalar_factors(point, factors);
    for (size_t t = 0; t < form->terms; t++) {
        const int v = form->pairings[t].test, u = form->pairings[t].trial;
        coefficients[t] =
            form->weights[t] * material * point->det *
            (form->test == KH_GRADIENT ? kh_dot3(point->gradient[v - 1], point->gradient[u - 1])
                                       : factors[v] * factors[u]);
    }
    return KH_OK;
}

static kh_status evaluate(const void *form, const kh_point *point, double *coefficients,
                          kh_error *error) {
    return kh_form_evaluate(form, point, coefficients, error);
}

kh_status kh_form_assemble(kh_pool *pool, const kh_grid *grid, const kh_form *form, kh_stencil *out,
                           kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_integrand integrand = {
        true, kh_form_needs_curvature(form), form->terms, form->pairings, 1, evaluate, form};
    double *bands;
    KH_TRY(kh_integrate(&scratch, grid, &integrand, &bands, error));
    kh_stencil_shape shape;
    for (int slot = 0; slot < 3; slot++) {
        shape.n[slot] = grid->basis[slot].functions;
        shape.reach[slot] = grid->basis[slot].active - 1;
    }
    return kh_stencil_from_bands(pool, shape, bands, out, error);
}
