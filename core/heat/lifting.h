/* The lifting of the boundary and initial data: their L2 projection on the whole space-time
 * boundary at once. docs/method.md derives the steps. */
#ifndef KH_HEAT_LIFTING_H
#define KH_HEAT_LIFTING_H

#include "heat/data.h"
#include "heat/discretization.h"
#include "tensor/spatial.h"

/* The mass matrix that measures the initial state: the first of `spatial`, on all functions. */
typedef struct {
    const kh_spatial *spatial;
    kh_material material; /* its weight; the capacity, so that the projection conserves heat */
    double mean, volume;  /* of that weight, and of the domain */
} kh_initial_mass;

/* Adds the lifting to lifting[the window's time functions][all spatial functions]. */
kh_status kh_lift(const kh_discretization *d, const kh_data *data, const kh_initial_mass *mass,
                  kh_factored *lifting, kh_error *error);

#endif
