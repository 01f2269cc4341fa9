/* An experiment's YAML file. */
#ifndef BENCH_RUN_DESCRIPTOR_H
#define BENCH_RUN_DESCRIPTOR_H

#include "input/yaml.h"
#include "measure/measure.h"
#include "run/sweep.h"

typedef struct {
    yaml_node *root;
    const measure_spec *measure;
    char *problem;      /* a path, or NULL */
    json_t *experiment; /* with its cases and their reference values, as results.h stores it */
} descriptor;

/* Release the descriptor whether or not this fails. */
kh_status descriptor_read(const char *path, const case_selection *selection, descriptor *out,
                          kh_error *error);
void descriptor_release(descriptor *file);

#endif
