/* A verdict for each cell of an experiment: a case and one of its checks. */
#ifndef BENCH_REPORT_VERDICTS_H
#define BENCH_REPORT_VERDICTS_H

#include "report/rules.h"

/* Gives each case without a result its `trouble`, and each case `cells`: an object from the names
 * of the checks to {verdict, measured, reference, rule, explanation}. */
void experiment_judge(json_t *experiment);

verdict cell_verdict(const json_t *cell);

typedef struct {
    int cells[VERDICT_COUNT];
    int counts, exact; /* integers that were judged against a reference, and those equal to it */
} tally;

void tally_add(tally *sum, const json_t *experiment);

/* "126 match, 3 skipped". The caller frees it. */
char *tally_text(const tally *sum);

#endif
