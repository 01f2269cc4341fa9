/* From the records of a result folder to everything that people read. */
#ifndef BENCH_REPORT_REPORT_H
#define BENCH_REPORT_REPORT_H

#include "kronheat.h"

#include <jansson.h>

/* Writes the CSV files, tables, figures and index.html for all experiments in the folder. Those in
 * `names` (NULL: all) are also printed, and give CHECK_FAILED if a cell deviates, has failed or,
 * unless other shards are `awaited`, is missing. */
kh_status report_write(const char *folder, const json_t *names, bool awaited, kh_error *error);

#endif
