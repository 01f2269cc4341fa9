#include "run/execute.h"

#include "input/options.h"
#include "run/launch.h"
#include "run/progress.h"
#include "run/record.h"
#include "run/results.h"
#include "support/alloc.h"
#include "support/fail.h"
#include "support/strings.h"

#include <stdlib.h>
#include <string.h>

/* Returns the number of this shard's jobs that need nothing more. */
static size_t take_stock(run_plan *plan) {
    size_t complete = 0;
    for (job *work = plan->jobs; work < plan->jobs + plan->job_count; work++) {
        work->finished = work->shard != plan->settings.shard;
        if (work->finished) continue;
        json_t *record = record_read(plan->settings.folder, work->key.hex);
        record_progress(record, work);
        complete += work->finished;
        json_decref(record);
    }
    return complete;
}

/* Otherwise a result would be stored under the key of other contents. */
static kh_status check_inputs(const job *work, kh_error *error) {
    const char *path;
    json_t *expected;
    json_object_foreach(work->inputs, path, expected) {
        content_hash hash;
        TRY(hash_file(path, &hash, error));
        if (strcmp(hash.hex, text_of(expected)) != 0)
            return kh_fail(error, KH_BAD_INPUT, "%s changed during the run; start it again", path);
    }
    return KH_OK;
}

static kh_status attempt(progress *state, job *work, const json_t *earlier, kh_error *error) {
    const run_settings *settings = &state->plan->settings;
    progress_begin(state, work);
    json_t *answer = launch(settings, work), *record = record_extend(earlier, work, answer);
    kh_status status = check_inputs(work, error);
    /* A repetition that fails leaves the earlier ones standing. */
    if (status == KH_OK && (record_is_ok(answer) || !record_is_ok(earlier)) &&
        !json_equal(record, earlier))
        status = record_write(settings->folder, record, error);
    record_progress(record, work);
    work->finished |= !record_is_ok(answer);
    progress_end(state, work, answer);
    json_decref(record);
    json_decref(answer);
    return status;
}

/* Under the job's lock, the record shows what another run into this folder has done meanwhile. */
static kh_status advance(progress *state, job *work, int round, kh_error *error) {
    const char *folder = state->plan->settings.folder;
    const int lock = results_lock(folder, work->key.hex);
    json_t *earlier = record_read(folder, work->key.hex);
    record_progress(earlier, work);
    const bool due = !work->finished && work->samples <= round;
    const kh_status status = due ? attempt(state, work, earlier, error) : KH_OK;
    json_decref(earlier);
    results_unlock(lock);
    return status;
}

static void shuffle(size_t *order, size_t count, unsigned short seed[3]) {
    for (; count > 1; count--) {
        const size_t pick = (size_t)nrand48(seed) % count, last = order[count - 1];
        order[count - 1] = order[pick];
        order[pick] = last;
    }
}

/* A job's time depends on the one before it, whose memory it may find ready or not. In a fixed
 * order that would look like a property of the job, so each further round has another. */
static kh_status run_rounds(run_plan *plan, progress *state, kh_error *error) {
    size_t *order = allocate(plan->job_count + 1, sizeof *order);
    for (size_t i = 0; i < plan->job_count; i++) order[i] = i;
    unsigned short seed[3] = {1, 2, 3};
    kh_status status = KH_OK;
    bool more = true;
    for (int round = 0; more && status == KH_OK; round++) {
        more = false;
        for (size_t i = 0; i < plan->job_count && status == KH_OK; i++) {
            job *work = &plan->jobs[order[i]];
            if (!work->finished) status = advance(state, work, round, error);
            more |= !work->finished;
        }
        shuffle(order, plan->job_count, seed);
    }
    free(order);
    return status;
}

kh_status plan_execute(run_plan *plan, kh_error *error) {
    for (size_t i = 0; i < plan->descriptor_count; i++)
        TRY(experiment_write(plan->settings.folder, plan->descriptors[i].experiment, error));
    const size_t complete = take_stock(plan);
    if (complete) fprintf(stderr, "Cases that are done already: %zu\n", complete);
    progress state = {.plan = plan, .warnings = json_array()};
    const kh_status status = run_rounds(plan, &state, error);
    json_decref(state.warnings);
    return status;
}

static json_t *preview_case(const run_plan *plan, const json_t *item) {
    const job *work = plan_job(plan, text_at(item, "key"));
    if (json_object_get(item, "skip")) return json_format("skip: %s", text_at(item, "skip"));
    if (work->shard != plan->settings.shard) return json_format("shard %s", text_at(item, "shard"));
    if (work->finished) return json_string("done");
    if (work->label != text_at(item, "label"))
        return json_format("as in %s", text_at(work->origin->experiment, "name"));
    json_t *obstacle = launch_obstacle(&plan->settings, work);
    json_t *action = obstacle ? json_format("skip: %s", text_of(obstacle)) : json_string("run");
    json_decref(obstacle);
    return action;
}

json_t *plan_preview(run_plan *plan) {
    take_stock(plan);
    json_t *rows = json_pack("[[sssss]]", "experiment", "case", "unknowns", "memory", "action");
    for (size_t i = 0; i < plan->descriptor_count; i++) {
        const json_t *experiment = plan->descriptors[i].experiment;
        FOR_EACH (item, json_object_get(experiment, "cases")) {
            char *memory = string_of_bytes(option_number(item, "memory_bytes", 0));
            json_t *dofs = json_format("%.0f", option_number(item, "dofs", 0));
            json_array_append_new(rows, json_pack("[ssoso]", text_at(experiment, "name"),
                                                  text_at(item, "label"), dofs, memory,
                                                  preview_case(plan, item)));
            free(memory);
        }
    }
    return rows;
}
