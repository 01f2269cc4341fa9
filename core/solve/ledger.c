#include "solve/ledger.h"

#include "tensor/vector.h"

#include <string.h>

/* Multiplies the weights of some gauges by the spatial matrices. The number after the last gauge
 * stands for the uniform weights. */
static kh_status multiply_gauges(kh_pool *pool, kh_ledger *ledger, kh_range gauges,
                                 kh_error *error) {
    KH_LOCAL_POOL(local);
    const kh_body *body = ledger->body;
    const kh_region *all = &body->space.all;
    const size_t terms = body->equation.terms;
    kh_operator *op;
    double *x, *products;
    KH_TRY(kh_operator_on_slabs(&local, &body->whole, terms, gauges.count, &op, error));
    KH_TRY(kh_ones(&local, gauges.count * all->size, &x, error));
    KH_NEW(&local, products, gauges.count * terms * all->size);
    for (size_t g = gauges.begin; g < kh_min(kh_end(gauges), body->fixed.count); g++)
        kh_region_copy(&ledger->gauges[g].region, ledger->gauges[g].weights, all,
                       x + (g - gauges.begin) * all->size);
    kh_operator_apply(op, x, products);
    for (size_t g = gauges.begin; g < kh_end(gauges); g++) {
        const bool is_uniform = g == body->fixed.count;
        const kh_region *region = is_uniform ? all : &ledger->gauges[g].region;
        double *kept;
        KH_NEW(pool, kept, terms * region->size);
        for (size_t m = 0; m < terms; m++, products += all->size)
            kh_region_copy(all, products, region, kept + m * region->size);
        *(is_uniform ? &ledger->uniform : &ledger->products[g]) = kept;
    }
    return KH_OK;
}

kh_status kh_ledger_create(kh_pool *pool, const kh_body *body, kh_ledger *out, kh_error *error) {
    /* Whole stencils are large, and are better read once. Beside plane ones, the slabs are. */
    const size_t count = body->fixed.count + 1, at_once = body->whole.separated ? 1 : count;
    *out = (kh_ledger){.body = body};
    KH_TRY(kh_gauges_create(pool, &body->fixed, out->gauges, error));
    if (body->equation.convects) {
        KH_NEW(pool, out->by_function, body->space.all.size);
        KH_NEW(pool, out->by_time, kh_division_functions(&body->mesh.axis[KH_T]));
    }
    for (size_t first = 0; first < count; first += at_once)
        KH_TRY(multiply_gauges(pool, out, (kh_range){first, at_once}, error));
    return KH_OK;
}

/* out[v][i] = row i of f . vectors[v], for vectors that vanish outside a region. */
static kh_status test_on(kh_pool *pool, const kh_space *space, const kh_factored *f,
                         const kh_region *region, size_t count, const double *vectors, double **out,
                         kh_error *error) {
    double *part;
    KH_NEW(pool, part, region->size);
    KH_NEW(pool, *out, count * f->rows);
    for (size_t k = 0; k < f->terms; k++) {
        const bool is_all = region->size == f->length;
        if (!is_all) kh_region_copy(&space->all, f->space[k], region, part);
        for (size_t v = 0; v < count; v++)
            kh_factored_add_time(
                f, k, kh_dot(region->size, is_all ? f->space[k] : part, vectors + v * region->size),
                *out + v * f->rows);
    }
    return KH_OK;
}

static void enter_supply(kh_ledger *ledger, const kh_factored *load, kh_range tested) {
    const bool is_row = kh_factored_is_full(load);
    if (is_row && load->terms > 0 && !ledger->by_function) { /* at once, and so on all threads */
        ledger->supplied += kh_sum(load->rows * load->length, load->space[0]);
        ledger->moved += kh_magnitude(load->rows * load->length, load->space[0]);
        return;
    }
    for (size_t k = 0; k < load->terms; k++) {
        const double in_time = is_row ? 1 : kh_sum(load->rows, load->time[k]);
        const double in_space = kh_sum(load->length, load->space[k]);
        ledger->supplied += in_time * in_space;
        if (ledger->by_function) {
            kh_update(load->length, ledger->by_function, 1, in_time, load->space[k]);
            kh_factored_add_time(load, k, in_space, ledger->by_time + tested.begin);
        } else {
            ledger->moved += kh_magnitude(load->rows, load->time[k]) *
                             kh_magnitude(load->length, load->space[k]);
        }
    }
}

kh_status kh_ledger_enter_load(kh_pool *pool, kh_ledger *ledger, const kh_window_system *system,
                               const double *start, kh_window *window, kh_error *error) {
    KH_LOCAL_POOL(local);
    const kh_body *body = ledger->body;
    const kh_factored *load = &system->load;
    const kh_range tested = system->time.tested;
    enter_supply(ledger, load, tested);
    KH_EACH (gauge, ledger->gauges, body->fixed.count) {
        double *flow, *loaded, *near;
        KH_NEW(pool, flow, system->time.spline.count);
        window->flows[gauge->face] = flow;
        KH_TRY(
            test_on(&local, &body->space, load, &gauge->region, 1, gauge->weights, &loaded, error));
        kh_update(tested.count, flow + tested.begin, 0, -1, loaded);
        if (body->scheme == KH_PAPER) continue;
        KH_NEW(&local, near, gauge->region.size);
        kh_region_copy(&body->space.all, start, &gauge->region, near);
        flow[0] -= kh_dot(gauge->region.size, near, gauge->weights);
    }
    return KH_OK;
}

/* moments[tested] += the terms from `first` on, applied to u and summed with one set of weights.
 * products: [term][region], the spatial matrices times those weights. */
static kh_status add_terms(const kh_window_system *system, const kh_factored *u, size_t first,
                           const kh_region *region, const double *products, double *moments,
                           kh_error *error) {
    KH_LOCAL_POOL(local);
    const kh_time_axis *time = &system->time;
    const size_t count = system->body->equation.terms - first;
    double *tested;
    KH_TRY(test_on(&local, &system->body->space, u, region, count, products + first * region->size,
                   &tested, error));
    for (size_t m = 0; m < count; m++) {
        const kh_sparse *matrix = &system->whole[first + m];
        for (size_t i = time->tested.begin; i < kh_end(time->tested); i++)
            for (size_t k = matrix->start[i]; k < matrix->start[i + 1]; k++)
                moments[i] +=
                    matrix->value[k] * tested[m * u->rows + matrix->column[k] - time->held.begin];
    }
    return KH_OK;
}

/* by_function -= what one term takes from each function, as if its neighbours were as warm. */
static kh_status subtract_lumped(kh_ledger *ledger, const kh_window_system *system,
                                 const kh_factored *u, size_t term, kh_error *error) {
    KH_LOCAL_POOL(local);
    const kh_time_axis *time = &system->time;
    const kh_sparse *matrix = &system->whole[term];
    double *weights, *integral;
    KH_NEW(&local, weights, u->rows);
    KH_NEW(&local, integral, u->length);
    for (size_t k = matrix->start[time->tested.begin]; k < matrix->start[kh_end(time->tested)]; k++)
        weights[matrix->column[k] - time->held.begin] += matrix->value[k];
    kh_factored_blend(u, (kh_range){0, u->rows}, weights, integral);
    for (size_t j = 0; j < u->length; j++)
        ledger->by_function[j] -= ledger->uniform[term * u->length + j] * integral[j];
    return KH_OK;
}

/* The load brings coefficient * ambient and the equation takes coefficient * u, but only their
 * difference moves. Its sums over time miss heat that comes and goes, and its sums over space miss
 * heat that passes through, so the larger count stands. */
static kh_status enter_convection(kh_ledger *ledger, const kh_window_system *system,
                                  const kh_factored *u, kh_error *error) {
    KH_LOCAL_POOL(local);
    const size_t n_t = system->time.spline.count;
    double *lost;
    KH_NEW(&local, lost, n_t);
    KH_TRY(add_terms(system, u, KH_CONDUCTION, &ledger->body->space.all, ledger->uniform, lost,
                     error));
    ledger->supplied -= kh_sum(n_t, lost);
    kh_update(n_t, ledger->by_time, 1, -1, lost);
    for (size_t m = KH_CONDUCTION; m < ledger->body->equation.terms; m++)
        KH_TRY(subtract_lumped(ledger, system, u, m, error));
    ledger->moved +=
        fmax(kh_magnitude(n_t, ledger->by_time), kh_magnitude(u->length, ledger->by_function));
    memset(ledger->by_time, 0, n_t * sizeof(double));
    memset(ledger->by_function, 0, u->length * sizeof(double));
    return KH_OK;
}

kh_status kh_ledger_enter_solution(kh_ledger *ledger, const kh_window_system *system,
                                   kh_window *window, kh_error *error) {
    const kh_body *body = ledger->body;
    const kh_time_axis *time = &system->time;
    if (body->equation.convects)
        KH_AGREE(time->team, enter_convection(ledger, system, &window->u, error));
    for (size_t g = 0; g < body->fixed.count; g++) {
        const kh_gauge *gauge = &ledger->gauges[g];
        double *flow = window->flows[gauge->face];
        KH_AGREE(time->team, add_terms(system, &window->u, KH_STORAGE, &gauge->region,
                                       ledger->products[g], flow, error));
        ledger->supplied += kh_sum(time->spline.count, flow);
        ledger->moved += kh_magnitude(time->spline.count, flow);
        kh_team_sum(time->team, flow, time->spline.count);
        KH_AGREE(time->team, kh_flow_from_moments(time, flow, error));
    }
    return KH_OK;
}

void kh_ledger_close(const kh_ledger *ledger, const double *end, kh_trajectory *trajectory) {
    enum { IMBALANCE, MOVED, SUMS };
    const kh_body *body = ledger->body;
    const kh_team *team = trajectory->team;
    const size_t size = body->space.all.size;
    const double *capacities = ledger->uniform;
    const bool holds_end = kh_team_rank(team) + 1 == kh_team_size(team);
    double sums[SUMS] = {[IMBALANCE] = -ledger->supplied, [MOVED] = ledger->moved};
    for (size_t j = 0; holds_end && !body->physics->steady && j < size; j++) {
        const double stored = capacities[j] * end[j] - body->supply.initial[j];
        sums[IMBALANCE] += stored;
        sums[MOVED] += fabs(stored);
    }
    kh_team_sum(team, sums, SUMS);
    kh_set_balance(trajectory, sums[IMBALANCE], sums[MOVED], kh_sum(size, capacities));
}
