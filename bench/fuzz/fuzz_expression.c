/* If a formula compiles, so does every factor that it is split into. */
#include "fuzz/fuzz.h"
#include "input/expression.h"
#include "input/formula.h"

static bool compiles(const char *formula) {
    expression *compiled = NULL;
    if (expression_create(formula, &compiled, NULL) != KH_OK) return false;
    expression_evaluate((double[3]){0.3, -2, 1e9}, 0.5, compiled);
    expression_destroy(compiled);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = fuzz_text(data, size), *formula = NULL;
    if (formula_normalize(text, &formula, NULL) == KH_OK && compiles(formula)) {
        formula_product *products = NULL;
        const size_t count = formula_split(formula, &products);
        for (size_t i = 0; i < count; i++) {
            require(compiles(products[i].space) && compiles(products[i].time));
            require(!(formula_variables(products[i].time) & USES_SPACE));
            require(products[i].general || !(formula_variables(products[i].space) & USES_T));
        }
        formula_products_free(products, count);
    }
    free(formula);
    free(text);
    return 0;
}
