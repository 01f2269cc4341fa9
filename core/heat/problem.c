#include "heat/problem.h"

#include "support/team.h"

#include <math.h>

kh_problem kh_problem_default(void) {
    return (kh_problem){.final_time = 1,
                        .capacity = {.constant = 1},
                        .conductivity = {.constant = 1},
                        .elements = 16,
                        .degree = 3};
}

kh_options kh_options_default(void) {
    return (kh_options){.tolerance = 1e-8, .max_iterations = 1000, .separate = true};
}

static kh_status check_count(const char *subject, int value, int most, kh_error *error) {
    if (value >= 1 && value <= most) return KH_OK;
    return kh_refuse(error, subject, "'%s' is %d; it must be 1 to %d", subject, value, most);
}

static kh_status check_positive(const char *subject, double value, kh_error *error) {
    if (value > 0 && isfinite(value)) return kh_check_magnitude(subject, value, error);
    return kh_refuse(error, subject, "'%s' is %g; it must be positive", subject, value);
}

static bool varies(const kh_coefficient *coefficient) {
    return coefficient->space.evaluate || coefficient->time.evaluate;
}

static kh_status check_least_squares(const kh_problem *problem, kh_error *error) {
    if (problem->degree < 2 || problem->time_degree < 2)
        return kh_refuse(error, problem->degree < 2 ? "degree" : "time_degree",
                         "least squares needs degree 2 or more, in space and in time");
    if (varies(&problem->capacity) || varies(&problem->conductivity))
        return kh_refuse(error, varies(&problem->capacity) ? "capacity" : "conductivity",
                         "least squares needs a constant capacity and conductivity");
    for (int face = 0; face < kh_problem_faces(problem); face++)
        if (problem->boundary[face].condition == KH_FLUX)
            return kh_refuse(
                error, "boundary",
                "least squares needs a temperature on every face, but face %d has a flux",
                face + 1);
    if (kh_map_has_kink(problem->geometry))
        return kh_refuse(error, "geometry",
                         "least squares needs a smooth map, but this one has a kink");
    for (int a = 0; a < problem->geometry->dimension; a++) {
        const kh_spline *map = &problem->geometry->spline[a];
        for (size_t i = (size_t)map->degree + 1; i < map->count; i++)
            if (problem->smoothness == KH_SMOOTHNESS_GEOMETRY &&
                map->knots[i] == map->knots[i + (size_t)map->degree - 1])
                return kh_refuse(error, "smoothness",
                                 "least squares needs a C1 basis, but the geometry's knots allow a "
                                 "kink; choose maximal smoothness");
    }
    return KH_OK;
}

static kh_status check_options(const kh_problem *problem, const kh_options *options,
                               kh_error *error) {
    const size_t ranks = kh_team_size(options->team);
    const size_t slabs = (size_t)(problem->time_elements + problem->time_degree - 1);
    if (!(options->tolerance > 0 && options->tolerance < 1))
        return kh_refuse(error, "tolerance", "'tolerance' is %g; it must lie between 0 and 1",
                         options->tolerance);
    KH_TRY(check_count("max_iterations", options->max_iterations, KH_MAX_ITERATIONS, error));
    if (ranks > 1 && options->method == KH_COMPRESSED)
        return kh_refuse(error, "method",
                         "the compressed method is single-process; on %zu ranks use gmres", ranks);
    if (ranks > slabs)
        return kh_refuse(error, "time_elements", "%zu ranks cannot share %zu time slabs", ranks,
                         slabs);
    return options->method == KH_LEAST_SQUARES ? check_least_squares(problem, error) : KH_OK;
}

kh_status kh_problem_complete(const kh_problem *problem, const kh_options *options, kh_problem *out,
                              kh_error *error) {
    *out = *problem;
    if (out->time_elements == 0) out->time_elements = out->elements;
    if (out->time_degree == 0) out->time_degree = out->degree;
    if (!out->geometry) return kh_refuse(error, "geometry", "the problem has no geometry");
    KH_TRY(check_count("elements", out->elements, KH_MAX_ELEMENTS, error));
    KH_TRY(check_count("degree", out->degree, KH_MAX_DEGREE, error));
    KH_TRY(check_count("time_elements", out->time_elements, KH_MAX_ELEMENTS, error));
    KH_TRY(check_count("time_degree", out->time_degree, KH_MAX_DEGREE, error));
    KH_TRY(check_positive("final_time", out->final_time, error));
    KH_TRY(check_positive("capacity", out->capacity.constant, error));
    KH_TRY(check_positive("conductivity", out->conductivity.constant, error));
    return check_options(out, options, error);
}

kh_problem kh_problem_coarsened(const kh_problem *problem, int elements) {
    kh_problem coarse = *problem;
    coarse.elements = problem->elements < elements ? problem->elements : elements;
    coarse.degree = 3;
    return coarse;
}
