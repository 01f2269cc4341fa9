/* Arithmetic on all the lanes of a batch. It is inlined, so it takes its caller's vector unit. */
#ifndef KH_SOLVE_NONLINEAR_LANES_H
#define KH_SOLVE_NONLINEAR_LANES_H

#include "solve/nonlinear/site.h"

#include "support/vectorize.h"
#define KH_EACH_LANE(c) for (size_t c = 0; (c) < KH_LANES; (c)++)

/* out = a derivative in time, at one instant, of one part of the jets of all time functions. */
KH_INLINED void kh_blend(const kh_axis *time, size_t instant, int order, const kh_jet *jets,
                         size_t part, double *restrict out) {
    const double *b = kh_axis_values(time, instant, order);
    kh_lanes sum;
    jets += time->first[instant];
    KH_EACH_LANE(c) sum[c] = b[0] * jets->part[part][c];
    for (size_t a = 1; a < time->active; a++)
        KH_EACH_LANE(c) sum[c] += b[a] * jets[a].part[part][c];
    KH_EACH_LANE(c) out[c] = sum[c];
}

/* The transpose: adds the instant's share of the integrals against that derivative. */
KH_INLINED void kh_test(const kh_axis *time, size_t instant, int order,
                        const double *restrict values, size_t part, kh_jet *restrict jets) {
    const double *b = kh_axis_values(time, instant, order);
    jets += time->first[instant];
    for (size_t a = 0; a < time->active; a++) {
        const double weight = time->rule.weight[instant] * b[a];
        KH_EACH_LANE(c) jets[a].part[part][c] += weight * values[c];
    }
}

#endif
