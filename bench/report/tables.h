/* Laying out the tables of a judged experiment. */
#ifndef BENCH_REPORT_TABLES_H
#define BENCH_REPORT_TABLES_H

#include <jansson.h>
#include <stdbool.h>

bool has_tables(const json_t *experiment);

/* A new array of {caption, rows}, for a markup. Reference values stand below the measured ones. */
json_t *tables_lay_out(const json_t *experiment);

#endif
