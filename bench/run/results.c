#include "run/results.h"

#include "input/options.h"
#include "support/alloc.h"
#include "support/fail.h"
#include "support/files.h"
#include "support/hash.h"
#include "support/paths.h"
#include "support/strings.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- Single files ---------------------------------------------------------------------------- */

static kh_status load(const char *path, json_t **value, kh_error *error) {
    json_error_t fault;
    *value = json_load_file(path, 0, &fault);
    if (!*value) return kh_fail(error, KH_BAD_INPUT, "%s:%d: %s", path, fault.line, fault.text);
    const int format = option_integer(*value, "format", 0);
    if (format == RESULTS_FORMAT) return KH_OK;
    json_decref(*value);
    *value = NULL;
    return kh_fail(error, KH_BAD_INPUT, "%s has format %d, and this kronheat reads format %d", path,
                   format, RESULTS_FORMAT);
}

static kh_status store(const char *folder, const char *below, const char *name, const json_t *value,
                       kh_error *error) {
    char *place = path_join(folder, below), *text = json_dumps(value, JSON_INDENT(1));
    const kh_status status = text ? write_file(place, name, "json", text, strlen(text), error)
                                  : kh_fail(error, KH_BAD_INPUT, "%s: a value is not UTF-8", place);
    free(text);
    free(place);
    return status;
}

static bool is_key(const char *key) { return *key && !key[strspn(key, "0123456789abcdef")]; }

json_t *record_read(const char *folder, const char *key) {
    char *path = string_format("%s/records/%s.json", folder, key);
    json_t *record = NULL;
    kh_error error;
    if (is_key(key) && path_exists(path) && load(path, &record, &error) != KH_OK)
        warn_user("ignoring a record: %s", error.message);
    free(path);
    json_object_set_new(record, "key", json_string(key));
    return record;
}

kh_status record_write(const char *folder, const json_t *record, kh_error *error) {
    return store(folder, "records", text_at(record, "key"), record, error);
}

bool record_is_ok(const json_t *record) { return strcmp(text_at(record, "status"), "ok") == 0; }

kh_status experiment_write(const char *folder, const json_t *experiment, kh_error *error) {
    json_t *bare = json_deep_copy(experiment);
    json_object_del(bare, "name"); /* the folder's name says it */
    FOR_EACH (item, json_object_get(bare, "cases")) json_object_del(item, "record");
    const kh_status status = store(folder, text_at(experiment, "name"), "experiment", bare, error);
    json_decref(bare);
    return status;
}

/* ---- The whole folder ------------------------------------------------------------------------ */

static kh_status read_experiment(const char *folder, const char *name, json_t *experiments,
                                 kh_error *error) {
    char *path = string_format("%s/%s/experiment.json", folder, name);
    json_t *experiment = NULL;
    const kh_status status = path_exists(path) ? load(path, &experiment, error) : KH_OK;
    free(path);
    if (!experiment) return status;
    json_object_set_new(experiment, "name", json_format("%s", name));
    FOR_EACH (item, json_object_get(experiment, "cases")) {
        json_object_del(item, "record");
        json_object_set_new(item, "record", record_read(folder, text_at(item, "key")));
    }
    const double order = option_number(experiment, "order", 0);
    size_t place = json_array_size(experiments);
    while (place && option_number(json_array_get(experiments, place - 1), "order", 0) > order)
        place--;
    json_array_insert_new(experiments, place, experiment);
    return KH_OK;
}

kh_status results_read(const char *folder, json_t **experiments, kh_error *error) {
    *experiments = json_array();
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, versionsort);
    if (count < 0)
        return kh_fail(error, KH_BAD_INPUT, "cannot read %s: %s", folder, strerror(errno));
    kh_status status = KH_OK;
    for (int i = 0; i < count; i++) {
        if (status == KH_OK && entries[i]->d_name[0] != '.')
            status = read_experiment(folder, entries[i]->d_name, *experiments, error);
        free(entries[i]);
    }
    free(entries);
    if (status != KH_OK || json_array_size(*experiments)) return status;
    return kh_fail(error, KH_BAD_INPUT, "%s holds no results: it has no NAME/experiment.json",
                   folder);
}

/* A measurement beats a failed attempt, and that beats none. */
static int worth(const json_t *item) {
    const json_t *record = json_object_get(item, "record");
    return record_is_ok(record) + (record != NULL);
}

static kh_status merge_cases(const char *folder, json_t *ours, const json_t *theirs,
                             kh_error *error) {
    json_t *cases = array_at(ours, "cases"), *by_label = json_object();
    FOR_EACH (item, cases) json_object_set(by_label, text_at(item, "label"), item);
    kh_status status = KH_OK;
    FOR_EACH (item, json_object_get(theirs, "cases")) {
        json_t *known = json_object_get(by_label, text_at(item, "label"));
        if (status != KH_OK || (known && worth(known) >= worth(item))) continue;
        if (known)
            json_object_update(known, item);
        else
            json_array_append(cases, item);
        if (worth(item)) status = record_write(folder, json_object_get(item, "record"), error);
    }
    json_decref(by_label);
    return status;
}

static kh_status merge_experiment(const char *folder, const char *other, json_t *theirs,
                                  kh_error *error) {
    static const char *const identity[] = {"measure", "problem", "set", "axes"};
    json_t *found = json_array();
    kh_status status = read_experiment(folder, text_at(theirs, "name"), found, error);
    if (!json_array_size(found)) {
        json_array_append_new(found, json_copy(theirs));
        json_object_del(json_array_get(found, 0), "cases");
    }
    json_t *ours = json_array_get(found, 0);
    for (size_t i = 0; i < COUNT_OF(identity) && status == KH_OK; i++) {
        const json_t *a = json_object_get(ours, identity[i]);
        const json_t *b = json_object_get(theirs, identity[i]);
        if ((a || b) && !json_equal(a, b))
            status = kh_fail(error, KH_BAD_INPUT,
                             "%s is not the same experiment in %s and in %s: they differ in '%s'",
                             text_at(theirs, "name"), folder, other, identity[i]);
    }
    if (status == KH_OK) status = merge_cases(folder, ours, theirs, error);
    if (status == KH_OK) status = experiment_write(folder, ours, error);
    json_decref(found);
    return status;
}

kh_status results_merge(const char *folder, const char *other, kh_error *error) {
    json_t *experiments = NULL;
    kh_status status = results_read(other, &experiments, error);
    FOR_EACH (experiment, experiments)
        if (status == KH_OK) status = merge_experiment(folder, other, experiment, error);
    json_decref(experiments);
    return status;
}

/* ---- Locks ----------------------------------------------------------------------------------- */

int results_lock(const char *folder, const char *name) {
    char *path = path_join(folder, ".lock");
    const int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    free(path);
    /* One empty file serves all names: each locks a byte of its own. */
    const off_t byte = (off_t)(strtoull(hash_text(name).hex, NULL, 16) % INT_MAX);
    struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    if (lock >= 0) fcntl(lock, F_OFD_SETLKW, &range);
    return lock;
}

void results_unlock(int lock) {
    if (lock >= 0) close(lock);
}
