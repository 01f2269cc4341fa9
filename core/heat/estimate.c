#include "heat/estimate.h"

#include "heat/formulation.h"
#include "krylov/basis.h"
#include "support/team.h"
#include "tensor/dense.h"
#include "tensor/operator.h"

#include <math.h>
#include <omp.h>
#include <stdint.h>

enum { PROBING_ELEMENTS = 4 };

static const double word = sizeof(double), program_bytes = 32e6;

/* Counts, as doubles. */
typedef struct {
    double slab, n_t, own_slabs, window;
    double stencil;   /* entries of one spatial factor */
    double factors;   /* so many of those */
    double lines;     /* of a slab, for the operator */
    double orders;    /* the sum of the spatial directions' sizes */
    double dense;     /* entries of one dense matrix per direction */
    double data_rank; /* slabs in the right-hand side and the lifting */
    bool general;     /* whether the data have no product form */
} sizes;

static kh_status count_sizes(const kh_problem *problem, const kh_options *options, bool separated,
                             sizes *s, double *dofs, kh_error *error) {
    KH_SCRATCH(scratch);
    kh_mesh mesh;
    kh_box interior;
    KH_TRY(kh_mesh_create(&scratch, problem, problem->geometry->dimension - 1, &mesh, error));
    KH_TRY(kh_interior(problem, &mesh, &interior, error));
    const bool squares = options->method == KH_LEAST_SQUARES;
    *s = (sizes){.slab = 1, .stencil = 1, .lines = 1};
    *dofs = s->n_t = problem->time_elements + problem->time_degree - 1;
    s->own_slabs = ceil(s->n_t / (double)kh_team_size(options->team));
    s->window = fmin(s->n_t + 1, s->own_slabs + 2 * problem->time_degree);
    s->factors = separated ? (squares ? 20 : 3) : (squares ? 5 : 2);
    for (int slot = 0; slot < 3; slot++) {
        const double n = (double)mesh.spline[slot].count;
        *dofs *= (double)interior.side[slot].count;
        s->slab *= n;
        s->orders += n;
        s->dense += n * n;
        if (separated && slot == 2)
            s->lines = n;
        else
            s->stencil *= n * (2 * mesh.spline[slot].degree + 1);
    }
    return KH_OK;
}

static kh_status count_data(const kh_problem *problem, sizes *s, kh_error *error) {
    KH_SCRATCH(scratch);
    kh_data data;
    KH_TRY(kh_data_create(&scratch, problem, &data, error));
    double terms = 0;
    s->general = kh_field_is_general(data.source.field);
    for (int face = 0; face < kh_problem_faces(problem); face++) {
        terms = fmax(terms, (double)data.boundary[face].field.count);
        s->general = s->general || kh_field_is_general(data.boundary[face].field);
    }
    const double lifting = s->general ? s->window : fmin(s->window, terms + 2);
    s->data_rank = lifting + fmin(s->own_slabs, (double)data.source.field.count + 2 * lifting);
    return KH_OK;
}

/* Fitted to the paper's two domains. A solve that needs more meets the budget on its way. */
static double typical_iterations(const kh_options *options) {
    const double per_digit = options->method == KH_LEAST_SQUARES        ? 6
                             : options->preconditioner == KH_PARAMETRIC ? 8
                                                                        : 2.25;
    return fmin(ceil(-per_digit * log10(options->tolerance)), options->max_iterations);
}

static double typical_rank(const kh_options *options, const sizes *s) {
    const double rank = -log10(options->tolerance) * (log2(s->n_t) + 3) / 4.5;
    return s->general ? s->n_t : fmin(s->n_t, ceil(rank));
}

size_t kh_preferred_cycle(double vector_bytes) {
    return (size_t)fmax(KH_SHORT_CYCLE, fmin(KH_LONG_CYCLE, 1e9 / vector_bytes));
}

static void add_vectors(const kh_options *options, const sizes *s, kh_footprint *f) {
    const double iterations = typical_iterations(options);
    const double slabs = options->method == KH_COMPRESSED ? typical_rank(options, s) : s->own_slabs;
    const double vector = slabs * f->slab;
    double least = 4, typical = 4; /* of conjugate gradients */
    if (options->method == KH_COMPRESSED) {
        least = 2 * KH_SHORTEST_CYCLE + 2;
        typical = 2 * (double)kh_preferred_cycle(vector) + 2;
    } else if (options->method == KH_GMRES) {
        typical = fmax(iterations + 1, KH_MIN_SLOTS);
        least = options->scratch ? KH_MIN_SLOTS : typical;
        f->with_scratch = f->resident + KH_MIN_SLOTS * vector + fmin(vector, KH_STAGING_BYTES);
        if (options->scratch) f->resident += fmin(vector, KH_STAGING_BYTES);
    }
    f->least = f->resident + least * vector;
    f->typical = f->resident + typical * vector;
    f->flops = iterations * slabs *
               (s->slab * (4 * (s->orders + slabs) + 20 * iterations) +
                2 * s->stencil * s->lines * fmin(s->factors, 7));
}

kh_status kh_footprint_of(const kh_problem *problem, const kh_options *options, bool separated,
                          kh_footprint *out, kh_error *error) {
    sizes s;
    *out = (kh_footprint){0};
    KH_TRY(count_sizes(problem, options, separated, &s, &out->dofs, error));
    KH_TRY(count_data(problem, &s, error));
    const double threads = omp_get_max_threads(), halo = s.window - s.own_slabs;
    const bool compressed = options->method == KH_COMPRESSED;
    const double columns = compressed ? typical_rank(options, &s) : s.window;
    const double in_time = s.n_t * (compressed && !s.general ? fmin(s.n_t, 512) : s.n_t);
    const double matrices = program_bytes + word * s.factors * s.stencil;
    out->slab = word * s.slab;
    /* Besides the data: eigenvalues, diagonals and scalings, the halo, and a slab per thread. */
    out->resident = matrices + out->slab * (s.data_rank + 5 + halo + threads) +
                    threads * kh_operator_workspace((size_t)columns, (size_t)s.lines,
                                                    (size_t)(s.slab / s.lines)) +
                    8 * word * (s.dense + in_time);
    add_vectors(options, &s, out);
    const double assembly = matrices + word * s.stencil + out->slab * (2.5 * s.data_rank + 12);
    out->least = fmax(out->least, assembly);
    out->with_scratch = fmax(out->with_scratch, assembly);
    out->typical = fmax(out->typical, assembly);
    out->flops += 1e3 * s.slab * pow(problem->degree + 1, problem->geometry->dimension) +
                  20 * in_time * fmin(s.n_t, in_time / s.n_t);
    return KH_OK;
}

kh_status kh_footprint_guess(const kh_problem *problem, const kh_options *options,
                             kh_footprint *out, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_problem coarse = kh_problem_coarsened(problem, PROBING_ELEMENTS);
    const kh_separation *separations;
    int last;
    KH_TRY(kh_find_separation(&scratch, &coarse, options, &last, &separations, error));
    return kh_footprint_of(problem, options, separations != NULL, out, error);
}

size_t kh_vectors_within_budget(const kh_footprint *footprint, const kh_options *options,
                                size_t slabs) {
    const double room = (double)options->memory - footprint->resident;
    const double vectors = options->memory ? room / ((double)slabs * footprint->slab) : INFINITY;
    return (size_t)fmin(fmax(vectors, 0), INT_MAX);
}

kh_status kh_check_resources(const kh_footprint *footprint, const kh_options *options,
                             kh_error *error) {
    const double budget = options->memory ? (double)options->memory : (double)(SIZE_MAX / 8);
    const bool spills = options->method == KH_GMRES;
    const bool disk_helps = spills && footprint->with_scratch <= budget;
    if (footprint->least > budget)
        return kh_fail(error, KH_NO_MEMORY,
                       "%.3g unknowns need about %.3g GiB of memory, but the budget is %.3g GiB%s",
                       footprint->dofs, footprint->least / KH_GIB, budget / KH_GIB,
                       disk_helps ? "; a scratch folder can take the Krylov basis" : "");
    if (footprint->slab / word > KH_MAX_SLAB)
        return kh_refuse(error, "elements", "%.3g spatial unknowns are more than BLAS can index",
                         footprint->slab / word);
    if (!spills || !options->scratch) return KH_OK;
    return kh_check_scratch(options->scratch, footprint->typical - budget, error);
}

static size_t saturated(double value) {
    return value < (double)SIZE_MAX ? (size_t)value : SIZE_MAX;
}

kh_status kh_problem_estimate(const kh_problem *problem, const kh_options *options,
                              kh_estimate *estimate, kh_error *error) {
    kh_problem complete;
    kh_footprint f;
    KH_TRY(kh_problem_complete(problem, options, &complete, error));
    KH_TRY(kh_footprint_guess(&complete, options, &f, error));
    const double taken = options->memory ? fmin(f.typical, (double)options->memory) : f.typical;
    *estimate = (kh_estimate){saturated(f.dofs), saturated(fmax(f.least, taken)), f.flops,
                              saturated(ceil(f.least))};
    return KH_OK;
}
