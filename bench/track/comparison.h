/* Judging one set of measurements against another. */
#ifndef BENCH_TRACK_COMPARISON_H
#define BENCH_TRACK_COMPARISON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* Thresholds and tolerances are fractions. */
typedef struct {
    double alpha, time_threshold, instruction_threshold, tolerance;
    bool strict; /* too few samples fail the comparison */
} criteria;

/* Rows for a command's table of options, and the criteria that their values give. */
/* clang-format off */
#define CRITERIA_OPTIONS                                                                       \
    {"alpha", OPTION_NUMBER, "P", "p-value below which times differ [0.002]", .least = 1e-12,  \
     .most = 1},                                                                               \
    {"threshold", OPTION_NUMBER, "PERCENT", "change of a median time that counts [10]",        \
     .most = 1e12},                                                                            \
    {"instruction_threshold", OPTION_NUMBER, "PERCENT", "the same for instruction counts [2]", \
     .most = 1e12},                                                                            \
    {"error_tolerance", OPTION_NUMBER, "X", "relative change of an error that counts [1e-6]",  \
     .most = 1e12}
/* clang-format on */

criteria criteria_from(const json_t *options);

typedef struct {
    bool judged;       /* rates, settings and the like are not */
    bool noisy;        /* it needs the rank test */
    bool less_is_good; /* otherwise any change is bad */
    double threshold;  /* the relative change that counts */
    double floor;      /* the absolute change that round-off can make */
} quantity_rule;

quantity_rule rule_for(const char *quantity, const criteria *limits);

/* From the worst to the best. */
typedef enum {
    OUTCOME_REGRESSED,
    OUTCOME_CHANGED,
    OUTCOME_MISSING,
    OUTCOME_TOO_FEW,
    OUTCOME_IMPROVED,
    OUTCOME_NEW,
    OUTCOME_SAME,
    OUTCOME_COUNT
} outcome;

extern const char *const outcome_names[OUTCOME_COUNT];

/* The names belong to the measurements. What does not apply is NaN. */
typedef struct {
    const char *name, *quantity;
    outcome outcome;
    double before, after, p;
    size_t before_count, after_count;
} finding;

typedef struct {
    criteria limits;
    finding *findings; /* the worst first */
    size_t count, tally[OUTCOME_COUNT];
    json_t *warnings; /* sentences on how the machines, builds or backends differ */
} comparison;

comparison compare_measurements(const json_t *before, const json_t *after, criteria limits);
void comparison_release(comparison *result);

bool outcome_fails(const comparison *result, outcome kind);
bool comparison_fails(const comparison *result);

/* Unless `all` is set, a long table leaves out the rows that need no attention. */
void write_comparison_text(FILE *out, const comparison *result, bool all);
void write_comparison_markdown(FILE *out, const comparison *result, bool all);
void write_comparison_junit(FILE *out, const comparison *result, bool all);

#endif
