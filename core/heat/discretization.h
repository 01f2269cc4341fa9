/* The space-time spline space of a problem, and this rank's part of it. */
#ifndef KH_HEAT_DISCRETIZATION_H
#define KH_HEAT_DISCRETIZATION_H

#include "heat/problem.h"

typedef struct {
    kh_problem problem;
    const kh_team *team;
    kh_grid grid;
    kh_region all, interior; /* the unknowns are the interior: all but the temperature faces */
    kh_spline time_spline;   /* on [0, T]; all its functions but the first are unknown */
    kh_axis time;
    size_t n_t;
    kh_range slabs;  /* this rank's, of the n_t */
    kh_range rows;   /* the same as time functions, which count from the one at t = 0 */
    kh_range window; /* the time functions that meet those */
} kh_discretization;

/* The unknowns of one slab. Fails if there are none. */
kh_status kh_interior(const kh_problem *problem, const kh_mesh *mesh, kh_box *out, kh_error *error);

/* `last`: as for kh_mesh_create. */
kh_status kh_discretize(kh_pool *pool, const kh_problem *problem, int last, const kh_team *team,
                        kh_discretization *out, kh_error *error);

/* All the time functions that are unknown. */
static inline kh_range kh_unknown_rows(const kh_discretization *d) { return (kh_range){1, d->n_t}; }

static inline bool kh_is_insulated(const kh_discretization *d) {
    return d->interior.size == d->all.size;
}

/* Each time element belongs to the rank that owns the last function on it. */
static inline bool kh_owns_element(const kh_discretization *d, size_t first_function) {
    return kh_contains(d->rows, first_function + d->time.active - 1);
}

#endif
