/* Integrals of a field against space-time test functions, in product form. */
#ifndef KH_ASSEMBLY_LOAD_H
#define KH_ASSEMBLY_LOAD_H

#include "assembly/form.h"
#include "tensor/factored.h"

typedef struct {
    kh_field field;
    const char *subject; /* for messages, */
    int face;            /* as is this, from 1; 0 for none */
    double noise;        /* its values' relative error, if more than rounding */
} kh_datum;

/* The test functions: material * operand(B_j)(x) * weight(t) * b_i^(order)(t). */
typedef struct {
    const kh_grid *grid;
    kh_operand operand;
    kh_material material;
    const kh_axis *time;
    int order;
    const double *weight;    /* [time points], or NULL for 1 */
    kh_range rows;           /* of i */
    const kh_region *region; /* of j */
} kh_test_space;

/* Adds the integrals to sum[rows][region]. A product costs one pass over the spatial points. */
kh_status kh_add_load(const kh_datum *datum, const kh_test_space *test, kh_factored *sum,
                      kh_error *error);

bool kh_field_is_general(kh_field field);

/* Fails unless `value`, which the datum took at (x, t), is finite. x may be NULL. */
kh_status kh_check_value(const kh_datum *datum, double value, const double *x, double t,
                         kh_error *error);

#endif
