/* The error norms, in one pass over the spatial quadrature points.
 *
 * At a point, the error is a sum of time functions: those of the exact solution's terms and those
 * of the discrete one's. A QR factorization of their weighted samples turns the integral over time
 * into the squared length of a short vector, with no cancellation of squares. An exact solution
 * without product form keeps one component per time point instead. */
#include "assembly/evaluator.h"
#include "assembly/interpolant.h"
#include "assembly/sweep.h"
#include "heat/solution.h"
#include "support/team.h"
#include "tensor/dense.h"

#include <math.h>

enum { VALUE = KH_FIRST, RATE = KH_SECOND }; /* the two kinds of time sample */
enum { ERROR_L2, ERROR_X, NORM_L2, NORM_X, SUMS };

typedef struct {
    const kh_solution *solution;
    kh_datum exact;
    bool general;
    kh_range points;               /* in time, of this rank's elements */
    size_t components;             /* of the short vector */
    size_t exact_components;       /* the leading ones, to which the exact solution contributes */
    double *mix[2];                /* [VALUE, RATE][exact terms, then discrete terms][components] */
    double (*sums)[SUMS];          /* [plane] */
    kh_evaluator discrete, smooth; /* smooth: the exact solution, if an interpolant resolves it */
} measurement;

static kh_range own_time_points(const kh_discretization *d) {
    kh_range points = {0, 0};
    for (size_t q = d->time.rule.points; q-- > 0;)
        if (kh_owns_element(d, d->time.first[q])) points = (kh_range){q, points.count + 1};
    return points;
}

/* The time function of exact or discrete term k. A general term is sampled point by point. */
static double time_sample(const measurement *m, int kind, size_t k, size_t q) {
    static const double nowhere[3] = {0};
    const kh_discretization *d = &m->solution->d;
    if (k < m->exact.field.count) {
        const kh_term *term = &m->exact.field.terms[k];
        if (kind == VALUE) return kh_call(term->time, nowhere, d->time.rule.at[q]);
        return term->general ? 1 : kh_rate(&d->problem, term, nowhere, d->time.rule.at[q]);
    }
    const double *coefficients = m->solution->u.time[k - m->exact.field.count];
    return cblas_ddot((int)d->time.active, kh_axis_values(&d->time, q, kind), 1,
                      coefficients + (d->time.first[q] - d->window.begin), 1);
}

static kh_status mix_in_time(kh_pool *pool, measurement *m, kh_error *error) {
    const kh_rule rule = m->solution->d.time.rule;
    const size_t terms = m->exact.field.count + m->solution->u.rank, count = m->points.count;
    m->components = m->general ? count : kh_min(count, terms);
    m->exact_components = m->general ? count : kh_min(count, m->exact.field.count);
    for (int kind = VALUE; kind <= RATE; kind++) {
        double *samples;
        KH_NEW(pool, samples, terms * count);
        for (size_t k = 0; k < terms; k++)
            for (size_t i = 0, q = m->points.begin; i < count; i++, q++) {
                samples[k * count + i] = sqrt(rule.weight[q]) * time_sample(m, kind, k, q);
                KH_TRY(kh_check_value(&m->exact, samples[k * count + i], NULL, rule.at[q], error));
            }
        m->mix[kind] = samples;
        if (!m->general) KH_TRY(kh_qr(pool, count, terms, samples, &m->mix[kind], error));
    }
    return KH_OK;
}

/* The exact solution at one point, as kh_evaluate_run would give it. */
static void sample_exact(const measurement *m, const kh_point *point, double *out) {
    const kh_discretization *d = &m->solution->d;
    const size_t n = m->exact_components, width = kh_padded(n);
    for (size_t i = 0; i < KH_PARTS * width; i++) out[i] = 0;
    for (size_t k = 0; k < m->exact.field.count; k++) {
        const kh_term *term = &m->exact.field.terms[k];
        double f[KH_PARTS], gradient[3];
        for (size_t i = 0; i < n; i++) {
            if (i == 0 || term->general) {
                const double t = d->time.rule.at[m->points.begin + i];
                f[VALUE] = kh_call(term->space, point->x, t);
                f[RATE] = term->general ? kh_rate(&d->problem, term, point->x, t) : f[VALUE];
                kh_gradient(d->problem.geometry, term->space, point->x, t, gradient);
                for (int slot = 0; slot < 3; slot++)
                    f[KH_ALONG_0 - slot] = kh_dot3(point->tangent[slot], gradient);
            }
            for (size_t part = 0; part < KH_PARTS; part++)
                out[part * width + i] += f[part] * m->mix[part == RATE][k * m->components + i];
        }
    }
}

/* The points of a run within the sampler's row, whose weight in the other slots is `weight`. */
static kh_status measure_run(const measurement *m, const kh_sampler *sampler, kh_range run,
                             double weight, double (*sums)[KH_BLOCK], kh_error *error) {
    const kh_kernel_set *kernels = kh_kernels();
    const size_t width = kh_padded(m->components), exact_width = kh_padded(m->exact_components);
    double *discrete = sampler->work, *exact = discrete + kh_evaluator_work(&m->discrete);
    kh_evaluate_run(&m->discrete, run, discrete);
    if (m->smooth.count) kh_evaluate_run(&m->smooth, run, exact);
    for (size_t q = run.begin; q < kh_end(run); q++) {
        const kh_point *point = &sampler->row[q];
        const double share = weight * sampler->grid->basis[0].rule.weight[q] * point->det;
        if (!m->smooth.count) {
            sample_exact(m, point, exact);
            double total = 0;
            for (size_t i = 0; i < KH_PARTS * exact_width; i++) total += exact[i];
            KH_TRY(kh_check_value(&m->exact, total, point->x, 0, error));
        }
        kernels->squares(exact, exact_width, NULL, 0, point->gradient, share, sums + NORM_L2);
        kernels->squares(discrete, width, exact, exact_width, point->gradient, share,
                         sums + ERROR_L2);
        discrete += KH_PARTS * width;
        exact += KH_PARTS * exact_width;
    }
    return KH_OK;
}

static kh_status measure_plane(void *context, kh_sampler *sampler, size_t q2, kh_error *error) {
    const measurement *m = context;
    const kh_axis *basis = sampler->grid->basis;
    const size_t points = basis[0].rule.points;
    double *work = sampler->work, *exact_work = work + kh_evaluator_work(&m->discrete);
    double sums[SUMS][KH_BLOCK] = {{0}};
    kh_evaluate_plane(&m->discrete, q2, work);
    if (m->smooth.count) kh_evaluate_plane(&m->smooth, q2, exact_work);
    for (size_t q1 = 0; q1 < basis[1].rule.points; q1++) {
        KH_TRY(kh_sample_row(sampler, q1, q2, error));
        kh_evaluate_row(&m->discrete, q1, work);
        if (m->smooth.count) kh_evaluate_row(&m->smooth, q1, exact_work);
        for (size_t q = 0; q < points; q += KH_RUN)
            KH_TRY(measure_run(m, sampler, (kh_range){q, kh_min(KH_RUN, points - q)},
                               basis[1].rule.weight[q1] * basis[2].rule.weight[q2], sums, error));
    }
    for (int s = 0; s < SUMS; s++)
        for (int lane = 0; lane < KH_BLOCK; lane++) m->sums[q2][s] += sums[s][lane];
    return KH_OK;
}

static kh_status spatial_factors(const void *context, const kh_point *point, double *values,
                                 kh_error *error) {
    const kh_datum *exact = context;
    for (size_t k = 0; k < exact->field.count; k++) {
        values[k] = kh_call(exact->field.terms[k].space, point->x, 0);
        KH_TRY(kh_check_value(exact, values[k], point->x, 0, error));
    }
    return KH_OK;
}

static kh_status interpolate_exact(kh_pool *pool, measurement *m, kh_error *error) {
    const size_t count = m->exact.field.count;
    const kh_integrand factors = {
        .terms = 1, .width = count, .evaluate = spatial_factors, .context = &m->exact};
    kh_interpolant *smooth;
    const double **values;
    KH_NEW(pool, smooth, 1);
    KH_NEW(pool, values, count);
    KH_TRY(kh_interpolate(pool, &m->solution->d.grid, &factors, 0, smooth, error));
    if (!smooth->resolved) return KH_OK;
    for (size_t k = 0; k < count; k++)
        values[k] = smooth->values + k * kh_interpolant_nodes(smooth);
    m->smooth = (kh_evaluator){
        smooth->basis, count, values, m->exact_components, {m->mix[VALUE], m->mix[RATE]},
        m->components};
    return KH_OK;
}

static kh_status measure(const kh_solution *solution, double total[SUMS], kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_discretization *d = &solution->d;
    const size_t planes = d->grid.basis[2].rule.points;
    measurement m = {.solution = solution,
                     .exact = {.field = d->problem.exact, .subject = "exact"},
                     .general = kh_field_is_general(d->problem.exact),
                     .points = own_time_points(d)};
    if (m.points.count == 0) return KH_OK;
    KH_TRY(mix_in_time(&scratch, &m, error));
    const size_t skipped = m.exact.field.count * m.components;
    m.discrete = (kh_evaluator){d->grid.basis,
                                solution->u.rank,
                                (const double *const *)solution->u.space,
                                m.components,
                                {m.mix[VALUE] + skipped, m.mix[RATE] + skipped},
                                m.components};
    if (!m.general) KH_TRY(interpolate_exact(&scratch, &m, error));
    const size_t exact_work = m.smooth.count ? kh_evaluator_work(&m.smooth)
                                             : KH_RUN * KH_PARTS * kh_padded(m.exact_components);
    KH_NEW(&scratch, m.sums, planes);
    KH_TRY(kh_sweep(&d->grid, false, kh_evaluator_work(&m.discrete) + exact_work, measure_plane, &m,
                    error));
    for (size_t q2 = 0; q2 < planes; q2++)
        for (int s = 0; s < SUMS; s++) total[s] += m.sums[q2][s];
    return KH_OK;
}

/* Absolute where the exact solution has no norm, as a constant has none in the second. */
static double relative(double error, double norm) { return sqrt(norm > 0 ? error / norm : error); }

kh_status kh_solution_errors(const kh_solution *solution, double *error_l2, double *error_x,
                             kh_error *error) {
    if (solution->d.problem.exact.count == 0)
        return kh_refuse(error, "exact",
                         "errors need an exact solution, and the problem gives none");
    double total[SUMS] = {0};
    KH_AGREE(solution->d.team, measure(solution, total, error));
    kh_team_sum(solution->d.team, total, SUMS);
    *error_l2 = relative(total[ERROR_L2], total[NORM_L2]);
    *error_x = relative(total[ERROR_X], total[NORM_X]);
    return KH_OK;
}
