#include "cli/command.h"
#include "support/fail.h"
#include "support/files.h"
#include "support/json.h"
#include "track/comparison.h"
#include "track/measurements.h"

static const option_spec options[] = {
    CRITERIA_OPTIONS,
    {"strict", OPTION_FLAG, .help = "fail on too few samples in folders too, as in JSON files"},
    {"all", OPTION_FLAG, .help = "show every row, even of a long table"},
    {"markdown", OPTION_PATH, "FILE", .help = "also write Markdown, for a pull request"},
    {"junit", OPTION_PATH, "FILE", .help = "also write JUnit XML"},
    {0}};

typedef void comparison_writer(FILE *out, const comparison *result, bool all);

static kh_status write_if_asked(const json_t *given, const char *option, comparison_writer *writer,
                                const comparison *result, kh_error *error) {
    const char *path = option_text(given, option, NULL);
    if (!path) return KH_OK;
    atomic_file file;
    TRY(atomic_open(&file, error, "%s", path));
    writer(file.stream, result, option_flag(given, "all"));
    return atomic_commit(&file, error);
}

static kh_status publish(const json_t *given, const comparison *result, kh_error *error) {
    FOR_EACH (warning, result->warnings) warn_user("%s", text_of(warning));
    write_comparison_text(stdout, result, option_flag(given, "all"));
    TRY(write_if_asked(given, "markdown", write_comparison_markdown, result, error));
    TRY(write_if_asked(given, "junit", write_comparison_junit, result, error));
    if (result->count == 0) return kh_fail(error, KH_BAD_INPUT, "nothing here can be compared");
    return comparison_fails(result) ? CHECK_FAILED : KH_OK;
}

static kh_status run(const command_line *line, kh_error *error) {
    criteria limits = criteria_from(line->options);
    const bool folders = is_result_folder(line->operands[0]);
    /* A folder also has counts and errors to judge; a benchmark file is there for its times. */
    limits.strict = !folders || option_flag(line->options, "strict");

    json_t *before = NULL, *after = NULL;
    kh_status status = measurements_read(line->operands[0], &before, error);
    if (status == KH_OK) status = measurements_read(line->operands[1], &after, error);
    if (status == KH_OK && folders != is_result_folder(line->operands[1]))
        status = kh_fail(error, KH_BAD_INPUT, "give two folders or two files, not one of each");
    if (status == KH_OK) {
        comparison result = compare_measurements(before, after, limits);
        status = publish(line->options, &result, error);
        comparison_release(&result);
    }
    json_decref(before);
    json_decref(after);
    return status;
}

const command_spec compare_command = {
    .name = "compare",
    .operands = "BEFORE AFTER",
    .summary = "find regressions between two result folders or Google Benchmark JSON files",
    .least_operands = 2,
    .most_operands = 2,
    .options = options,
    .run = run};
