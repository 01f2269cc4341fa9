#include "report/page.h"

#include "support/escape.h"

#include <ctype.h>
#include <string.h>

static const char style[] =
    "body{font:16px/1.45 system-ui,sans-serif;color:#1b1f24;background:#fff;max-width:70rem;"
    "margin:2rem auto;padding:0 1rem;overflow-wrap:break-word}\n"
    "h2{margin-top:2.5rem;padding-top:1rem;border-top:1px solid #d0d5db}\n"
    "h3{font-size:1rem;margin:1.2rem 0 .3rem}\n"
    "p{max-width:52rem}\n"
    ".scroll{overflow-x:auto;margin:.5rem 0 1rem}\n"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}\n"
    "th,td{text-align:left;padding:.2rem .7rem;white-space:nowrap}\n"
    "tr{border-top:1px solid #d0d5db}\n"
    "tr:first-child{background:#eef1f4}\n"
    "tr.continued{border-top:0;color:#59626c}\n"
    "tr.continued>*{padding-top:0}\n"
    ".bad{background:#fde3e1;font-weight:700}\n"
    ".note,figcaption{font-size:.85rem;color:#464e57;margin:.25rem 0}\n"
    ".warning{border-left:4px solid #b3541e;background:#fff4e8;padding:.4rem .8rem}\n"
    "figure{display:inline-block;vertical-align:top;width:34rem;max-width:100%;"
    "margin:1rem .5rem .5rem 0}\n"
    "img{width:100%}\n"
    "a{color:#0b5cad}\n"
    "@media print{h2,h3{break-after:avoid}table,figure{break-inside:avoid}}\n";

void page_begin(FILE *out, const char *title) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>",
          out);
    put_html(out, title);
    fprintf(out, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>", style);
    put_html(out, title);
    fputs("</h1>\n", out);
}

void page_end(FILE *out) { fputs("</body>\n</html>\n", out); }

static void put_base64(FILE *out, const char *text) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t count; (count = strnlen(text, 3)) > 0; text += count) {
        unsigned bits = 0;
        for (size_t i = 0; i < 3; i++) bits = bits << 8 | (i < count ? (unsigned char)text[i] : 0);
        for (size_t i = 0; i < 4; i++)
            fputc(i > count ? '=' : digits[bits >> (18 - 6 * i) & 63], out);
    }
}

void page_figure(FILE *out, const char *svg, const char *caption) {
    fputs("<figure><img alt=\"", out);
    put_html(out, caption);
    fputs("\" src=\"data:image/svg+xml;base64,", out);
    put_base64(out, svg);
    fputs("\"><figcaption>", out);
    put_html(out, caption);
    fputs("</figcaption></figure>\n", out);
}

static void put_url_part(FILE *out, const char *text) {
    for (; *text; text++) {
        const unsigned char c = (unsigned char)*text;
        fprintf(out, isalnum(c) || strchr("-_.", c) ? "%c" : "%%%02X", c);
    }
}

void page_link(FILE *out, const char *folder, const char *name, const char *ending) {
    fputs(" <a href=\"", out);
    put_url_part(out, folder);
    fputc('/', out);
    put_url_part(out, name);
    fprintf(out, ".%s\">", ending);
    put_html(out, name);
    fprintf(out, ".%s</a>", ending);
}
