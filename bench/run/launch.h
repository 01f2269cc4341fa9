/* One attempt at a job, in a worker process. */
#ifndef BENCH_RUN_LAUNCH_H
#define BENCH_RUN_LAUNCH_H

#include "run/plan.h"

/* Why the job cannot run on this machine, as a new string; NULL if it can. Starts nothing. */
json_t *launch_obstacle(const run_settings *settings, const job *work);

/* A new object with `status`: "ok" with `metrics`, `provenance`, `worker_s` and what the worker
 * said on standard error as `warnings`; or else "skipped" or "failed" with a `message`. */
json_t *launch(const run_settings *settings, const job *work);

#endif
