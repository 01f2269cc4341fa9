#include "report/summary.h"

#include "input/options.h"
#include "report/verdicts.h"
#include "support/json.h"
#include "support/strings.h"

#include <stdlib.h>
#include <string.h>

/* Each member is an array of different strings. */
typedef struct {
    json_t *machines, *builds, *backends, *dates, *warnings;
} origins;

static void add_origin(origins *seen, const json_t *record) {
    const json_t *p = json_object_get(record, "provenance");
    if (!p) return;
    const json_t *program = json_array_get(json_object_get(record, "inputs"), 0);
    array_add_once(seen->machines, json_format("Machine: %s, %s, %s", text_at(p, "host"),
                                               text_at(p, "cpu"), text_at(p, "system")));
    array_add_once(seen->builds,
                   json_format("Build: kronheat %s, commit %.12s%s, program %s; %s, %s; %s kernels",
                               text_at(p, "version"), text_at(p, "commit"),
                               option_flag(p, "dirty") ? " with local changes" : "",
                               text_at(program, "hash"), text_at(p, "compiler"),
                               text_at(p, "flags"), text_at(p, "instruction_set")));
    array_add_once(seen->backends,
                   json_format("BLAS: %s (%s), from %s; LAPACK %s", text_at(p, "blas_variant"),
                               text_at(p, "blas_version"), text_at(p, "blas_library"),
                               text_at(p, "lapack_version")));
    array_add_once(seen->dates, json_format("%.10s", text_at(p, "date")));
    FOR_EACH (warning, json_object_get(p, "warnings"))
        array_add_once(seen->warnings, json_incref(warning));
}

static origins origins_of(const json_t *experiments) {
    origins seen = {json_array(), json_array(), json_array(), json_array(), json_array()};
    FOR_EACH (experiment, experiments)
        FOR_EACH (item, json_object_get(experiment, "cases")) {
            add_origin(&seen, json_object_get(item, "record"));
            if (case_state(item) == VERDICT_MISSING)
                array_add_once(seen.warnings,
                               json_format("Incomplete: %s.", text_at(item, "trouble")));
        }
    if (json_array_size(seen.machines) > 1)
        json_array_append_new(
            seen.warnings,
            json_format(
                "Mixed machines: the records come from %zu, so their times may not compare.",
                json_array_size(seen.machines)));
    if (json_array_size(seen.builds) > 1)
        json_array_append_new(seen.warnings, json_format("Mixed builds: the records come from %zu.",
                                                         json_array_size(seen.builds)));
    return seen;
}

static void write_origins(FILE *out, const markup *format, const origins *seen) {
    const json_t *const lists[] = {seen->machines, seen->builds, seen->backends};
    for (size_t i = 0; i < sizeof lists / sizeof(json_t *); i++)
        FOR_EACH (line, lists[i]) markup_write(out, format, format->note, text_of(line));
    const char *first = "9", *last = "";
    FOR_EACH (date, seen->dates) {
        if (strcmp(text_of(date), first) < 0) first = text_of(date);
        if (strcmp(text_of(date), last) > 0) last = text_of(date);
    }
    char *dates = string_format(
        "Measured %s%s%s. A time is the median of its repetitions, ± half their range.", first,
        strcmp(first, last) != 0 ? " to " : "", strcmp(first, last) != 0 ? last : "");
    if (*last) markup_write(out, format, format->note, dates);
    free(dates);
}

/* The verdicts that a reader looks for are listed even when there is none. */
static json_t *count_rows(const tally *sum) {
    json_t *names = json_pack("[s]", "verdict"), *counts = json_pack("[s]", "cells");
    for (int i = 0; i < VERDICT_COUNT; i++) {
        if (i >= VERDICT_FAILED && !sum->cells[i]) continue;
        const bool marked = i <= VERDICT_DEVIATES && sum->cells[i];
        json_array_append_new(names, json_string(verdicts[i].name));
        json_array_append_new(counts, json_format("%d%s%s", sum->cells[i], marked ? " " : "",
                                                  marked ? verdicts[i].mark : ""));
    }
    return json_pack("[oo]", names, counts);
}

void summary_write(FILE *out, const markup *format, const json_t *experiments) {
    tally sum = {0};
    FOR_EACH (experiment, experiments) tally_add(&sum, experiment);
    json_t *rows = count_rows(&sum);
    format->table(out, rows);
    json_decref(rows);

    origins seen = origins_of(experiments);
    FOR_EACH (warning, seen.warnings) markup_write(out, format, format->warning, text_of(warning));
    write_origins(out, format, &seen);
    json_decref(seen.machines);
    json_decref(seen.builds);
    json_decref(seen.backends);
    json_decref(seen.dates);
    json_decref(seen.warnings);
}
