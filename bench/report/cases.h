/* Looking at the cases of an experiment, as results_read gives them. */
#ifndef BENCH_REPORT_CASES_H
#define BENCH_REPORT_CASES_H

#include "measure/measure.h"
#include "support/json.h"

/* An option, a quantity, or what a check has derived; NULL if the case has no such value. */
json_t *case_value(const json_t *item, const char *name);

/* The same, NaN unless it is a number. */
double case_number(const json_t *item, const char *name);

/* The reference value as written, "" if there is none; and as a number, NaN if it is none. */
const char *case_reference(const json_t *item, const char *name);
double case_reference_number(const json_t *item, const char *name);

/* The least and the greatest sample. False unless there are two or more. */
bool case_range(const json_t *item, const char *name, double *low, double *high);

/* What is written on an axis or a heading. */
const char *column_label(const char *name);

/* These return new references. */

json_t *cases_selected(const json_t *experiment, const json_t *selector);

/* The different values of an option: numbers ascending, others as they come. */
json_t *cases_values(const json_t *cases, const char *name);

/* The swept options that vary among `cases`, but for up to two, which may be "". */
json_t *cases_axes(const json_t *experiment, const json_t *cases, const char *except,
                   const char *and_except);

/* An object from labels over the options `names` to the arrays of cases that have them. */
json_t *cases_grouped(const json_t *cases, const json_t *names);

/* The quantities that stand for the experiment where it names none: its measure's headline, and
 * the solving time and the error where they were measured. */
json_t *default_quantities(const json_t *experiment);

#endif
