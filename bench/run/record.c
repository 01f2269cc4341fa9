#include "run/record.h"

#include "run/results.h"
#include "support/alloc.h"
#include "support/statistics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Unless repetitions are given, a timed case runs up to three times, while it has had under 1 s. */
enum { SHORT_REPETITIONS = 3 };
static const double SHORT_S = 1;

static bool varies(quantity_kind kind) {
    return kind == QUANTITY_TIME || kind == QUANTITY_RATE || kind == QUANTITY_MEMORY;
}

static json_t *median_of(const json_t *samples, quantity_kind kind) {
    double *values = allocate(json_array_size(samples), sizeof *values);
    FOR_EACH (sample, samples) values[sample_at] = json_number_value(sample);
    const double middle = median(values, json_array_size(samples));
    free(values);
    return kind == QUANTITY_MEMORY ? json_integer((json_int_t)middle) : json_real(middle);
}

static bool same_machine(const json_t *a, const json_t *b) {
    const json_t *first = json_object_get(a, "provenance"),
                 *second = json_object_get(b, "provenance");
    return strcmp(text_at(first, "host"), text_at(second, "host")) == 0 &&
           strcmp(text_at(first, "cpu"), text_at(second, "cpu")) == 0;
}

static json_t *first_record(const job *work, const json_t *answer) {
    json_t *record =
        json_pack("{s:i, s:s, s:s, s:O}", "format", RESULTS_FORMAT, "key", work->key.hex, "measure",
                  work->origin->measure->name, "options", work->options);
    const char *path;
    json_t *hash;
    json_object_foreach(work->inputs, path, hash) {
        json_array_append_new(
            array_at(record, "inputs"),
            json_pack("{s:o, s:O}", "file", json_format("%s", path), "hash", hash));
    }
    static const char *const kept[] = {"status", "message", "provenance", "metrics"};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        json_object_set_new(record, kept[i], json_deep_copy(json_object_get(answer, kept[i])));
    return record;
}

json_t *record_extend(const json_t *earlier, const job *work, const json_t *answer) {
    const bool continues = record_is_ok(earlier) && same_machine(earlier, answer);
    json_t *record = continues ? json_deep_copy(earlier) : first_record(work, answer);
    if (!record_is_ok(answer)) return record;
    json_array_append(array_at(record, "worker_s"), json_object_get(answer, "worker_s"));
    for (const quantity_spec *quantity = quantities; quantity->name; quantity++) {
        json_t *value = json_object_get(json_object_get(answer, "metrics"), quantity->name);
        if (!varies(quantity->kind) || !json_is_number(value)) continue;
        json_t *samples = array_at(object_at(record, "samples"), quantity->name);
        json_array_append(samples, value);
        json_object_set_new(object_at(record, "metrics"), quantity->name,
                            median_of(samples, quantity->kind));
    }
    return record;
}

static bool is_timed(const json_t *record) {
    for (const quantity_spec *quantity = quantities; quantity->name; quantity++)
        if (quantity->kind == QUANTITY_TIME &&
            json_object_get(json_object_get(record, "samples"), quantity->name))
            return true;
    return false;
}

int samples_wanted(const job *work) {
    if (work->repetitions) return work->repetitions;
    if (!work->samples) return 1;
    return (int)fmin(SHORT_REPETITIONS, ceil(SHORT_S * work->samples / work->spent_s));
}

void record_progress(const json_t *record, job *work) {
    const json_t *times = record_is_ok(record) ? json_object_get(record, "worker_s") : NULL;
    work->samples = (int)json_array_size(times);
    work->spent_s = 0;
    FOR_EACH (time, times) work->spent_s += json_number_value(time);
    work->finished = work->samples >= samples_wanted(work) || (work->samples && !is_timed(record));
}
