/* The data of a problem, with what is missing derived from its exact solution. */
#ifndef KH_HEAT_DATA_H
#define KH_HEAT_DATA_H

#include "assembly/load.h"

typedef struct {
    kh_datum source, initial, boundary[KH_MAX_FACES];
} kh_data;

/* `problem` must outlive the result. */
kh_status kh_data_create(kh_pool *pool, const kh_problem *problem, kh_data *out, kh_error *error);

/* The gradient of f, to about ten digits. */
void kh_gradient(const kh_geometry *geometry, kh_function f, const double x[3], double t,
                 double gradient[3]);

/* The time derivative of a term: of its time factor alone, unless it is general. */
double kh_rate(const kh_problem *problem, const kh_term *term, const double x[3], double t);

#endif
