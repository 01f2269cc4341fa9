/* The Jacobian of a balance, from the coefficients that the residual left. A step d gives
 *
 *     (capacity d' + reaction d) v + (conductivity grad d + drift d) . grad v,
 *
 * where the reaction is the derivative in u of the outflow and of the storage, and the drift is the
 * conductivity's derivative in u times grad u. By parts, the first term is -capacity d v'. */
#include "solve/nonlinear/balance.h"

#include "solve/nonlinear/lanes.h"
#include "solve/nonlinear/plan.h"
#include "support/vectorize.h"

KH_INLINED void add_product(const float *restrict coefficient, const double *restrict values,
                            double *restrict sum) {
    KH_EACH_LANE(c) sum[c] += (double)coefficient[c] * values[c];
}

/* The coefficients are the only data that come from memory and not from a cache. */
KH_INLINED void prefetch(kh_tangent *tangents, int count) {
    enum { CACHE_LINE = 64 };
    for (size_t byte = 0; byte < (size_t)count * sizeof *tangents; byte += CACHE_LINE)
        __builtin_prefetch((const char *)tangents + byte);
}

KH_INLINED void conduct(const kh_terms *terms, const kh_batch *batch, size_t q,
                        const double *value) {
    const size_t dimension = terms->site.gradients;
    const bool is_tensor = terms->balance->laws.entries > 1;
    kh_tangent *tangents = kh_tangents_at(terms, batch->index, q);
    kh_tangent *conductivity = tangents + terms->conductivity;
    _Alignas(64) kh_lanes gradient[KH_MAX_DIMENSION];
    for (size_t j = 0; j < dimension; j++)
        kh_blend(&terms->instants, q, 0, batch->trial, 1 + j, gradient[j]);
    for (size_t i = 0; i < dimension; i++) {
        kh_lanes flux;
        KH_EACH_LANE(c) flux[c] = (double)conductivity[is_tensor ? i : 0][c] * gradient[i][c];
        for (size_t j = 0; is_tensor && j < dimension; j++)
            if (j != i)
                add_product(conductivity[kh_tensor_entry((int)i, (int)j)], gradient[j], flux);
        if (terms->drift >= 0) add_product(tangents[(size_t)terms->drift + i], value, flux);
        kh_test(&terms->instants, q, 0, flux, 1 + i, batch->test);
    }
}

KH_VECTORIZED static void jacobian_of_batch(const void *context, const kh_batch *batch) {
    const kh_terms *terms = context;
    const kh_axis *instants = &terms->instants;
    const bool in_body = terms->capacity >= 0, by_parts = in_body && terms->balance->by_parts;
    const size_t end = instants->rule.points - 1, edge = kh_edge_function(terms->balance);
    for (size_t q = 0; q < end; q++) {
        kh_tangent *tangents = kh_tangents_at(terms, batch->index, q);
        _Alignas(64) kh_lanes value, term;
        prefetch(tangents + terms->fields, terms->fields);
        kh_blend(instants, q, 0, batch->trial, 0, value);
        if (by_parts) {
            KH_EACH_LANE(c) term[c] = -(double)tangents[terms->capacity][c] * value[c];
            kh_test(instants, q, 1, term, 0, batch->test);
        }
        if (in_body && !by_parts) {
            kh_blend(instants, q, 1, batch->trial, 0, term);
            KH_EACH_LANE(c) term[c] *= (double)tangents[terms->capacity][c];
        } else {
            KH_EACH_LANE(c) term[c] = 0;
        }
        if (terms->reaction >= 0) add_product(tangents[terms->reaction], value, term);
        if (terms->reaction >= 0 || !by_parts) kh_test(instants, q, 0, term, 0, batch->test);
        if (in_body) conduct(terms, batch, q, value);
    }
    if (in_body)
        add_product(kh_tangents_at(terms, batch->index, end)[terms->capacity],
                    batch->trial[edge].part[0], batch->test[edge].part[0]);
}

void kh_balance_jacobian(kh_balance *b, const double *step, double *out) {
    const size_t functions = b->time->spline.count;
    for (const kh_terms *terms = b->terms; terms < b->terms + b->count; terms++) {
        kh_site_pass(&terms->site, &(kh_pass){.slabs_in = functions,
                                              .slabs_out = functions,
                                              .in = step,
                                              .out = out,
                                              .task = jacobian_of_batch,
                                              .context = terms});
        b->work += kh_jacobian_work *
                   (double)(terms->site.batches * KH_LANES * terms->instants.rule.points);
    }
}
