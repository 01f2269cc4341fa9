/* Google Benchmark's JSON. */
#ifndef BENCH_TRACK_BENCHMARK_JSON_H
#define BENCH_TRACK_BENCHMARK_JSON_H

#include "kronheat.h"

#include <jansson.h>

/* Adds the runs in a file to `measurements`. The quantity kernel_s is the real time, or the
 * counter fastest_s where there is one. */
kh_status benchmark_json_read(const char *path, json_t *measurements, kh_error *error);

#endif
