#include "adapt/refine.h"

#include "adapt/first_mesh.h"
#include "adapt/horizon.h"
#include "adapt/remesh.h"
#include "solve/march.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* The work that a refinement may spend, in flops: for the default accuracy, and for one that was
 * asked for. One core does the first in about half a minute. */
static const double default_work = 4e11, requested_work = 6e12;

/* Work grows with this power of the unknowns, for the transforms and bands grow with them. */
static const double work_exponent = 1.25;

/* How much shorter the richer mesh's elements are, and how many times the difference its error can
 * be. Where a material jumps inside elements, the error falls only as fast as their size. */
typedef struct {
    double ratio, safety;
} regime;
static const regime when_smooth = {1.25, 1}, when_oblique = {2, 2};

/* The indicators aim at this share of the accuracy. A mesh is tried once they come so near. */
static const double aim_margin = 0.8, near_enough = 2;

/* Where they measure the gain, the poorer mesh aims at so many times the accuracy instead, but at
 * no more than an error that they can still see. The richer aims at a share of the accuracy, with
 * elements that are shorter by at least this ratio. */
static const double poorer_excess = 3, laxest_poorer = 2e-3, richer_share = 0.4, least_ratio = 1.15;

/* After a trial that missed they aim at this share, for one that misses again costs the most. */
static const double margin_after_miss = 0.5;

/* A miss by no more than this factor is narrow. */
static const double narrow_miss = 20;

/* The solver's tolerance is this share of the accuracy, or for an answer the user's if less. */
static const double algebraic_share = 1e-3;

/* It is laxer on the way to the first trial, and never stricter than this on the first mesh. */
static const double lax_share = 1e-2, first_tolerance = 1e-8;

/* The modes of a box are cut off at this share of the accuracy. The richer mesh keeps more of them,
 * so that the difference shows what they lack, and so does the next trial. */
static const double first_cutoff = 0.1, richer_cutoff = 0.05;

/* Where the indicators measure what the richer mesh gains, its error is taken for so many times
 * what they say, and for no less than this share of the difference. They explain a difference of up
 * to so many times their own size. */
static const double gain_safety = 2.5, least_remaining = 0.1, explaining = 2;

/* An estimate that does not fall below this share of the best has not improved. */
static const double improvement = 0.8;

static const char *const solver_limit = "what the solver converges on";

enum {
    MOST_GUIDED_ROUNDS = 10, /* in a row, before a mesh is tried anyway */
    GROWING_ROUNDS = 3,      /* after which elements only shrink, so that the rounds end */
    MOST_TRIALS = 24,
    PATIENCE = 3 /* trials without improvement */
};

typedef struct {
    kh_pool pool;
    kh_physics *physics;
    kh_options options;
    regime regime;
    bool measures_gain; /* which takes a linear problem whose materials follow the mesh */
    kh_mesh first, mesh;
    kh_answer guided,
        *best;         /* the latest that followed the indicators, and the best of the trials */
    kh_answer *poorer; /* one of those; each has no trajectory until there is one */
    kh_indicators indicators;
    double demand; /* in degrees; NaN until a trial has calibrated it */
    double cutoff; /* of a box's modes on the poorer mesh */
    double gain;   /* that the richer mesh is laid for */
    double work_left;
    kh_report spent;
    int rounds, remeshings;
    const char *limit; /* what ended the search short of the accuracy, or NULL */
} refinement;

static void release(refinement *r) {
    kh_answer_release(&r->guided);
    kh_pool_release(&r->pool);
}

static bool has_best(const refinement *r) { return r->best->trajectory.physics; }

static bool has_stalled(const kh_answer *answer) {
    return !answer->trajectory.report.converged && !answer->trajectory.breakdown;
}

/* A laxer solve can only widen the difference from the richer, so it is tried until a trial misses.
 */
static double poorer_tolerance(const refinement *r) {
    const double aim = kh_aim_of(r->physics->model);
    if (has_best(r) || !r->measures_gain) return algebraic_share * aim;
    return fmax(lax_share * aim, r->remeshings == 0 ? first_tolerance : 0);
}

/* The earlier answer may be empty. */
static kh_status solve_on(refinement *r, const kh_mesh *mesh, const kh_answer *earlier,
                          kh_answer *out, kh_error *error) {
    const kh_model *model = r->physics->model;
    kh_trajectory *trajectory = &out->trajectory;
    kh_options options = r->options;
    const bool is_poorer = out == &r->guided;
    const kh_hints hints = {.earlier = earlier->trajectory.count ? &earlier->trajectory : NULL,
                            .cutoff = r->cutoff * (is_poorer ? 1 : richer_cutoff)};
    options.tolerance = is_poorer ? poorer_tolerance(r)
                                  : fmin(algebraic_share * kh_aim_of(model), options.tolerance);
    out->estimate = NAN;
    KH_TRY(kh_march(r->physics, mesh, &options, hints, trajectory, error));
    KH_TRY(kh_team_max(r->options.team, &trajectory->work, 1, error));
    r->work_left -= trajectory->work;
    kh_move_times(&trajectory->report, &r->spent);
    if (model->progress)
        model->progress(++r->rounds, trajectory->report.dofs, has_best(r) ? r->best->estimate : NAN,
                        model->progress_context);
    KH_AGREE(r->options.team, kh_answer_read(out, error));
    return KH_OK;
}

/* ---- What a mesh would cost ------------------------------------------------------------------ */

static double size_of(const kh_mesh *mesh) {
    return kh_slab_functions(mesh) * (double)kh_division_functions(&mesh->axis[KH_T]);
}

/* From the latest solve, which was on a mesh of the same degree or of one less. */
static double work_on(const refinement *r, const kh_mesh *mesh) {
    const kh_trajectory *known = &r->poorer->trajectory;
    double work = known->work * pow(size_of(mesh) / size_of(&known->mesh), work_exponent);
    for (int axis = 0; axis < KH_MAX_DIMENSION; axis++)
        work *= (mesh->axis[axis].degree + 1.0) / (known->mesh.axis[axis].degree + 1.0);
    return work;
}

/* Sets *obstacle to what stands in the way of solving on a mesh and then on a richer, or to NULL.
 * Before the first solve the work is unknown. */
static void judge_pair(const refinement *r, const kh_mesh *mesh, const kh_mesh *richer,
                       const char **obstacle) {
    const bool is_first = !r->poorer->trajectory.physics;
    const bool separated = is_first || r->poorer->trajectory.report.separated;
    const kh_footprint footprint = kh_footprint_of(r->physics, richer, &r->options, separated);
    const double kept = (double)sizeof(double) *
                        (size_of(mesh) + (has_best(r) ? size_of(&r->best->trajectory.mesh) : 0));
    double too_large = r->options.memory > 0 && footprint.least + kept > (double)r->options.memory;
    kh_team_sum(r->options.team, &too_large, 1);
    *obstacle = NULL;
    if (!is_first && work_on(r, mesh) + work_on(r, richer) > r->work_left)
        *obstacle = "the limit on work";
    if (too_large > 0) *obstacle = "the memory budget";
}

static kh_enrichment plain_enrichment(const refinement *r) {
    return (kh_enrichment){.ratio = r->regime.ratio, .raises_degree = true};
}

/* The same for a mesh and its plain enrichment. */
static kh_status find_obstacle(const refinement *r, const kh_mesh *mesh, const char **obstacle,
                               kh_error *error) {
    KH_LOCAL_POOL(local);
    kh_mesh richer;
    KH_TRY(kh_richer_mesh(&local, mesh, plain_enrichment(r), &richer, error));
    judge_pair(r, mesh, &richer, obstacle);
    return KH_OK;
}

/* ---- The search ------------------------------------------------------------------------------ */

/* For a laxer accuracy if it must, so that there is an answer to give. */
static kh_status lay_first_mesh(refinement *r, const kh_mesh *wanted, kh_error *error) {
    static const double relaxing = 10;
    const char *obstacle = NULL;
    double aim = kh_aim_of(r->physics->model);
    do {
        KH_AGREE(r->options.team,
                 kh_first_mesh(&r->pool, r->physics, wanted, aim, &r->first, error));
        KH_TRY(find_obstacle(r, &r->first, &obstacle, error));
        aim *= relaxing;
    } while (obstacle && aim < 1);
    r->mesh = r->first;
    return KH_OK;
}

/* No indicator speaks for the flows. */
static bool counts_on_gain(const refinement *r) {
    return r->measures_gain && r->physics->model->flow_count == 0;
}

static double demand_of(const refinement *r) {
    const double aim = kh_aim_of(r->physics->model);
    if (!isnan(r->demand)) return r->demand;
    const double excess = counts_on_gain(r) ? fmin(poorer_excess, laxest_poorer / aim) : 0;
    return fmax(excess, aim_margin) * aim * r->indicators.range;
}

/* Lays the mesh anew, for a laxer demand if it must. Sets *changed unless nothing finer fits. */
static kh_status adapt(refinement *r, bool *changed, kh_error *error) {
    static const double relaxing = 1.5;
    const kh_mesh *old = &r->poorer->trajectory.mesh;
    const bool may_grow = !has_best(r) && r->remeshings < GROWING_ROUNDS;
    kh_remeshing remeshing = {.indicators = &r->indicators,
                              .demand = demand_of(r),
                              .finds_singular_ends = r->remeshings++ > 0,
                              .ceiling = may_grow ? &r->first : NULL};
    *changed = false;
    for (; remeshing.demand < r->indicators.total; remeshing.demand *= relaxing) {
        KH_LOCAL_POOL(attempt);
        const char *obstacle;
        kh_mesh mesh;
        KH_TRY(kh_adapted_mesh(&attempt, old, &remeshing, &mesh, error));
        KH_TRY(find_obstacle(r, &mesh, &obstacle, error));
        if (obstacle) r->limit = obstacle;
        if (obstacle && remeshing.demand > 0) continue;
        kh_pool_adopt(&r->pool, &attempt);
        r->mesh = mesh;
        *changed = !obstacle;
        break;
    }
    return KH_OK;
}

/* A symmetry can hide an error from the indicators, and then only refining everywhere helps. They
 * are taken for blind if they are so many times too low: after a trial that gained, and after one
 * that did not. After two such trials they are so in any case. */
static bool indicators_are_blind(const refinement *r, int fruitless) {
    static const double too_low[PATIENCE] = {1000, 4, 0};
    const double error = r->best->estimate * r->indicators.range;
    return fruitless == PATIENCE || too_low[fruitless] * r->indicators.total <= error;
}

static kh_status refine_everywhere(refinement *r, bool *changed, kh_error *error) {
    static const kh_enrichment finer = {.ratio = 1.5};
    KH_TRY(kh_richer_mesh(&r->pool, &r->poorer->trajectory.mesh, finer, &r->mesh, error));
    KH_TRY(find_obstacle(r, &r->mesh, &r->limit, error));
    *changed = !r->limit;
    r->demand = INFINITY; /* so that the mesh is tried as it is */
    return KH_OK;
}

/* A nonlinear problem may have no solution at all on a coarse mesh, though it has on a finer. */
static kh_status solve_or_enrich(refinement *r, kh_error *error) {
    enum { MOST_ENRICHMENTS = 2 };
    static const kh_enrichment doubling = {.ratio = 2, .raises_degree = true};
    static const double share_of_work = 0.1;
    for (int enrichments = 0;; enrichments++) {
        kh_answer earlier __attribute__((cleanup(kh_answer_release))) = r->guided;
        r->guided = (kh_answer){0};
        r->poorer = &r->guided;
        const kh_status status =
            solve_on(r, &r->mesh, has_best(r) ? r->best : &earlier, &r->guided, error);
        if (status != KH_NOT_CONVERGED || !r->physics->nonlinear || enrichments == MOST_ENRICHMENTS)
            return status;
        const kh_mesh failed = r->mesh;
        KH_TRY(kh_richer_mesh(&r->pool, &failed, doubling, &r->mesh, error));
        if (work_on(r, &r->mesh) > share_of_work * r->work_left) return status;
    }
}

static kh_status indicate_poorer(refinement *r, kh_error *error) {
    const kh_trajectory judged = kh_up_to_horizon(&r->poorer->trajectory);
    KH_AGREE(r->options.team, kh_indicate(&r->pool, &judged, KH_TO_REMESH, &r->indicators, error));
    return KH_OK;
}

/* Follows the indicators alone. Where nothing happens, they are rounding. */
static kh_status guide(refinement *r, kh_error *error) {
    const double noise = 1e3 * DBL_EPSILON * fabs(r->physics->offset);
    for (int round = 0;; round++) {
        KH_TRY(solve_or_enrich(r, error));
        KH_TRY(indicate_poorer(r, error));
        bool changed = false;
        if (has_stalled(r->poorer)) r->limit = solver_limit;
        if (r->indicators.total > fmax(near_enough * demand_of(r), noise) &&
            round < MOST_GUIDED_ROUNDS && !r->limit)
            KH_TRY(adapt(r, &changed, error));
        if (!changed) return KH_OK;
    }
}

/* If the richer mesh leaves the share q of the error, its own is q / (1 - q) times the difference.
 * The indicators of both meshes give q. */
static kh_status infer(const refinement *r, const kh_answer *richer, kh_inference *out,
                       kh_error *error) {
    KH_LOCAL_POOL(local);
    kh_indicators indicators;
    const kh_trajectory judged = kh_up_to_horizon(&richer->trajectory);
    KH_TRY(kh_indicate(&local, &judged, KH_TO_TOTAL, &indicators, error));
    *out = (kh_inference){.safety = r->regime.safety, .unseen = indicators.unseen};
    for (int measure = 0; r->measures_gain && measure < KH_MEASURES; measure++) {
        const double q = indicators.parts[measure] / r->indicators.parts[measure];
        out->in[measure].least = counts_on_gain(r) ? indicators.parts[measure] : 0;
        out->in[measure].explained = explaining * r->indicators.parts[measure];
        out->in[measure].remaining =
            q < 1 ? fmin(fmax(gain_safety * q / (1 - q), least_remaining), 1) : 1;
    }
    return KH_OK;
}

static double gain_needed(const refinement *r) {
    const double aim = kh_aim_of(r->physics->model) * r->indicators.range;
    return r->indicators.total / (richer_share * aim);
}

/* Where the indicators measure the gain, the richer mesh is laid to just meet the accuracy. Later
 * trials ask it for the same gain as the first, so that their estimates follow the demand. */
static kh_status lay_richer_mesh(kh_pool *pool, refinement *r, kh_mesh *out, kh_error *error) {
    const kh_mesh *mesh = &r->poorer->trajectory.mesh;
    if (counts_on_gain(r) && !r->limit && isnormal(r->gain)) {
        const char *obstacle;
        const kh_enrichment guided = {.ratio = least_ratio,
                                      .raises_degree = true,
                                      .indicators = &r->indicators,
                                      .demand = r->indicators.total / r->gain};
        KH_TRY(kh_richer_mesh(pool, mesh, guided, out, error));
        judge_pair(r, mesh, out, &obstacle);
        if (!obstacle) return KH_OK;
    }
    return kh_richer_mesh(pool, mesh, plain_enrichment(r), out, error);
}

static void move_answer(kh_answer *from, kh_answer *to) {
    kh_answer_release(to);
    *to = *from;
    *from = (kh_answer){0};
}

static void replace_best(refinement *r, kh_answer *better) {
    if (r->poorer == r->best) {
        move_answer(r->best, &r->guided);
        r->poorer = &r->guided;
    }
    move_answer(better, r->best);
}

/* Solves on the richer mesh, keeps that answer if it is the best, and calibrates the demand. */
static kh_status try_mesh(refinement *r, bool *improved, kh_error *error) {
    KH_LOCAL_POOL(local);
    kh_answer richer __attribute__((cleanup(kh_answer_release))) = {0};
    kh_mesh mesh;
    kh_inference inference;
    KH_TRY(lay_richer_mesh(&local, r, &mesh, error));
    KH_TRY(solve_on(r, &mesh, r->poorer, &richer, error));
    if (has_stalled(&richer)) r->limit = solver_limit;
    if (has_stalled(&richer) && has_best(r)) return KH_OK;
    KH_AGREE(r->options.team, infer(r, &richer, &inference, error));
    KH_AGREE(r->options.team, kh_compare_to_horizon(r->poorer, inference, &richer, error));
    r->demand =
        r->indicators.total * margin_after_miss * kh_aim_of(r->physics->model) / richer.estimate;
    if (r->best->trajectory.breakdown && !richer.trajectory.breakdown)
        r->best->estimate = INFINITY; /* that breakdown was the coarser mesh's */
    *improved = !has_best(r) || richer.estimate < improvement * r->best->estimate;
    if (has_best(r) && !(richer.estimate < r->best->estimate)) return KH_OK;
    replace_best(r, &richer);
    return KH_OK;
}

/* A narrow miss is mostly the poorer mesh's fault. The richer is then good enough to be the poorer
 * of another trial, which thus takes a single solve. */
static kh_status try_beyond_best(refinement *r, bool *improved, kh_error *error) {
    const double miss = r->best->estimate / kh_aim_of(r->physics->model);
    const char *obstacle;
    if (miss <= 1 || miss > narrow_miss || r->limit || !counts_on_gain(r)) return KH_OK;
    KH_TRY(find_obstacle(r, &r->best->trajectory.mesh, &obstacle, error));
    if (obstacle) return KH_OK;
    r->poorer = r->best;
    r->cutoff *= richer_cutoff;
    KH_TRY(indicate_poorer(r, error));
    r->gain = gain_needed(r);
    return try_mesh(r, improved, error);
}

static kh_status search(refinement *r, kh_error *error) {
    for (int trial = 0, fruitless = 0; trial < MOST_TRIALS && fruitless < PATIENCE; trial++) {
        bool improved = false, changed;
        KH_TRY(guide(r, error));
        if (r->limit == solver_limit && has_best(r)) return KH_OK;
        if (trial == 0) r->gain = gain_needed(r);
        KH_TRY(try_mesh(r, &improved, error));
        if (trial == 0) KH_TRY(try_beyond_best(r, &improved, error));
        if (r->best->estimate <= kh_aim_of(r->physics->model) || r->limit) return KH_OK;
        fruitless = improved ? 0 : fruitless + 1;
        r->cutoff *= richer_cutoff;
        KH_TRY(indicators_are_blind(r, fruitless) ? refine_everywhere(r, &changed, error)
                                                  : adapt(r, &changed, error));
        if (!changed) break;
    }
    return KH_OK;
}

static kh_status report_miss(const refinement *r, kh_error *error) {
    const kh_model *model = r->physics->model;
    kh_answer *best = r->best;
    char reason[sizeof error->message];
    if (best->estimate <= kh_aim_of(model)) return KH_OK;
    if (r->limit)
        (void)snprintf(reason, sizeof reason, "a finer mesh would exceed %s", r->limit);
    else
        (void)snprintf(reason, sizeof reason, "%s",
                       "finer meshes do not lower it, as when a reading lies on a jump of the data "
                       "or the accuracy is near rounding");
    if (model->accuracy > 0)
        return kh_fall_short(best, error,
                             "the accuracy %g is out of reach: the estimated error is %.2g, and %s",
                             model->accuracy, best->estimate, reason);
    return kh_warn(
        best, error,
        "the estimated error is %.2g of the range, above the default accuracy of %g, and "
        "%s; set 'accuracy' to spend more, or to accept this",
        best->estimate, kh_aim_of(model), reason);
}

kh_status kh_refine(kh_physics *physics, const kh_mesh *wanted, const kh_options *options,
                    kh_answer *out, kh_error *error) {
    const kh_model *model = physics->model;
    refinement r __attribute__((cleanup(release))) = {
        .physics = physics,
        .options = *options,
        .regime = (physics->separable ? physics->materials : physics->all).oblique ? when_oblique
                                                                                   : when_smooth,
        .measures_gain = physics->separable && !physics->materials.oblique,
        .best = out,
        .demand = NAN,
        .cutoff = first_cutoff * kh_aim_of(model),
        .work_left = model->accuracy > 0 ? requested_work : default_work};
    *out = (kh_answer){0};
    r.poorer = &r.guided;
    KH_TRY(lay_first_mesh(&r, wanted, error));
    const kh_status status = search(&r, error);
    if (status == KH_NO_MEMORY && has_best(&r))
        r.limit = "the memory budget";
    else
        KH_TRY(status);
    kh_move_times(&r.spent, &out->trajectory.report);
    return report_miss(&r, error);
}
