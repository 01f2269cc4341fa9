/* A problem is either refused with a line, or reaches the core's own checks. */
#include "fuzz/fuzz.h"
#include "input/problem.h"

static void try_problem(yaml_node *root) {
    problem_file *file = NULL;
    kh_error error;
    if (problem_from_yaml(root, NULL, &file, &error) != KH_OK) {
        require(strncmp(error.message, "input:", 6) == 0);
        return;
    }
    const kh_options options = kh_options_default();
    kh_estimate estimate;
    problem_blame(file, NULL, kh_problem_estimate(&file->problem, &options, &estimate, &error),
                  &error);
    problem_destroy(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = fuzz_text(data, size);
    yaml_node *root = NULL;
    if (yaml_parse("input", text, &root, NULL) == KH_OK) {
        /* Only files in the working folder are opened. */
        const yaml_node *geometry = yaml_get(root, "geometry");
        if (geometry && geometry->text && strchr(geometry->text, '/'))
            yaml_destroy(root);
        else
            try_problem(root);
    }
    free(text);
    return 0;
}
