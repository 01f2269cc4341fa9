#include "assembly/integrate.h"

#include "assembly/sweep.h"
#include "tensor/kernels.h"

#include <string.h>

typedef struct {
    int test, trial;
} orders;

typedef struct {
    const kh_integrand *integrand;
    orders order[KH_MAX_TERMS][3];
    size_t length[4];           /* of a sum after none, one, two and all three slots */
    size_t group[KH_MAX_TERMS]; /* terms with the same orders in slot 2 share a plane of sums */
    orders group_order[KH_ORDERS * KH_ORDERS];
    size_t groups;
    double *out;
} integration;

/* Adds the share of point q: out[i][j - i][.] += w D b_i D b_j in[.], or without j if linear. */
static inline void spread(const kh_axis *axis, size_t q, orders order, bool bilinear,
                          const double *in, size_t length, double *out) {
    static const double one = 1;
    const size_t active = axis->active, partners = bilinear ? active : 1, band = 2 * partners - 1;
    const double *test = kh_axis_values(axis, q, order.test);
    const double *trial = bilinear ? kh_axis_values(axis, q, order.trial) : &one;
    for (size_t a = 0; a < active; a++) {
        const double weight = axis->rule.weight[q] * test[a];
        double *row =
            out + ((axis->first[q] + a) * band + (bilinear ? active - 1 - a : 0)) * length;
        if (length == 1) {
            for (size_t b = 0; b < partners; b++) row[b] += weight * *in * trial[b];
            continue;
        }
        for (size_t b = 0; b < partners; b++, row += length) {
            const double factor = weight * trial[b];
            if (length >= 32)
                kh_kernels()->combine(row, 1, 1, &factor, &in, (kh_range){0, length});
            else
                for (size_t i = 0; i < length; i++) row[i] += factor * in[i];
        }
    }
}

/* lines: [terms][length[1]]. */
static kh_status integrate_row(const integration *job, const kh_sampler *sampler,
                               double *coefficients, double *lines, kh_error *error) {
    const kh_integrand *integrand = job->integrand;
    const kh_axis *axis = &sampler->grid->basis[0];
    memset(lines, 0, integrand->terms * job->length[1] * sizeof *lines);
    for (size_t q = 0; q < axis->rule.points; q++) {
        KH_TRY(integrand->evaluate(integrand->context, &sampler->row[q], coefficients, error));
        for (size_t t = 0; t < integrand->terms; t++)
            spread(axis, q, job->order[t][0], integrand->bilinear,
                   coefficients + t * integrand->width, integrand->width,
                   lines + t * job->length[1]);
    }
    return KH_OK;
}

static kh_status integrate_plane(void *context, kh_sampler *sampler, size_t q2, kh_error *error) {
    const integration *job = context;
    const kh_axis *basis = sampler->grid->basis;
    const size_t *length = job->length, terms = job->integrand->terms;
    const bool bilinear = job->integrand->bilinear;
    double *planes = sampler->work, *lines = planes + job->groups * length[2];
    memset(planes, 0, job->groups * length[2] * sizeof *planes);
    for (size_t q1 = 0; q1 < basis[1].rule.points; q1++) {
        KH_TRY(kh_sample_row(sampler, q1, q2, error));
        KH_TRY(integrate_row(job, sampler, lines + terms * length[1], lines, error));
        for (size_t t = 0; t < terms; t++)
            spread(&basis[1], q1, job->order[t][1], bilinear, lines + t * length[1], length[1],
                   planes + job->group[t] * length[2]);
    }
    for (size_t g = 0; g < job->groups; g++)
        spread(&basis[2], q2, job->group_order[g], bilinear, planes + g * length[2], length[2],
               job->out);
    return KH_OK;
}

static void sort_terms(const kh_grid *grid, integration *job) {
    for (size_t t = 0; t < job->integrand->terms; t++) {
        const kh_pairing pairing = job->integrand->pairings[t];
        for (int slot = 0; slot < 3; slot++)
            if (grid->basis[slot].active > 1)
                job->order[t][slot] = (orders){kh_derivative_order(pairing.test, slot),
                                               kh_derivative_order(pairing.trial, slot)};
        const orders last = job->order[t][2];
        size_t g = 0;
        while (g < job->groups &&
               (job->group_order[g].test != last.test || job->group_order[g].trial != last.trial))
            g++;
        if (g == job->groups) job->group_order[job->groups++] = last;
        job->group[t] = g;
    }
}

kh_status kh_integrate(kh_pool *pool, const kh_grid *grid, const kh_integrand *integrand,
                       double **out, kh_error *error) {
    integration job = {.integrand = integrand, .length = {integrand->width}};
    for (int slot = 0; slot < 3; slot++) {
        const kh_axis *axis = &grid->basis[slot];
        job.length[slot + 1] =
            job.length[slot] * axis->functions * (integrand->bilinear ? 2 * axis->active - 1 : 1);
    }
    sort_terms(grid, &job);
    KH_NEW(pool, job.out, job.length[3]);
    *out = job.out;
    const size_t work =
        job.groups * job.length[2] + integrand->terms * (job.length[1] + job.length[0]);
    return kh_sweep(grid, integrand->curvature, work, integrate_plane, &job, error);
}
