/* Building a job's record from its attempts. */
#ifndef BENCH_RUN_RECORD_H
#define BENCH_RUN_RECORD_H

#include "run/plan.h"

/* A new record: `earlier`, which may be NULL, with an answer of launch() added. Samples from
 * another machine are dropped, so that a record's provenance holds for all of it. */
json_t *record_extend(const json_t *earlier, const job *work, const json_t *answer);

/* Brings the job's progress up to date with its record, which may be NULL. */
void record_progress(const json_t *record, job *work);

/* How many samples the job wants in all, as far as is known. */
int samples_wanted(const job *work);

#endif
