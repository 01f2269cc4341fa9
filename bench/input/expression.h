/* A formula in x, y, z and t, compiled by muParser for any number of OpenMP threads. */
#ifndef BENCH_INPUT_EXPRESSION_H
#define BENCH_INPUT_EXPRESSION_H

#include "kronheat.h"

typedef struct expression expression;

/* `formula` comes from formula_normalize. The number of threads must not rise afterwards. */
kh_status expression_create(const char *formula, expression **out, kh_error *error);
void expression_destroy(expression *compiled);

/* The USES_ bits of formula.h. */
unsigned expression_variables(const expression *compiled);

/* The `evaluate` of a kh_function whose context is an expression. */
double expression_evaluate(const double x[3], double t, void *context);

#endif
