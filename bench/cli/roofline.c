#include "cli/command.h"
#include "report/plot.h"
#include "support/escape.h"
#include "support/fail.h"
#include "support/files.h"
#include "support/json.h"
#include "track/measurements.h"

#include <stdlib.h>
#include <string.h>

static const option_spec options[] = {
    {"out", OPTION_PATH, "DIR", .help = "where to write the figure and its CSV [.]"}, {0}};

/* Writes the benchmarks that count both flops and bytes, and lists their kernels. */
static kh_status write_points(const json_t *measurements, const char *folder, json_t *kernels,
                              kh_error *error) {
    atomic_file file;
    TRY(atomic_open(&file, error, "%s/roofline.csv", folder));
    fputs("kernel,benchmark,flops_per_byte,gflops\n", file.stream);
    const char *name = NULL;
    json_t *samples = NULL;
    json_object_foreach(json_object_get(measurements, "cases"), name, samples) {
        const double gflops = median_of(json_object_get(samples, "gflops"));
        const double bytes = median_of(json_object_get(samples, "bytes_per_s"));
        if (!(gflops > 0 && bytes > 0)) continue;
        const size_t kernel = array_add_once(kernels, json_stringn(name, strcspn(name, "/")));
        put_csv(file.stream, text_of(json_array_get(kernels, kernel)));
        fputc(',', file.stream);
        put_csv(file.stream, name);
        fprintf(file.stream, ",%.6g,%.6g\n", 1e9 * gflops / bytes, gflops);
    }
    return atomic_commit(&file, error);
}

static kh_status draw(const json_t *measurements, const char *folder, kh_error *error) {
    const json_t *context = json_object_get(measurements, "context");
    const double peak = strtod(text_at(context, "dgemm_gflops"), NULL);
    const double bandwidth = strtod(text_at(context, "stream_bytes_per_second"), NULL) / 1e9;
    if (!(peak > 0 && bandwidth > 0)) {
        warn_user("no roofline: this run did not measure the dgemm rate and the bandwidth");
        return KH_OK;
    }
    json_t *variables = json_pack("{s:f, s:f}", "peak", peak, "bandwidth", bandwidth);
    json_t *kernels = array_at(variables, "kernels");
    char *svg = NULL;
    kh_status status = write_points(measurements, folder, kernels, error);
    if (json_array_size(kernels) == 0)
        warn_user("no roofline: none of these benchmarks counts flops and bytes");
    else if (status == KH_OK)
        status = plot_draw(folder, "roofline", "roofline", variables, &svg, error);
    if (svg) printf("%s/roofline.svg\n", folder);
    free(svg);
    json_decref(variables);
    return status;
}

static kh_status run(const command_line *line, kh_error *error) {
    json_t *measurements = NULL;
    kh_status status = measurements_read(line->operands[0], &measurements, error);
    if (status == KH_OK) status = draw(measurements, option_text(line->options, "out", "."), error);
    json_decref(measurements);
    return status;
}

const command_spec roofline_command = {.name = "roofline",
                                       .operands = "MICRO.json",
                                       .summary =
                                           "draw the microbenchmarks against the machine's limits",
                                       .least_operands = 1,
                                       .most_operands = 1,
                                       .options = options,
                                       .run = run};
