/* The keys that a descriptor may have, as tables, and their conversion from YAML to JSON. */
#ifndef BENCH_RUN_SCHEMA_H
#define BENCH_RUN_SCHEMA_H

#include "input/yaml.h"

#include <jansson.h>

typedef enum {
    RULE_REPORT,
    RULE_DIGITS,
    RULE_WITHIN,
    RULE_AT_LEAST,
    RULE_FRACTION,
    RULE_ORDER, /* this one and those below derive a value of their own */
    RULE_EXPONENT,
    RULE_GAIN
} rule_kind;

/* The rule of a check; RULE_REPORT if it names none. */
rule_kind rule_of(const json_t *check);

/* What a check's cells are called: its `name`, or else its `metric`. */
const char *check_name(const json_t *check);

/* Adds every key of the descriptor to `experiment`, checked and under its proper spelling. A key
 * that takes "one or a list" becomes a list, and so does each value of a selector or a sweep. */
kh_status schema_read(const yaml_node *root, json_t *experiment, kh_error *error);

/* Whether `options` has, for each key of the selector, one of its values. NULL selects all. */
bool selects(const json_t *selector, const json_t *options);

#endif
