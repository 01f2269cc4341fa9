/* The history file: one line of JSON for each measurement of a commit, only ever appended to. */
#ifndef BENCH_TRACK_HISTORY_H
#define BENCH_TRACK_HISTORY_H

#include "kronheat.h"

#include <jansson.h>

enum { HISTORY_FORMAT = 1 };

/* Adds the medians of `measurements`. `commit` and `machine` may be NULL, to take them from the
 * context; uncommitted changes are then refused. */
kh_status history_append(const char *path, const json_t *measurements, const char *commit,
                         const char *machine, kh_error *error);

/* A new array of the entries, oldest commit first; release it in either case. Each has `commit`,
 * `machine`, `blas`, `threads` and `cases`: {name: {quantity: median}}. A damaged line is passed
 * over with a warning. */
kh_status history_read(const char *path, json_t **entries, kh_error *error);

#endif
