#include "assembly/load.h"

#include "assembly/interpolant.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const kh_datum *datum;
    const kh_test_space *test;
    kh_form form;
    bool by_row;     /* one spatial integrand per row, instead of one per term */
    size_t width;    /* so many */
    double *samples; /* [term][time point]: the time factor times all weights */
    double *moments; /* [term][row]: its integrals */
} load;

bool kh_field_is_general(kh_field field) {
    for (size_t k = 0; k < field.count; k++)
        if (field.terms[k].general) return true;
    return false;
}

kh_status kh_check_value(const kh_datum *datum, double value, const double *x, double t,
                         kh_error *error) {
    if (isfinite(value)) return KH_OK;
    char face[32] = "", place[96];
    if (datum->face) (void)snprintf(face, sizeof face, " on face %d", datum->face);
    if (x)
        (void)snprintf(place, sizeof place, "(%g, %g, %g)", x[0], x[1], x[2]);
    else
        (void)snprintf(place, sizeof place, "t = %g", t);
    return kh_refuse(error, datum->subject, "'%s'%s is %s at %s", datum->subject, face,
                     isnan(value) ? "not a number (NaN)" : "infinite", place);
}

/* The rows whose functions do not vanish at time point q. */
static kh_range rows_at(const kh_test_space *test, size_t q) {
    return kh_overlap((kh_range){test->time->first[q], test->time->active}, test->rows);
}

static void add_sample(const kh_test_space *test, size_t q, double sample, double *moments) {
    const double *b = kh_axis_values(test->time, q, test->order);
    const kh_range rows = rows_at(test, q);
    for (size_t i = rows.begin; i < kh_end(rows); i++)
        moments[i - test->rows.begin] += sample * b[i - test->time->first[q]];
}

static kh_status integrate_in_time(kh_pool *pool, load *l, kh_error *error) {
    static const double nowhere[3] = {0};
    const kh_field field = l->datum->field;
    const kh_rule rule = l->test->time->rule;
    KH_NEW(pool, l->samples, field.count * rule.points);
    KH_NEW(pool, l->moments, field.count * l->test->rows.count);
    for (size_t k = 0; k < field.count; k++)
        for (size_t q = 0; q < rule.points; q++) {
            double sample = kh_call(field.terms[k].time, nowhere, rule.at[q]);
            KH_TRY(kh_check_value(l->datum, sample, NULL, rule.at[q], error));
            sample *= rule.weight[q] * (l->test->weight ? l->test->weight[q] : 1);
            l->samples[k * rule.points + q] = sample;
            add_sample(l->test, q, sample, l->moments + k * l->test->rows.count);
        }
    return KH_OK;
}

static void moments_at(const load *l, const double x[3], double *moments) {
    const kh_rule rule = l->test->time->rule;
    memset(moments, 0, l->width * sizeof *moments);
    for (size_t k = 0; k < l->datum->field.count; k++) {
        const kh_term *term = &l->datum->field.terms[k];
        if (term->general) {
            for (size_t q = 0; q < rule.points; q++)
                if (rows_at(l->test, q).count > 0)
                    add_sample(l->test, q,
                               kh_call(term->space, x, rule.at[q]) *
                                   l->samples[k * rule.points + q],
                               moments);
        } else {
            const double value = kh_call(term->space, x, 0);
            for (size_t i = 0; i < l->width; i++)
                moments[i] += value * l->moments[k * l->width + i];
        }
    }
}

static kh_status evaluate(const void *context, const kh_point *point, double *coefficients,
                          kh_error *error) {
    const load *l = context;
    double factors[KH_DERIVATIVES];
    KH_TRY(kh_form_evaluate(&l->form, point, factors, error));
    if (l->by_row) moments_at(l, point->x, coefficients);
    for (size_t i = 0; i < l->width; i++) {
        const double value =
            l->by_row ? coefficients[i] : kh_call(l->datum->field.terms[i].space, point->x, 0);
        if (!isfinite(value)) return kh_check_value(l->datum, value, point->x, 0, error);
        for (size_t t = 0; t < l->form.terms; t++)
            coefficients[t * l->width + i] = factors[t] * value;
    }
    return KH_OK;
}

/* integrals: [function of the grid][width] if `interleaved`, else the other way round. */
static kh_status add_terms(const load *l, const double *integrals, bool interleaved,
                           kh_factored *sum, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_region own = kh_region_of(l->test->grid->box);
    double *column, *space, *unit;
    KH_NEW(&scratch, column, own.size);
    KH_NEW(&scratch, space, sum->length);
    KH_NEW(&scratch, unit, sum->rows);
    if (l->by_row) KH_TRY(kh_factored_expect(sum, sum->rows, error));
    for (size_t i = 0; i < l->width; i++) {
        for (size_t j = 0; j < own.size; j++)
            column[j] = integrals[interleaved ? j * l->width + i : i * own.size + j];
        kh_region_copy(&own, column, l->test->region, space);
        for (size_t row = 0; row < sum->rows; row++) unit[row] = row == i;
        KH_TRY(kh_factored_add(sum, l->by_row ? unit : l->moments + i * sum->rows, space, error));
    }
    return KH_OK;
}

static kh_status integrate_if_smooth(kh_pool *pool, const load *l, const kh_integrand *integrand,
                                     double **out, kh_error *error) {
    KH_SCRATCH(scratch);
    kh_interpolant smooth;
    KH_TRY(kh_interpolate(&scratch, l->test->grid, integrand, l->datum->noise, &smooth, error));
    return smooth.resolved ? kh_interpolant_integrate(pool, l->test->grid, &smooth, out, error)
                           : KH_OK;
}

kh_status kh_add_load(const kh_datum *datum, const kh_test_space *test, kh_factored *sum,
                      kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_field field = datum->field;
    if (field.count == 0) return KH_OK;
    load l = {.datum = datum,
              .test = test,
              .form = kh_form_create(&test->grid->mesh, test->operand, KH_VALUE, test->material),
              .by_row = kh_field_is_general(field) || field.count > test->rows.count};
    l.width = l.by_row ? test->rows.count : field.count;
    KH_TRY(integrate_in_time(&scratch, &l, error));
    const kh_integrand integrand = {
        false, kh_form_needs_curvature(&l.form), l.form.terms, l.form.pairings, l.width, evaluate,
        &l};
    double *integrals = NULL;
    if (test->operand == KH_VALUE)
        KH_TRY(integrate_if_smooth(&scratch, &l, &integrand, &integrals, error));
    if (integrals) return add_terms(&l, integrals, false, sum, error);
    KH_TRY(kh_integrate(&scratch, test->grid, &integrand, &integrals, error));
    return add_terms(&l, integrals, true, sum, error);
}
