#include "input/formula.h"

#include "support/alloc.h"
#include "support/fail.h"
#include "support/strings.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double modulo(double a, double b) { return a - b * floor(a / b); }

/* clang-format off */
const formula_name formula_names[] = {
    {.name = "x"}, {.name = "y"}, {.name = "z"}, {.name = "t"}, {.name = "pi"}, {.name = "e"},
    {"sin", sin, NULL},     {"cos", cos, NULL},     {"tan", tan, NULL},
    {"asin", asin, NULL},   {"acos", acos, NULL},   {"atan", atan, NULL},
    {"sinh", sinh, NULL},   {"cosh", cosh, NULL},   {"tanh", tanh, NULL},
    {"asinh", asinh, NULL}, {"acosh", acosh, NULL}, {"atanh", atanh, NULL},
    {"exp", exp, NULL},     {"log", log, NULL},     {"ln", log, NULL},
    {"log2", log2, NULL},   {"log10", log10, NULL}, {"sqrt", sqrt, NULL},
    {"abs", fabs, NULL},    {"floor", floor, NULL}, {"ceil", ceil, NULL},
    {"erf", erf, NULL},     {"erfc", erfc, NULL},
    {"atan2", NULL, atan2}, {"pow", NULL, pow}, {"hypot", NULL, hypot}, {"mod", NULL, modulo},
    {.name = "sign"}, {.name = "min"}, {.name = "max"}, {0}};
/* clang-format on */

static bool is_digit(char c) { return isdigit((unsigned char)c); }
static bool is_letter(char c) { return isalpha((unsigned char)c) || c == '_'; }
static bool starts_number(const char *c) { return is_digit(c[c[0] == '.']); }
static bool ends_operand(char c) { return is_digit(c) || is_letter(c) || c == '.' || c == ')'; }

static size_t token_length(const char *token) {
    size_t length = 0;
    if (starts_number(token)) {
        length = strspn(token, "0123456789.");
        if (tolower((unsigned char)token[length]) != 'e') return length;
        const size_t exponent = length + 1 + (token[length + 1] == '-' || token[length + 1] == '+');
        return is_digit(token[exponent]) ? exponent + strspn(token + exponent, "0123456789")
                                         : length;
    }
    while (is_letter(token[length]) || is_digit(token[length])) length++;
    if (length) return length;
    return strchr("<>=!", token[0]) && token[1] == '=' ? 2 : 1;
}

/* ---- Normalizing ----------------------------------------------------------------------------- */

/* Lower case and single blanks, with the operators of Python, MATLAB and typeset text replaced. */
static char *respelt(const char *text) {
    static const char *const spellings[][2] = {{"**", "^"}, {".*", "*"},     {"./", "/"},
                                               {".^", "^"}, {"\u2212", "-"}, {"\u03c0", "pi"}};
    string_builder result;
    FILE *out = builder_open(&result);
    while (*text) {
        size_t s = 0;
        while (s < COUNT_OF(spellings) &&
               strncmp(text, spellings[s][0], strlen(spellings[s][0])) != 0)
            s++;
        const size_t blanks = strspn(text, " \t\n");
        if (s < COUNT_OF(spellings)) {
            fputs(spellings[s][1], out);
            text += strlen(spellings[s][0]);
        } else if (blanks) {
            text += blanks;
            if (*text != '(') fputc(' ', out);
        } else {
            fputc(tolower((unsigned char)*text++), out);
        }
    }
    return builder_finish(&result);
}

static kh_status check_name(const char *token, size_t length, kh_error *error) {
    char *name = string_format("%.*s", (int)length, token);
    size_t index = 0;
    const kh_status status =
        find_name("name", name, formula_names, sizeof *formula_names, &index, error);
    free(name);
    return status;
}

static kh_status refuse_comma(const char *comma, kh_error *error) {
    return kh_fail(error, KH_BAD_INPUT,
                   is_digit(comma[1])
                       ? "a comma in a number; write a decimal point, and no "
                         "thousands separator"
                       : "a comma outside a function: one value is needed, not a list");
}

static kh_status check_tokens(const char *formula, kh_error *error) {
    enum { DEEPEST = 100 };
    struct level {
        bool call, compared;
    } levels[DEEPEST + 1] = {{0}};
    int depth = 0;
    char previous = '(';
    for (const char *c = formula; *c; c += token_length(c)) {
        const size_t length = token_length(c);
        const bool operand = is_letter(*c) || starts_number(c);
        const bool call = *c == '(' && c > formula && isalnum((unsigned char)previous);
        if (*c == ' ') continue;
        if (is_letter(*c)) TRY(check_name(c, length, error));
        if (!operand && !strchr("+-*/^()<>=!&|?:,", *c))
            return kh_fail(error, KH_BAD_INPUT, "unexpected character at '%.20s'", c);
        if ((operand && ends_operand(previous)) || (*c == '(' && previous == ')'))
            return kh_fail(error, KH_BAD_INPUT, "an operator such as * is missing before '%.20s'",
                           c);
        if (*c == '=' && length == 1)
            return kh_fail(error, KH_BAD_INPUT, "'=' is an assignment; compare with '=='");
        if (*c == ',' && !levels[depth].call) return refuse_comma(c, error);
        if (strchr("<>", *c) && levels[depth].compared)
            return kh_fail(error, KH_BAD_INPUT, "comparisons do not chain; write a < x && x < b");
        if (strchr("<>&|?:,=!", *c)) levels[depth].compared = strchr("<>", *c);
        depth += (*c == '(') - (*c == ')');
        if (depth < 0) return kh_fail(error, KH_BAD_INPUT, "a ')' without its '('");
        if (depth > DEEPEST) return kh_fail(error, KH_BAD_INPUT, "over 100 nested parentheses");
        if (*c == '(') levels[depth] = (struct level){call, false};
        previous = c[length - 1];
    }
    return depth ? kh_fail(error, KH_BAD_INPUT, "a closing parenthesis is missing") : KH_OK;
}

kh_status formula_normalize(const char *text, char **formula, kh_error *error) {
    *formula = NULL;
    if (strlen(text) > FORMULA_MAX_LENGTH)
        return kh_fail(error, KH_BAD_INPUT, "longer than the limit of %d characters",
                       FORMULA_MAX_LENGTH);
    char *result = respelt(text);
    const kh_status status = check_tokens(result, error);
    if (status == KH_OK)
        *formula = result;
    else
        free(result);
    return status;
}

/* ---- Splitting ------------------------------------------------------------------------------- */

static unsigned variables_between(const char *start, const char *end) {
    static const char names[] = "xyzt";
    unsigned variables = 0;
    for (const char *c = start; c < end; c += token_length(c))
        if (token_length(c) == 1 && strchr(names, *c))
            variables |= 1u << (strchr(names, *c) - names);
    return variables;
}

unsigned formula_variables(const char *formula) {
    return variables_between(formula, formula + strlen(formula));
}

static bool is_general(unsigned variables) {
    return (variables & USES_SPACE) && (variables & USES_T);
}

/* The first binary operator among `operators` outside parentheses, or else `end`. */
static const char *next_operator(const char *start, const char *end, const char *operators) {
    int depth = 0;
    char previous = '(';
    for (const char *c = start; c < end; c += token_length(c)) {
        if (!depth && ends_operand(previous) && strchr(operators, *c)) return c;
        depth += (*c == '(') - (*c == ')');
        if (*c != ' ') previous = c[token_length(c) - 1];
    }
    return end;
}

/* Sorts the factors of one summand into space and time. Fails if one of them depends on both. */
static bool split_summand(char sign, const char *start, const char *end, formula_product *product) {
    string_builder space, time;
    fputc('1', builder_open(&space));
    fputs(sign == '-' ? "-1" : "1", builder_open(&time));
    bool separable = true;
    for (const char *factor = start, *stop; factor < end; factor = stop + 1) {
        stop = next_operator(factor, end, "*/");
        const unsigned variables = variables_between(factor, stop);
        separable = separable && !is_general(variables);
        fprintf(variables & USES_SPACE ? space.stream : time.stream, "%c(%.*s)",
                factor == start ? '*' : factor[-1], (int)(stop - factor), factor);
    }
    *product = (formula_product){builder_finish(&space), builder_finish(&time), false};
    if (separable) return true;
    free(product->space);
    free(product->time);
    return false;
}

static formula_product whole(char *formula) {
    const unsigned variables = formula_variables(formula);
    if (variables == USES_T) return (formula_product){string_copy("1"), formula, false};
    return (formula_product){formula, string_copy("1"), is_general(variables)};
}

size_t formula_split(const char *formula, formula_product **products) {
    enum { SPACE, TIME, GENERAL, GROUPS };
    const char *end = formula + strlen(formula);
    *products = allocate(strlen(formula) / 2 + GROUPS, sizeof **products);
    size_t count = 0;
    if (!is_general(formula_variables(formula)) || next_operator(formula, end, "<>=!&|?") < end) {
        (*products)[count++] = whole(string_copy(formula));
        return count;
    }
    /* Summands that are no true product are gathered, as each term has a cost of its own. */
    string_builder groups[GROUPS];
    for (int g = 0; g < GROUPS; g++) builder_open(&groups[g]);
    for (const char *start = formula, *stop; start < end; start = stop) {
        stop = next_operator(start, end, "+-");
        const char *summand = start + (strchr("+-", *start) != NULL);
        const unsigned variables = variables_between(summand, stop);
        if (is_general(variables) && split_summand(*start, summand, stop, &(*products)[count])) {
            count++;
            continue;
        }
        const int group = is_general(variables) ? GENERAL : variables == USES_T ? TIME : SPACE;
        fprintf(groups[group].stream, "%.*s", (int)(stop - start), start);
    }
    for (int g = 0; g < GROUPS; g++) {
        char *sum = builder_finish(&groups[g]);
        if (*sum)
            (*products)[count++] = whole(string_format("%s%s", strchr("+-", *sum) ? "0" : "", sum));
        free(sum);
    }
    return count;
}

void formula_products_free(formula_product *products, size_t count) {
    for (size_t i = 0; i < count; i++) {
        free(products[i].space);
        free(products[i].time);
    }
    free(products);
}
