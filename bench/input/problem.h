/* A problem file, read into the core's terms. */
#ifndef BENCH_INPUT_PROBLEM_H
#define BENCH_INPUT_PROBLEM_H

#include "input/field.h"

#include <jansson.h>

typedef struct {
    double parameter[3], time;
} probe;

typedef struct {
    kh_problem problem;
    const char *title;   /* or NULL */
    char *geometry_path; /* NULL for a box */
    probe *probes;
    size_t probe_count;
    yaml_node *root;
    kh_geometry *geometry;
    field_store fields;
} problem_file;

/* The mesh options of the case `options`, which may be NULL, override the file's. Set the number of
 * threads first. */
kh_status problem_read(const char *path, const json_t *options, problem_file **out,
                       kh_error *error);

/* The same from a tree, which the problem takes over even if this fails. */
kh_status problem_from_yaml(yaml_node *root, const json_t *options, problem_file **out,
                            kh_error *error);
void problem_destroy(problem_file *file);

/* Adds the file and the line of its subject to a failure of the core, and passes the status on. */
kh_status problem_blame(const problem_file *file, const json_t *options, kh_status status,
                        kh_error *error);

/* Warns of what is allowed but probably not meant, such as a source that does not fit `exact`. */
void problem_warn(const problem_file *file);

#endif
