/* The GeoPDEs geometry format, versions 0.6 to 2.1. */
#include "support/status.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_BYTES = 256 << 20, MAX_HEADER = 5, MAX_SHOWN = 40 };
static const char blanks[] = " \t\v\f\r", word_ends[] = " \t\v\f\r\n#";

typedef struct {
    const char *name;
    const char *line; /* the first word of the current line; "" at the end of the text */
    size_t number;    /* of that line */
    locale_t locale;  /* "C", whatever the caller's is */
    double *values;   /* room for every number in the text */
    size_t used;
    kh_error *error;
} reader;

__attribute__((format(printf, 2, 3))) static kh_status refuse(const reader *in, const char *format,
                                                              ...) {
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return kh_refuse(in->error, "geometry", "%s:%zu: %s", in->name, in->number, cause);
}

static bool ends_line(const char *c) { return !*c || *c == '\n' || *c == '#'; }

static const char *next_word(const char *word) {
    word += strcspn(word, word_ends);
    return word + strspn(word, blanks);
}

static void skip_line(reader *in) {
    in->line = strchrnul(in->line, '\n');
    if (!*in->line) return;
    in->line++;
    in->number += *in->line != '\0';
}

static void skip_comments(reader *in) {
    for (;; skip_line(in)) {
        in->line += strspn(in->line, blanks);
        if (!*in->line || !ends_line(in->line)) return;
    }
}

static void next_line(reader *in) {
    skip_line(in);
    skip_comments(in);
}

static size_t words_in_line(const reader *in) {
    size_t count = 0;
    for (const char *word = in->line; !ends_line(word); word = next_word(word)) count++;
    return count;
}

static bool is_name(const char *word) {
    return *word && strspn(word, "0123456789+-.,;eE") < strcspn(word, word_ends);
}

/* Reads the current line, which holds `count` numbers: the `what`. */
static kh_status read_numbers(reader *in, const char *what, double count, const double **values) {
    *values = in->values + in->used;
    if (!*in->line) return refuse(in, "the file ends before the %s", what);
    size_t found = 0;
    for (const char *word = in->line; !ends_line(word); word = next_word(word), found++) {
        const size_t length = strcspn(word, word_ends);
        char *end = NULL;
        const double value = strtod_l(word, &end, in->locale);
        if (end != word + length || !isfinite(value))
            return refuse(in, "'%.*s' in the %s %s", length < MAX_SHOWN ? (int)length : MAX_SHOWN,
                          word, what,
                          *end == ',' ? "has a comma; write decimal points, with blanks between "
                                        "the numbers"
                                      : "is not a finite number");
        in->values[in->used++] = value;
    }
    if ((double)found == count) return KH_OK;
    return refuse(in, "expected %.15g numbers for the %s, found %zu", count, what, found);
}

static kh_status read_integers(reader *in, const char *what, size_t count, int least, int most,
                               const double **values) {
    KH_TRY(read_numbers(in, what, (double)count, values));
    for (const double *value = *values; value < *values + count; value++)
        if (*value != floor(*value) || *value < least || *value > most)
            return refuse(in, "the %s must be whole numbers from %d to %d, not %g", what, least,
                          most, *value);
    return KH_OK;
}

/* Only the comment above the header tells "2 3", three patches, from "2 3", a surface. */
static bool says_old_version(const char *text, const char *header) {
    const size_t length = (size_t)(header - text);
    return memmem(text, length, "v.0.", 4) || memmem(text, length, "v0.", 3);
}

/* "ndim rdim [patches [interfaces subdomains]]", or the old "ndim [patches [...]]". */
static kh_status read_header(reader *in, bool old_version, int *dimension) {
    const size_t count = words_in_line(in);
    const double *header = NULL;
    KH_TRY(read_integers(in, "header (ndim rdim patches)", count < MAX_HEADER ? count : MAX_HEADER,
                         0, MAX_BYTES, &header));
    if (header[0] < 1 || header[0] > KH_MAX_DIMENSION)
        return refuse(in, "the dimension must be 1, 2 or 3, not %g", header[0]);
    const bool old = count == 1 || (count < MAX_HEADER && header[1] < header[0]) ||
                     (old_version && (count == 4 || (count == 2 && header[1] != header[0])));
    const size_t at = old ? 1 : 2;
    if (!old && header[1] != header[0])
        return refuse(in, "a %s in %g dimensions; the domain must fill its space (ndim = rdim)",
                      header[0] == 1   ? "curve"
                      : header[0] == 2 ? "surface"
                                       : "solid",
                      header[1]);
    if (count > at && header[at] != 1)
        return refuse(in, "%g patches; only a single patch is supported", header[at]);
    if (count > at + 1 && header[at + 1] != 0)
        return refuse(in, "the patch is glued to itself; interfaces are not supported");
    *dimension = (int)header[0];
    return KH_OK;
}

static kh_status read_knots(reader *in, int direction, kh_nurbs *nurbs) {
    const size_t degree = (size_t)nurbs->degree[direction], count = nurbs->count[direction];
    KH_TRY(read_numbers(in, "knots", (double)(count + degree + 1), &nurbs->knots[direction]));
    const double *knots = nurbs->knots[direction];
    for (size_t i = 0; i < count + degree; i++)
        if (knots[i + 1] < knots[i])
            return refuse(in, "the knots decrease from %g to %g", knots[i], knots[i + 1]);
    if (knots[0] != knots[degree] || knots[count] != knots[count + degree])
        return refuse(in,
                      "the knots are not open: the first and the last must each stand %zu times",
                      degree + 1);
    for (size_t i = 1; i < count; i++)
        if (knots[i] == knots[i + degree])
            return refuse(in, "the knot %g is repeated too often for degree %zu", knots[i], degree);
    return KH_OK;
}

static kh_status read_patch(reader *in, kh_nurbs *nurbs) {
    static const char *const coordinates[] = {"x coordinates", "y coordinates", "z coordinates"};
    const int d = nurbs->dimension;
    const double *degrees = NULL, *counts = NULL;
    double points = 1;
    if (is_name(in->line)) next_line(in);
    KH_TRY(read_integers(in, "degrees", (size_t)d, 1, KH_MAX_DEGREE, &degrees));
    next_line(in);
    KH_TRY(read_integers(in, "control-point counts", (size_t)d, 2, KH_MAX_ELEMENTS, &counts));
    for (int k = 0; k < d; k++) {
        if (counts[k] <= degrees[k])
            return refuse(in, "%g control points are too few for degree %g", counts[k], degrees[k]);
        nurbs->degree[k] = (int)degrees[k];
        nurbs->count[k] = (size_t)counts[k];
        points *= counts[k];
    }
    for (int k = 0; k < d; k++) {
        next_line(in);
        KH_TRY(read_knots(in, k, nurbs));
    }
    for (int k = 0; k < d && k < KH_MAX_DIMENSION; k++) {
        next_line(in);
        KH_TRY(read_numbers(in, coordinates[k], points, &nurbs->coordinates[k]));
    }
    next_line(in);
    KH_TRY(read_numbers(in, "weights", points, &nurbs->weights));
    for (size_t i = 0; i < (size_t)points; i++)
        if (nurbs->weights[i] <= 0)
            return refuse(in, "weight %zu is %g; weights must be positive", i + 1,
                          nurbs->weights[i]);
    return KH_OK;
}

/* Subdomains and boundaries may follow. Each starts with a name, and has no line as long as a knot
 * vector. */
static kh_status check_remainder(reader *in) {
    next_line(in);
    if (*in->line && !is_name(in->line))
        return refuse(in, "numbers after the weights; only a single patch is supported, with as "
                          "many coordinates as directions");
    for (; *in->line; next_line(in))
        if (strncasecmp(in->line, "PATCH", 5) == 0 || (!is_name(in->line) && words_in_line(in) > 3))
            return refuse(in, "several patches; only a single patch is supported");
    return KH_OK;
}

static kh_status read_geometry(reader *in, kh_geometry **out) {
    const char *text = in->line;
    kh_nurbs nurbs = {0};
    skip_comments(in);
    const size_t header_line = in->number;
    KH_TRY(read_header(in, says_old_version(text, in->line), &nurbs.dimension));
    next_line(in);
    KH_TRY(read_patch(in, &nurbs));
    KH_TRY(check_remainder(in));
    const kh_status status = kh_geometry_create(&nurbs, out, in->error);
    in->number = header_line;
    return status == KH_BAD_INPUT && in->error ? refuse(in, "%s", in->error->message) : status;
}

kh_status kh_geometry_parse(const char *name, const char *text, kh_geometry **out,
                            kh_error *error) {
    *out = NULL;
    size_t words = 1;
    for (const char *c = text; *c; c++) words += !strchr(word_ends, *c) && strchr(word_ends, c[1]);
    reader in = {name, text, 1, newlocale(LC_ALL_MASK, "C", NULL), calloc(words, sizeof(double)),
                 0,    error};
    const kh_status status = in.locale && in.values
                                 ? read_geometry(&in, out)
                                 : kh_fail(error, KH_NO_MEMORY, "%s: out of memory", name);
    if (in.locale) freelocale(in.locale);
    free(in.values);
    return status;
}

kh_status kh_geometry_read(const char *path, kh_geometry **out, kh_error *error) {
    char *text = NULL;
    *out = NULL;
    KH_TRY(kh_text_read(path, MAX_BYTES, &text, error));
    const kh_status status = kh_geometry_parse(path, text, out, error);
    free(text);
    return status;
}
