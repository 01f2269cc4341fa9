/* A solution, held in product form. */
#ifndef KH_HEAT_SOLUTION_H
#define KH_HEAT_SOLUTION_H

#include "heat/system.h"

struct kh_solution {
    kh_pool pool;
    kh_discretization d;
    kh_factored u; /* [window][all], the lifting included */
    kh_report report;
    double *history; /* [max_iterations + 1] */
};

/* A zero solution on the system's mesh. */
kh_status kh_solution_create(const kh_system *system, kh_solution **out, kh_error *error);

/* Adds the lifting and `count` terms. times: [count][n_t], or NULL if the terms are the slabs from
 * `first` on. slabs: [count][interior]. */
kh_status kh_solution_fill(kh_solution *solution, const kh_system *system, size_t count,
                           const double *times, size_t first, const double *const *slabs,
                           kh_error *error);

#endif
