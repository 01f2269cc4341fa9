/* The error of a spline, from its coefficients alone.
 *
 * That error is a ripple with about the wavelength of an element. As many splines of two degrees
 * more follow the true function far better and can hardly ripple so. The projection on
 * them therefore recovers the true function, and what it takes away is the error. */
#ifndef KH_ADAPT_RECOVERY_H
#define KH_ADAPT_RECOVERY_H

#include "tensor/tucker.h"

/* The height of the ripple on each of some elements, as a sum of some coefficients. */
typedef struct {
    kh_range elements, functions;
    kh_dense weights; /* a row for each element, and a column for each function */
} kh_ripples;

/* Covers the elements on which none but the `held` functions are active. An element with no smooth
 * neighbour gets a share of its own last derivative instead, which errs on the safe side. A
 * constant has no error. */
kh_status kh_ripples_of(kh_pool *pool, const kh_spline *spline, kh_range held, size_t *count,
                        kh_ripples **out, kh_error *error);

#endif
