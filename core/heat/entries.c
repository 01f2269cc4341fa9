/* Showing the factors of a system to the caller, entry by entry. */
#include "heat/system.h"

#include "support/team.h"

void kh_system_shape(const kh_system *system, size_t *space_dofs, size_t *time_dofs) {
    *space_dofs = system->d.interior.size;
    *time_dofs = system->d.n_t;
}

static void visit_sparse(const kh_sparse *a, kh_entry_visitor *visit, void *context) {
    for (size_t i = 0; i < a->rows; i++)
        for (size_t k = a->start[i]; k < a->start[i + 1]; k++)
            visit(i, a->column[k], a->value[k], context);
}

static kh_status visit_rhs(const kh_factored *rhs, kh_entry_visitor *visit, void *context,
                           kh_error *error) {
    KH_SCRATCH(scratch);
    double *weights, *slab;
    KH_NEW(&scratch, weights, rhs->rank);
    KH_NEW(&scratch, slab, rhs->length);
    for (size_t i = 0; i < rhs->rows; i++) {
        for (size_t k = 0; k < rhs->rank; k++) weights[k] = rhs->time[k][i];
        KH_TRY(kh_factored_mix(rhs, 1, weights, 0, slab, error));
        for (size_t j = 0; j < rhs->length; j++) visit(j, i, slab[j], context);
    }
    return KH_OK;
}

kh_status kh_system_entries(const kh_system *system, kh_matrix matrix, kh_entry_visitor *visit,
                            void *context, kh_error *error) {
    if (system->options.method == KH_LEAST_SQUARES)
        return kh_refuse(error, "method", "only the factors of the Galerkin system can be listed");
    if (kh_team_size(system->options.team) > 1)
        return kh_fail(error, KH_BAD_INPUT, "the factors can be listed by a single process only");
    if (system->spatial.separated)
        return kh_refuse(error, "separate", "the factors of a separated operator cannot be listed");
    const size_t m = matrix == KH_W_T || matrix == KH_M_S ? KH_MASS : KH_STIFFNESS;
    if (matrix == KH_RIGHT_HAND_SIDE) return visit_rhs(&system->rhs, visit, context, error);
    if (matrix == KH_W_T || matrix == KH_M_T)
        visit_sparse(&system->time[m], visit, context);
    else
        kh_stencil_visit(&system->spatial.products[m].plane, visit, context);
    return KH_OK;
}
