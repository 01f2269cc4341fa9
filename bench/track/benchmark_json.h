/* Google Benchmark's JSON. */
#ifndef BENCH_TRACK_BENCHMARK_JSON_H
#define BENCH_TRACK_BENCHMARK_JSON_H

#include "kronheat.h"

#include <jansson.h>

/* Adds the runs in a file to `measurements`. The real time becomes the quantity kernel_s. */
kh_status benchmark_json_read(const char *path, json_t *measurements, kh_error *error);

#endif
