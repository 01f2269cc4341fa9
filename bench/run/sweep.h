/* From a descriptor's `set`, `sweep` and `tiers`, and the user's choices, to a list of cases. */
#ifndef BENCH_RUN_SWEEP_H
#define BENCH_RUN_SWEEP_H

#include "kronheat.h"

#include <jansson.h>

enum { SWEEP_MAX_CASES = 10000 };

typedef struct {
    const char *tier;  /* NULL: the standard one, whose limits yield to the overrides */
    json_t *overrides; /* from options to lists of values */
} case_selection;

/* Adds "KEY=VALUE" or "KEY=VALUE,VALUE..." to the overrides. */
kh_status selection_assign(case_selection *selection, const char *assignment, kh_error *error);

/* Replaces `sweep` by `axes` and `cases`. A case has `label` and `options`, and, if it lies outside
 * the tier, the reason as `skip`. */
kh_status sweep_expand(json_t *experiment, const case_selection *selection, kh_error *error);

/* "elements=8 degree=2": those of `names` that have a value. The caller frees it. */
char *case_label(const json_t *options, const json_t *names);

#endif
