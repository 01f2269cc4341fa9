/* The text of an expression: what muParser would misread, and how it splits into products. */
#ifndef BENCH_INPUT_FORMULA_H
#define BENCH_INPUT_FORMULA_H

#include "kronheat.h"

enum { FORMULA_MAX_LENGTH = 15000 };

enum { USES_X = 1, USES_Y = 2, USES_Z = 4, USES_T = 8, USES_SPACE = USES_X | USES_Y | USES_Z };

/* A row with no name ends the table. muParser's own definition serves where both are NULL. */
typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
} formula_name;

extern const formula_name formula_names[];

/* Brings other spellings (Sin (x), **, .*) to muParser's, and refuses unknown names, lists,
 * assignments and chained comparisons. The caller frees *formula. The rest takes such text. */
kh_status formula_normalize(const char *text, char **formula, kh_error *error);

/* USES_ bits. */
unsigned formula_variables(const char *formula);

/* space * time; with `general`, `space` depends on t and `time` is "1". */
typedef struct {
    char *space, *time;
    bool general;
} formula_product;

/* The formula as a sum of products, as far as its outermost + - * / show them. */
size_t formula_split(const char *formula, formula_product **products);
void formula_products_free(formula_product *products, size_t count);

#endif
