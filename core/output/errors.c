/* The error norms, for one stretch of time after the other.
 *
 * At a point, the error is a sum of time functions: those of the exact solution's products and
 * those of the discrete one's terms. A QR factorization of their weighted samples turns the
 * integral over time into the squared length of a short vector, with no cancellation of squares.
 * The exact solution enters only its leading components. The others are splines, whose norms the
 * matrices give; so they do for the leading ones, if the exact solution is smooth. What they cannot
 * give is subtracted and squared at each quadrature point. An exact solution without product form
 * keeps one component per time point instead. */
#include "assembly/evaluator.h"
#include "assembly/load.h"
#include "assembly/remainder.h"
#include "heat/derived.h"
#include "output/solution.h"
#include "support/vectorize.h"
#include "tensor/dense.h"
#include "tensor/vector.h"

#include <math.h>
#include <string.h>

enum { VALUE, RATE, KINDS }; /* of time sample */
enum { ERROR_L2, ERROR_X, NORM_L2, NORM_X, SUMS };

enum {
    /* Of a stretch of time, where the components grow with it. Splines need no room each. */
    MOST_POINTS = 64,
    MOST_POINTS_OF_SPLINES = 512,
    SHEETS = KH_GRADIENT_SHEETS + 1 /* of a discrete component: the last is for its rate */
};

/* The matrices serve only if the errors in their entries, a share of the diagonal, are below the
 * trusted share of what they give. The remainders serve only if the error is so many times what
 * they may miss. */
static const double round_off = 1e-13, trusted_share = 1e-6, clearance = 1e4;

/* One factor in space of the exact solution, with its derivatives, and its factor in time. */
typedef struct {
    kh_datum value, rate, gradient[3];
    kh_datum in_time[KINDS];
} exact_part;

typedef struct {
    kh_pool pool;
    const kh_physics *physics;
    kh_grid grid;
    bool general; /* then there is one part, which depends on t too */
    size_t parts;
    exact_part *exact;
    kh_interpolant smooth; /* of the parts */
    kh_evaluator of_splines, of_smooth;
    kh_spline_norms norms;
    kh_remainders remainders; /* of the parts */
    double total[SUMS];
} measurement;

static void release(measurement *m) { kh_pool_release(&m->pool); }

typedef struct {
    const measurement *of;
    const kh_window *window;
    const kh_axis *time;
    kh_range points;         /* in time */
    kh_range terms;          /* of the discrete solution, that do not vanish there */
    size_t components;       /* of the short vector */
    size_t exact_components; /* the leading ones, to which the exact solution contributes */
    double *mix[KINDS];      /* [exact parts, then discrete terms][components] */
    size_t pointwise;        /* the leading ones that are measured point by point */
    double (*sums)[SUMS];    /* [plane] */
} stretch;

/* ---- Time ------------------------------------------------------------------------------------ */

static kh_status sample_in_time(const stretch *s, int kind, double *samples, kh_error *error) {
    const measurement *m = s->of;
    const kh_time_axis *axis = &s->window->time;
    const size_t count = s->points.count, first = s->points.begin;
    for (size_t k = 0; k < m->parts; k++, samples += count)
        KH_TRY(kh_datum_sample_times(&m->exact[k].in_time[kind], axis->origin, count,
                                     s->time->rule.at + first, samples, error));
    for (size_t k = s->terms.begin; k < kh_end(s->terms); k++, samples += count)
        for (size_t i = 0; i < count; i++)
            samples[i] = cblas_ddot(
                (int)s->time->active, kh_axis_values(s->time, first + i, kind), 1,
                s->window->u.time[k] + (s->time->first[first + i] - axis->held.begin), 1);
    return KH_OK;
}

static kh_status mix_in_time(kh_pool *pool, stretch *s, kh_error *error) {
    const size_t functions = s->of->parts + s->terms.count, count = s->points.count;
    s->components = s->of->general ? count : kh_min(count, functions);
    s->exact_components = s->of->general ? count : kh_min(count, s->of->parts);
    for (int kind = VALUE; kind < KINDS; kind++) {
        double *samples;
        KH_NEW(pool, samples, functions * count);
        KH_TRY(sample_in_time(s, kind, samples, error));
        for (size_t i = 0; i < functions * count; i++)
            samples[i] *= sqrt(s->time->rule.weight[s->points.begin + i % count]);
        s->mix[kind] = samples;
        if (!s->of->general) KH_TRY(kh_qr(pool, count, functions, samples, &s->mix[kind], error));
    }
    return KH_OK;
}

/* The share of a discrete term in each component. */
static const double *mix_of_term(const stretch *s, int kind, size_t term) {
    return s->mix[kind] + (s->of->parts + term) * s->components;
}

/* ---- Components through the matrices --------------------------------------------------------- */

typedef struct {
    kh_squares in_space;
    double rate;
} squares;

typedef struct {
    double *spline; /* [all] */
    double *shares; /* [exact parts, then discrete terms] */
} mixture;

/* The exact solution's share in a component is taken from that of the discrete one, or from zero.
 * Returns whether it has one. The factorization is triangular, so earlier functions have none. */
static bool mix_component(const stretch *s, int kind, size_t component, bool discrete,
                          const mixture *out) {
    const size_t parts = s->of->parts, first = kh_max(component, parts);
    const size_t count = discrete ? parts + s->terms.count - first : 0;
    for (size_t k = 0; k < parts + s->terms.count; k++)
        out->shares[k] = s->mix[kind][k * s->components + component];
    kh_combine(s->window->u.length, out->spline, 0, count, out->shares + first,
               (const double *const *)s->window->u.space + s->terms.begin + first - parts);
    if (component < parts) kh_subtract_splines(&s->of->remainders, out->shares, out->spline);
    return component < parts;
}

static double remainder_terms(const stretch *s, kh_norm norm, const mixture *mixed) {
    return kh_remainder_terms(&s->of->remainders, norm, mixed->shares, mixed->spline);
}

/* Of the error, or else of the exact solution. */
static squares square_components(const stretch *s, kh_range components, bool of_error,
                                 const mixture *work) {
    squares sum = {0};
    for (size_t i = components.begin; i < kh_end(components); i++) {
        if (mix_component(s, VALUE, i, of_error, work)) {
            sum.in_space.value += remainder_terms(s, KH_OF_VALUE, work);
            sum.in_space.gradient += remainder_terms(s, KH_OF_GRADIENT, work);
        }
        kh_add_squares(&s->of->norms, work->spline, &sum.in_space);
        if (mix_component(s, RATE, i, of_error, work))
            sum.rate += remainder_terms(s, KH_OF_VALUE, work);
        sum.rate += kh_square_of_value(&s->of->norms, work->spline);
    }
    return sum;
}

static double square_in_x(squares of) { return of.in_space.gradient + of.rate; }

/* A gradient can be lost in rounding, as across a thin plate. */
static bool is_trusted(squares of) {
    return round_off * of.in_space.roughness <= trusted_share * square_in_x(of);
}

static bool stands_clear(squares error, squares exact) {
    const double least = pow(clearance * KH_REMAINDER_ROUND_OFF, 2);
    return error.in_space.value >= least * exact.in_space.value &&
           square_in_x(error) >= least * (exact.in_space.roughness + exact.rate);
}

static void add_totals(squares of, double *totals) {
    totals[0] += of.in_space.value;
    totals[1] += square_in_x(of);
}

/* Takes off `pointwise` those that it can measure. */
static kh_status measure_by_matrices(measurement *m, stretch *s, kh_error *error) {
    KH_LOCAL_POOL(local);
    const kh_range leading = {0, s->exact_components};
    const kh_range others = {leading.count, s->components - leading.count};
    mixture work;
    if (!m->norms.available) return KH_OK;
    KH_NEW(&local, work.spline, s->window->u.length);
    KH_NEW(&local, work.shares, m->parts + s->terms.count);
    const squares splines = square_components(s, others, true, &work);
    if (!is_trusted(splines)) return KH_OK;
    add_totals(splines, m->total + ERROR_L2);
    s->pointwise = leading.count;
    if (m->remainders.count == 0) return KH_OK;
    const squares difference = square_components(s, leading, true, &work);
    const squares exact = square_components(s, leading, false, &work);
    if (!is_trusted(difference) || !is_trusted(exact) || !stands_clear(difference, exact))
        return KH_OK;
    add_totals(difference, m->total + ERROR_L2);
    add_totals(exact, m->total + NORM_L2);
    s->pointwise = 0;
    return KH_OK;
}

/* ---- Components at the quadrature points ----------------------------------------------------- */

/* What the norms need of a function, at the points of a run. */
typedef struct {
    double value[KH_RUN], rate[KH_RUN], gradient[3][KH_RUN];
} jet;

enum { JET = sizeof(jet) / sizeof(double) };

/* One thread's work. */
typedef struct {
    const stretch *stretch;
    double (*sums)[KH_RUN];    /* [SUMS]: for each place in a run */
    jet *parts;                /* [part] of the exact solution */
    double *discrete, *smooth; /* [pointwise][SHEETS] and [part][KH_GRADIENT_SHEETS] sheets */
    double *layers;            /* to make those from */
} workspace;

static size_t layers_work(const stretch *s) {
    const measurement *m = s->of;
    return kh_max((s->terms.count + 3 * s->pointwise) * m->of_splines.layer,
                  2 * m->of_smooth.layer);
}

static size_t work_of(const stretch *s) {
    const measurement *m = s->of;
    return SUMS * KH_RUN + m->parts * (JET + KH_GRADIENT_SHEETS * m->of_smooth.sheet) +
           s->pointwise * SHEETS * m->of_splines.sheet + layers_work(s);
}

static workspace lay_out(const stretch *s, double *work) {
    const measurement *m = s->of;
    workspace w = {.stretch = s, .sums = (double(*)[KH_RUN])work};
    w.parts = (jet *)(work + SUMS * KH_RUN);
    w.discrete = (double *)(w.parts + m->parts);
    w.smooth = w.discrete + s->pointwise * SHEETS * m->of_splines.sheet;
    w.layers = w.smooth + m->parts * KH_GRADIENT_SHEETS * m->of_smooth.sheet;
    return w;
}

/* From [term][layer] to [pointwise][layer]. */
static void mix_layers(const stretch *s, int kind, const double *terms, double *components) {
    const int layer = (int)s->of->of_splines.layer;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, layer, (int)s->pointwise,
                (int)s->terms.count, 1, terms, layer, mix_of_term(s, kind, 0), (int)s->components,
                0, components, layer);
}

static void find_term_layers(const stretch *s, size_t q2, int order, double *terms) {
    const kh_evaluator *e = &s->of->of_splines;
    for (size_t k = 0; k < s->terms.count; k++)
        kh_layer_at(e, s->window->u.space[s->terms.begin + k], q2, order, terms + k * e->layer);
}

static void make_discrete_sheets(const workspace *w, size_t q2) {
    const stretch *s = w->stretch;
    const kh_evaluator *e = &s->of->of_splines;
    const size_t size = s->pointwise * e->layer;
    double *values = w->layers, *rates = values + size, *slopes = rates + size;
    double *terms = slopes + size;
    find_term_layers(s, q2, 0, terms);
    mix_layers(s, VALUE, terms, values);
    mix_layers(s, RATE, terms, rates);
    find_term_layers(s, q2, 1, terms);
    mix_layers(s, VALUE, terms, slopes);
    for (size_t i = 0; i < s->pointwise; i++) {
        double *sheets = w->discrete + i * SHEETS * e->sheet;
        kh_gradient_sheets(e, values + i * e->layer, slopes + i * e->layer, sheets);
        kh_value_sheet(e, rates + i * e->layer, sheets + KH_GRADIENT_SHEETS * e->sheet);
    }
}

static void make_smooth_sheets(const workspace *w, size_t q2) {
    const measurement *m = w->stretch->of;
    const kh_evaluator *e = &m->of_smooth;
    for (size_t k = 0; k < m->parts; k++) {
        const double *values = m->smooth.values + k * kh_interpolant_nodes(&m->smooth);
        kh_layer_at(e, values, q2, 0, w->layers);
        kh_layer_at(e, values, q2, 1, w->layers + e->layer);
        kh_gradient_sheets(e, w->layers, w->layers + e->layer,
                           w->smooth + k * KH_GRADIENT_SHEETS * e->sheet);
    }
}

static void evaluate_sheets(const kh_evaluator *e, const double *sheets, const double *rate_sheet,
                            const kh_sampler *sampler, jet *out) {
    kh_values_at_run(e, sheets, sampler, out->value);
    kh_gradient_at_run(e, sheets, sampler, out->gradient);
    if (rate_sheet) kh_values_at_run(e, rate_sheet, sampler, out->rate);
}

/* The rate of a part in space alone is its value, for the factor in time is what is derived. */
static kh_status sample_part(const workspace *w, size_t k, const kh_sampler *sampler, double t,
                             kh_error *error) {
    const measurement *m = w->stretch->of;
    const exact_part *part = &m->exact[k];
    const kh_points points = kh_sampler_points(sampler, &t);
    jet *out = &w->parts[k];
    if (m->smooth.resolved) {
        const double *sheets = w->smooth + k * KH_GRADIENT_SHEETS * m->of_smooth.sheet;
        evaluate_sheets(&m->of_smooth, sheets, NULL, sampler, out);
    } else {
        KH_TRY(kh_datum_sample(&part->value, &points, out->value, error));
        for (int c = 0; c < 3; c++)
            KH_TRY(kh_datum_sample(&part->gradient[c], &points, out->gradient[c], error));
    }
    if (m->general) return kh_datum_sample(&part->rate, &points, out->rate, error);
    memcpy(out->rate, out->value, points.count * sizeof t);
    return KH_OK;
}

/* sum += shares[VALUE] times the part, but shares[RATE] times its rate. */
KH_VECTORIZED static void add_jet(size_t count, const double shares[KINDS], const jet *part,
                                  jet *sum) {
    const double of_value = shares[VALUE], of_rate = shares[RATE];
#pragma omp simd
    for (size_t q = 0; q < count; q++) {
        sum->value[q] += of_value * part->value[q];
        sum->rate[q] += of_rate * part->rate[q];
        for (int c = 0; c < 3; c++) sum->gradient[c][q] += of_value * part->gradient[c][q];
    }
}

/* Adds the squares for the L2 norm to sums[0], and those for the X norm to sums[1]. */
KH_VECTORIZED static void add_squares(size_t count, const double *volumes, const jet *f,
                                      double (*sums)[KH_RUN]) {
#pragma omp simd
    for (size_t q = 0; q < count; q++) {
        sums[0][q] += volumes[q] * f->value[q] * f->value[q];
        sums[1][q] +=
            volumes[q] * (f->rate[q] * f->rate[q] + kh_run_dot(f->gradient, f->gradient, q));
    }
}

/* Subtracts the exact solution's component from the discrete one's, and adds to its norms. */
static kh_status subtract_exact(const workspace *w, size_t component, const kh_sampler *sampler,
                                const double *volumes, jet *discrete, kh_error *error) {
    const stretch *s = w->stretch;
    const size_t count = sampler->run->count;
    const double t = s->window->time.origin + s->time->rule.at[s->points.begin + component];
    _Alignas(64) jet exact = {0};
    for (size_t k = 0; k < s->of->parts; k++) {
        const size_t at = k * s->components + component;
        if (component == 0 || s->of->general) KH_TRY(sample_part(w, k, sampler, t, error));
        add_jet(count, (const double[]){s->mix[VALUE][at], s->mix[RATE][at]}, &w->parts[k], &exact);
    }
    add_squares(count, volumes, &exact, w->sums + NORM_L2);
    add_jet(count, (const double[]){-1, -1}, &exact, discrete);
    return KH_OK;
}

static kh_status measure_run(void *context, const kh_sampler *sampler, kh_error *error) {
    const workspace *w = context;
    const stretch *s = w->stretch;
    const kh_evaluator *e = &s->of->of_splines;
    _Alignas(64) double volumes[KH_RUN];
    _Alignas(64) jet difference;
    (void)kh_sampler_measures(sampler, volumes);
    for (size_t i = 0; i < s->pointwise; i++) {
        const double *sheets = w->discrete + i * SHEETS * e->sheet;
        evaluate_sheets(e, sheets, sheets + KH_GRADIENT_SHEETS * e->sheet, sampler, &difference);
        if (i < s->exact_components)
            KH_TRY(subtract_exact(w, i, sampler, volumes, &difference, error));
        add_squares(sampler->run->count, volumes, &difference, w->sums + ERROR_L2);
    }
    return KH_OK;
}

static kh_status measure_plane(void *context, kh_sampler *sampler, size_t q2, kh_error *error) {
    const stretch *s = context;
    workspace w = lay_out(s, sampler->work);
    memset(w.sums, 0, SUMS * sizeof *w.sums);
    make_discrete_sheets(&w, q2);
    if (s->of->smooth.resolved) make_smooth_sheets(&w, q2);
    KH_TRY(kh_sweep_plane(sampler, q2, measure_run, &w, error));
    for (int sum = 0; sum < SUMS; sum++) s->sums[q2][sum] = kh_sum(KH_RUN, w.sums[sum]);
    return KH_OK;
}

/* ---- Stretches and windows ------------------------------------------------------------------- */

static kh_status measure_stretch(measurement *m, const kh_window *window, const kh_axis *time,
                                 kh_range points, kh_error *error) {
    KH_LOCAL_POOL(local);
    const size_t planes = m->grid.basis[2].rule.points, first = time->first[points.begin];
    stretch s = {
        .of = m, .window = window, .time = time, .points = points, .terms = {0, window->u.terms}};
    if (kh_factored_is_full(&window->u))
        s.terms = (kh_range){first - window->time.held.begin,
                             time->first[kh_end(points) - 1] + time->active - first};
    KH_TRY(mix_in_time(&local, &s, error));
    s.pointwise = s.components;
    KH_TRY(measure_by_matrices(m, &s, error));
    if (s.pointwise == 0) return KH_OK;
    KH_NEW(&local, s.sums, planes);
    KH_TRY(kh_sweep(&m->grid, false, work_of(&s), measure_plane, &s, error));
    for (size_t q2 = 0; q2 < planes; q2++)
        for (int sum = 0; sum < SUMS; sum++) m->total[sum] += s.sums[q2][sum];
    return KH_OK;
}

static kh_status measure_window(measurement *m, const kh_window *window, kh_error *error) {
    KH_LOCAL_POOL(local);
    kh_axis time;
    kh_range own = {0, 0};
    KH_TRY(kh_time_points(&local, &window->time, &m->physics->exact.features, 0, &time, error));
    for (size_t q = time.rule.points; q-- > 0;)
        if (kh_owns_element(&window->time, time.first[q])) own = (kh_range){q, own.count + 1};
    size_t most = own.count;
    if (m->general || kh_factored_is_full(&window->u))
        most = m->norms.available ? MOST_POINTS_OF_SPLINES : MOST_POINTS;
    for (size_t q = own.begin; q < kh_end(own); q += most)
        KH_TRY(measure_stretch(m, window, &time, kh_overlap((kh_range){q, most}, own), error));
    return KH_OK;
}

/* ---- The exact solution ---------------------------------------------------------------------- */

static kh_status derive_part(measurement *m, const kh_datum *in_space, const kh_datum *in_time,
                             exact_part *out, kh_error *error) {
    out->value = *in_space;
    out->in_time[VALUE] = out->in_time[RATE] = *in_time;
    for (int c = 0; c < m->physics->geometry->dimension; c++)
        KH_TRY(kh_derive_along(&m->pool, m->physics, in_space, (kh_variable)c, &out->gradient[c],
                               error));
    return m->general
               ? kh_derive_along(&m->pool, m->physics, in_space, KH_T, &out->rate, error)
               : kh_derive_along(&m->pool, m->physics, in_time, KH_T, &out->in_time[RATE], error);
}

static kh_status sample_factors(const void *context, const kh_sampler *sampler, double *values,
                                kh_error *error) {
    static const double start = 0;
    const measurement *m = context;
    const kh_points points = kh_sampler_points(sampler, &start);
    for (size_t k = 0; k < m->parts; k++)
        KH_TRY(kh_datum_sample(&m->exact[k].value, &points, values + k * KH_RUN, error));
    return KH_OK;
}

static kh_status prepare_exact(measurement *m, kh_error *error) {
    const kh_datum *exact = &m->physics->exact;
    kh_split split;
    kh_datum one = {.subject = exact->subject};
    KH_TRY(kh_datum_split(&m->pool, exact, &split, error));
    KH_TRY(kh_datum_shift(&m->pool, &one, 1, &one, error));
    m->general = split.rest.count > 0 || split.pairs == 0;
    m->parts = m->general ? 1 : split.pairs;
    KH_NEW(&m->pool, m->exact, m->parts);
    if (m->general) return derive_part(m, exact, &one, m->exact, error);
    for (size_t k = 0; k < m->parts; k++)
        KH_TRY(derive_part(m, &split.space[k], &split.time[k], &m->exact[k], error));
    const kh_integrand factors = {
        .count = 1, .width = m->parts, .evaluate = sample_factors, .context = m};
    KH_TRY(kh_spline_norms_create(&m->pool, &m->grid, &m->norms, error));
    KH_TRY(kh_interpolate(&m->pool, &m->grid, &factors, &exact->features, &m->smooth, error));
    if (!m->smooth.resolved) return KH_OK;
    if (m->norms.available)
        KH_TRY(
            kh_remainders_create(&m->pool, &m->grid, &m->norms, &m->smooth, &m->remainders, error));
    return kh_evaluator_create(&m->pool, m->smooth.basis, &m->of_smooth, error);
}

static kh_status measure(measurement *m, const kh_trajectory *trajectory, kh_error *error) {
    KH_TRY(kh_grid_gauss(&m->pool, &trajectory->space, &m->physics->exact.features, 0, &m->grid,
                         error));
    KH_TRY(kh_evaluator_create(&m->pool, m->grid.basis, &m->of_splines, error));
    KH_TRY(prepare_exact(m, error));
    for (size_t w = 0; w < trajectory->count; w++)
        KH_TRY(measure_window(m, &trajectory->windows[w], error));
    return KH_OK;
}

/* Absolute where the exact solution has no norm, as a constant has none in the second. */
static double relative(double error, double norm) { return sqrt(norm > 0 ? error / norm : error); }

kh_status kh_solution_errors(const kh_solution *solution, double *error_l2, double *error_x,
                             kh_error *error) {
    KH_TRY(kh_check_given("solution", solution, error));
    KH_TRY(kh_check_given("error_l2", error_l2, error));
    KH_TRY(kh_check_given("error_x", error_x, error));
    const kh_trajectory *trajectory = &solution->answer.trajectory;
    measurement m __attribute__((cleanup(release))) = {.physics = trajectory->physics};
    if (m.physics->exact.count == 0)
        return kh_refuse(error, "exact",
                         "errors need an exact solution, and the problem gives none");
    KH_AGREE(trajectory->team, measure(&m, trajectory, error));
    kh_team_sum(trajectory->team, m.total, SUMS);
    *error_l2 = relative(m.total[ERROR_L2], m.total[NORM_L2]);
    *error_x = relative(m.total[ERROR_X], m.total[NORM_X]);
    return KH_OK;
}
