/* A result folder (docs/experiments.md has the formats):
 *
 *     NAME/experiment.json   the descriptor as it was run, with its cases and reference values
 *     records/KEY.json       one for each distinct case, shared by the experiments
 *
 * Everything else in it is made from these. */
#ifndef BENCH_RUN_RESULTS_H
#define BENCH_RUN_RESULTS_H

#include "support/json.h"

enum { RESULTS_FORMAT = 1 };

/* An array of the folder's experiments, in the order of the report; the caller releases it even on
 * failure. Each has `name`, `title`, `axes` (the swept options) and `cases`. A case has `label`
 * ("elements=8 degree=2"), `options`, `key` and, if it was attempted, `record`:
 *
 *     status       "ok", or else "skipped" or "failed" with a `message`
 *     metrics      the quantities; the median for those that vary
 *     samples      for each that varies (times, rates, memory), all repetitions in order
 *     provenance   see blas/provenance.h */
kh_status results_read(const char *folder, json_t **experiments, kh_error *error);

/* Adds the experiments and records of `other`. Cases that `folder` has measured stay as they are.
 */
kh_status results_merge(const char *folder, const char *other, kh_error *error);

kh_status experiment_write(const char *folder, const json_t *experiment, kh_error *error);
kh_status record_write(const char *folder, const json_t *record, kh_error *error);

/* NULL if there is none that can be used. */
json_t *record_read(const char *folder, const char *key);

bool record_is_ok(const json_t *record);

/* Waits until no other process holds `name` in this folder, which must exist. The lock ends with
 * results_unlock or with the process. Without locks in the file system, work may be done twice. */
int results_lock(const char *folder, const char *name);
void results_unlock(int lock);

#endif
