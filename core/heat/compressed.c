#include "heat/compressed.h"

#include "heat/reduced.h"

#include <math.h>
#include <omp.h>

/* The most by which one cycle aims to cut the residual: early cycles then run at a low rank, and
 * none needs many vectors. */
static const double cycle_gain = 1e-3;

enum { PATIENCE = 3 }; /* fruitless cycles, after which rounding is taken to have set a floor */

typedef struct {
    kh_reduced *reduced;
    const kh_system *system;
    kh_report *report; /* its residual is the latest */
    double *history;
    double caution; /* the modes kept are those more important than this times the goal */
    size_t stalls;  /* cycles that ran out of steps with little gain; each doubles the length */
    int fruitless;  /* cycles in a row after which the true residual did not follow */
} plan;

/* A little below the tolerance, since a cycle's own measure of the residual is not the true one. */
static double final_goal(const plan *p) { return 0.7 * p->system->options.tolerance; }

/* Divides what remains to be gained evenly among the fewest cycles. */
static double next_goal(const plan *p) {
    const double residual = p->report->residual, remaining = final_goal(p) / residual;
    const double cycles = p->reduced->direct ? 1 : ceil(log(remaining) / log(cycle_gain));
    return residual * fmin(pow(remaining, 1 / cycles), 0.25);
}

static size_t rank_for(const plan *p, double goal) {
    return kh_max(kh_time_modes_needed(&p->reduced->modes, p->caution * goal),
                  p->reduced->now.rank);
}

/* The solution and the first basis vector will grow to the final rank, so they keep their room. */
static size_t affordable_steps(const plan *p, size_t rank) {
    const size_t slabs = kh_vectors_within_budget(&p->system->footprint, &p->system->options, 1);
    const size_t kept = 2 * kh_max(rank, rank_for(p, final_goal(p)));
    return (slabs - kh_min(slabs, kept)) / (2 * rank);
}

static size_t cycle_length(const plan *p, size_t rank) {
    const size_t preferred = kh_preferred_cycle((double)rank * p->system->footprint.slab);
    const size_t steps = kh_min(preferred << kh_min(p->stalls, 4), affordable_steps(p, rank));
    return kh_min(steps, (size_t)(p->system->options.max_iterations - p->report->iterations));
}

static kh_status check_budget(const plan *p, size_t rank, kh_error *error) {
    const kh_footprint *footprint = &p->system->footprint;
    if (affordable_steps(p, rank) >= KH_SHORTEST_CYCLE) return KH_OK;
    const double bytes =
        footprint->resident + (2 * KH_SHORTEST_CYCLE + 2) * (double)rank * footprint->slab;
    return kh_fail(error, KH_NO_MEMORY,
                   "the solution has rank %zu in time and needs about %.3g GiB of memory, but the "
                   "budget is %.3g GiB",
                   rank, bytes / KH_GIB, (double)p->system->options.memory / KH_GIB);
}

static kh_status measure(const plan *p, kh_error *error) {
    KH_TRY(kh_reduced_measure(p->reduced, &p->report->residual, error));
    p->history[p->report->iterations] = p->report->residual;
    return KH_OK;
}

/* What the projected system did not foresee lies outside the basis, or is rounding. The first mode
 * that was left out then shows how much residual a unit of importance costs. */
static void learn(plan *p, double before, double foreseen) {
    const kh_time_modes *modes = &p->reduced->modes;
    const size_t rank = p->reduced->now.rank;
    const double after = p->report->residual;
    const bool missed = after > 1.25 * foreseen;
    if (missed && rank < modes->count)
        p->caution = fmin(p->caution, modes->importance[rank] / (2 * after));
    p->fruitless = missed && after > 0.7 * before ? p->fruitless + 1 : 0;
}

static kh_status run_cycle(plan *p, kh_error *error) {
    const size_t n_t = p->reduced->n_t;
    const double before = p->report->residual, goal = next_goal(p);
    /* Before giving up, all time functions are tried, if they fit. */
    const bool last_try =
        p->fruitless == PATIENCE - 1 && affordable_steps(p, n_t) >= KH_SHORTEST_CYCLE;
    const size_t rank = last_try ? n_t : rank_for(p, goal);
    KH_TRY(check_budget(p, kh_max(rank, rank_for(p, final_goal(p))), error));
    if (rank > p->reduced->now.rank) KH_TRY(kh_reduced_widen(p->reduced, rank, error));

    double *history = p->history + p->report->iterations;
    kh_iteration iteration = {goal / before, (int)cycle_length(p, rank), history, 0, false, 0};
    KH_TRY(kh_reduced_improve(p->reduced, &iteration, error));
    for (int i = 0; i <= iteration.iterations; i++) history[i] *= before;
    const double expected = history[iteration.iterations];
    if (!iteration.converged && expected > before / 10) p->stalls++;
    p->report->iterations += iteration.iterations;
    p->report->orthogonalization_s += iteration.orthogonalization_s;
    KH_TRY(measure(p, error));
    learn(p, before, fmax(expected, goal));
    return KH_OK;
}

kh_status kh_solve_compressed(const kh_system *system, kh_solution *solution, kh_error *error) {
    const kh_options *options = &system->options;
    const double start = omp_get_wtime();
    kh_report *report = &solution->report;
    kh_reduced reduced __attribute__((cleanup(kh_reduced_release)));
    KH_TRY(kh_reduced_create(system, report, &reduced, error));
    report->setup_s = omp_get_wtime() - start;

    plan p = {.reduced = &reduced,
              .system = system,
              .report = report,
              .history = solution->history,
              .caution = 1.5};
    const size_t final_rank = rank_for(&p, final_goal(&p));
    reduced.half_work = cycle_length(&p, final_rank) * final_rank * reduced.size;
    if (system->rhs.rank > 0) KH_TRY(measure(&p, error));
    while (report->residual > options->tolerance && report->iterations < options->max_iterations &&
           p.fruitless < PATIENCE)
        KH_TRY(run_cycle(&p, error));
    report->solve_s = omp_get_wtime() - start;
    report->converged = report->residual <= options->tolerance;
    report->rank = (int)reduced.now.rank;
    return kh_reduced_finish(&reduced, solution, error);
}
