#include "report/rules.h"

#include "input/options.h"
#include "report/cases.h"
#include "run/results.h"
#include "run/schema.h"
#include "run/sweep.h"
#include "support/alloc.h"
#include "support/statistics.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const verdict_spec verdicts[VERDICT_COUNT] = {[VERDICT_MATCH] = {"match", "✓"},
                                              [VERDICT_CONSISTENT] = {"consistent", "≈"},
                                              [VERDICT_DEVIATES] = {"deviates", "✗"},
                                              [VERDICT_REPORTED] = {"reported", ""},
                                              [VERDICT_NEW] = {"new", "new"},
                                              [VERDICT_SKIPPED] = {"skipped", "–"},
                                              [VERDICT_FAILED] = {"failed", "✗ failed"},
                                              [VERDICT_MISSING] = {"missing", "missing"}};

verdict case_state(const json_t *item) {
    const json_t *record = json_object_get(item, "record");
    if (record_is_ok(record))
        return json_is_false(case_value(item, "converged")) ? VERDICT_FAILED : VERDICT_REPORTED;
    if (json_object_get(item, "skip") || strcmp(text_at(record, "status"), "skipped") == 0)
        return VERDICT_SKIPPED;
    return record ? VERDICT_FAILED : VERDICT_MISSING;
}

static bool has_result(const json_t *item) { return item && case_state(item) == VERDICT_REPORTED; }

__attribute__((format(printf, 3, 4))) static judgement judged(verdict outcome, double measured,
                                                              const char *format, ...) {
    judgement result = {outcome, measured, ""};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.rule, sizeof result.rule, format, arguments);
    va_end(arguments);
    return result;
}

/* ---- Against a reference value or a bound ---------------------------------------------------- */

static judgement by_digits(const json_t *check, double value, double reference) {
    const int digits = option_integer(check, "digits", 1), decimals = digits < 17 ? digits - 1 : 16;
    char ours[32], theirs[32];
    snprintf(ours, sizeof ours, "%.*e", decimals, value);
    snprintf(theirs, sizeof theirs, "%.*e", decimals, reference);
    return judged(strcmp(ours, theirs) == 0 ? VERDICT_MATCH : VERDICT_DEVIATES, value,
                  "rounds to the same %d digits", digits);
}

static judgement by_distance(const json_t *check, double value, double reference) {
    const double relative = option_number(check, "relative", 0);
    const double absolute = option_number(check, "absolute", 0);
    const bool near = fabs(value - reference) <= fmax(absolute, relative * fabs(reference));
    const verdict outcome = near ? VERDICT_MATCH : VERDICT_DEVIATES;
    if (absolute == 0) return judged(outcome, value, "within %g %%", 100 * relative);
    if (relative == 0) return judged(outcome, value, "within %g", absolute);
    return judged(outcome, value, "within %g, or %g %% if that is more", absolute, 100 * relative);
}

static judgement by_bound(const json_t *check, double value) {
    const double bound = option_number(check, "bound", 0);
    const double from = option_number(check, "reference_from", NAN);
    const verdict outcome = value >= bound ? VERDICT_CONSISTENT : VERDICT_DEVIATES;
    if (isnan(from)) return judged(outcome, value, "at least %g", bound);
    return judged(outcome, value, "at least %g where the reference is %g or more", bound, from);
}

/* ---- Against another case -------------------------------------------------------------------- */

static void add_keys(json_t *names, json_t *object) {
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value) { array_add_once(names, json_string(name)); }
}

json_t *rule_axes(const json_t *check) {
    json_t *names = json_array();
    json_array_append(names, json_object_get(check, "along"));
    add_keys(names, json_object_get(check, "of"));
    add_keys(names, json_object_get(check, "to"));
    return names;
}

/* The metric in the case that has the options under `key`; NaN without such a result. */
static double relative_value(const json_t *check, const char *key, const json_t *family) {
    FOR_EACH (item, family) {
        const char *name;
        json_t *value;
        bool fits = has_result(item);
        json_object_foreach(json_object_get(check, key), name, value) {
            fits &= json_equal(value, case_value(item, name));
        }
        if (fits) return case_number(item, text_at(check, "metric"));
    }
    return NAN;
}

static char *relative_label(const json_t *check, const char *key) {
    json_t *names = rule_axes(check);
    char *label = case_label(json_object_get(check, key), names);
    json_decref(names);
    return label;
}

/* The two cases of a pair share one verdict. */
static judgement by_fraction(const json_t *check, double value, const json_t *family) {
    const double part = relative_value(check, "of", family),
                 whole = relative_value(check, "to", family);
    const double fraction = option_number(check, "relative", 1);
    const double bound = option_number(check, "bound", INFINITY);
    const bool broken = part > bound || part > fraction * whole;
    if (!broken && isnan(part + whole))
        return judged(VERDICT_REPORTED, value, "not judged without the other case of its pair");
    char *of = relative_label(check, "of"), *to = relative_label(check, "to"), cap[48] = "";
    if (isfinite(bound)) snprintf(cap, sizeof cap, ", and at most %g", bound);
    const judgement result =
        judged(broken ? VERDICT_DEVIATES : VERDICT_CONSISTENT, value,
               "with %s at most %g times that with %s%s", of, fraction, to, cap);
    free(of);
    free(to);
    return result;
}

static judgement by_gain(const json_t *check, double value, const json_t *family) {
    char *to = relative_label(check, "to");
    const judgement result =
        judged(VERDICT_REPORTED, relative_value(check, "to", family) / value,
               "%s with %s, divided by this case's", text_at(check, "metric"), to);
    free(to);
    return result;
}

/* ---- Along a refinement ---------------------------------------------------------------------- */

/* The nearest case on one side (-1 or +1) that is not skipped, or NULL. */
static const json_t *neighbour(const json_t *item, const char *along, int side,
                               const json_t *family) {
    const json_t *nearest = NULL;
    double least = INFINITY;
    FOR_EACH (other, family) {
        const double distance = side * (case_number(other, along) - case_number(item, along));
        if (!(distance > 0 && distance < least) || case_state(other) == VERDICT_SKIPPED) continue;
        least = distance;
        nearest = other;
    }
    return nearest;
}

/* Every step has its order, and the finest one the verdict. */
static judgement by_order(const json_t *check, const json_t *item, const json_t *family) {
    const char *metric = text_at(check, "metric"), *along = text_at(check, "along");
    const char *plus = text_at(check, "plus");
    const json_t *coarser = neighbour(item, along, -1, family);
    if (!has_result(coarser)) return (judgement){VERDICT_REPORTED, NAN, ""};
    const double order = log(case_number(coarser, metric) / case_number(item, metric)) /
                         log(case_number(item, along) / case_number(coarser, along));
    if (neighbour(item, along, +1, family)) return (judgement){VERDICT_REPORTED, order, ""};
    const double bound = option_number(check, "bound", 0);
    if (*plus && isnan(case_number(item, plus)))
        return judged(VERDICT_FAILED, order, "the rule needs %s in set or sweep", plus);
    const bool holds = order >= bound + (*plus ? case_number(item, plus) : 0);
    return judged(holds ? VERDICT_MATCH : VERDICT_DEVIATES, order,
                  "slope of %s between the two finest meshes at least %s%s%g", metric, plus,
                  !*plus      ? ""
                  : bound < 0 ? " - "
                              : " + ",
                  *plus ? fabs(bound) : bound);
}

/* One fit for the family, which stands at its finest case. */
static judgement by_exponent(const json_t *check, const json_t *item, const json_t *family) {
    const char *metric = text_at(check, "metric"), *against = text_at(check, "against");
    if (neighbour(item, text_at(check, "along"), +1, family))
        return (judgement){VERDICT_REPORTED, NAN, ""};
    double *x = allocate(2 * json_array_size(family), sizeof *x), *y = x + json_array_size(family);
    size_t count = 0;
    FOR_EACH (other, family) {
        x[count] = case_number(other, against);
        y[count] = case_number(other, metric);
        count += has_result(other) && x[count] > 0 && y[count] > 0;
    }
    const double exponent = fitted_exponent(x, y, count);
    free(x);
    return judged(VERDICT_REPORTED, exponent, "exponent of %s against %s, fitted over all meshes",
                  metric, against);
}

judgement rule_apply(const json_t *check, const json_t *item, const json_t *family) {
    const char *metric = text_at(check, "metric");
    const double value = case_number(item, metric), reference = case_reference_number(item, metric);
    const rule_kind rule = rule_of(check);
    if (!case_value(item, metric))
        return judged(VERDICT_FAILED, NAN, "the case does not measure %s", metric);
    if (*case_reference(item, metric) == '*' && rule < RULE_ORDER)
        return (judgement){VERDICT_NEW, value, ""};
    if ((rule == RULE_DIGITS || rule == RULE_WITHIN) && isnan(reference))
        return judged(VERDICT_REPORTED, value, "not judged where there is no reference value");
    switch (rule) {
    case RULE_DIGITS: return by_digits(check, value, reference);
    case RULE_WITHIN: return by_distance(check, value, reference);
    case RULE_AT_LEAST: return by_bound(check, value);
    case RULE_FRACTION: return by_fraction(check, value, family);
    case RULE_GAIN: return by_gain(check, value, family);
    case RULE_ORDER: return by_order(check, item, family);
    case RULE_EXPONENT: return by_exponent(check, item, family);
    default: return (judgement){VERDICT_REPORTED, value, ""};
    }
}
