#include "heat/solution.h"

#include "support/team.h"

#include <math.h>
#include <stdlib.h>

static kh_status prepare(const kh_system *system, kh_solution *solution, kh_error *error) {
    const kh_discretization *d = &system->d;
    KH_TRY(kh_discretize(&solution->pool, &d->problem, d->grid.mesh.direction[2], d->team,
                         &solution->d, error));
    KH_NEW(&solution->pool, solution->history, (size_t)system->options.max_iterations + 1);
    solution->u = kh_factored_zero(d->window.count, d->all.size);
    solution->report = (kh_report){.dofs = d->n_t * d->interior.size,
                                   .rank = (int)d->n_t,
                                   .separated = system->spatial.separated,
                                   .volume = system->volume,
                                   .history = solution->history,
                                   .assembly_s = system->assembly_s};
    return KH_OK;
}

kh_status kh_solution_create(const kh_system *system, kh_solution **out, kh_error *error) {
    *out = calloc(1, sizeof **out);
    return *out ? prepare(system, *out, error) : kh_out_of_memory(error, sizeof **out);
}

kh_status kh_solution_fill(kh_solution *solution, const kh_system *system, size_t count,
                           const double *times, size_t first, const double *const *slabs,
                           kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_discretization *d = &solution->d;
    const kh_factored *lifting = &system->lifting;
    double *time, *space;
    KH_NEW(&scratch, time, d->window.count);
    KH_NEW(&scratch, space, d->all.size);
    KH_TRY(kh_factored_expect(&solution->u, count + lifting->rank, error));
    for (size_t k = 0; k < lifting->rank; k++)
        KH_TRY(kh_factored_add(&solution->u, lifting->time[k], lifting->space[k], error));
    for (size_t k = 0; k < count; k++) {
        for (size_t i = kh_max(d->window.begin, 1); i < kh_end(d->window); i++)
            time[i - d->window.begin] = times ? times[k * d->n_t + i - 1] : i - 1 == first + k;
        kh_region_copy(&d->interior, slabs[k], &d->all, space);
        KH_TRY(kh_factored_add(&solution->u, time, space, error));
    }
    return KH_OK;
}

void kh_solution_destroy(kh_solution *solution) {
    if (!solution) return;
    kh_pool_release(&solution->u.pool);
    kh_pool_release(&solution->pool);
    free(solution);
}

const kh_report *kh_solution_report(const kh_solution *solution) { return &solution->report; }

static double spline_at(const kh_mesh *mesh, const double *coefficients,
                        const double parameter[3]) {
    const kh_spline *spline = mesh->spline;
    double b[3][KH_ORDERS * (KH_MAX_DEGREE + 1)], sum = 0;
    size_t first[3];
    for (int slot = 0; slot < 3; slot++)
        first[slot] = kh_spline_evaluate(
            &spline[slot], kh_mesh_uses(mesh, slot) ? parameter[mesh->direction[slot]] : 0,
            b[slot]);
    for (size_t k = 0; k <= (size_t)spline[2].degree; k++)
        for (size_t j = 0; j <= (size_t)spline[1].degree; j++) {
            const double *row = coefficients + first[0] +
                                spline[0].count * (first[1] + j + spline[1].count * (first[2] + k));
            for (int i = 0; i <= spline[0].degree; i++) sum += b[2][k] * b[1][j] * b[0][i] * row[i];
        }
    return sum;
}

/* Zeros on the ranks that do not own time t. */
static kh_status sample(const kh_solution *solution, double t, size_t count,
                        const double *parameters, double *values, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_discretization *d = &solution->d;
    const kh_factored *u = &solution->u;
    double b[KH_ORDERS * (KH_MAX_DEGREE + 1)], *weights, *slab;
    const size_t first = kh_spline_evaluate(&d->time_spline, t, b);
    KH_NEW(&scratch, weights, u->rank);
    KH_NEW(&scratch, slab, u->length);
    for (size_t k = 0; kh_owns_element(d, first) && k < u->rank; k++)
        for (size_t i = 0; i < d->time.active; i++)
            weights[k] += b[i] * u->time[k][first + i - d->window.begin];
    KH_TRY(kh_factored_mix(u, 1, weights, 0, slab, error));
#pragma omp parallel for schedule(static) if (count > 256)
    for (size_t i = 0; i < count; i++)
        values[i] = spline_at(&d->grid.mesh, slab, parameters + 3 * i);
    return KH_OK;
}

kh_status kh_solution_sample(const kh_solution *solution, double t, size_t count,
                             const double *parameters, double *values, kh_error *error) {
    const kh_discretization *d = &solution->d;
    if (!(t >= 0 && t <= d->problem.final_time * (1 + 1e-12)))
        return kh_fail(error, KH_BAD_INPUT, "the time %g lies outside [0, %g]", t,
                       d->problem.final_time);
    KH_AGREE(d->team, sample(solution, t, count, parameters, values, error));
    kh_team_sum(d->team, values, count);
    return KH_OK;
}
