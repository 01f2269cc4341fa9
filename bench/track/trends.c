#include "track/trends.h"

#include "measure/measure.h"
#include "report/markup.h"
#include "report/page.h"
#include "report/plot.h"
#include "support/alloc.h"
#include "support/fail.h"
#include "support/files.h"
#include "support/hash.h"
#include "support/json.h"
#include "support/strings.h"
#include "track/measurements.h"
#include "track/steps.h"

#include <stdlib.h>
#include <string.h>

/* One quantity of one case on one set-up: a value for each commit. */
typedef struct {
    const char *setup, *name, *quantity;
    json_t *commits;
    sample values;
    step *steps;
    size_t step_count;
} trend;

static void add_entry(json_t *series, const json_t *entry) {
    char *setup = string_format("%s, %s, threads: %s", text_at(entry, "machine"),
                                text_at(entry, "blas"), text_at(entry, "threads"));
    const char *name = NULL, *quantity = NULL;
    json_t *medians = NULL, *value = NULL;
    json_object_foreach(json_object_get(entry, "cases"), name, medians) {
        json_object_foreach(medians, quantity, value) {
            const quantity_rule rule = rule_for(quantity, &(criteria){0});
            if (!rule.judged || !json_is_number(value)) continue;
            if (rule.noisy && json_number_value(value) <= 0) continue;
            char *key = string_format("%s\n%s\n%s", setup, name, quantity);
            if (!json_object_get(series, key))
                json_object_set_new(series, key,
                                    json_pack("{s:s, s:s, s:s}", "setup", setup, "name", name,
                                              "quantity", quantity));
            json_t *by_commit = object_at(json_object_get(series, key), "by_commit");
            json_array_append(array_at(by_commit, text_at(entry, "commit")), value);
            free(key);
        }
    }
    free(setup);
}

static trend analyse(const json_t *series, const criteria *limits) {
    trend line = {text_at(series, "setup"), text_at(series, "name"), text_at(series, "quantity"),
                  .commits = json_array()};
    json_t *medians = json_array(), *repeats = NULL;
    const char *commit = NULL;
    json_object_foreach(json_object_get(series, "by_commit"), commit, repeats) {
        const bool is_hash = strspn(commit, "0123456789abcdef") >= 40;
        json_array_append_new(line.commits, json_format("%.*s", is_hash ? 10 : 100, commit));
        json_array_append_new(medians, json_real(median_of(repeats)));
    }
    line.values = sample_from(medians);
    json_decref(medians);
    line.steps = allocate(line.values.count, sizeof *line.steps);
    const quantity_rule rule = rule_for(line.quantity, limits);
    line.step_count = rule.noisy
                          ? find_noisy_steps(line.values, limits->alpha, rule.threshold, line.steps)
                          : find_exact_steps(line.values, rule.threshold, line.steps);
    return line;
}

static json_t *table_of_steps(const trend *trends, size_t count) {
    json_t *rows = json_pack("[[s s s s s s s s]]", "commit", "case", "quantity", "before", "after",
                             "change", "p", "machine");
    for (const trend *line = trends; line < trends + count; line++)
        for (const step *edge = line->steps; edge < line->steps + line->step_count; edge++)
            json_array_append_new(rows, json_pack("[O s s o o o o s]",
                                                  json_array_get(line->commits, edge->index),
                                                  line->name, line->quantity,
                                                  format_amount(line->quantity, edge->before),
                                                  format_amount(line->quantity, edge->after),
                                                  format_change(edge->before, edge->after),
                                                  format_p(edge->p), line->setup));
    return rows;
}

static void write_steps(FILE *out, const markup *format, const trend *trends, size_t count) {
    json_t *rows = table_of_steps(trends, count);
    const size_t steps = json_array_size(rows) - 1;
    size_t longest = 0;
    for (size_t i = 0; i < count; i++)
        if (trends[i].values.count > longest) longest = trends[i].values.count;
    char *summary = string_format("Steps found: %zu, in %zu series of up to %zu commits.", steps,
                                  count, longest);
    if (steps) format->table(out, rows);
    markup_write(out, format, format->paragraph, summary);
    free(summary);
    json_decref(rows);
}

static kh_status write_csv(const trend *line, const char *folder, const char *name,
                           kh_error *error) {
    atomic_file file;
    TRY(atomic_open(&file, error, "%s/%s.csv", folder, name));
    fputs("commit,value,level,step\n", file.stream);
    double level = line->step_count ? line->steps[0].before : sample_median(line->values);
    for (size_t i = 0, next = 0; i < line->values.count; i++) {
        const bool moved = next < line->step_count && line->steps[next].index == i;
        if (moved) level = line->steps[next++].after;
        put_csv(file.stream, text_of(json_array_get(line->commits, i)));
        fprintf(file.stream, ",%.9g,%.9g,%d\n", line->values.values[i], level, moved);
    }
    return atomic_commit(&file, error);
}

static kh_status draw(FILE *page, const trend *line, const char *folder, kh_error *error) {
    const quantity_spec *spec = quantity_named(line->quantity);
    char *caption = string_format("%s: %s on %s", line->name, line->quantity, line->setup);
    char *name = string_format("trend_%s", hash_text(caption).hex), *svg = NULL;
    json_t *variables =
        json_pack("{s:s, s:s, s:I}", "heading", line->name, "quantity",
                  spec ? spec->label : line->quantity, "commits", (json_int_t)line->values.count);
    kh_status status = write_csv(line, folder, name, error);
    if (status == KH_OK) status = plot_draw(folder, name, "trend", variables, &svg, error);
    if (status == KH_OK) page_figure(page, svg, caption);
    json_decref(variables);
    free(svg);
    free(name);
    free(caption);
    return status;
}

static bool is_headline(const char *quantity) {
    return strcmp(quantity, "kernel_s") == 0 || strcmp(quantity, "solve_s") == 0 ||
           strcmp(quantity, "instructions") == 0;
}

static kh_status write_page(const trend *trends, size_t count, const char *folder,
                            kh_error *error) {
    atomic_file file;
    TRY(atomic_open(&file, error, "%s/index.html", folder));
    page_begin(file.stream, "Performance history");
    write_steps(file.stream, &html_markup, trends, count);
    kh_status status = KH_OK;
    for (const trend *line = trends; line < trends + count && status == KH_OK; line++)
        if (line->step_count || is_headline(line->quantity))
            status = draw(file.stream, line, folder, error);
    page_end(file.stream);
    if (status == KH_OK) return atomic_commit(&file, error);
    atomic_discard(&file);
    return status;
}

kh_status trends_report(const json_t *entries, const criteria *limits, const char *folder,
                        kh_error *error) {
    json_t *all = json_object(), *series = NULL;
    FOR_EACH (entry, entries) add_entry(all, entry);
    trend *trends = allocate(json_object_size(all) + 1, sizeof *trends);
    size_t count = 0;
    const char *key = NULL;
    json_object_foreach(all, key, series) trends[count++] = analyse(series, limits);

    write_steps(stdout, &terminal_markup, trends, count);
    const kh_status status = folder ? write_page(trends, count, folder, error) : KH_OK;
    for (size_t i = 0; i < count; i++) {
        json_decref(trends[i].commits);
        sample_release(trends[i].values);
        free(trends[i].steps);
    }
    free(trends);
    json_decref(all);
    return status;
}
