#include "report/verdicts.h"

#include "input/options.h"
#include "report/cases.h"
#include "run/results.h"
#include "run/schema.h"
#include "support/strings.h"

#include <math.h>
#include <string.h>

static json_t *trouble_of(const json_t *item) {
    const json_t *record = json_object_get(item, "record");
    if (case_state(item) == VERDICT_REPORTED) return NULL;
    if (record_is_ok(record))
        return json_format("no convergence in %.0f iterations", case_number(item, "iterations"));
    if (json_object_get(item, "skip")) return json_string(text_at(item, "skip"));
    if (record) return json_string(text_at(record, "message"));
    if (json_object_get(item, "shard"))
        return json_format("shard %s is missing or unfinished", text_at(item, "shard"));
    return json_string("the run did not get this far");
}

static json_t *explanation_of(const json_t *experiment, const json_t *item, const char *name) {
    FOR_EACH (note, json_object_get(experiment, "notes"))
        if (strcmp(option_text(note, "metric", name), name) == 0 &&
            selects(json_object_get(note, "where"), json_object_get(item, "options")))
            return json_object_get(note, "text");
    return NULL;
}

/* Of several checks with one name, the first that applies to a case counts. */
static bool applies(const json_t *check, const json_t *item) {
    const double from = option_number(check, "reference_from", NAN);
    return !json_object_get(json_object_get(item, "cells"), check_name(check)) &&
           selects(json_object_get(check, "where"), json_object_get(item, "options")) &&
           (isnan(from) || case_reference_number(item, text_at(check, "metric")) >= from);
}

static void add_cell(const json_t *experiment, const json_t *check, json_t *item,
                     const json_t *family) {
    const char *name = check_name(check);
    const bool measured = case_state(item) == VERDICT_REPORTED,
               derived = rule_of(check) >= RULE_ORDER;
    const judgement result =
        measured ? rule_apply(check, item, family) : (judgement){case_state(item), NAN, ""};
    if (derived && result.verdict == VERDICT_REPORTED && !isfinite(result.measured)) return;
    json_t *cell = object_at(object_at(item, "cells"), name);
    json_object_set_new(cell, "verdict", json_integer(result.verdict));
    json_object_set_new(cell, "rule", json_format("%s", result.rule));
    if (!derived)
        json_object_set_new(cell, "reference",
                            json_string(case_reference(item, text_at(check, "metric"))));
    if (!measured) return;
    json_object_set_new(cell, "measured",
                        derived ? json_real(result.measured)
                                : json_incref(case_value(item, text_at(check, "metric"))));
    json_object_set(cell, "explanation", explanation_of(experiment, item, name));
}

static void apply_check(json_t *experiment, const json_t *check) {
    json_t *free_axes = rule_axes(check), *fixed_axes = json_array(), *family;
    FOR_EACH (axis, json_object_get(experiment, "axes"))
        if (!array_has(free_axes, axis)) json_array_append(fixed_axes, axis);
    json_t *families = cases_grouped(json_object_get(experiment, "cases"), fixed_axes);
    const char *label;
    json_object_foreach(families, label, family) {
        FOR_EACH (item, family)
            if (applies(check, item)) add_cell(experiment, check, item, family);
    }
    json_decref(families);
    json_decref(fixed_axes);
    json_decref(free_axes);
}

void experiment_judge(json_t *experiment) {
    const json_t *cases = json_object_get(experiment, "cases");
    const json_t *checks = json_object_get(experiment, "checks");
    FOR_EACH (item, cases) {
        json_object_set_new(item, "cells", json_object());
        json_object_set_new(item, "trouble", trouble_of(item));
    }
    FOR_EACH (check, checks) apply_check(experiment, check);

    /* A case that no check covers has its headline reported. With `checks: []` that is left out,
     * unless something is wrong with the case. */
    json_t *names = default_quantities(experiment);
    json_t *fallback = json_pack("{s:O}", "metric", json_array_get(names, 0));
    FOR_EACH (item, cases)
        if (!json_object_size(json_object_get(item, "cells")) &&
            (!checks || case_state(item) >= VERDICT_FAILED))
            add_cell(experiment, fallback, item, NULL);
    json_decref(fallback);
    json_decref(names);
}

verdict cell_verdict(const json_t *cell) {
    return (verdict)option_integer(cell, "verdict", VERDICT_REPORTED);
}

void tally_add(tally *sum, const json_t *experiment) {
    FOR_EACH (item, json_object_get(experiment, "cases")) {
        const char *name;
        json_t *cell;
        json_object_foreach(json_object_get(item, "cells"), name, cell) {
            const verdict outcome = cell_verdict(cell);
            const double reference = case_reference_number(item, name);
            sum->cells[outcome]++;
            if (!json_is_integer(json_object_get(cell, "measured")) || isnan(reference) ||
                (outcome != VERDICT_MATCH && outcome != VERDICT_DEVIATES))
                continue;
            sum->counts++;
            sum->exact += case_number(item, name) == reference;
        }
    }
}

char *tally_text(const tally *sum) {
    string_builder text;
    FILE *out = builder_open(&text);
    for (int i = 0; i < VERDICT_COUNT; i++)
        if (sum->cells[i])
            fprintf(out, "%s%d %s", ftell(out) ? ", " : "", sum->cells[i], verdicts[i].name);
    if (sum->counts) fprintf(out, "; %d of %d counts are exact", sum->exact, sum->counts);
    return builder_finish(&text);
}
