#include "heat/lifting.h"

#include "assembly/matrices.h"
#include "heat/projection.h"
#include "tensor/vector.h"

#include <math.h>
#include <string.h>

typedef struct {
    kh_pool pool;
    const kh_discretization *d;
    kh_region boundary; /* the functions on temperature faces */
    size_t faces;
    kh_mass masses[1 + KH_MAX_FACES]; /* the volume's, then those faces' */
    kh_sparse first_row, inner;       /* of the time mass matrix: m_0. and the block without it */
    kh_factored moments;              /* of the boundary data: [all time functions][boundary] */
    double *start_load;               /* [all]: the load of the problem for t = 0 */
    double data_size;                 /* of that load before cancellation */
    double *on_boundary, *on_all;     /* work */
    kh_factored *lifting;
} lift;

static void release(lift *l) {
    kh_pool_release(&l->moments.pool);
    kh_pool_release(&l->pool);
}

/* Each face without the functions that earlier ones have taken. */
static kh_region boundary_region(const kh_discretization *d) {
    kh_region region = {0};
    kh_box rest = d->all.box[0];
    for (int face = 0; face < kh_problem_faces(&d->problem); face++) {
        if (d->problem.boundary[face].condition != KH_TEMPERATURE) continue;
        const int slot = kh_mesh_slot(&d->grid.mesh, face / 2);
        kh_box box = rest;
        rest.side[slot].count--;
        box.side[slot] =
            (kh_range){face % 2 ? kh_end(rest.side[slot]) : rest.side[slot].begin++, 1};
        kh_region_append(&region, box);
    }
    return region;
}

static kh_status add_face(lift *l, int face, const kh_datum *datum, kh_error *error) {
    const kh_discretization *d = l->d;
    kh_grid grid = d->grid;
    grid.weigh_collapsed = true;
    KH_TRY(kh_grid_face(&l->pool, &grid, face, error));
    const kh_form form = kh_form_create(&grid.mesh, KH_VALUE, KH_VALUE, kh_uniform(1));
    kh_spatial *matrix;
    KH_NEW(&l->pool, matrix, 1);
    KH_TRY(kh_assemble_matrices(&l->pool, &grid, 1, &form, NULL, matrix, error));
    KH_TRY(kh_mass_create(&l->pool, &grid, matrix, &l->masses[++l->faces], error));
    const kh_test_space test = {&grid, KH_VALUE, kh_uniform(1),          &d->time,
                                0,     NULL,     {0, d->time.functions}, &l->boundary};
    return kh_add_load(datum, &test, &l->moments, error);
}

static kh_status prepare(lift *l, const kh_data *data, kh_error *error) {
    const kh_discretization *d = l->d;
    kh_sparse mass;
    KH_TRY(kh_sparse_assemble(&l->pool, &d->time, 0, 0, NULL, &mass, error));
    KH_TRY(kh_sparse_block(&l->pool, &mass, (kh_range){0, 1}, (kh_range){0, mass.rows},
                           &l->first_row, error));
    KH_TRY(
        kh_sparse_block(&l->pool, &mass, kh_unknown_rows(d), kh_unknown_rows(d), &l->inner, error));
    KH_NEW(&l->pool, l->start_load, d->all.size);
    KH_NEW(&l->pool, l->on_all, d->all.size);
    KH_NEW(&l->pool, l->on_boundary, l->boundary.size);
    for (int face = 0; face < kh_problem_faces(&d->problem); face++)
        if (d->problem.boundary[face].condition == KH_TEMPERATURE)
            KH_TRY(add_face(l, face, &data->boundary[face], error));
    return KH_OK;
}

/* Turns moments in time into coefficients that start from zero. Gives the moment left at t = 0. */
static kh_status project_in_time(const lift *l, double *time, double *left, kh_error *error) {
    const double first = time[0];
    time[0] = 0;
    KH_TRY(kh_sparse_solve(&l->inner, 0, &l->inner, 1, time + 1, error));
    kh_sparse_multiply(&l->first_row, -1, 1, time, left);
    *left += first;
    return KH_OK;
}

static kh_status add_boundary_term(lift *l, const double *time, kh_error *error) {
    kh_region_copy(&l->boundary, l->on_boundary, &l->d->all, l->on_all);
    return kh_factored_add(l->lifting, time + l->d->window.begin, l->on_all, error);
}

static kh_status lift_boundary(lift *l, kh_error *error) {
    const kh_projection faces = {
        &l->boundary, l->faces, l->faces, l->masses + 1, {1, 1, 1, 1, 1, 1}};
    KH_TRY(kh_factored_expect(l->lifting, l->moments.rank + 2, error));
    for (size_t k = 0; k < l->moments.rank; k++) {
        double *time = l->moments.time[k], *load = l->moments.space[k], left;
        l->data_size +=
            sqrt(kh_dot(l->moments.rows, time, time) * kh_dot(l->boundary.size, load, load));
        KH_TRY(project_in_time(l, time, &left, error));
        kh_region_add(&l->boundary, load, left, &l->d->all, l->start_load);
        KH_TRY(kh_project(&faces, 0, load, l->on_boundary, error));
        KH_TRY(add_boundary_term(l, time, error));
    }
    return KH_OK;
}

static kh_status add_initial_load(lift *l, const kh_datum *initial, kh_material material,
                                  kh_error *error) {
    static const double zero = 0;
    const kh_spline constant = kh_spline_constant();
    kh_axis instant;
    KH_TRY(kh_axis_create(&l->pool, &constant, kh_rule_point(&zero), &instant, error));
    const kh_test_space test = {&l->d->grid, KH_VALUE, material, &instant,
                                0,           NULL,     {0, 1},   &l->d->all};
    kh_factored load = kh_factored_zero(1, l->d->all.size);
    kh_status status = kh_add_load(initial, &test, &load, error);
    if (status == KH_OK) status = kh_factored_expand(&load, 1, l->start_load, error);
    kh_pool_release(&load.pool);
    return status;
}

/* The coefficients at t = 0, and their echo on the boundary at later times. */
static kh_status lift_start(lift *l, const kh_data *data, const kh_initial_mass *mass,
                            kh_error *error) {
    const kh_discretization *d = l->d;
    /* Time counts in units of T and length in units of the domain, so no choice of units matters.
     */
    const double weight = d->problem.final_time /
                          pow(mass->volume, 1.0 / d->problem.geometry->dimension) / mass->mean;
    kh_material material = mass->material;
    material.constant *= weight;
    KH_TRY(add_initial_load(l, &data->initial, material, error));

    double *time, *start, schur;
    KH_NEW(&l->pool, time, d->time.functions);
    KH_NEW(&l->pool, start, d->all.size);
    kh_update(l->first_row.start[1], time, 0, -1, l->first_row.value);
    KH_TRY(project_in_time(l, time, &schur, error));
    KH_TRY(kh_mass_create(&l->pool, &d->grid, mass->spatial, &l->masses[0], error));
    kh_projection whole = {&d->all, 1 + l->faces, 1, l->masses, {weight}};
    for (size_t face = 1; face <= l->faces; face++) whole.weights[face] = -schur;
    KH_TRY(kh_project(&whole, l->data_size, l->start_load, start, error));

    kh_region_copy(&d->all, start, &l->boundary, l->on_boundary);
    KH_TRY(add_boundary_term(l, time, error));
    memset(time, 0, d->time.functions * sizeof *time);
    time[0] = 1;
    return kh_factored_add(l->lifting, time + d->window.begin, start, error);
}

kh_status kh_lift(const kh_discretization *d, const kh_data *data, const kh_initial_mass *mass,
                  kh_factored *lifting, kh_error *error) {
    lift l __attribute__((cleanup(release))) = {
        .d = d, .boundary = boundary_region(d), .lifting = lifting};
    l.moments = kh_factored_zero(d->time.functions, l.boundary.size);
    KH_TRY(prepare(&l, data, error));
    KH_TRY(lift_boundary(&l, error));
    return lift_start(&l, data, mass, error);
}
