#include "run/descriptor.h"

#include "input/options.h"
#include "run/reference.h"
#include "run/results.h"
#include "run/schema.h"
#include "support/fail.h"
#include "support/paths.h"

#include <stdlib.h>
#include <string.h>

enum { DESCRIPTOR_FORMAT = 1, REFERENCE_MAX_BYTES = 4 << 20 };

/* The name becomes a folder beside the report's own files. */
static kh_status read_name(const char *path, json_t *experiment, kh_error *error) {
    char *stem = path_stem(path);
    json_t *name = json_format("%s", stem);
    const bool usable = *stem && *stem != '.' && strcmp(stem, "index.html") != 0 &&
                        strcmp(stem, "verdicts.csv") != 0;
    free(stem);
    json_object_set_new(experiment, "name", name);
    json_object_set(experiment, "title", name);
    if (usable) return KH_OK;
    return kh_fail(error, KH_BAD_INPUT, "%s: '%s' cannot name a folder of results; rename the file",
                   path, text_of(name));
}

static kh_status read_problem(descriptor *file, kh_error *error) {
    const char *name = option_text(file->experiment, "measure", "solve");
    TRY(measure_find(name, &file->measure, error));
    json_object_set_new(file->experiment, "measure", json_string(file->measure->name));
    if (!file->measure->needs_problem) return KH_OK;
    const yaml_node *node = NULL;
    TRY(yaml_require(file->root, "problem", &node, error));
    return yaml_path(node, &file->problem, error);
}

static kh_status read_reference(const descriptor *file, kh_error *error) {
    const yaml_node *node = yaml_get(yaml_get(file->root, "reference"), "file");
    if (!node) return KH_OK;
    char *path = NULL, *text = NULL;
    TRY(yaml_path(node, &path, error));
    kh_status status =
        yaml_blame(node, kh_text_read(path, REFERENCE_MAX_BYTES, &text, error), error);
    if (status == KH_OK)
        status = reference_attach(path, text, json_object_get(file->experiment, "cases"), error);
    free(text);
    free(path);
    return status;
}

kh_status descriptor_read(const char *path, const case_selection *selection, descriptor *out,
                          kh_error *error) {
    json_t *experiment = json_pack("{s:i}", "format", DESCRIPTOR_FORMAT);
    *out = (descriptor){.experiment = experiment};
    TRY(yaml_read(path, &out->root, error));
    TRY(read_name(path, experiment, error));
    TRY(schema_read(out->root, experiment, error));
    if (option_integer(experiment, "format", 0) != DESCRIPTOR_FORMAT)
        return yaml_fail(yaml_get(out->root, "format"), error, "this kronheat reads format %d",
                         DESCRIPTOR_FORMAT);
    if (option_number(experiment, "timeout", 1) <= 0)
        return yaml_fail(yaml_get(out->root, "timeout"), error, "must be positive");
    json_object_set_new(experiment, "format", json_integer(RESULTS_FORMAT));
    TRY(read_problem(out, error));
    const yaml_node *sweep = yaml_get(out->root, "sweep");
    TRY(yaml_blame(sweep ? sweep : out->root, sweep_expand(experiment, selection, error), error));
    return read_reference(out, error);
}

void descriptor_release(descriptor *file) {
    yaml_destroy(file->root);
    free(file->problem);
    json_decref(file->experiment);
}
