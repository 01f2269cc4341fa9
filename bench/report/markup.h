/* Paragraphs and tables of plain text, written for a terminal or as HTML, Markdown or LaTeX. */
#ifndef BENCH_REPORT_MARKUP_H
#define BENCH_REPORT_MARKUP_H

#include "support/escape.h"

#include <jansson.h>

typedef struct {
    const char *before, *after;
} markup_element;

typedef struct {
    const char *ending; /* of a file */
    text_writer *put;
    markup_element heading, caption, paragraph, warning, note;
    const char *closing; /* ends what `heading` began */

    /* `rows` is an array of equally long arrays of strings, the headings first. A row that starts
     * with an empty string belongs to the one above it. */
    void (*table)(FILE *out, const json_t *rows);
} markup;

extern const markup terminal_markup, html_markup, markdown_markup, latex_markup;

/* Nothing for an empty text. */
void markup_write(FILE *out, const markup *format, markup_element element, const char *text);

#endif
