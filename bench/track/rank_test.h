/* Statistics that assume nothing about the shape of the noise. */
#ifndef BENCH_TRACK_RANK_TEST_H
#define BENCH_TRACK_RANK_TEST_H

#include <stddef.h>

typedef struct {
    const double *values;
    size_t count;
} sample;

typedef struct {
    double estimate, low, high; /* a bound is NaN if there are too few values for one */
} interval;

/* Up to this many values in all, the test is exact. */
enum { RANK_TEST_EXACT_LIMIT = 100 };

/* The two-sided p-value of the Mann-Whitney test: the share of all ways of dealing the values to
 * the two sides whose rank sum is at least as far from its mean. Tied values share their ranks. */
double rank_test(sample a, sample b);

/* The lowest p-value that samples of these sizes can give without ties. */
double rank_test_floor(size_t a_count, size_t b_count);

double sample_median(sample values);

/* The median with an interval of at least 95 %, from order statistics. It needs 6 values. */
interval median_interval(sample values);

/* The ratio b / a of positive values (Hodges and Lehmann's estimate) with a 95 % interval. */
interval ratio_interval(sample a, sample b);

#endif
