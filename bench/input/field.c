#include "input/field.h"

#include "input/formula.h"
#include "support/alloc.h"
#include "support/fail.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double origin[3] = {0};

void field_store_release(field_store *store) {
    for (size_t i = 0; i < store->expression_count; i++) expression_destroy(store->expressions[i]);
}

/* `value` is the formula's value if it has no variables. */
static kh_status check_formula(const char *formula, unsigned allowed, double *value,
                               kh_error *error) {
    expression *compiled = NULL;
    TRY(expression_create(formula, &compiled, error));
    *value = expression_evaluate(origin, 0, compiled);
    expression_destroy(compiled);
    const unsigned variables = formula_variables(formula);
    if (variables & ~allowed)
        return kh_fail(error, KH_BAD_INPUT, "it must not depend on %s",
                       variables & ~allowed & USES_T ? "t" : "x, y or z");
    if (!variables && !isfinite(*value))
        return kh_fail(error, KH_BAD_INPUT, "its value is %s", isnan(*value) ? "NaN" : "infinite");
    return KH_OK;
}

/* A valid formula in the `allowed` variables; "1" for no node. The caller frees it in any case. */
static kh_status read_formula(const yaml_node *node, unsigned allowed, char **formula,
                              double *value, kh_error *error) {
    const char *text = "1";
    TRY(yaml_text(node, &text, error));
    if (formula_normalize(text, formula, error) == KH_OK &&
        check_formula(*formula, allowed, value, error) == KH_OK)
        return KH_OK;
    yaml_fail(node, error, "bad expression '%.80s%s': %s", text, strlen(text) > 80 ? "..." : "",
              error->message);
    return KH_BAD_INPUT;
}

kh_status constant_read(const yaml_node *node, double *value, kh_error *error) {
    char *formula = NULL;
    const kh_status status = node ? read_formula(node, 0, &formula, value, error) : KH_OK;
    free(formula);
    return status;
}

static kh_status add_function(const yaml_node *node, const char *formula, field_store *store,
                              kh_function *function, kh_error *error) {
    if (strcmp(formula, "1") == 0) return KH_OK;
    for (int k = 0; k < KH_MAX_DIMENSION; k++)
        if (formula_variables(formula) >> k & 1 && !store->first_use[k]) store->first_use[k] = node;
    expression **compiled = &store->expressions[store->expression_count++];
    TRY(yaml_blame(node, expression_create(formula, compiled, error), error));
    *function = (kh_function){expression_evaluate, *compiled};
    return KH_OK;
}

static kh_status add_term(const yaml_node *node, const formula_product *product, field_store *store,
                          kh_error *error) {
    if (store->term_count == FIELD_MAX_TERMS)
        return yaml_fail(node, error, "over the limit of %d terms in a problem", FIELD_MAX_TERMS);
    kh_term *term = &store->terms[store->term_count++];
    term->general = product->general;
    TRY(add_function(node, product->space, store, &term->space, error));
    return add_function(node, product->time, store, &term->time, error);
}

/* An expression or a {space, time} product. The caller frees the products in any case. */
static kh_status read_products(const yaml_node *node, formula_product **products, size_t *count,
                               kh_error *error) {
    static const char *const keys[] = {"space", "time", NULL};
    double value = 0;
    if (node->kind != YAML_MAP) {
        char *formula = NULL;
        const kh_status status = read_formula(node, USES_SPACE | USES_T, &formula, &value, error);
        if (status == KH_OK) *count = formula_split(formula, products);
        free(formula);
        return status;
    }
    TRY(yaml_check_keys(node, keys, error));
    if (!node->count) return yaml_fail(node, error, "a product needs 'space' or 'time'");
    *products = allocate(*count = 1, sizeof **products);
    TRY(read_formula(yaml_get(node, "space"), USES_SPACE, &(*products)->space, &value, error));
    return read_formula(yaml_get(node, "time"), USES_T, &(*products)->time, &value, error);
}

kh_status field_read(const yaml_node *node, field_store *store, kh_field *field, kh_error *error) {
    if (!node) return KH_OK;
    const yaml_node *items = NULL;
    const size_t first = store->term_count, item_count = yaml_items(node, &items);
    if (!item_count) return yaml_fail(node, error, "the list is empty; write 0 for no data");
    for (size_t i = 0; i < item_count; i++) {
        formula_product *products = NULL;
        size_t count = 0;
        kh_status status = read_products(&items[i], &products, &count, error);
        for (size_t p = 0; p < count && status == KH_OK; p++)
            status = add_term(&items[i], &products[p], store, error);
        formula_products_free(products, count);
        TRY(status);
    }
    *field = (kh_field){&store->terms[first], store->term_count - first};
    return KH_OK;
}

/* The solver's fast paths know a constant by its missing functions. */
static kh_function unless_constant(kh_function factor, double *constant) {
    if (!factor.evaluate || expression_variables(factor.context)) return factor;
    *constant *= factor.evaluate(origin, 0, factor.context);
    return (kh_function){0};
}

kh_status coefficient_read(const yaml_node *node, field_store *store, kh_coefficient *coefficient,
                           kh_error *error) {
    kh_field field = {0};
    TRY(field_read(node, store, &field, error));
    if (!field.count) return KH_OK;
    if (field.count > 1 || field.terms->general)
        return yaml_fail(node, error,
                         "not separable; give a number, an expression in space alone or in time "
                         "alone, or one {space: ..., time: ...} product");
    coefficient->constant = 1;
    coefficient->space = unless_constant(field.terms->space, &coefficient->constant);
    coefficient->time = unless_constant(field.terms->time, &coefficient->constant);
    return KH_OK;
}
