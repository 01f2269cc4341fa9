/* Checking a problem and its options. */
#ifndef KH_HEAT_PROBLEM_H
#define KH_HEAT_PROBLEM_H

#include "assembly/form.h"

/* Checks all that needs no mesh, and gives a copy with the time mesh filled in. */
kh_status kh_problem_complete(const kh_problem *problem, const kh_options *options, kh_problem *out,
                              kh_error *error);

/* The same problem on a mesh of at most `elements` elements, of a degree that suits quadrature. */
kh_problem kh_problem_coarsened(const kh_problem *problem, int elements);

static inline int kh_problem_faces(const kh_problem *problem) {
    return 2 * problem->geometry->dimension;
}

/* The spatial factors of the coefficients, with their constants. */
static inline kh_material kh_capacity(const kh_problem *problem) {
    return (kh_material){problem->capacity.constant, problem->capacity.space, "capacity"};
}

static inline kh_material kh_conductivity(const kh_problem *problem) {
    return (kh_material){problem->conductivity.constant, problem->conductivity.space,
                         "conductivity"};
}

static inline kh_material kh_uniform(double constant) {
    return (kh_material){.constant = constant};
}

#endif
