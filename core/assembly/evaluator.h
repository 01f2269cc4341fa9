/* Sum factorization the other way: several functions of a tensor basis, and their derivatives, at
 * the points of a grid. The results are mixtures of those functions, called components. */
#ifndef KH_ASSEMBLY_EVALUATOR_H
#define KH_ASSEMBLY_EVALUATOR_H

#include "spline/axis.h"

/* What is evaluated: the first mixture, the second, and the first's derivative in each slot. */
enum { KH_FIRST, KH_SECOND, KH_ALONG_2, KH_ALONG_1, KH_ALONG_0, KH_PARTS };

typedef struct {
    const kh_axis *basis; /* [slot] */
    size_t count;
    const double *const *coefficients; /* [count][function of the basis] */
    size_t components;
    const double *mix[2]; /* [count][stride] */
    size_t stride;
} kh_evaluator;

/* The doubles of `work`, which carries each of the next three steps' results on to the next. */
size_t kh_evaluator_work(const kh_evaluator *e);

void kh_evaluate_plane(const kh_evaluator *e, size_t q2, double *work);
void kh_evaluate_row(const kh_evaluator *e, size_t q1, double *work);

/* Returns [KH_PARTS][components], within `work`. */
double *kh_evaluate_point(const kh_evaluator *e, size_t q0, double *work);

#endif
