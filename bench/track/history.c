#include "track/history.h"

#include "support/fail.h"
#include "support/files.h"
#include "support/json.h"
#include "support/paths.h"
#include "support/strings.h"
#include "track/comparison.h"
#include "track/measurements.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { MAX_FILE_BYTES = 1 << 30 };

static json_t *medians_of(const json_t *measurements) {
    json_t *medians = json_object(), *samples = NULL, *values = NULL;
    const char *name = NULL, *quantity = NULL;
    json_object_foreach(json_object_get(measurements, "cases"), name, samples) {
        json_object_foreach(samples, quantity, values) {
            if (rule_for(quantity, &(criteria){0}).judged)
                json_object_set_new(object_at(medians, name), quantity,
                                    json_real(median_of(values)));
        }
    }
    return medians;
}

static json_t *make_entry(const json_t *measurements, const char *commit, const char *machine) {
    static const struct {
        const char *key, *fact;
    } facts[] = {{"commit", "commit"},   {"commit_date", "commit_date"},
                 {"machine", "cpu"},     {"blas", "blas_variant"},
                 {"threads", "threads"}, {"compiler", "compiler"}};
    json_t *entry = json_pack("{s:i}", "format", HISTORY_FORMAT);
    for (size_t i = 0; i < sizeof facts / sizeof *facts; i++) {
        char *text = context_text(measurements, facts[i].fact);
        json_object_set_new(entry, facts[i].key, json_string(text));
        free(text);
    }
    if (commit) json_object_set_new(entry, "commit", json_format("%s", commit));
    if (machine) json_object_set_new(entry, "machine", json_format("%s", machine));
    json_object_set_new(entry, "cases", medians_of(measurements));
    return entry;
}

static kh_status check_origin(const json_t *measurements, kh_error *error) {
    const json_t *context = json_object_get(measurements, "context");
    const char *commit = text_at(context, "commit");
    if (!*commit || strcmp(commit, "unknown") == 0 || strchr(commit, ','))
        return kh_fail(error, KH_BAD_INPUT, "the results name no single commit; give --commit");
    if (strstr(text_at(context, "dirty"), "true"))
        return kh_fail(error, KH_BAD_INPUT,
                       "the results come from uncommitted changes; commit them, or name this state "
                       "with --commit");
    return KH_OK;
}

/* One write under a lock. A line that an earlier crash left unfinished is closed first. */
static kh_status append_line(const char *path, const char *line, kh_error *error) {
    const int file = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) return kh_fail(error, KH_NO_RESOURCE, "cannot open %s: %m", path);
    flock(file, LOCK_EX);
    const off_t size = lseek(file, 0, SEEK_END);
    char last = '\n';
    const bool readable = size == 0 || pread(file, &last, 1, size - 1) == 1;
    char *text = string_format("%s%s\n", last == '\n' ? "" : "\n", line);
    kh_status status = KH_OK;
    if (!readable || write(file, text, strlen(text)) != (ssize_t)strlen(text) || fsync(file) != 0)
        status = kh_fail(error, KH_NO_RESOURCE, "cannot add to %s; is the disk full?", path);
    free(text);
    close(file);
    return status;
}

kh_status history_append(const char *path, const json_t *measurements, const char *commit,
                         const char *machine, kh_error *error) {
    if (!commit) TRY(check_origin(measurements, error));
    /* Reading first keeps us from writing into a file of another kind or a later format. */
    json_t *entries = NULL;
    char *folder = path_beside(path, ".");
    kh_status status =
        path_exists(path) ? history_read(path, &entries, error) : make_directories(folder, error);
    free(folder);
    json_decref(entries);
    TRY(status);
    json_t *entry = make_entry(measurements, commit, machine);
    char *line = json_dumps(entry, JSON_COMPACT);
    status = append_line(path, line, error);
    free(line);
    json_decref(entry);
    return status;
}

/* Older commits may be measured later. Without dates, the order of the file stands. */
static void insert_by_date(json_t *entries, json_t *entry) {
    const char *date = text_at(entry, "commit_date");
    size_t place = json_array_size(entries);
    for (; place > 0 && *date == '2'; place--) {
        const char *other = text_at(json_array_get(entries, place - 1), "commit_date");
        if (*other != '2' || strcmp(other, date) <= 0) break;
    }
    json_array_insert(entries, place, entry);
}

static kh_status read_line(const char *path, int number, const char *line, json_t *entries,
                           kh_error *error) {
    if (!line[strspn(line, " \t")]) return KH_OK;
    json_error_t fault;
    json_t *entry = json_loads(line, 0, &fault);
    const double format = json_number_value(json_object_get(entry, "format"));
    kh_status status = KH_OK;
    if (format > HISTORY_FORMAT)
        status = kh_fail(error, KH_BAD_INPUT, "%s:%d: format %g needs a newer kronheat", path,
                         number, format);
    else if (format == HISTORY_FORMAT && *text_at(entry, "commit"))
        insert_by_date(entries, entry);
    else if (json_array_size(entries) == 0 && strncmp(line, "{\"format\"", 9) != 0)
        status = kh_fail(error, KH_BAD_INPUT, "%s:%d: this is not a history file", path, number);
    else
        warn_user("%s:%d: passed over: %s", path, number, entry ? "not an entry" : fault.text);
    json_decref(entry);
    return status;
}

kh_status history_read(const char *path, json_t **entries, kh_error *error) {
    *entries = json_array();
    char *text = NULL;
    kh_status status = kh_text_read(path, MAX_FILE_BYTES, &text, error);
    char *rest = text;
    for (int number = 1; status == KH_OK && rest; number++)
        status = read_line(path, number, strsep(&rest, "\n"), *entries, error);
    free(text);
    return status;
}
