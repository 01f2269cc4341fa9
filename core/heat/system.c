#include "heat/system.h"

#include "heat/lifting.h"
#include "support/team.h"
#include "tensor/operator.h"
#include "tensor/vector.h"

#include <omp.h>
#include <stdlib.h>

enum { AVERAGING_ELEMENTS = 16 };

static kh_status weights_at(const void *context, const kh_point *point, double *values,
                            kh_error *error) {
    const kh_form *forms = context;
    for (int m = 0; m < 2; m++) {
        KH_TRY(kh_material_at(&forms[m].material, point->x, &values[m], error));
        values[m] *= point->det;
    }
    values[2] = point->det;
    return KH_OK;
}

/* The basis sums to one, so the integrals against it sum to the plain integral. */
static kh_status average(kh_system *system, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_problem coarse = kh_problem_coarsened(&system->d.problem, AVERAGING_ELEMENTS);
    const kh_pairing value = {0, 0};
    const kh_integrand integrand = {
        false, false, 1, &value, 3, weights_at, system->formulation.forms};
    kh_mesh mesh;
    kh_grid grid;
    double *integrals, sums[3] = {0};
    KH_TRY(kh_mesh_create(&scratch, &coarse, coarse.geometry->dimension - 1, &mesh, error));
    KH_TRY(kh_grid_gauss(&scratch, &mesh, &grid, error));
    KH_TRY(kh_integrate(&scratch, &grid, &integrand, &integrals, error));
    for (size_t i = 3 * kh_region_of(grid.box).size; i-- > 0;) sums[i % 3] += integrals[i];
    system->volume = sums[2];
    for (int m = 0; m < 2; m++) {
        const kh_material *material = &system->formulation.forms[m].material;
        system->mean[m] = sums[m] / sums[2];
        if (material->subject)
            KH_TRY(kh_check_magnitude(material->subject, system->mean[m], error));
    }
    return KH_OK;
}

/* rhs -= A lifting, while the matrices still have all their columns. */
static kh_status subtract_lifting(kh_system *system, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_discretization *d = &system->d;
    const size_t count = system->formulation.count;
    kh_operator *op;
    kh_sparse rows[KH_MAX_MATRICES];
    double *products, *space, *time;
    KH_TRY(kh_operator_in_space(&scratch, &system->spatial, count, &op, error));
    for (size_t m = 0; m < count; m++)
        KH_TRY(kh_sparse_block(&scratch, &system->time[m], d->rows, d->window, &rows[m], error));
    KH_NEW(&scratch, products, count * d->all.size);
    KH_NEW(&scratch, space, d->interior.size);
    KH_NEW(&scratch, time, d->rows.count);
    KH_TRY(kh_factored_expect(&system->rhs, system->lifting.rank, error));
    for (size_t k = 0; k < system->lifting.rank; k++) {
        kh_operator_apply(op, system->lifting.space[k], products);
        for (size_t m = 0; m < count; m++) {
            if (!system->formulation.lifts[m]) continue;
            kh_region_copy(&d->all, products + m * d->all.size, &d->interior, space);
            kh_sparse_multiply(&rows[m], -1, 1, system->lifting.time[k], time);
            KH_TRY(kh_factored_add(&system->rhs, time, space, error));
        }
    }
    return KH_OK;
}

static kh_status assemble_data(kh_system *system, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_discretization *d = &system->d;
    const kh_initial_mass mass = {&system->spatial, system->formulation.forms[KH_MASS].material,
                                  system->mean[KH_MASS], system->volume};
    kh_data data;
    system->lifting = kh_factored_zero(d->window.count, d->all.size);
    system->rhs = kh_factored_zero(d->rows.count, d->interior.size);
    KH_TRY(kh_data_create(&scratch, &d->problem, &data, error));
    KH_TRY(kh_lift(d, &data, &mass, &system->lifting, error));
    KH_TRY(kh_add_sources(d, system->options.method, &data, &system->rhs, error));
    return subtract_lifting(system, error);
}

static kh_status keep_unknowns(kh_system *system, kh_error *error) {
    const kh_range unknown = kh_unknown_rows(&system->d);
    for (size_t m = 0; m < system->formulation.count; m++)
        KH_TRY(kh_sparse_block(&system->pool, &system->time[m], unknown, unknown, &system->time[m],
                               error));
    return kh_spatial_restrict(&system->pool, &system->spatial, system->d.interior.box[0].side,
                               error);
}

static kh_status assemble(const kh_problem *given, kh_system *system, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_options *options = &system->options;
    kh_pool *pool = &system->pool;
    kh_problem problem;
    const kh_separation *separations;
    int last;
    KH_TRY(kh_problem_complete(given, options, &problem, error));
    KH_TRY(kh_footprint_guess(&problem, options, &system->footprint, error));
    KH_TRY(kh_check_resources(&system->footprint, options, error));
    KH_TRY(kh_find_separation(&scratch, &problem, options, &last, &separations, error));
    KH_TRY(kh_footprint_of(&problem, options, separations != NULL, &system->footprint, error));
    KH_TRY(kh_check_resources(&system->footprint, options, error));

    KH_TRY(kh_discretize(pool, &problem, last, options->team, &system->d, error));
    kh_formulate(&problem, options->method, &system->d.grid.mesh, &system->formulation);
    KH_TRY(kh_time_matrices(pool, &system->d, options->method, system->time, error));
    KH_TRY(average(system, error));
    KH_TRY(kh_assemble_matrices(pool, &system->d.grid, system->formulation.count,
                                system->formulation.forms, separations, &system->spatial, error));
    KH_TRY(assemble_data(system, error));
    return keep_unknowns(system, error);
}

/* The solvers square the entries of the right-hand side. */
static kh_status check_data_size(const kh_system *system, kh_error *error) {
    const kh_factored *rhs = &system->rhs;
    double size = 0;
    for (size_t k = 0; k < rhs->rank; k++)
        size += kh_largest(rhs->rows, rhs->time[k]) * kh_largest(rhs->length, rhs->space[k]);
    kh_team_sum(system->options.team, &size, 1);
    if (size == 0 || (size > 1e-120 && size < 1e120)) return KH_OK;
    return kh_fail(error, KH_BAD_INPUT,
                   "the data give a right-hand side of size %.3g, too extreme to compute with; "
                   "choose other units",
                   size);
}

kh_status kh_system_create(const kh_problem *problem, const kh_options *options, kh_system **out,
                           kh_error *error) {
    const double start = omp_get_wtime();
    kh_system *system = calloc(1, sizeof *system);
    kh_status status = system ? KH_OK : kh_out_of_memory(error, sizeof *system);
    if (system) {
        system->options = *options;
        status = assemble(problem, system, error);
        system->assembly_s = omp_get_wtime() - start;
    }
    status = kh_team_agree(options->team, status, error);
    if (system && status == KH_OK) status = check_data_size(system, error);
    if (status != KH_OK) kh_system_destroy(system);
    *out = status == KH_OK ? system : NULL;
    return status;
}

void kh_system_destroy(kh_system *system) {
    if (!system) return;
    kh_pool_release(&system->lifting.pool);
    kh_pool_release(&system->rhs.pool);
    kh_pool_release(&system->pool);
    free(system);
}
