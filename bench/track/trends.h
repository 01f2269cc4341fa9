/* The trends in a history, and the commits at which they moved. */
#ifndef BENCH_TRACK_TRENDS_H
#define BENCH_TRACK_TRENDS_H

#include "kronheat.h"
#include "track/comparison.h"

/* Prints the steps. With a `folder`, also writes index.html there, with a CSV file and a figure for
 * each headline time or instruction count and for whatever else has a step. */
kh_status trends_report(const json_t *entries, const criteria *limits, const char *folder,
                        kh_error *error);

#endif
