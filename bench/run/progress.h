/* Progress on standard error: one changing line on a terminal, plain lines otherwise. */
#ifndef BENCH_RUN_PROGRESS_H
#define BENCH_RUN_PROGRESS_H

#include "run/plan.h"

typedef struct {
    const run_plan *plan;
    size_t attempts;
    double flops, seconds; /* of the attempts that gave a result: they set the pace */
    json_t *warnings;      /* those shown already */
} progress;

void progress_begin(const progress *state, const job *work);
void progress_end(progress *state, const job *work, const json_t *answer);

#endif
