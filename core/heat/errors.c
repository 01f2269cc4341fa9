/* The error norms, in one pass over the spatial quadrature points.
 *
 * At a point, the error is a sum of time functions: those of the exact solution's terms and those
 * of the discrete one's. A QR factorization of their weighted samples turns the integral over time
 * into the squared length of a short vector, with no cancellation of squares. An exact solution
 * without product form keeps one component per time point instead. */
#include "assembly/sweep.h"
#include "heat/solution.h"
#include "support/team.h"
#include "tensor/dense.h"
#include "tensor/kernels.h"

#include <math.h>

enum { VALUE, RATE };                             /* the two kinds of time sample */
enum { PLAIN, ALONG_1, ALONG_2, IN_TIME, PARTS }; /* derivatives of the discrete solution */
enum { ERROR_L2, NORM_L2, ERROR_X, NORM_X, SUMS };

typedef struct {
    const kh_solution *solution;
    kh_datum exact;
    bool general;
    kh_range points;         /* in time, of this rank's elements */
    size_t components;       /* of the short vector */
    size_t exact_components; /* the leading ones, to which the exact solution contributes */
    double *mix[2];          /* [VALUE, RATE][exact terms, then discrete terms][components] */
    double (*sums)[SUMS];    /* [plane] */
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

/* Evaluates the discrete solution in slot 2, and mixes it. plane: [function][PARTS][components]. */
static void reduce_to_plane(const measurement *m, size_t q2, double *layers, double *plane) {
    const kh_factored *u = &m->solution->u;
    const kh_axis *axis = &m->solution->d.grid.basis[2];
    const size_t size = u->length / axis->functions, offset = m->exact.field.count * m->components;
    for (size_t k = 0; k < u->rank; k++) {
        const double *rows[KH_MAX_DEGREE + 1];
        for (size_t a = 0; a < axis->active; a++)
            rows[a] = u->space[k] + (axis->first[q2] + a) * size;
        for (int order = 0; order < 2; order++)
            kh_kernels()->combine(layers + ((size_t)order * u->rank + k) * size, 0, axis->active,
                                  kh_axis_values(axis, q2, order), rows, (kh_range){0, size});
    }
    for (int part = 0; part < PARTS; part++)
        if (part != ALONG_1)
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)m->components, (int)size,
                        (int)u->rank, 1, m->mix[part == IN_TIME] + offset, (int)m->components,
                        layers + (part == ALONG_2) * u->rank * size, (int)size, 0,
                        plane + (size_t)part * m->components, (int)(PARTS * m->components));
}

/* out[0 .. length) = a derivative, at point q, of the spline with coefficients[function][stride].
 */
static void evaluate(const kh_axis *axis, size_t q, int order, const double *coefficients,
                     size_t stride, size_t length, double *out) {
    const double *rows[KH_MAX_DEGREE + 1];
    for (size_t a = 0; a < axis->active; a++)
        rows[a] = coefficients + (axis->first[q] + a) * stride;
    kh_kernels()->combine(out, 0, axis->active, kh_axis_values(axis, q, order), rows,
                          (kh_range){0, length});
}

/* The exact solution's value, rate and physical gradient: out[5][exact_components]. */
static void sample_exact(const measurement *m, const double x[3], double *out) {
    const kh_discretization *d = &m->solution->d;
    const size_t n = m->exact_components;
    for (size_t i = 0; i < 5 * n; i++) out[i] = 0;
    for (size_t k = 0; k < m->exact.field.count; k++) {
        const kh_term *term = &m->exact.field.terms[k];
        double f[5];
        for (size_t i = 0; i < n; i++) {
            if (i == 0 || term->general) {
                const double t = d->time.rule.at[m->points.begin + i];
                f[VALUE] = kh_call(term->space, x, t);
                f[RATE] = term->general ? kh_rate(&d->problem, term, x, t) : f[VALUE];
                kh_gradient(d->problem.geometry, term->space, x, t, f + 2);
            }
            for (size_t j = 0; j < 5; j++)
                out[j * n + i] += f[j] * m->mix[j == RATE][k * m->components + i];
        }
    }
}

/* discrete: [PARTS + 1][components], the derivative in slot 0 last. Overwrites it with the error.
 */
static void add_point(const measurement *m, const kh_point *point, double weight,
                      const double *exact, double *discrete, double sums[SUMS]) {
    const size_t n = m->exact_components, c = m->components;
    double *value = discrete + PLAIN * c, *rate = discrete + IN_TIME * c;
    double *along[3] = {discrete + PARTS * c, discrete + ALONG_1 * c, discrete + ALONG_2 * c};
    for (size_t i = 0; i < n; i++) {
        const double gradient[3] = {exact[2 * n + i], exact[3 * n + i], exact[4 * n + i]};
        sums[NORM_L2] += weight * exact[i] * exact[i];
        sums[NORM_X] += weight * (exact[n + i] * exact[n + i] + kh_dot3(gradient, gradient));
        value[i] -= exact[i];
        rate[i] -= exact[n + i];
        for (int a = 0; a < 3; a++) along[a][i] -= kh_dot3(point->tangent[a], gradient);
    }
    const double(*g)[3] = point->gradient;
    double l2 = 0, x = 0;
#pragma omp simd reduction(+ : l2, x)
    for (size_t i = 0; i < c; i++) {
        const double ex = along[0][i] * g[0][0] + along[1][i] * g[1][0] + along[2][i] * g[2][0];
        const double ey = along[0][i] * g[0][1] + along[1][i] * g[1][1] + along[2][i] * g[2][1];
        const double ez = along[0][i] * g[0][2] + along[1][i] * g[1][2] + along[2][i] * g[2][2];
        l2 += value[i] * value[i];
        x += rate[i] * rate[i] + ex * ex + ey * ey + ez * ez;
    }
    sums[ERROR_L2] += weight * l2;
    sums[ERROR_X] += weight * x;
}

typedef struct {
    size_t plane, line, point, exact, layers, total; /* offsets into a thread's work */
} layout;

static layout lay_out(const measurement *m) {
    const kh_axis *basis = m->solution->d.grid.basis;
    const size_t size = basis[0].functions * basis[1].functions, width = PARTS * m->components;
    layout at = {.line = size * width};
    at.point = at.line + basis[0].functions * width;
    at.exact = at.point + width + m->components;
    at.layers = at.exact + 5 * m->exact_components;
    at.total = at.layers + 2 * m->solution->u.rank * size;
    return at;
}

static kh_status measure_plane(void *context, kh_sampler *sampler, size_t q2, kh_error *error) {
    const measurement *m = context;
    const kh_axis *basis = sampler->grid->basis;
    const layout at = lay_out(m);
    const size_t c = m->components, width = PARTS * c, row = basis[0].functions * width;
    double *plane = sampler->work, *line = plane + at.line, *point = plane + at.point;
    double sums[SUMS] = {0};
    reduce_to_plane(m, q2, plane + at.layers, plane);
    for (size_t q1 = 0; q1 < basis[1].rule.points; q1++) {
        KH_TRY(kh_sample_row(sampler, q1, q2, error));
        evaluate(&basis[1], q1, 0, plane, row, row, line);
        for (size_t i = 0; i < row; i += width)
            evaluate(&basis[1], q1, 1, plane + i, row, c, line + i + ALONG_1 * c);
        const double weight = basis[1].rule.weight[q1] * basis[2].rule.weight[q2];
        for (size_t q = 0; q < basis[0].rule.points; q++) {
            const kh_point *here = &sampler->row[q];
            evaluate(&basis[0], q, 0, line, width, width, point);
            evaluate(&basis[0], q, 1, line, width, c, point + width);
            sample_exact(m, here->x, plane + at.exact);
            add_point(m, here, weight * basis[0].rule.weight[q] * here->det, plane + at.exact,
                      point, sums);
            KH_TRY(kh_check_value(&m->exact, sums[NORM_L2] + sums[NORM_X], here->x, 0, error));
        }
    }
    for (int s = 0; s < SUMS; s++) m->sums[q2][s] = sums[s];
    return KH_OK;
}

static kh_status measure(const kh_solution *solution, double total[SUMS], kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_discretization *d = &solution->d;
    const size_t planes = d->grid.basis[2].rule.points;
    measurement m = {.solution = solution,
                     .exact = {d->problem.exact, "exact", 0},
                     .general = kh_field_is_general(d->problem.exact),
                     .points = own_time_points(d)};
    if (m.points.count == 0) return KH_OK;
    KH_TRY(mix_in_time(&scratch, &m, error));
    KH_NEW(&scratch, m.sums, planes);
    KH_TRY(kh_sweep(&d->grid, false, lay_out(&m).total, measure_plane, &m, error));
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
