#include "track/comparison.h"

#include "input/options.h"
#include "measure/measure.h"
#include "support/alloc.h"
#include "track/measurements.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

criteria criteria_from(const json_t *options) {
    return (criteria){.alpha = option_number(options, "alpha", 0.002),
                      .time_threshold = option_number(options, "threshold", 10) / 100,
                      .instruction_threshold =
                          option_number(options, "instruction_threshold", 2) / 100,
                      .tolerance = option_number(options, "error_tolerance", 1e-6)};
}

const char *const outcome_names[OUTCOME_COUNT] = {
    "regressed", "changed", "missing", "too few samples", "improved", "new", "same"};

quantity_rule rule_for(const char *quantity, const criteria *limits) {
    if (strcmp(quantity, "instructions") == 0)
        return (quantity_rule){true, false, true, limits->instruction_threshold, 0};
    const quantity_spec *spec = quantity_named(quantity);
    switch (spec ? spec->kind : QUANTITY_SETTING) {
    case QUANTITY_TIME: return (quantity_rule){true, true, true, limits->time_threshold, 0};
    case QUANTITY_ERROR: return (quantity_rule){true, false, true, limits->tolerance, 1e-12};
    case QUANTITY_VALUE: return (quantity_rule){true, false, false, limits->tolerance, 0};
    case QUANTITY_FLAG: return (quantity_rule){true, false, false, 0, 0};
    case QUANTITY_COUNT: return (quantity_rule){true, false, strcmp(quantity, "dofs") != 0, 0, 0};
    default: return (quantity_rule){0};
    }
}

static outcome decide(const finding *row, quantity_rule rule, double alpha) {
    if (row->after_count == 0) return OUTCOME_MISSING;
    if (row->before_count == 0) return OUTCOME_NEW;
    if (rule.noisy && rank_test_floor(row->before_count, row->after_count) >= alpha)
        return OUTCOME_TOO_FEW;
    if (rule.noisy && row->p >= alpha) return OUTCOME_SAME;
    if (fabs(row->after - row->before) <= rule.threshold * fabs(row->before) + rule.floor)
        return OUTCOME_SAME;
    if (!rule.less_is_good) return OUTCOME_CHANGED;
    return row->after > row->before ? OUTCOME_REGRESSED : OUTCOME_IMPROVED;
}

static void add(comparison *result, finding row) {
    result->findings = reallocate(result->findings, result->count + 1, sizeof row);
    result->findings[result->count++] = row;
    result->tally[row.outcome]++;
}

static void compare_case(comparison *result, const char *name, json_t *before, json_t *after) {
    if (json_object_size(before) == 0 || json_object_size(after) == 0) {
        const outcome kind = json_object_size(after) ? OUTCOME_NEW : OUTCOME_MISSING;
        add(result, (finding){name, "", kind, NAN, NAN, NAN, 0, 0});
        return;
    }
    const char *quantity = NULL;
    json_t *values = NULL;
    json_object_foreach(before, quantity, values) {
        const quantity_rule rule = rule_for(quantity, &result->limits);
        if (!rule.judged) continue;
        const sample a = sample_from(values), b = sample_from(json_object_get(after, quantity));
        finding row = {name, quantity, OUTCOME_SAME, sample_median(a), sample_median(b),
                       NAN,  a.count,  b.count};
        if (rule.noisy && b.count) row.p = rank_test(a, b);
        row.outcome = decide(&row, rule, result->limits.alpha);
        add(result, row);
        sample_release(a);
        sample_release(b);
    }
}

static json_t *differences(const json_t *before, const json_t *after) {
    static const char *const keys[] = {
        "host_name",    "host",         "cpu",          "cores",          "threads",
        "blas_variant", "blas_library", "blas_version", "blas_kernel",    "lapack_library",
        "compiler",     "flags",        "num_cpus",     "instruction_set"};
    json_t *sentences = json_array();
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        char *a = context_text(before, keys[i]), *b = context_text(after, keys[i]);
        if (strcmp(a, b) != 0)
            json_array_append_new(
                sentences,
                json_sprintf("the two sides differ in %s: '%s' and '%s'", keys[i], a, b));
        free(a);
        free(b);
    }
    return sentences;
}

static void put_worst_first(comparison *result) {
    finding *sorted = allocate(result->count + 1, sizeof *sorted), *next = sorted;
    for (outcome kind = 0; kind < OUTCOME_COUNT; kind++)
        for (size_t i = 0; i < result->count; i++)
            if (result->findings[i].outcome == kind) *next++ = result->findings[i];
    free(result->findings);
    result->findings = sorted;
}

comparison compare_measurements(const json_t *before, const json_t *after, criteria limits) {
    comparison result = {.limits = limits, .warnings = differences(before, after)};
    json_t *old_cases = json_object_get(before, "cases"), *samples = NULL;
    json_t *new_cases = json_object_get(after, "cases");
    const char *name = NULL;
    json_object_foreach(old_cases, name, samples) {
        compare_case(&result, name, samples, json_object_get(new_cases, name));
    }
    json_object_foreach(new_cases, name, samples) {
        if (!json_object_get(old_cases, name)) compare_case(&result, name, NULL, samples);
    }
    put_worst_first(&result);
    return result;
}

void comparison_release(comparison *result) {
    free(result->findings);
    json_decref(result->warnings);
}

bool outcome_fails(const comparison *result, outcome kind) {
    return kind < OUTCOME_TOO_FEW || (kind == OUTCOME_TOO_FEW && result->limits.strict);
}

bool comparison_fails(const comparison *result) {
    return result->count > 0 && outcome_fails(result, result->findings[0].outcome);
}
