#include "report/markup.h"

#include "support/alloc.h"
#include "support/json.h"

#include <stdlib.h>
#include <string.h>

void markup_write(FILE *out, const markup *format, markup_element element, const char *text) {
    if (!*text) return;
    fputs(element.before, out);
    format->put(out, text);
    fputs(element.after, out);
}

static size_t column_count(const json_t *rows) { return json_array_size(json_array_get(rows, 0)); }

static bool continues(const json_t *row) { return row && !*text_of(json_array_get(row, 0)); }

static int characters(const char *text) {
    int count = 0;
    for (; *text; text++) count += (*text & 0xc0) != 0x80;
    return count;
}

static void terminal_table(FILE *out, const json_t *rows) {
    int *widths = allocate(column_count(rows), sizeof *widths);
    FOR_EACH (row, rows)
        for (size_t i = 0; i < column_count(rows); i++) {
            const int width = characters(text_of(json_array_get(row, i)));
            if (width > widths[i]) widths[i] = width;
        }
    FOR_EACH (row, rows) {
        int owed = 0; /* blanks are written only before text, so that no line ends in one */
        for (size_t i = 0; i < column_count(rows); i++) {
            const char *text = text_of(json_array_get(row, i));
            owed += 2;
            if (*text) fprintf(out, "%*s", owed, "");
            put_plain(out, text);
            owed = (*text ? 0 : owed) + widths[i] - characters(text);
        }
        fputc('\n', out);
    }
    fputc('\n', out);
    free(widths);
}

static void html_table(FILE *out, const json_t *rows) {
    fputs("<div class=\"scroll\"><table>\n", out);
    FOR_EACH (row, rows) {
        fputs(row_at && continues(row) ? "<tr class=\"continued\">" : "<tr>", out);
        FOR_EACH (cell, row) {
            const char *tag = row_at && cell_at ? "td" : "th";
            fprintf(out, "<%s%s>", tag, strstr(text_of(cell), "✗") ? " class=\"bad\"" : "");
            put_html(out, text_of(cell));
            fprintf(out, "</%s>", tag);
        }
        fputs("</tr>\n", out);
    }
    fputs("</table></div>\n", out);
}

static void markdown_table(FILE *out, const json_t *rows) {
    FOR_EACH (row, rows) {
        FOR_EACH (cell, row) {
            fputs("| ", out);
            put_markdown(out, text_of(cell));
            fputc(' ', out);
        }
        fputs("|\n", out);
        for (size_t i = 0; !row_at && i <= column_count(rows); i++)
            fputs(i < column_count(rows) ? "|---" : "|\n", out);
    }
    fputc('\n', out);
}

/* Sets a leading number such as 2.7e3 as a power of ten. */
static void latex_cell(FILE *out, const char *text) {
    const size_t mantissa = strspn(text, "0123456789.");
    char *end = NULL;
    const long exponent =
        mantissa && text[mantissa] == 'e' ? strtol(text + mantissa + 1, &end, 10) : 0;
    if (end && end > text + mantissa + 1 && (!*end || *end == ' ')) {
        fprintf(out, "$%.*s{\\cdot}10^{%ld}$", (int)mantissa, text, exponent);
        text = end;
    }
    put_latex(out, text);
}

static void latex_table(FILE *out, const json_t *rows) {
    fprintf(out, "\\sbox0{\\begin{tabular}{*{%zu}{l}}\n\\hline\n", column_count(rows));
    FOR_EACH (row, rows) {
        FOR_EACH (cell, row) {
            if (cell_at) fputs(" & ", out);
            latex_cell(out, text_of(cell));
        }
        fputs(continues(json_array_get(rows, row_at + 1)) ? " \\\\\n" : " \\\\ \\hline\n", out);
    }
    fputs("\\end{tabular}}%\n"
          "\\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth\n"
          "\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n"
          "\\makebox[\\linewidth]{\\usebox0}\\par\\medskip\n",
          out);
}

const markup terminal_markup = {.ending = "txt",
                                .put = put_plain,
                                .heading = {"== ", " ==\n\n"},
                                .caption = {"", "\n"},
                                .paragraph = {"", "\n\n"},
                                .warning = {"Note: ", "\n\n"},
                                .note = {"  ", "\n"},
                                .closing = "\n",
                                .table = terminal_table};

const markup html_markup = {.ending = "html",
                            .put = put_html,
                            .heading = {"<h2>", "</h2>\n"},
                            .caption = {"<h3>", "</h3>\n"},
                            .paragraph = {"<p>", "</p>\n"},
                            .warning = {"<p class=\"warning\">", "</p>\n"},
                            .note = {"<p class=\"note\">", "</p>\n"},
                            .closing = "",
                            .table = html_table};

const markup markdown_markup = {.ending = "md",
                                .put = put_markdown,
                                .heading = {"## ", "\n\n"},
                                .caption = {"### ", "\n\n"},
                                .paragraph = {"", "\n\n"},
                                .warning = {"> ", "\n\n"},
                                .note = {"- ", "\n"},
                                .closing = "",
                                .table = markdown_table};

/* Needs no package; with graphicx, a wide table shrinks to the line. */
const markup latex_markup = {
    .ending = "tex",
    .put = put_latex,
    .heading = {"\\begin{table}[htbp]\n\\caption{",
                "}\n\\medskip\\centering\\scriptsize\\setlength{\\tabcolsep}{3pt}"
                "\\renewcommand{\\arraystretch}{1.2}\n"},
    .caption = {"\\textbf{", "}\\par\\smallskip\n"},
    .paragraph = {"{\\raggedright ", "\\par}\\medskip\n"},
    .warning = {"{\\raggedright\\itshape ", "\\par}\\smallskip\n"},
    .note = {"{\\raggedright ", "\\par}\n"},
    .closing = "\\end{table}\n",
    .table = latex_table};
