#include "run/schema.h"

#include "input/options.h"
#include "measure/measure.h"
#include "support/alloc.h"
#include "support/fail.h"
#include "support/json.h"
#include "support/strings.h"

#include <stdlib.h>
#include <string.h>

typedef enum {
    TEXT,
    NUMBER,
    COUNT, /* from 1 to MAX_COUNT */
    FLAG,
    CHOICE,
    MEASURE,
    OPTION,   /* the name of an option */
    QUANTITY, /* the name of a quantity */
    COLUMN,   /* either, or the name of a check */
    VALUES,   /* a map from options to values */
    SELECTOR, /* a map from options to one or a list of values */
    TIERS,    /* a map from names to VALUES */
    MAP,
    CHECK /* a MAP with the keys of its rule */
} field_type;

enum { MAX_COUNT = 1000, MAX_ITEMS = 200, MAX_FIELDS = 24 };

typedef struct field field;
struct field {
    const char *name;
    field_type type;
    bool list, required;
    const field *fields;
    const char *const *choices;
};

/* Each rule with the keys that it needs and those that it may have, in the order of rule_kind. */
static const struct {
    const char *name, *needs[4], *allows[2];
} rules[] = {{"report", {0}, {0}},
             {"digits", {"digits"}, {0}},
             {"within", {0}, {"relative", "absolute"}},
             {"at-least", {"bound"}, {0}},
             {"fraction", {"of", "to", "relative"}, {"bound"}},
             {"order", {"name", "along", "bound"}, {"plus"}},
             {"exponent", {"name", "along", "against"}, {0}},
             {"gain", {"name", "to"}, {0}},
             {0}};

static const field check_fields[] = {{"metric", QUANTITY, .required = true},
                                     {"rule", TEXT, .required = true},
                                     {"name", .type = TEXT},
                                     {"where", .type = SELECTOR},
                                     {"reference_from", .type = NUMBER},
                                     {"digits", .type = COUNT},
                                     {"relative", .type = NUMBER},
                                     {"absolute", .type = NUMBER},
                                     {"bound", .type = NUMBER},
                                     {"plus", .type = OPTION},
                                     {"along", .type = OPTION},
                                     {"against", .type = COLUMN},
                                     {"of", .type = VALUES},
                                     {"to", .type = VALUES},
                                     {0}};

static const field reference_fields[] = {{"file", TEXT, .required = true},
                                         {"label", .type = TEXT},
                                         {"source", .type = TEXT},
                                         {"hardware", .type = TEXT},
                                         {0}};

static const field note_fields[] = {
    {"text", TEXT, .required = true}, {"metric", .type = COLUMN}, {"where", .type = SELECTOR}, {0}};

static const field table_fields[] = {{"title", .type = TEXT},
                                     {"where", .type = SELECTOR},
                                     {"rows", .type = OPTION},
                                     {"columns", .type = OPTION},
                                     {"show", COLUMN, .list = true},
                                     {"digits", .type = COUNT},
                                     {0}};

static const field guide_fields[] = {
    {"slope", NUMBER, .required = true}, {"label", .type = TEXT}, {0}};

static const field figure_fields[] = {
    {"name", .type = TEXT},
    {"title", .type = TEXT},
    {"kind", CHOICE, .choices = (const char *const[]){"lines", "bars", "solid", "section", NULL}},
    {"where", .type = SELECTOR},
    {"x", .type = COLUMN},
    {"y", COLUMN, .list = true},
    {"series", OPTION, .list = true},
    {"legend", .type = COLUMN},
    {"log", CHOICE, .choices = (const char *const[]){"none", "x", "y", "xy", NULL}},
    {"x_label", .type = TEXT},
    {"y_label", .type = TEXT},
    {"guides", MAP, .list = true, .fields = guide_fields},
    {"faces", COUNT, .list = true},
    {"view", NUMBER, .list = true},
    {0}};

/* Checks come before the keys that can name them. */
static const field descriptor_fields[] = {{"format", .type = COUNT},
                                          {"title", .type = TEXT},
                                          {"description", .type = TEXT},
                                          {"caveat", .type = TEXT},
                                          {"order", .type = NUMBER},
                                          {"measure", .type = MEASURE},
                                          {"problem", .type = TEXT},
                                          {"set", .type = VALUES},
                                          {"sweep", SELECTOR, .list = true},
                                          {"tiers", .type = TIERS},
                                          {"repetitions", .type = COUNT},
                                          {"timeout", .type = NUMBER},
                                          {"oversubscribe", .type = FLAG},
                                          {"reference", MAP, .fields = reference_fields},
                                          {"checks", CHECK, .list = true, .fields = check_fields},
                                          {"notes", MAP, .list = true, .fields = note_fields},
                                          {"tables", MAP, .list = true, .fields = table_fields},
                                          {"figures", MAP, .list = true, .fields = figure_fields},
                                          {0}};

rule_kind rule_of(const json_t *check) {
    size_t index = 0;
    find_name("rule", text_at(check, "rule"), rules, sizeof *rules, &index, NULL);
    return (rule_kind)index;
}

const char *check_name(const json_t *check) {
    return option_text(check, "name", text_at(check, "metric"));
}

bool selects(const json_t *selector, const json_t *options) {
    const char *name;
    json_t *values;
    json_object_foreach((json_t *)selector, name, values) {
        if (!array_has(values, json_object_get(options, name))) return false;
    }
    return true;
}

/* ---- Values ---------------------------------------------------------------------------------- */

static kh_status read_name(const yaml_node *node, field_type type, const json_t *experiment,
                           json_t **value, kh_error *error) {
    const json_t *checks = json_object_get(experiment, "checks");
    size_t most = json_array_size(checks) + 1, count = 0, index = 0;
    for (const option_spec *o = case_options; o->name; o++) most++;
    for (const quantity_spec *q = quantities; q->name; q++) most++;
    const char **names = allocate(most, sizeof *names);
    for (const quantity_spec *q = quantities; q->name && type != OPTION; q++)
        names[count++] = q->name;
    for (const option_spec *o = case_options; o->name && type != QUANTITY; o++)
        names[count++] = o->name;
    FOR_EACH (check, checks)
        if (type == COLUMN) names[count++] = check_name(check);
    const kh_status status = find_name(type == OPTION ? "option" : "quantity", node->text, names,
                                       sizeof *names, &index, error);
    *value = json_string(names[index]);
    free(names);
    return yaml_blame(node, status, error);
}

static kh_status read_selector(const yaml_node *map, json_t *selector, kh_error *error) {
    TRY(yaml_expect(map, YAML_MAP, error));
    for (const yaml_node *entry = map->items; entry < map->items + map->count; entry++) {
        const option_spec *option = NULL;
        const yaml_node place = {.file = entry->file, .line = entry->line}, *items = NULL;
        TRY(yaml_blame(&place, option_find(case_options, entry->key, &option, error), error));
        const size_t count = yaml_items(entry, &items);
        if (!count) return yaml_fail(entry, error, "the list is empty");
        for (size_t i = 0; i < count; i++) {
            json_t *value = NULL;
            TRY(option_read(option, &items[i], &value, error));
            json_array_append_new(array_at(selector, option->name), value);
        }
    }
    return KH_OK;
}

static kh_status read_tiers(const yaml_node *map, json_t *tiers, kh_error *error) {
    TRY(yaml_expect(map, YAML_MAP, error));
    for (const yaml_node *tier = map->items; tier < map->items + map->count; tier++) {
        json_t *limits = object_at(tiers, tier->key), *limit;
        const char *name;
        TRY(case_read(limits, tier, error));
        json_object_foreach(limits, name, limit) {
            if (!json_is_number(limit))
                return yaml_fail(tier, error, "a tier holds upper limits, and %s is no number",
                                 name);
        }
    }
    return KH_OK;
}

static bool listed(const char *key, const char *const *keys, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (keys[i] && same_name(key, keys[i])) return true;
    return false;
}

static kh_status check_rule(const yaml_node *map, kh_error *error) {
    static const char *const common[] = {"metric", "rule", "where", "reference_from"};
    const yaml_node *rule = yaml_get(map, "rule"), *name = yaml_get(map, "name"), *value = NULL;
    size_t i = 0;
    TRY(yaml_blame(rule, find_name("rule", rule->text, rules, sizeof *rules, &i, error), error));
    for (const char *const *key = rules[i].needs; *key; key++)
        TRY(yaml_require(map, *key, &value, error));
    for (const yaml_node *entry = map->items; entry < map->items + map->count; entry++)
        if (!listed(entry->key, common, COUNT_OF(common)) &&
            !listed(entry->key, rules[i].needs, COUNT_OF(rules[i].needs)) &&
            !listed(entry->key, rules[i].allows, COUNT_OF(rules[i].allows)))
            return yaml_fail(entry, error, "the rule '%s' does not use this key", rules[i].name);
    const option_spec *option = NULL;
    if (name && (quantity_named(name->text) ||
                 option_find(case_options, name->text, &option, NULL) == KH_OK))
        return yaml_fail(name, error, "'%s' is taken by a quantity or an option", name->text);
    return KH_OK;
}

static kh_status read_scalar(const yaml_node *node, const field *spec, const json_t *experiment,
                             json_t **value, kh_error *error) {
    static const option_spec scalars[] = {
        [TEXT] = {.type = OPTION_TEXT},
        [NUMBER] = {.type = OPTION_NUMBER, .least = -1e300, .most = 1e300},
        [COUNT] = {.type = OPTION_INTEGER, .least = 1, .most = MAX_COUNT},
        [FLAG] = {.type = OPTION_FLAG},
        [CHOICE] = {.type = OPTION_CHOICE}};
    const char *text = "";
    TRY(yaml_text(node, &text, error));
    if (spec->type > MEASURE) return read_name(node, spec->type, experiment, value, error);
    if (spec->type == MEASURE) {
        const measure_spec *measure = NULL;
        TRY(yaml_blame(node, measure_find(text, &measure, error), error));
        *value = json_string(measure->name);
        return KH_OK;
    }
    option_spec scalar = scalars[spec->type];
    scalar.choices = spec->choices;
    return option_read(&scalar, node, value, error);
}

static kh_status read_map(const yaml_node *map, const field *fields, const json_t *experiment,
                          json_t *object, kh_error *error);

/* Whatever it leaves in *value is the caller's, on failure too. */
static kh_status read_value(const yaml_node *node, const field *spec, const json_t *experiment,
                            json_t **value, kh_error *error) {
    if (spec->type < VALUES) return read_scalar(node, spec, experiment, value, error);
    *value = json_object();
    if (spec->type == VALUES) return case_read(*value, node, error);
    if (spec->type == SELECTOR) return read_selector(node, *value, error);
    if (spec->type == TIERS) return read_tiers(node, *value, error);
    TRY(read_map(node, spec->fields, experiment, *value, error));
    return spec->type == CHECK ? check_rule(node, error) : KH_OK;
}

static kh_status read_field(const yaml_node *node, const field *spec, const json_t *experiment,
                            json_t *object, kh_error *error) {
    const yaml_node *items = node;
    const size_t count = spec->list ? yaml_items(node, &items) : 1;
    if (count > MAX_ITEMS) return yaml_fail(node, error, "more than %d entries", MAX_ITEMS);
    json_t *list = spec->list ? array_at(object, spec->name) : NULL;
    for (size_t i = 0; i < count; i++) {
        json_t *value = NULL;
        const kh_status status = read_value(&items[i], spec, experiment, &value, error);
        if (list)
            json_array_append_new(list, value);
        else
            json_object_set_new(object, spec->name, value);
        TRY(status);
    }
    return KH_OK;
}

static kh_status read_map(const yaml_node *map, const field *fields, const json_t *experiment,
                          json_t *object, kh_error *error) {
    const char *keys[MAX_FIELDS] = {0};
    for (size_t i = 0; fields[i].name; i++) keys[i] = fields[i].name;
    TRY(yaml_check_keys(map, keys, error));
    for (const field *spec = fields; spec->name; spec++) {
        const yaml_node *node = yaml_get(map, spec->name);
        if (spec->required) TRY(yaml_require(map, spec->name, &node, error));
        if (node) TRY(read_field(node, spec, experiment, object, error));
    }
    return KH_OK;
}

kh_status schema_read(const yaml_node *root, json_t *experiment, kh_error *error) {
    _Static_assert(COUNT_OF(descriptor_fields) <= MAX_FIELDS, "the longest table must fit");
    return read_map(root, descriptor_fields, experiment, experiment, error);
}
