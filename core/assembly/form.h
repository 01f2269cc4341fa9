/* The spatial forms, written as sums of parametric derivatives with coefficients. */
#ifndef KH_ASSEMBLY_FORM_H
#define KH_ASSEMBLY_FORM_H

#include "assembly/integrate.h"
#include "tensor/stencil.h"

static inline double kh_call(kh_function function, const double x[3], double t) {
    return function.evaluate ? function.evaluate(x, t, function.context) : 1;
}

/* constant * function(x), the function positive. */
typedef struct {
    double constant;
    kh_function function;
    const char *subject; /* for messages */
} kh_material;

kh_status kh_material_at(const kh_material *material, const double x[3], double *value,
                         kh_error *error);

typedef enum { KH_VALUE, KH_GRADIENT, KH_LAPLACIAN } kh_operand;

/* The integral of material * test(v) * trial(u). A gradient pairs with a gradient only. */
typedef struct {
    kh_operand test, trial;
    kh_material material;
    size_t terms;
    kh_pairing pairings[KH_MAX_TERMS];
    double weights[KH_MAX_TERMS]; /* 1, unless the form is a part of a separated one */
} kh_form;

kh_form kh_form_create(const kh_mesh *mesh, kh_operand test, kh_operand trial,
                       kh_material material);

static inline bool kh_form_needs_curvature(const kh_form *form) {
    return form->test == KH_LAPLACIAN || form->trial == KH_LAPLACIAN;
}

/* coefficients: [terms], with the measure included. */
kh_status kh_form_evaluate(const kh_form *form, const kh_point *point, double *coefficients,
                           kh_error *error);

kh_status kh_form_assemble(kh_pool *pool, const kh_grid *grid, const kh_form *form, kh_stencil *out,
                           kh_error *error);

#endif
