#include "heat/discretization.h"

#include "support/team.h"

kh_status kh_interior(const kh_problem *problem, const kh_mesh *mesh, kh_box *out,
                      kh_error *error) {
    *out = kh_mesh_box(mesh);
    for (int face = 0; face < kh_problem_faces(problem); face++) {
        if (problem->boundary[face].condition != KH_TEMPERATURE) continue;
        kh_range *side = &out->side[kh_mesh_slot(mesh, face / 2)];
        side->begin += face % 2 == 0;
        if (--side->count == 0)
            return kh_refuse(error, "elements",
                             "one element of degree 1 leaves no unknown between faces %d and %d; "
                             "raise the elements or the degree",
                             face, face + 1);
    }
    return KH_OK;
}

kh_status kh_discretize(kh_pool *pool, const kh_problem *problem, int last, const kh_team *team,
                        kh_discretization *out, kh_error *error) {
    kh_mesh mesh;
    kh_box interior;
    *out = (kh_discretization){.problem = *problem, .team = team};
    KH_TRY(kh_mesh_create(pool, problem, last, &mesh, error));
    KH_TRY(kh_grid_gauss(pool, &mesh, &out->grid, error));
    KH_TRY(kh_interior(problem, &mesh, &interior, error));
    out->all = kh_region_of(kh_mesh_box(&mesh));
    out->interior = kh_region_of(interior);

    KH_TRY(kh_spline_uniform(pool, problem->final_time, problem->time_elements,
                             problem->time_degree, &out->time_spline, error));
    KH_TRY(kh_axis_gauss(pool, &out->time_spline, &out->time, error));
    out->n_t = out->time.functions - 1;
    out->slabs = kh_team_share(team, out->n_t);
    out->rows = (kh_range){out->slabs.begin + 1, out->slabs.count};
    out->window = kh_widen(out->rows, (size_t)problem->time_degree, out->time.functions);
    return KH_OK;
}
