#include "report/section.h"

#include "input/options.h"
#include "report/cases.h"
#include "report/tables.h"
#include "report/verdicts.h"
#include "run/sweep.h"
#include "support/strings.h"

#include <stdlib.h>

/* Equal notes are given once. */
static void note_cell(json_t *rules, json_t *remarks, const json_t *item, const char *name,
                      const json_t *cell) {
    const verdict outcome = cell_verdict(cell);
    const char *rule = text_at(cell, "rule"), *explanation = text_at(cell, "explanation");
    if (outcome == VERDICT_DEVIATES)
        json_array_append_new(remarks,
                              json_format("✗ %s deviates at %s: %.6g%s%s; the rule is: %s. %s",
                                          name, text_at(item, "label"), case_number(item, name),
                                          *text_at(cell, "reference") ? " against " : "",
                                          text_at(cell, "reference"), rule,
                                          *explanation ? explanation : "No explanation is known."));
    else if (*explanation)
        array_add_once(remarks, json_string(explanation));
    if (*text_at(cell, "reference") == '*')
        array_add_once(
            remarks,
            json_string(
                "Asterisks: the source could not run the case; a result here is marked new."));
    if (*rule && outcome != VERDICT_DEVIATES)
        array_add_once(rules, json_format("%s%s%s: %s.", verdicts[outcome].mark,
                                          *verdicts[outcome].mark ? " " : "", name, rule));
}

static void note_troubles(json_t *notes, const json_t *experiment) {
    json_t *by_reason = json_object(), *cases;
    FOR_EACH (item, json_object_get(experiment, "cases"))
        if (case_state(item) != VERDICT_REPORTED)
            json_array_append(array_at(by_reason, text_at(item, "trouble")), item);
    const char *reason;
    json_object_foreach(by_reason, reason, cases) {
        const json_t *first = json_array_get(cases, 0);
        const verdict state = case_state(first);
        char *which = json_array_size(cases) > 1
                          ? string_format("%zu cases", json_array_size(cases))
                          : string_copy(text_at(first, "label"));
        json_array_append_new(notes, json_format("%s%s (%s): %s.", verdicts[state].mark,
                                                 state == VERDICT_SKIPPED ? " skipped" : "", which,
                                                 reason));
        free(which);
    }
    json_decref(by_reason);
}

static void note_origins(json_t *notes, const json_t *experiment) {
    const json_t *reference = json_object_get(experiment, "reference");
    json_t *set = json_object_get(experiment, "set"), *names = json_array(), *value;
    const char *name;
    json_object_foreach(set, name, value) { json_array_append_new(names, json_string(name)); }
    char *options = case_label(set, names);
    if (*options) json_array_append_new(notes, json_format("Set: %s.", options));
    if (*text_at(reference, "source"))
        json_array_append_new(notes,
                              json_format("Reference values: %s.", text_at(reference, "source")));
    if (*text_at(reference, "hardware"))
        json_array_append_new(notes,
                              json_format("The reference times were taken on other hardware: %s.",
                                          text_at(reference, "hardware")));
    free(options);
    json_decref(names);
}

static json_t *notes_of(const json_t *experiment) {
    json_t *notes = json_array(), *remarks = json_array(), *cell;
    tally sum = {0};
    tally_add(&sum, experiment);
    char *counts = tally_text(&sum);
    if (*counts) json_array_append_new(notes, json_format("Cells: %s.", counts));
    free(counts);
    FOR_EACH (item, json_object_get(experiment, "cases")) {
        const char *name;
        json_object_foreach(json_object_get(item, "cells"), name, cell) {
            note_cell(notes, remarks, item, name, cell);
        }
    }
    json_array_extend(notes, remarks);
    json_decref(remarks);
    note_troubles(notes, experiment);
    note_origins(notes, experiment);
    return notes;
}

void section_write(FILE *out, const markup *format, const json_t *experiment) {
    markup_write(out, format, format->heading, option_text(experiment, "title", "Untitled"));
    markup_write(out, format, format->warning, text_at(experiment, "caveat"));
    markup_write(out, format, format->paragraph, text_at(experiment, "description"));
    json_t *tables = tables_lay_out(experiment), *notes = notes_of(experiment);
    FOR_EACH (table, tables) {
        markup_write(out, format, format->caption, text_at(table, "caption"));
        format->table(out, json_object_get(table, "rows"));
    }
    FOR_EACH (note, notes) markup_write(out, format, format->note, text_of(note));
    fputs(format->closing, out);
    json_decref(notes);
    json_decref(tables);
}
