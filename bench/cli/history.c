#include "track/history.h"
#include "cli/command.h"
#include "support/fail.h"
#include "support/strings.h"
#include "track/measurements.h"
#include "track/trends.h"

static const option_spec options[] = {
    {"commit", OPTION_TEXT, "NAME", .help = "add: what was measured [the results' commit]"},
    {"machine", OPTION_TEXT, "NAME", .help = "add: where it was measured [the processor's model]"},
    {"out", OPTION_PATH, "DIR", .help = "show: also write a page with figures"},
    CRITERIA_OPTIONS,
    {0}};

static kh_status add(const command_line *line, kh_error *error) {
    json_t *measurements = NULL;
    kh_status status = measurements_read(line->operands[2], &measurements, error);
    if (status == KH_OK)
        status = history_append(line->operands[1], measurements,
                                option_text(line->options, "commit", NULL),
                                option_text(line->options, "machine", NULL), error);
    json_decref(measurements);
    return status;
}

static kh_status show(const command_line *line, kh_error *error) {
    const criteria limits = criteria_from(line->options);
    json_t *entries = NULL;
    kh_status status = history_read(line->operands[1], &entries, error);
    if (status == KH_OK && json_array_size(entries) == 0)
        status = kh_fail(error, KH_BAD_INPUT, "%s holds no entry", line->operands[1]);
    if (status == KH_OK)
        status = trends_report(entries, &limits, option_text(line->options, "out", NULL), error);
    json_decref(entries);
    return status;
}

static kh_status run(const command_line *line, kh_error *error) {
    if (same_name(line->operands[0], "add") && line->operand_count == 3) return add(line, error);
    if (same_name(line->operands[0], "show") && line->operand_count == 2) return show(line, error);
    return kh_fail(error, KH_BAD_INPUT, "usage: kronheat history %s", history_command.operands);
}

const command_spec history_command = {
    .name = "history",
    .operands = "add FILE RESULTS | show FILE",
    .summary = "keep results by commit and machine, and find where they moved",
    .least_operands = 2,
    .most_operands = 3,
    .options = options,
    .run = run};
