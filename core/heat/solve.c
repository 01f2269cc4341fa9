/* The paper's two solvers, and the way in to all three. */
#include "heat/action.h"
#include "heat/compressed.h"
#include "heat/preconditioner.h"
#include "heat/solution.h"
#include "krylov/krylov.h"
#include "support/team.h"
#include "tensor/vector.h"

#include <math.h>
#include <omp.h>

typedef struct {
    kh_pool pool;
    const kh_system *system;
    kh_action action;
    kh_basis basis; /* its first vector ends as the solution */
    kh_iteration iteration;
    double *weights;
    double rhs_square;
} solver;

static void release(solver *s) {
    kh_basis_release(&s->basis);
    kh_pool_release(&s->pool);
}

static kh_status set_up(solver *s, kh_report *report, kh_error *error) {
    const kh_system *system = s->system;
    const kh_options *options = &system->options;
    const size_t steps = (size_t)options->max_iterations, ranks = kh_team_size(options->team);
    const size_t slots =
        kh_vectors_within_budget(&system->footprint, options, kh_ceil_div(system->d.n_t, ranks));
    const double start = omp_get_wtime();
    kh_fastdiag *fastdiag;
    KH_TRY(kh_preconditioner_create(&s->pool, system, &fastdiag, error));
    report->setup_s = omp_get_wtime() - start;
    KH_TRY(kh_action_create(&s->pool, system, system->time, report, &s->action, error));
    s->action.fastdiag = fastdiag;
    KH_NEW(&s->pool, s->weights, steps);
    KH_TRY(kh_basis_create(kh_system_length(system), steps + 2, slots, options->scratch, &s->basis,
                           error));
    KH_TRY(kh_basis_grow(&s->basis, error));
    KH_TRY(kh_factored_expand(&system->rhs, 0, s->basis.vectors[0], error));
    s->rhs_square = kh_dot(s->basis.length, s->basis.vectors[0], s->basis.vectors[0]);
    return KH_OK;
}

static void apply_preconditioned(void *action, const double *x, double *y) {
    kh_action_apply(action, x, y);
    kh_action_precondition(action, y, y);
}

static kh_status iterate_gmres(solver *s, kh_error *error) {
    const kh_linear linear = {&s->action, apply_preconditioned, NULL, s->action.team};
    double *first = s->basis.vectors[0];
    kh_action_precondition(&s->action, first, first);
    KH_TRY(kh_gmres(&linear, &s->basis, &s->iteration, s->weights, error));
    const size_t used = kh_max((size_t)s->iteration.iterations, 1);
    KH_AGREE(linear.team,
             kh_basis_combine(&s->basis, 1, used, s->weights, s->weights[0], first, error));
    return KH_OK;
}

static kh_status iterate_cg(solver *s, kh_error *error) {
    const kh_linear linear = {&s->action, kh_action_apply, kh_action_precondition, s->action.team};
    KH_AGREE(linear.team, kh_basis_grow(&s->basis, error));
    double *x = s->basis.vectors[0], *b = s->basis.vectors[1];
    kh_update(s->basis.length, b, 0, 1, x);
    return kh_cg(&linear, s->basis.length, b, x, &s->iteration, error);
}

/* Keeps the solution alone, so that what follows needs no more memory than the iteration did. */
static kh_status true_residual(solver *s, kh_report *report, kh_error *error) {
    const kh_team *team = s->action.team;
    const double operator_s = report->operator_s;
    KH_AGREE(team, s->basis.count > 1 ? KH_OK : kh_basis_grow(&s->basis, error));
    double *r = s->basis.vectors[s->basis.count - 1];
    kh_action_apply(&s->action, s->basis.vectors[0], r);
    report->operator_s = operator_s;
    KH_AGREE(team, kh_factored_expand(&s->system->rhs, -1, r, error));
    double squares[2] = {kh_dot(s->basis.length, r, r), s->rhs_square};
    kh_team_sum(team, squares, 2);
    report->residual = squares[1] == 0 ? 0 : sqrt(squares[0] / squares[1]);
    kh_basis_keep_first(&s->basis);
    return KH_OK;
}

static kh_status solve_in_full(const kh_system *system, kh_solution *solution, kh_error *error) {
    const kh_options *options = &system->options;
    kh_report *report = &solution->report;
    solver s __attribute__((cleanup(release))) = {
        .system = system,
        .basis = {.file = -1},
        .iteration = {options->tolerance, options->max_iterations, solution->history, 0, false, 0}};
    const double start = omp_get_wtime();
    KH_AGREE(options->team, set_up(&s, report, error));
    KH_TRY(options->method == KH_GMRES ? iterate_gmres(&s, error) : iterate_cg(&s, error));
    report->solve_s = omp_get_wtime() - start;
    report->iterations = s.iteration.iterations;
    report->orthogonalization_s = s.iteration.orthogonalization_s;
    KH_TRY(true_residual(&s, report, error));
    report->converged = s.iteration.converged && report->residual < 1;
    return kh_solution_fill(solution, system, s.action.reached.count, NULL, s.action.reached.begin,
                            s.action.slabs, error);
}

kh_status kh_system_solve(const kh_system *system, kh_solution **out, kh_error *error) {
    const kh_team *team = system->options.team;
    kh_status status = kh_team_agree(team, kh_solution_create(system, out, error), error);
    if (status == KH_OK)
        status = system->options.method == KH_COMPRESSED ? kh_solve_compressed(system, *out, error)
                                                         : solve_in_full(system, *out, error);
    status = kh_team_agree(team, status, error);
    if (status == KH_OK) return KH_OK;
    kh_solution_destroy(*out);
    *out = NULL;
    return status;
}

kh_status kh_solve(const kh_problem *problem, const kh_options *options, kh_solution **out,
                   kh_error *error) {
    kh_system *system;
    *out = NULL;
    KH_TRY(kh_system_create(problem, options, &system, error));
    const kh_status status = kh_system_solve(system, out, error);
    kh_system_destroy(system);
    return status;
}
