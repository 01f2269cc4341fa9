#include "report/cases.h"

#include "input/options.h"
#include "run/schema.h"
#include "run/sweep.h"
#include "support/alloc.h"
#include "support/strings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static json_t *below(const json_t *object, const char *first, const char *second) {
    return json_object_get(json_object_get(object, first), second);
}

json_t *case_value(const json_t *item, const char *name) {
    json_t *value = below(item, "options", name);
    if (!value) value = below(json_object_get(item, "record"), "metrics", name);
    if (!value) value = json_object_get(below(item, "cells", name), "measured");
    return value;
}

double case_number(const json_t *item, const char *name) {
    const json_t *value = case_value(item, name);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *case_reference(const json_t *item, const char *name) {
    return text_of(below(item, "reference", name));
}

double case_reference_number(const json_t *item, const char *name) {
    double value = 0;
    return parse_number(case_reference(item, name), &value, NULL) == KH_OK ? value : NAN;
}

bool case_range(const json_t *item, const char *name, double *low, double *high) {
    const json_t *samples = below(json_object_get(item, "record"), "samples", name);
    *low = *high = case_number(item, name);
    FOR_EACH (sample, samples) {
        *low = fmin(*low, json_number_value(sample));
        *high = fmax(*high, json_number_value(sample));
    }
    return json_array_size(samples) > 1;
}

const char *column_label(const char *name) {
    const quantity_spec *quantity = quantity_named(name);
    return quantity ? quantity->label : name;
}

json_t *cases_selected(const json_t *experiment, const json_t *selector) {
    json_t *cases = json_array();
    FOR_EACH (item, json_object_get(experiment, "cases"))
        if (selects(selector, json_object_get(item, "options"))) json_array_append(cases, item);
    return cases;
}

json_t *cases_values(const json_t *cases, const char *name) {
    json_t *values = json_array();
    FOR_EACH (item, cases) {
        json_t *value = below(item, "options", name);
        if (!value) value = json_null();
        if (array_has(values, value)) continue;
        size_t place = json_array_size(values);
        while (place &&
               json_number_value(json_array_get(values, place - 1)) > json_number_value(value))
            place--;
        json_array_insert(values, place, value);
    }
    return values;
}

json_t *cases_axes(const json_t *experiment, const json_t *cases, const char *except,
                   const char *and_except) {
    json_t *axes = json_array();
    FOR_EACH (axis, json_object_get(experiment, "axes")) {
        const char *name = text_of(axis);
        if (strcmp(name, except) == 0 || strcmp(name, and_except) == 0) continue;
        json_t *values = cases_values(cases, name);
        if (json_array_size(values) > 1) json_array_append(axes, axis);
        json_decref(values);
    }
    return axes;
}

json_t *cases_grouped(const json_t *cases, const json_t *names) {
    json_t *groups = json_object();
    FOR_EACH (item, cases) {
        char *label = case_label(json_object_get(item, "options"), names);
        json_array_append(array_at(groups, label), item);
        free(label);
    }
    return groups;
}

json_t *default_quantities(const json_t *experiment) {
    static const char *const extras[] = {"solve_s", "error_l2"};
    const measure_spec *measure = NULL;
    measure_find(text_at(experiment, "measure"), &measure, NULL);
    json_t *names = json_pack("[s]", measure->headline);
    FOR_EACH (item, json_object_get(experiment, "cases"))
        for (size_t i = 0; i < COUNT_OF(extras); i++)
            if (case_value(item, extras[i])) array_add_once(names, json_string(extras[i]));
    return names;
}
