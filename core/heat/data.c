#include "heat/data.h"

#include "heat/problem.h"

#include <math.h>

/* Steps of finite differences, as shares of the domain, that balance truncation and rounding. */
static const double second_order_step = 4e-6, fourth_order_step = 5e-4;
static const double difference_noise = 1e-9;

enum { TIME = 3 }; /* beside the coordinates */

void kh_gradient(const kh_geometry *geometry, kh_function f, const double x[3], double t,
                 double gradient[3]) {
    for (int i = 0; i < 3; i++) {
        gradient[i] = 0;
        if (i >= geometry->dimension || !f.evaluate) continue;
        const double step = second_order_step * geometry->extent[i];
        double above[3] = {x[0], x[1], x[2]}, below[3] = {x[0], x[1], x[2]};
        above[i] += step;
        below[i] -= step;
        gradient[i] = (kh_call(f, above, t) - kh_call(f, below, t)) / (above[i] - below[i]);
    }
}

/* The factors of a term that vary along a coordinate or in time. */
static double varying_part(const kh_term *term, int along, const double at[4]) {
    const double space = along != TIME || term->general ? kh_call(term->space, at, at[TIME]) : 1;
    return along == TIME ? space * kh_call(term->time, at, at[TIME]) : space;
}

/* The first and second derivative, to fourth order. The step shrinks where it would reach values
 * that are undefined, as sqrt(x) is outside the domain. */
static void differentiate(const kh_term *term, int along, double extent, const double x[3],
                          double t, double derivative[2]) {
    double at[4] = {x[0], x[1], x[2], t}, f[5];
    const double centre = at[along];
    for (int attempt = 0; attempt < 6; attempt++) {
        const double step = (centre + ldexp(fourth_order_step * extent, -3 * attempt)) - centre;
        for (int k = 0; k < 5; k++) {
            at[along] = centre + (k - 2) * step;
            f[k] = varying_part(term, along, at);
        }
        derivative[0] = (8 * (f[3] - f[1]) - (f[4] - f[0])) / (12 * step);
        derivative[1] =
            (16 * (f[3] + f[1] - 2 * f[2]) - (f[4] + f[0] - 2 * f[2])) / (12 * step * step);
        if (isfinite(derivative[1])) return;
    }
}

double kh_rate(const kh_problem *problem, const kh_term *term, const double x[3], double t) {
    double derivative[2];
    differentiate(term, TIME, problem->final_time, x, t, derivative);
    return derivative[0];
}

/* ---- Each term u of the exact solution gives two of the source: gamma du/dt, -div(nu grad u) --
 */

typedef struct {
    const kh_problem *problem;
    const kh_term *term;
} origin;

static double storage_in_space(const double x[3], double t, void *context) {
    const origin *o = context;
    return o->problem->capacity.constant * kh_call(o->problem->capacity.space, x, t) *
           (o->term->general ? kh_rate(o->problem, o->term, x, t) : kh_call(o->term->space, x, t));
}

static double storage_in_time(const double x[3], double t, void *context) {
    const origin *o = context;
    return kh_call(o->problem->capacity.time, x, t) *
           (o->term->general ? 1 : kh_rate(o->problem, o->term, x, t));
}

static double diffusion_in_space(const double x[3], double t, void *context) {
    const origin *o = context;
    const kh_geometry *geometry = o->problem->geometry;
    const kh_coefficient *nu = &o->problem->conductivity;
    const double here = kh_call(nu->space, x, t);
    double slope[3], derivative[2], divergence = 0;
    kh_gradient(geometry, nu->space, x, t, slope);
    for (int i = 0; i < 3 && i < geometry->dimension; i++) {
        differentiate(o->term, i, geometry->extent[i], x, t, derivative);
        divergence += slope[i] * derivative[0] + here * derivative[1];
    }
    return -nu->constant * divergence;
}

static double diffusion_in_time(const double x[3], double t, void *context) {
    const origin *o = context;
    return kh_call(o->problem->conductivity.time, x, t) * kh_call(o->term->time, x, t);
}

static kh_status derive_source(kh_pool *pool, const kh_problem *problem, kh_field *out,
                               kh_error *error) {
    origin *origins;
    kh_term *terms;
    KH_NEW(pool, origins, problem->exact.count);
    KH_NEW(pool, terms, 2 * problem->exact.count);
    for (size_t k = 0; k < problem->exact.count; k++) {
        origin *o = &origins[k];
        *o = (origin){problem, &problem->exact.terms[k]};
        terms[2 * k] = (kh_term){{storage_in_space, o}, {storage_in_time, o}, o->term->general};
        terms[2 * k + 1] =
            (kh_term){{diffusion_in_space, o}, {diffusion_in_time, o}, o->term->general};
    }
    *out = (kh_field){terms, 2 * problem->exact.count};
    return KH_OK;
}

static kh_datum given_or(kh_field given, const char *subject, kh_field derived) {
    return given.count > 0 ? (kh_datum){given, subject, 0, 0} : (kh_datum){derived, "exact", 0, 0};
}

kh_status kh_data_create(kh_pool *pool, const kh_problem *problem, kh_data *out, kh_error *error) {
    kh_field source;
    KH_TRY(derive_source(pool, problem, &source, error));
    out->source = given_or(problem->source, "source", source);
    if (problem->source.count == 0) out->source.noise = difference_noise;
    out->initial = given_or(problem->initial, "initial", problem->exact);
    for (int f = 0; f < KH_MAX_FACES; f++) {
        const kh_face *face = &problem->boundary[f];
        out->boundary[f] =
            given_or(face->value, "boundary",
                     face->condition == KH_FLUX ? (kh_field){NULL, 0} : problem->exact);
        out->boundary[f].face = f + 1;
    }
    return KH_OK;
}

/* The field's value; adds the sizes of its terms to *size. */
static double field_at(kh_field field, const double x[3], double t, double *size) {
    double sum = 0;
    for (size_t k = 0; k < field.count; k++) {
        const double term =
            kh_call(field.terms[k].space, x, t) * kh_call(field.terms[k].time, x, t);
        sum += term;
        *size += fabs(term);
    }
    return sum;
}

kh_status kh_problem_source_mismatch(const kh_problem *problem, double *mismatch, kh_error *error) {
    KH_SCRATCH(scratch);
    *mismatch = 0;
    if (problem->source.count == 0 || problem->exact.count == 0) return KH_OK;
    if (!problem->geometry) return kh_refuse(error, "geometry", "the problem has no geometry");
    kh_field derived;
    KH_TRY(derive_source(&scratch, problem, &derived, error));
    const double length = sqrt(kh_dot3(problem->geometry->extent, problem->geometry->extent));
    double gap = 0, size = 0;
    for (int k = 1; k <= 512; k++) { /* irrational steps fill the space-time domain evenly */
        double x[3], here = 0, u = 0;
        kh_geometry_map(
            problem->geometry,
            (const double[]){fmod(k * M_SQRT2, 1), fmod(k * M_E, 1), fmod(k * M_LN10, 1)}, x);
        const double t = problem->final_time * fmod(k * M_2_SQRTPI, 1);
        const double difference =
            field_at(problem->source, x, t, &here) - field_at(derived, x, t, &here);
        (void)field_at(problem->exact, x, t, &u);
        if (!isfinite(difference + u)) continue;
        gap += fabs(difference);
        /* u sets the scale of the rounding in its derivatives, even where they all vanish. */
        size += here + u * problem->conductivity.constant *
                           fabs(kh_call(problem->conductivity.space, x, t) *
                                kh_call(problem->conductivity.time, x, t)) /
                           (length * length);
    }
    if (size > 0) *mismatch = gap / size;
    return KH_OK;
}
