#include "heat/formulation.h"

#include <math.h>

void kh_formulate(const kh_problem *problem, kh_method method, const kh_mesh *mesh,
                  kh_formulation *out) {
    kh_form *form = out->forms;
    if (method != KH_LEAST_SQUARES) {
        *out = (kh_formulation){.count = 2, .in_operator = 2, .lifts = {true, true}};
        form[0] = kh_form_create(mesh, KH_VALUE, KH_VALUE, kh_capacity(problem));
        form[1] = kh_form_create(mesh, KH_GRADIENT, KH_GRADIENT, kh_conductivity(problem));
        return;
    }
    /* The lifting does not vanish on the boundary, so for it the two mixed products cannot be
     * integrated by parts into the third. */
    const double gamma = problem->capacity.constant, nu = problem->conductivity.constant;
    *out = (kh_formulation){.count = 5, .in_operator = 3, .lifts = {true, true, false, true, true}};
    form[0] = kh_form_create(mesh, KH_VALUE, KH_VALUE, kh_uniform(gamma * gamma));
    form[1] = kh_form_create(mesh, KH_LAPLACIAN, KH_LAPLACIAN, kh_uniform(nu * nu));
    form[2] = kh_form_create(mesh, KH_GRADIENT, KH_GRADIENT, kh_uniform(gamma * nu));
    form[3] = kh_form_create(mesh, KH_VALUE, KH_LAPLACIAN, kh_uniform(-gamma * nu));
    form[4] = kh_form_create(mesh, KH_LAPLACIAN, KH_VALUE, kh_uniform(-gamma * nu));
}

static kh_status time_factor(const kh_coefficient *coefficient, const char *subject, double t,
                             double *value, kh_error *error) {
    *value = kh_call(coefficient->time, (const double[3]){0}, t);
    if (*value > 0 && isfinite(*value)) return kh_check_magnitude(subject, *value, error);
    return kh_refuse(error, subject,
                     "the time factor of the %s is %g at t = %g; it must be positive", subject,
                     *value, t);
}

kh_status kh_time_weights(kh_pool *pool, const kh_discretization *d, bool conducting, double **out,
                          kh_error *error) {
    KH_NEW(pool, *out, d->time.rule.points);
    for (size_t q = 0; q < d->time.rule.points; q++) {
        double gamma, nu;
        KH_TRY(time_factor(&d->problem.capacity, "capacity", d->time.rule.at[q], &gamma, error));
        KH_TRY(
            time_factor(&d->problem.conductivity, "conductivity", d->time.rule.at[q], &nu, error));
        (*out)[q] = (conducting ? nu : 1) / gamma;
    }
    return KH_OK;
}

/* W_t, with its inner diagonal the exact zero that it is but for rounding. */
static kh_status time_derivative(kh_pool *pool, const kh_axis *time, kh_sparse *w,
                                 kh_error *error) {
    KH_TRY(kh_sparse_assemble(pool, time, 0, 1, NULL, w, error));
    for (size_t i = 1; i + 1 < w->rows; i++) w->value[w->start[i] + i - w->column[w->start[i]]] = 0;
    return KH_OK;
}

kh_status kh_time_matrices(kh_pool *pool, const kh_discretization *d, kh_method method,
                           kh_sparse *time, kh_error *error) {
    double *weights;
    KH_TRY(kh_time_weights(pool, d, true, &weights, error));
    KH_TRY(kh_sparse_assemble(pool, &d->time, 0, 0, weights, &time[KH_STIFFNESS], error));
    if (method != KH_LEAST_SQUARES) return time_derivative(pool, &d->time, &time[KH_MASS], error);

    kh_axis end; /* W_t + W_t^T holds the products of the functions' values at T */
    KH_TRY(
        kh_axis_create(pool, &d->time_spline, kh_rule_point(&d->problem.final_time), &end, error));
    KH_TRY(kh_sparse_assemble(pool, &d->time, 1, 1, NULL, &time[KH_MASS], error));
    KH_TRY(kh_sparse_assemble(pool, &end, 0, 0, NULL, &time[2], error));
    KH_TRY(kh_sparse_assemble(pool, &d->time, 1, 0, NULL, &time[3], error));
    return time_derivative(pool, &d->time, &time[4], error);
}

kh_status kh_add_sources(const kh_discretization *d, kh_method method, const kh_data *data,
                         kh_factored *rhs, kh_error *error) {
    KH_SCRATCH(scratch);
    double *weights;
    KH_TRY(kh_time_weights(&scratch, d, false, &weights, error));
    kh_test_space test = {&d->grid, KH_VALUE, kh_uniform(1), &d->time,
                          0,        weights,  d->rows,       &d->interior};
    if (method == KH_LEAST_SQUARES) { /* tested with gamma dv/dt - nu Laplace(v) */
        kh_test_space rate = test;
        rate.order = 1;
        rate.material.constant = d->problem.capacity.constant;
        KH_TRY(kh_add_load(&data->source, &rate, rhs, error));
        test.operand = KH_LAPLACIAN;
        test.material.constant = -d->problem.conductivity.constant;
    }
    KH_TRY(kh_add_load(&data->source, &test, rhs, error));
    for (int face = 0; face < kh_problem_faces(&d->problem); face++) {
        if (d->problem.boundary[face].condition != KH_FLUX) continue;
        kh_grid grid = d->grid;
        KH_TRY(kh_grid_face(&scratch, &grid, face, error));
        kh_test_space on_face = test;
        on_face.grid = &grid;
        KH_TRY(kh_add_load(&data->boundary[face], &on_face, rhs, error));
    }
    return KH_OK;
}

static kh_status try_direction(kh_pool *pool, const kh_problem *problem, kh_method method, int last,
                               const kh_separation **out, kh_error *error) {
    KH_SCRATCH(scratch);
    kh_mesh mesh;
    kh_grid grid;
    kh_formulation formulation;
    kh_separation *separations;
    KH_TRY(kh_mesh_create(&scratch, problem, last, &mesh, error));
    KH_TRY(kh_grid_gauss(&scratch, &mesh, &grid, error));
    kh_formulate(problem, method, &mesh, &formulation);
    KH_NEW(pool, separations, formulation.count);
    for (size_t m = 0; m < formulation.count; m++) {
        KH_TRY(kh_separate(pool, &grid, &formulation.forms[m], &separations[m], error));
        if (!separations[m].holds) return KH_OK;
    }
    *out = separations;
    return KH_OK;
}

kh_status kh_find_separation(kh_pool *pool, const kh_problem *problem, const kh_options *options,
                             int *last, const kh_separation **separations, kh_error *error) {
    const int dimension = problem->geometry->dimension;
    *separations = NULL;
    for (*last = dimension - 1; options->separate && dimension > 1 && *last >= 0; --*last) {
        KH_TRY(try_direction(pool, problem, options->method, *last, separations, error));
        if (*separations) return KH_OK;
    }
    *last = dimension - 1;
    return KH_OK;
}
