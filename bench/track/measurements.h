/* Samples of quantities, in one shape whatever measured them:
 *
 *     {"context": {provenance}, "cases": {name: {quantity: [samples]}}}
 *
 * A case that failed has no quantity. */
#ifndef BENCH_TRACK_MEASUREMENTS_H
#define BENCH_TRACK_MEASUREMENTS_H

#include "kronheat.h"
#include "track/rank_test.h"

#include <jansson.h>

/* Reads a result folder, or a file of Google Benchmark's JSON. The file may hold several runs, one
 * after the other, whose samples are pooled. Release *measurements in either case. */
kh_status measurements_read(const char *path, json_t **measurements, kh_error *error);

/* The member of `object`, which is first set to `empty()` if it is absent. */
json_t *member_or_new(json_t *object, const char *key, json_t *(*empty)(void));

/* A fact of the context as text, or "" if it is absent. The caller frees it. */
char *context_text(const json_t *measurements, const char *key);

/* A copy of an array of numbers; NULL gives an empty sample. */
sample sample_from(const json_t *array);
void sample_release(sample values);
double median_of(const json_t *array);

#endif
