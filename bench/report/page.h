/* A self-contained HTML page. Its headings, paragraphs and tables come from html_markup. */
#ifndef BENCH_REPORT_PAGE_H
#define BENCH_REPORT_PAGE_H

#include <stdio.h>

/* Up to and including the main heading. */
void page_begin(FILE *out, const char *title);
void page_end(FILE *out);

/* Embeds the SVG as an image, in which nothing can run. */
void page_figure(FILE *out, const char *svg, const char *caption);

/* A link to folder/name.ending, relative to the page; `folder` may be ".". */
void page_link(FILE *out, const char *folder, const char *name, const char *ending);

#endif
