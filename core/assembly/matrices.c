#include "assembly/matrices.h"

#include "tensor/vector.h"

/* The terms of a form that have the same line factor, up to their weights. */
typedef struct {
    kh_sparse line;
    kh_form plane;
} part;

static kh_status collect_parts(kh_pool *pool, const kh_grid *grid, const kh_form *form,
                               const kh_separation *separation, part *parts, size_t *count,
                               kh_error *error) {
    for (size_t t = 0; t < form->terms; t++) {
        if (!separation->profiles[t]) continue;
        const kh_pairing pairing = form->pairings[t];
        kh_sparse line;
        KH_TRY(kh_sparse_assemble(pool, &grid->basis[2], kh_derivative_order(pairing.test, 2),
                                  kh_derivative_order(pairing.trial, 2), separation->profiles[t],
                                  &line, error));
        double weight = 1;
        part *home = parts;
        while (home < parts + *count &&
               !kh_proportional(line.start[line.rows], line.value, home->line.value, &weight))
            home++;
        if (home == parts + *count) {
            *home = (part){line, *form};
            home->plane.terms = 0;
            weight = 1;
            ++*count;
        }
        home->plane.pairings[home->plane.terms] = pairing;
        home->plane.weights[home->plane.terms++] = weight;
    }
    return KH_OK;
}

/* Products of one matrix that have the same plane factor become one. */
static void add_product(kh_spatial *spatial, const kh_product *product) {
    for (size_t p = 0; p < spatial->count; p++) {
        const kh_product *other = &spatial->products[p];
        double ratio;
        if (other->matrix != product->matrix ||
            !kh_proportional(kh_stencil_size(other->plane.shape), product->plane.values,
                             other->plane.values, &ratio))
            continue;
        kh_update(other->line.start[other->line.rows], other->line.value, 1, ratio,
                  product->line.value);
        return;
    }
    spatial->products[spatial->count++] = *product;
}

static kh_status assemble_separated(kh_pool *pool, const kh_grid *grid, size_t matrix,
                                    const kh_form *form, const kh_separation *separation,
                                    kh_spatial *out, kh_error *error) {
    KH_SCRATCH(scratch);
    kh_grid plane = *grid;
    KH_TRY(kh_grid_fix(&scratch, &plane, 2, &grid->basis[2].rule.at[separation->reference], error));
    part *parts;
    size_t count = 0;
    KH_NEW(&scratch, parts, form->terms);
    KH_TRY(collect_parts(pool, grid, form, separation, parts, &count, error));
    for (size_t p = 0; p < count; p++) {
        kh_product product = {.matrix = matrix, .line = parts[p].line};
        KH_TRY(kh_form_assemble(pool, &plane, &parts[p].plane, &product.plane, error));
        add_product(out, &product);
    }
    return KH_OK;
}

kh_status kh_assemble_matrices(kh_pool *pool, const kh_grid *grid, size_t count,
                               const kh_form *forms, const kh_separation *separations,
                               kh_spatial *out, kh_error *error) {
    *out = (kh_spatial){.separated = separations != NULL};
    KH_NEW(pool, out->products, count * KH_MAX_TERMS);
    for (size_t m = 0; m < count; m++) {
        if (separations) {
            KH_TRY(assemble_separated(pool, grid, m, &forms[m], &separations[m], out, error));
            continue;
        }
        kh_product *product = &out->products[out->count++];
        product->matrix = m;
        KH_TRY(kh_sparse_from_dense(pool, 1, 1, (const double[]){1}, &product->line, error));
        KH_TRY(kh_form_assemble(pool, grid, &forms[m], &product->plane, error));
    }
    return KH_OK;
}
