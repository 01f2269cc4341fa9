#include "report/csv.h"

#include "input/options.h"
#include "report/cases.h"
#include "report/verdicts.h"
#include "run/schema.h"
#include "support/escape.h"
#include "support/strings.h"

#include <stdlib.h>
#include <string.h>

static void put_value(FILE *out, const json_t *value) {
    char *text =
        json_is_real(value) ? string_format("%.10g", json_real_value(value)) : option_format(value);
    put_csv(out, text);
    fputc(',', out);
    free(text);
}

static void put_text(FILE *out, const char *text) {
    put_csv(out, text);
    fputc(',', out);
}

/* The last field of a row: those of the remarks that are not empty. */
static void put_note(FILE *out, const char *const *remarks) {
    string_builder note;
    FILE *joined = builder_open(&note);
    for (; *remarks; remarks++)
        if (**remarks) fprintf(joined, "%s%s", ftell(joined) ? "; " : "", *remarks);
    char *text = builder_finish(&note);
    put_csv(out, text);
    fputc('\n', out);
    free(text);
}

/* ---- Cases ----------------------------------------------------------------------------------- */

/* A column is {heading, name} and, for an entry of an array, `index`, or else maybe `spread`. */
static void add_columns(json_t *columns, const json_t *cases, const char *name) {
    bool present = false;
    size_t entries = 0;
    FOR_EACH (item, cases) {
        const json_t *value = case_value(item, name);
        present |= value && !json_is_array(value);
        if (json_array_size(value) > entries) entries = json_array_size(value);
    }
    if (present) array_add_once(columns, json_pack("{s:s, s:s}", "heading", name, "name", name));
    for (size_t i = 0; i < entries && strcmp(name, "probes") == 0; i++)
        json_array_append_new(columns, json_pack("{s:o, s:s, s:i}", "heading",
                                                 json_format("%s_%zu", name, i + 1), "name", name,
                                                 "index", (int)i));
    const quantity_spec *quantity = quantity_named(name);
    if (present && quantity && quantity->kind == QUANTITY_TIME)
        array_add_once(columns,
                       json_pack("{s:o, s:s, s:b}", "heading", json_format("%s_spread", name),
                                 "name", name, "spread", true));
}

static void put_column(FILE *out, const json_t *item, const json_t *column) {
    const char *name = text_at(column, "name");
    const json_t *value = case_value(item, name);
    double low = 0, high = 0;
    if (json_object_get(column, "index"))
        put_value(out, json_array_get(value, option_size(column, "index", 0)));
    else if (!option_flag(column, "spread"))
        put_value(out, value);
    else if (case_range(item, name, &low, &high))
        fprintf(out, "%.3g,", high - low);
    else
        fputc(',', out);
}

void csv_cases(FILE *out, const json_t *experiment) {
    const json_t *cases = json_object_get(experiment, "cases");
    json_t *columns = json_array();
    FOR_EACH (axis, json_object_get(experiment, "axes")) add_columns(columns, cases, text_of(axis));
    for (const quantity_spec *q = quantities; q->name; q++) add_columns(columns, cases, q->name);
    FOR_EACH (check, json_object_get(experiment, "checks"))
        add_columns(columns, cases, check_name(check));

    FOR_EACH (column, columns) put_text(out, text_at(column, "heading"));
    fputs("samples,status,note\n", out);
    FOR_EACH (item, cases) {
        FOR_EACH (column, columns) put_column(out, item, column);
        const verdict state = case_state(item);
        fprintf(out, "%zu,%s,",
                json_array_size(json_object_get(json_object_get(item, "record"), "worker_s")),
                state == VERDICT_REPORTED ? "ok" : verdicts[state].name);
        put_note(out,
                 (const char *[]){text_at(item, "trouble"), text_at(experiment, "caveat"), NULL});
    }
    json_decref(columns);
}

/* ---- Verdicts -------------------------------------------------------------------------------- */

static void put_cell(FILE *out, const json_t *experiment, const json_t *item, const char *name,
                     const json_t *cell) {
    const quantity_spec *quantity = quantity_named(name);
    const bool elsewhere = quantity && *text_at(cell, "reference") &&
                           (quantity->kind == QUANTITY_TIME || quantity->kind == QUANTITY_RATE);
    const bool exact = cell_verdict(cell) == VERDICT_MATCH &&
                       case_number(item, name) == case_reference_number(item, name);
    put_text(out, text_at(experiment, "name"));
    put_text(out, text_at(item, "label"));
    put_text(out, name);
    put_value(out, json_object_get(cell, "measured"));
    put_text(out, text_at(cell, "reference"));
    put_text(out, verdicts[cell_verdict(cell)].name);
    put_note(out,
             (const char *[]){text_at(item, "trouble"), exact ? "exact" : text_at(cell, "rule"),
                              elsewhere ? "reference from other hardware" : "",
                              text_at(cell, "explanation"), text_at(experiment, "caveat"), NULL});
}

void csv_verdicts(FILE *out, const json_t *experiments) {
    fputs("experiment,case,metric,measured,reference,verdict,note\n", out);
    FOR_EACH (experiment, experiments)
        FOR_EACH (item, json_object_get(experiment, "cases")) {
            const char *name;
            json_t *cell;
            json_object_foreach(json_object_get(item, "cells"), name, cell) {
                put_cell(out, experiment, item, name, cell);
            }
        }
}
