#include "report/figures.h"

#include "input/options.h"
#include "report/cases.h"
#include "report/plot.h"
#include "report/rules.h"
#include "report/series.h"
#include "support/alloc.h"
#include "support/escape.h"
#include "support/files.h"
#include "support/strings.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Each kind has a script of its name in plots/. */
static const struct {
    const char *name;
    bool (*prepare)(const drawing *figure);
} kinds[] = {{"lines", lines_prepare},
             {"bars", bars_prepare},
             {"solid", faces_prepare},
             {"section", faces_prepare},
             {0}};

/* ---- Defaults -------------------------------------------------------------------------------- */

/* Takes the reference to `value`, which may be NULL. */
static void set_default(json_t *spec, const char *key, json_t *value) {
    if (!json_object_get(spec, key)) json_object_set(spec, key, value);
    json_decref(value);
}

static const char *first_quantity(const json_t *spec) {
    return text_of(json_array_get(json_object_get(spec, "y"), 0));
}

/* x is the first numeric option that varies; without one, the cases become bars. */
static void choose_kind(json_t *spec, const json_t *experiment, const json_t *cases) {
    const json_t *first = json_array_get(cases, 0),
                 *value = case_value(first, first_quantity(spec));
    json_t *axes = cases_axes(experiment, cases, "", "");
    if (json_is_array(value)) {
        /* The rows of a domain start with the face, which is 0 unless the domain is a solid. */
        const json_t *face = json_array_get(json_array_get(value, 0), 0);
        set_default(spec, "kind",
                    json_string(!face                         ? "lines"
                                : json_number_value(face) > 0 ? "solid"
                                                              : "section"));
    } else if (strcmp(text_at(spec, "kind"), "bars") != 0) {
        FOR_EACH (axis, axes)
            if (json_is_number(case_value(first, text_of(axis))))
                set_default(spec, "x", json_incref(axis));
    }
    const bool numeric = json_is_number(case_value(first, text_at(spec, "x")));
    set_default(spec, "kind", json_string(numeric ? "lines" : "bars"));
    json_decref(axes);
}

/* Every option that varies and is not on the x axis tells series apart. */
static void choose_series(json_t *spec, const json_t *experiment, const json_t *cases) {
    const bool bars = strcmp(text_at(spec, "kind"), "bars") == 0;
    set_default(spec, "series", cases_axes(experiment, cases, bars ? "" : text_at(spec, "x"), ""));
    string_builder names;
    FILE *out = builder_open(&names);
    FOR_EACH (name, bars ? json_object_get(spec, "series") : NULL)
        fprintf(out, "%s%s", name_at ? ", " : "", text_of(name));
    char *text = builder_finish(&names);
    set_default(spec, "x_label", json_string(bars ? text : column_label(text_at(spec, "x"))));
    free(text);
}

static json_t *completed(const json_t *given, const json_t *experiment, const json_t *cases) {
    json_t *spec = json_copy((json_t *)given), *defaults = default_quantities(experiment);
    set_default(spec, "y", json_pack("[O]", json_array_get(defaults, 0)));
    json_decref(defaults);
    choose_kind(spec, experiment, cases);
    choose_series(spec, experiment, cases);
    set_default(spec, "title", json_string(text_at(experiment, "title")));
    set_default(spec, "y_label", json_string(column_label(first_quantity(spec))));
    return spec;
}

static json_t *default_figures(const json_t *experiment) {
    json_t *specs = json_array(), *names = default_quantities(experiment);
    FOR_EACH (name, names) json_array_append_new(specs, json_pack("{s:[O]}", "y", name));
    json_decref(names);
    return specs;
}

/* ---- Drawing --------------------------------------------------------------------------------- */

static json_t *variables_of(const json_t *spec, const json_t *experiment, const char *name) {
    return json_pack("{s:o, s:s, s:s, s:s, s:s, s:s, s:s}", "data",
                     json_format("%s.data.csv", name), "heading", text_at(spec, "title"), "caveat",
                     text_at(experiment, "caveat"), "x_label", text_at(spec, "x_label"), "y_label",
                     text_at(spec, "y_label"), "log_axes", option_text(spec, "log", "auto"),
                     "source",
                     option_text(json_object_get(experiment, "reference"), "label", "reference"));
}

static json_t *caption_of(const drawing *figure, const char *failure) {
    string_builder caption;
    FILE *out = builder_open(&caption);
    fprintf(out, "%s. %s", text_at(figure->spec, "title"), figure->caveat);
    FOR_EACH (name, json_object_get(figure->variables, "left_out"))
        fprintf(out, " No data for %s.", text_of(name));
    if (failure) fprintf(out, " Not drawn: %s.", failure);
    char *text = builder_finish(&caption);
    json_t *value = json_format("%s", text);
    free(text);
    return value;
}

/* So that the picture of an earlier run cannot pass for this one's. */
static void remove_pictures(const char *folder, const char *name) {
    static const char *const endings[] = {"svg", "pdf"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char *path = string_format("%s/%s.%s", folder, name, endings[i]);
        unlink(path);
        free(path);
    }
}

static kh_status draw(const char *folder, drawing *figure, json_t *result, kh_error *error) {
    const char *name = text_at(result, "name");
    size_t kind = 0;
    find_name("kind", text_at(figure->spec, "kind"), kinds, sizeof *kinds, &kind, NULL);
    string_builder data;
    figure->data = builder_open(&data);
    const bool any = kinds[kind].prepare(figure);
    char *text = builder_finish(&data), *svg = NULL;
    kh_status status =
        any ? write_file(folder, name, "data.csv", text, strlen(text), error) : KH_OK;
    if (any && status == KH_OK)
        status = plot_draw(folder, name, kinds[kind].name, figure->variables, &svg, error);
    if (svg)
        json_object_set_new(result, "svg", json_string_nocheck(svg));
    else
        remove_pictures(folder, name);
    json_object_set_new(result, "caption",
                        caption_of(figure, svg   ? NULL
                                           : any ? error->message
                                                 : "too few cases have a result"));
    free(svg);
    free(text);
    return status;
}

static json_t *unused_name(const char *wish, json_t *taken) {
    char *stem = safe_file_name(wish);
    json_t *name = json_string(stem);
    for (int number = 2; array_has(taken, name); number++) {
        json_decref(name);
        name = json_format("%s-%d", stem, number);
    }
    json_array_append(taken, name);
    free(stem);
    return name;
}

kh_status figures_draw(const char *folder, const json_t *experiment, json_t *drawn,
                       kh_error *error) {
    json_t *specs = json_incref(json_object_get(experiment, "figures")), *taken = json_array();
    if (!specs) specs = default_figures(experiment);
    kh_status status = KH_OK;
    FOR_EACH (given, specs) {
        json_t *selected = cases_selected(experiment, json_object_get(given, "where"));
        json_t *cases = json_array();
        FOR_EACH (item, selected)
            if (case_state(item) == VERDICT_REPORTED) json_array_append(cases, item);
        json_t *spec = completed(given, experiment, cases);
        json_t *result =
            json_pack("{s:o}", "name",
                      unused_name(option_text(spec, "name", text_at(experiment, "name")), taken));
        drawing figure = {spec, cases, text_at(experiment, "caveat"), NULL,
                          variables_of(spec, experiment, text_at(result, "name"))};
        const kh_status own = draw(folder, &figure, result, error);
        if (own != KH_OK) status = own;
        json_array_append_new(drawn, result);
        json_decref(figure.variables);
        json_decref(spec);
        json_decref(cases);
        json_decref(selected);
    }
    json_decref(taken);
    json_decref(specs);
    return status;
}
