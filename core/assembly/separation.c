#include "assembly/separation.h"

#include "assembly/sweep.h"
#include "tensor/vector.h"

#include <math.h>

/* Of the largest coefficient at a point. The operators then agree to better than 1e-12. */
static const double round_off = 2e-13;

/* The map is rational of low degree on each knot span, so this many points pin it down. */
enum { POINTS_PER_SPAN = 24 };

typedef struct {
    const kh_form *form;
    size_t points;              /* of a plane */
    const double *reference;    /* [points][terms] */
    size_t pivot[KH_MAX_TERMS]; /* the point at which each term stands out most */
    kh_separation *result;
} comparison;

static kh_status sample_plane(const kh_form *form, kh_sampler *sampler, size_t q2,
                              kh_error *error) {
    const kh_axis *map = sampler->grid->map;
    double *coefficients = sampler->work;
    for (size_t q1 = 0; q1 < map[1].rule.points; q1++) {
        KH_TRY(kh_sample_row(sampler, q1, q2, error));
        for (size_t q = 0; q < map[0].rule.points; q++, coefficients += form->terms)
            KH_TRY(kh_form_evaluate(form, &sampler->row[q], coefficients, error));
    }
    return KH_OK;
}

static kh_status compare_plane(void *context, kh_sampler *sampler, size_t q2, kh_error *error) {
    const comparison *c = context;
    const size_t terms = c->form->terms;
    bool holds;
#pragma omp atomic read
    holds = c->result->holds;
    if (!holds) return KH_OK;
    KH_TRY(sample_plane(c->form, sampler, q2, error));
    double profile[KH_MAX_TERMS] = {0};
    for (size_t t = 0; t < terms; t++) {
        const size_t at = c->pivot[t] * terms + t;
        if (c->result->profiles[t])
            c->result->profiles[t][q2] = profile[t] = sampler->work[at] / c->reference[at];
    }
    for (size_t at = 0; holds && at < c->points * terms; at += terms) {
        const double *here = sampler->work + at, allowed = round_off * kh_largest(terms, here);
        for (size_t t = 0; t < terms; t++)
            holds = holds && fabs(here[t] - profile[t] * c->reference[at + t]) <= allowed;
    }
    if (!holds) {
#pragma omp atomic write
        c->result->holds = false;
    }
    return KH_OK;
}

static kh_status choose_pivots(kh_pool *pool, comparison *c, size_t planes, kh_error *error) {
    const size_t terms = c->form->terms;
    double share[KH_MAX_TERMS] = {0};
    for (size_t point = 0; point < c->points; point++) {
        const double *here = c->reference + point * terms, largest = kh_largest(terms, here);
        for (size_t t = 0; t < terms; t++) {
            if (fabs(here[t]) <= share[t] * largest) continue;
            share[t] = fabs(here[t]) / largest;
            c->pivot[t] = point;
        }
    }
    for (size_t t = 0; t < terms; t++)
        if (share[t] > round_off / 4) KH_NEW(pool, c->result->profiles[t], planes);
    return KH_OK;
}

kh_status kh_separate(kh_pool *pool, const kh_grid *grid, const kh_form *form, kh_separation *out,
                      kh_error *error) {
    KH_SCRATCH(scratch);
    /* A material can hide an inclusion anywhere, so it is checked at every quadrature point. */
    kh_grid probe = *grid;
    for (int slot = 0; slot < 2 && !form->material.function.evaluate; slot++)
        KH_TRY(kh_grid_thin(&scratch, &probe, slot, POINTS_PER_SPAN, error));
    const size_t planes = probe.map[2].rule.points;
    const size_t points = probe.map[0].rule.points * probe.map[1].rule.points;
    const bool curvature = kh_form_needs_curvature(form);
    /* Off the middle, where the profiles of a symmetric solid pass through zero. */
    *out = (kh_separation){.holds = true, .reference = planes * 3 / 10};
    kh_sampler sampler;
    KH_TRY(kh_sampler_create(&scratch, &probe, curvature, points * form->terms, &sampler, error));
    KH_TRY(sample_plane(form, &sampler, out->reference, error));
    comparison c = {.form = form, .points = points, .reference = sampler.work, .result = out};
    KH_TRY(choose_pivots(pool, &c, planes, error));
    return kh_sweep(&probe, curvature, points * form->terms, compare_plane, &c, error);
}
