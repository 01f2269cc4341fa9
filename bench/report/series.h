/* The data of a figure: a CSV file, and the variables that tell a script in plots/ about it. */
#ifndef BENCH_REPORT_SERIES_H
#define BENCH_REPORT_SERIES_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const json_t *spec;  /* the descriptor's, with `x`, `y` and `series` filled in */
    const json_t *cases; /* those with a result */
    const char *caveat;
    FILE *data;
    json_t *variables;
} drawing;

/* Each returns false if there is nothing to draw. The scripts describe what they are given. */
bool lines_prepare(const drawing *figure);
bool bars_prepare(const drawing *figure);
bool faces_prepare(const drawing *figure);

#endif
