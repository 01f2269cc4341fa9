#include "heat/projection.h"

#include "krylov/krylov.h"
#include "tensor/dense.h"
#include "tensor/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Adds one direction to the inverse and to the diagonal, which is [size so far] on entry. */
static kh_status append_direction(kh_pool *pool, const kh_axis *axis, kh_mass *mass,
                                  kh_error *error) {
    KH_SCRATCH(scratch);
    const size_t n = axis->functions, before = mass->inverse.size;
    kh_sparse line;
    double *inverse, *diagonal = mass->parametric_diagonal;
    KH_TRY(kh_sparse_assemble(&scratch, axis, 0, 0, NULL, &line, error));
    KH_TRY(kh_identity(pool, n, &inverse, error));
    for (size_t j = n; j-- > 0;) {
        const double entry = kh_sparse_entry(&line, j, j);
        for (size_t i = 0; i < before; i++) diagonal[j * before + i] = diagonal[i] * entry;
    }
    KH_TRY(kh_sparse_solve(&line, 0, &line, n, inverse, error));
    for (size_t i = 0; i < n * n; i++) /* its decay would end in slow subnormal numbers */
        if (fabs(inverse[i]) < 1e-30) inverse[i] = 0;
    kh_transform_append(&mass->inverse, n, inverse);
    return KH_OK;
}

kh_status kh_mass_create(kh_pool *pool, const kh_grid *grid, const kh_spatial *spatial,
                         kh_mass *out, kh_error *error) {
    *out = (kh_mass){.region = kh_region_of(grid->box), .inverse = kh_transform_empty()};
    const size_t size = out->region.size;
    KH_TRY(kh_operator_in_space(pool, spatial, 1, &out->mass, error));
    KH_TRY(kh_spatial_diagonal(pool, spatial, 0, &out->diagonal, error));
    KH_NEW(pool, out->in, size);
    KH_NEW(pool, out->out, size);
    KH_NEW(pool, out->scale, size);
    KH_NEW(pool, out->parametric_diagonal, size);
    out->parametric_diagonal[0] = 1;
    for (int slot = 0; slot < 3; slot++)
        if (grid->basis[slot].functions > 1)
            KH_TRY(append_direction(pool, &grid->basis[slot], out, error));
    return KH_OK;
}

static void apply(void *context, const double *x, double *y) {
    const kh_projection *p = context;
    memset(y, 0, p->region->size * sizeof *y);
    for (size_t i = 0; i < p->count; i++) {
        const kh_mass *mass = &p->masses[i];
        kh_region_copy(p->region, x, &mass->region, mass->in);
        kh_operator_apply(mass->mass, mass->in, mass->out);
        kh_region_add(&mass->region, mass->out, p->weights[i], p->region, y);
    }
}

/* Additive Schwarz, each part a Kronecker product scaled to the diagonal of the whole. */
static void precondition(void *context, const double *r, double *z) {
    const kh_projection *p = context;
    memset(z, 0, p->region->size * sizeof *z);
    for (size_t i = 0; i < p->covering; i++) {
        const kh_mass *mass = &p->masses[i];
        const double *scale = mass->scale;
        kh_region_copy(p->region, r, &mass->region, mass->in);
        kh_transform_apply(&mass->inverse, (kh_scaling){&scale, &scale}, 1, mass->in, mass->in,
                           mass->out);
        kh_region_add(&mass->region, mass->in, 1, p->region, z);
    }
}

static void find_scales(const kh_projection *p) {
    for (size_t i = 0; i < p->covering; i++) {
        const kh_mass *mass = &p->masses[i];
        memset(mass->scale, 0, mass->region.size * sizeof *mass->scale);
        for (size_t j = 0; j < p->count; j++)
            kh_region_add(&p->masses[j].region, p->masses[j].diagonal, p->weights[j], &mass->region,
                          mass->scale);
        for (size_t k = 0; k < mass->region.size; k++)
            mass->scale[k] = sqrt(mass->parametric_diagonal[k] / mass->scale[k]);
    }
}

kh_status kh_project(const kh_projection *projection, double reference, double *load, double *x,
                     kh_error *error) {
    const size_t size = projection->region->size;
    kh_projection context = *projection;
    const kh_linear system = {&context, apply, precondition, NULL};
    /* At size 1, for the far tail of a spot on some face is too small to be squared. */
    const double peak = kh_largest(size, load), unit = peak >= DBL_MIN ? peak : 1;
    kh_update(size, load, 0, 1 / unit, load);
    const double norm = unit * sqrt(kh_dot(size, load, load));
    kh_iteration iteration = {.tolerance = 1e-15 * fmax(1, reference / norm),
                              .max_iterations = 20000};
    find_scales(projection);
    KH_TRY(kh_cg(&system, size, load, x, &iteration, error));
    kh_update(size, x, 0, unit, x);
    if (iteration.converged) return KH_OK;
    return kh_fail(error, KH_NOT_CONVERGED,
                   "the projection of the boundary and initial data did not converge; at a very "
                   "high degree, try a lower one");
}
