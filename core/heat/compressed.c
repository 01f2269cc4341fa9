#include "heat/compressed.h"

#include "heat/action.h"
#include "heat/preconditioner.h"
#include "heat/time_modes.h"
#include "krylov/krylov.h"
#include "tensor/dense.h"
#include "tensor/vector.h"

#include <math.h>
#include <omp.h>

/* The most by which one cycle aims to cut the residual: early cycles then run at a low rank. */
static const double cycle_gain = 1e-3;

/* Of the ratio between the fastest and the slowest rate of the system. */
static const double single_precision_limit = 2e6;

enum { PATIENCE = 3 };

/* The system projected on one basis, and the solution in it. */
typedef struct {
    kh_pool pool;
    size_t rank;
    kh_time_basis basis; /* E */
    double *y;           /* [rank][N_s] */
    kh_action action;
} stage;

/* The whole system's residual, as Q times a few slabs; Q has orthonormal columns. */
typedef struct {
    size_t rank;
    double *q;     /* [rank][n_t] */
    double *slabs; /* [rank][N_s] */
    double norm;   /* relative */
} residual;

typedef struct {
    kh_pool pool;
    const kh_system *system;
    kh_report *report;
    double *history;
    size_t n_t, size;
    kh_time_modes modes;
    kh_space_basis space;
    const double **scale; /* [n_t], all the same; or NULL */
    stage now;
    residual left;
    kh_pool work; /* holds that residual and the vectors of a cycle in turn */
    size_t
        half_work;  /* doubles for the directions of the largest cycle, and as many for its basis */
    double caution; /* the modes kept are those more important than this times the goal */
    size_t stalls;  /* cycles that ran out of steps with little gain; each doubles the length */
    int fruitless;  /* cycles in a row after which the true residual did not follow */
} solver;

static void release(solver *s) {
    kh_pool_release(&s->work);
    kh_pool_release(&s->now.pool);
    kh_pool_release(&s->pool);
}

static kh_status recycle_work(solver *s, kh_error *error) {
    return kh_pool_recycle(&s->work, 2 * s->half_work * sizeof(double), error);
}

static kh_status slabs_of(kh_pool *pool, const solver *s, size_t count, const double *array,
                          const double ***out, kh_error *error) {
    KH_NEW(pool, *out, count);
    for (size_t i = 0; i < count; i++) (*out)[i] = array + i * s->size;
    return KH_OK;
}

/* The coordinates in `basis` of times (x) slabs: out = (E^T times) slabs. */
static kh_status project(const solver *s, const stage *onto, size_t count, const double *times,
                         const double *const *slabs, double *out, kh_error *error) {
    KH_SCRATCH(scratch);
    double *weights;
    KH_NEW(&scratch, weights, onto->rank * count);
    kh_multiply_transposed(onto->rank, count, s->n_t, onto->basis.vectors, times, weights);
    return kh_mix(s->size, count, slabs, onto->rank, weights, 0, out, error);
}

/* The residual is [F_t, W_t E, M_t E] times [F_s; -Y M_s; -Y K_s]. With the time part as Q R, the
 * operator applies R, and the large terms cancel before anything is squared. */
static kh_status measure_residual(solver *s, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_system *system = s->system;
    const size_t k = system->rhs.rank, r = s->now.rank, n = s->n_t;
    residual *left = &s->left;
    left->rank = kh_min(n, k + 2 * r);
    double *triangle;
    kh_sparse time[2];
    kh_operator *op;
    KH_TRY(recycle_work(s, error));
    KH_NEW(&s->work, left->q, (k + 2 * r) * n);
    KH_NEW(&s->work, left->slabs, left->rank * s->size);
    for (size_t j = 0; j < k; j++) kh_update(n, left->q + j * n, 0, 1, system->rhs.time[j]);
    for (size_t m = 0; m < 2; m++)
        kh_sparse_multiply(&system->time[m], -1, r, s->now.basis.vectors,
                           left->q + (k + m * r) * n);
    KH_TRY(kh_qr(&scratch, n, k + 2 * r, left->q, &triangle, error));
    if (r > 0) {
        const double start = omp_get_wtime();
        for (size_t m = 0; m < 2; m++)
            KH_TRY(kh_sparse_from_dense(&scratch, left->rank, r,
                                        triangle + (k + m * r) * left->rank, &time[m], error));
        KH_TRY(kh_operator_create(&scratch, &system->spatial, 2, time, &op, error));
        kh_operator_apply(op, s->now.y, left->slabs);
        s->report->operator_s += omp_get_wtime() - start;
    }
    KH_TRY(kh_factored_mix(&system->rhs, left->rank, triangle, r > 0, left->slabs, error));
    left->norm = sqrt(kh_dot(left->rank * s->size, left->slabs, left->slabs)) / s->modes.rhs_norm;
    s->history[s->report->iterations] = left->norm;
    return KH_OK;
}

static kh_status set_up_stage(const solver *s, stage *next, kh_error *error) {
    kh_pool *pool = &next->pool;
    const size_t r = next->rank;
    double *delta, *identity;
    kh_sparse time[2];

    KH_TRY(kh_time_modes_basis(pool, &s->modes, r, &next->basis, error));
    KH_TRY(kh_arrowhead_matrix(pool, &next->basis.delta, &delta, error));
    KH_NEW(pool, identity, r * r);
    for (size_t i = 0; i < r; i++) identity[i + i * r] = 1;
    KH_TRY(kh_sparse_from_dense(pool, r, r, delta, &time[KH_MASS], error));
    KH_TRY(kh_sparse_from_dense(pool, r, r, identity, &time[KH_STIFFNESS], error));
    KH_TRY(kh_action_create(pool, s->system, time, s->report, &next->action, error));
    return kh_fastdiag_compose(pool, &s->space, &(kh_time_basis){next->basis.delta, NULL}, s->scale,
                               NULL, &next->action.fastdiag, error);
}

static kh_status carry_over(const solver *s, const stage *old, stage *next, kh_error *error) {
    KH_SCRATCH(scratch);
    double *weighted;
    const double **slabs;
    KH_NEW(&next->pool, next->y, next->rank * s->size);
    KH_NEW(&scratch, weighted, old->rank * s->n_t);
    KH_TRY(slabs_of(&scratch, s, old->rank, old->y, &slabs, error));
    kh_sparse_multiply(s->modes.m, 1, old->rank, old->basis.vectors, weighted);
    return old->rank ? project(s, next, old->rank, weighted, slabs, next->y, error) : KH_OK;
}

/* The steps of a cycle that the budget allows at a rank. */
static size_t affordable_steps(const solver *s, size_t rank) {
    const size_t vectors =
        kh_vectors_within_budget(&s->system->footprint, &s->system->options, rank);
    return vectors < 2 ? 0 : (vectors - 2) / 2;
}

static kh_status widen(solver *s, size_t rank, kh_error *error) {
    if (rank <= s->now.rank) return KH_OK;
    const kh_footprint *footprint = &s->system->footprint;
    if (affordable_steps(s, rank) < KH_SHORTEST_CYCLE)
        return kh_fail(
            error, KH_NO_MEMORY,
            "the solution has rank %zu in time and needs about %.3g GiB of memory, more than the "
            "budget",
            rank,
            (footprint->resident + (2 * KH_SHORTEST_CYCLE + 2) * (double)rank * footprint->slab) /
                KH_GIB);
    stage old = s->now;
    s->now = (stage){.rank = rank};
    const double start = omp_get_wtime();
    kh_status status = set_up_stage(s, &s->now, error);
    s->report->setup_s += omp_get_wtime() - start;
    if (status == KH_OK) status = carry_over(s, &old, &s->now, error);
    kh_pool_release(&old.pool);
    return status;
}

/* ---- One cycle of flexible GMRES ------------------------------------------------------------- */

typedef struct {
    kh_action *action;
    kh_basis basis;
    kh_pool *work;       /* lent to the basis */
    double **directions; /* the preconditioned basis vectors, kept since rounding makes P vary */
    size_t taken;
} cycle;

static void release_cycle(cycle *c) {
    if (c->work) *c->work = kh_pool_take(&c->basis.later);
    kh_basis_release(&c->basis);
}

static void apply_flexibly(void *context, const double *x, double *y) {
    cycle *c = context;
    double *direction = c->directions[c->taken++];
    kh_action_precondition(c->action, x, direction);
    kh_action_apply(c->action, direction, y);
}

static kh_status run_cycle(solver *s, kh_iteration *iteration, kh_error *error) {
    KH_SCRATCH(scratch);
    const size_t steps = (size_t)iteration->max_iterations, length = s->now.rank * s->size;
    cycle c __attribute__((cleanup(release_cycle))) = {.action = &s->now.action};
    const double **slabs;
    double *weights;
    KH_TRY(kh_basis_create(length, steps + 1, steps + 1, NULL, &c.basis, error));
    KH_TRY(kh_basis_grow(&c.basis, error));
    KH_TRY(slabs_of(&scratch, s, s->left.rank, s->left.slabs, &slabs, error));
    KH_TRY(project(s, &s->now, s->left.rank, s->left.q, slabs, c.basis.vectors[0], error));

    s->half_work = kh_max(s->half_work, steps * length);
    KH_TRY(recycle_work(s, error));
    c.work = &s->work;
    c.basis.later = kh_pool_take(c.work);
    KH_NEW(&scratch, weights, steps);
    KH_NEW(&scratch, c.directions, steps);
    KH_NEW(&c.basis.later, c.directions[0], s->half_work);
    for (size_t i = 1; i < steps; i++) c.directions[i] = c.directions[i - 1] + length;
    KH_TRY(kh_gmres(&(kh_linear){&c, apply_flexibly, NULL, NULL}, &c.basis, iteration, weights,
                    error));
    kh_combine(length, s->now.y, 1, c.taken, weights, (const double *const *)c.directions);
    return KH_OK;
}

/* ---- The outer loop -------------------------------------------------------------------------- */

/* A little below the tolerance, since a cycle's own measure of the residual is not the true one. */
static double final_goal(const solver *s) { return 0.7 * s->system->options.tolerance; }

/* Divides what remains to be gained evenly among the fewest cycles. */
static double next_goal(const solver *s) {
    const double remaining = final_goal(s) / s->left.norm;
    const double cycles = s->modes.count > 0 ? ceil(log(remaining) / log(cycle_gain)) : 1;
    return s->left.norm * pow(remaining, 1 / cycles);
}

static size_t cycle_length(const solver *s, size_t rank) {
    const size_t preferred = kh_preferred_cycle((double)rank * s->system->footprint.slab);
    const size_t steps = kh_min(preferred << kh_min(s->stalls, 4), affordable_steps(s, rank));
    return kh_min(steps, (size_t)(s->system->options.max_iterations - s->report->iterations));
}

/* What the projected system did not foresee lies outside the basis, or is rounding. The first mode
 * that was left out then shows how much residual a unit of importance costs. */
static void learn(solver *s, double before, double foreseen) {
    const double after = s->left.norm;
    const bool missed = after > 1.25 * foreseen, can_widen = s->now.rank < s->modes.count;
    if (missed && can_widen)
        s->caution = fmin(s->caution, s->modes.importance[s->now.rank] / (2 * after));
    s->fruitless = missed && after > 0.7 * before ? s->fruitless + 1 : 0;
}

static kh_status advance(solver *s, kh_error *error) {
    const double before = s->left.norm, goal = fmin(next_goal(s), before / 4);
    /* Before giving up, all time functions are tried, if they fit. */
    const bool last_try =
        s->fruitless == PATIENCE - 1 && affordable_steps(s, s->n_t) >= KH_SHORTEST_CYCLE;
    KH_TRY(widen(s, last_try ? s->n_t : kh_time_modes_needed(&s->modes, s->caution * goal), error));
    double *history = s->history + s->report->iterations;
    kh_iteration iteration = {
        goal / before, (int)cycle_length(s, s->now.rank), history, 0, false, 0};
    KH_TRY(run_cycle(s, &iteration, error));
    for (int i = 0; i <= iteration.iterations; i++) history[i] *= before;
    const double expected = history[iteration.iterations];
    if (!iteration.converged && expected > before / 10) s->stalls++;
    s->report->iterations += iteration.iterations;
    s->report->orthogonalization_s += iteration.orthogonalization_s;
    KH_TRY(measure_residual(s, error));
    learn(s, before, fmax(expected, goal));
    return KH_OK;
}

/* Where rounding sets the floor, neither more steps nor more modes help. */
static bool goes_on(const solver *s) {
    const kh_options *options = &s->system->options;
    return s->left.norm > options->tolerance && s->report->iterations < options->max_iterations &&
           s->fruitless < PATIENCE;
}

/* One diagonal scaling serves all slabs: that for a time function one element long. */
static kh_status set_up_scaling(solver *s, const kh_model *model, kh_error *error) {
    KH_SCRATCH(scratch);
    const double entries[2] = {(double)s->n_t, s->modes.duration};
    kh_sparse time[2];
    const double *const *scale;
    for (int m = 0; m < 2; m++)
        KH_TRY(kh_sparse_from_dense(&scratch, 1, 1, &entries[m], &time[m], error));
    KH_TRY(kh_model_scaling(&s->pool, s->system, model, time, (kh_range){0, 1}, &scale, error));
    if (!scale) return KH_OK;
    KH_NEW(&s->pool, s->scale, s->n_t);
    for (size_t i = 0; i < s->n_t; i++) s->scale[i] = scale[0];
    return KH_OK;
}

static kh_status set_up(solver *s, kh_error *error) {
    KH_SCRATCH(scratch);
    const kh_system *system = s->system;
    kh_model model;
    KH_TRY(kh_time_modes_create(&s->pool, system->time, &system->rhs, system->options.tolerance,
                                &s->modes, error));
    const size_t rank = kh_time_modes_needed(&s->modes, s->caution * final_goal(s));
    s->half_work = cycle_length(s, rank) * rank * s->size;
    KH_TRY(kh_model_create(&scratch, system, &model, error));
    KH_TRY(set_up_scaling(s, &model, error));
    KH_TRY(kh_factor_space(&s->pool, model.pencils, model.dimension, &s->space, error));

    /* The operator magnifies the rounding in a direction by as much as it is ill-conditioned. */
    const double *lambda = s->space.lambda;
    if (lambda[s->size - 1] > single_precision_limit * (lambda[0] + 1 / s->modes.duration))
        return KH_OK;
    KH_TRY(kh_transform_round(&s->pool, &s->space.forward, error));
    return kh_transform_round(&s->pool, &s->space.backward, error);
}

kh_status kh_solve_compressed(const kh_system *system, kh_solution *solution, kh_error *error) {
    const kh_options *options = &system->options;
    kh_report *report = &solution->report;
    solver s __attribute__((cleanup(release))) = {.system = system,
                                                  .report = report,
                                                  .history = solution->history,
                                                  .n_t = system->d.n_t,
                                                  .size = system->d.interior.size,
                                                  .caution = 1.5};
    const double start = omp_get_wtime();
    KH_TRY(set_up(&s, error));
    report->setup_s = omp_get_wtime() - start;
    if (s.modes.rhs_norm > 0) KH_TRY(measure_residual(&s, error));
    while (goes_on(&s)) KH_TRY(advance(&s, error));
    report->solve_s = omp_get_wtime() - start;
    report->residual = s.left.norm;
    report->converged = s.left.norm <= options->tolerance;
    report->rank = (int)s.now.rank;

    const double **slabs;
    kh_pool_release(&s.work);
    KH_TRY(slabs_of(&s.pool, &s, s.now.rank, s.now.y, &slabs, error));
    return kh_solution_fill(solution, system, s.now.rank, s.now.basis.vectors, 0, slabs, error);
}
