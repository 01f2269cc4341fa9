#include "input/expression.h"

#include "input/formula.h"
#include "support/alloc.h"
#include "support/strings.h"

#include <math.h>
#include <muParserDLL.h>
#include <omp.h>
#include <stdlib.h>

enum { CACHE_LINE = 64 };

/* A parser serves one thread. Its variables change at every call, so they share no cache line. */
typedef struct {
    _Alignas(CACHE_LINE) double x, y, z, t;
    muParserHandle_t handle;
} parser;

struct expression {
    char *formula;
    int threads;
    parser *parsers[]; /* [threads], each made by its thread when first needed */
};

static parser *parser_create(const char *formula) {
    parser *own = allocated(aligned_alloc(CACHE_LINE, sizeof *own));
    *own = (parser){.handle = allocated(mupCreate(muBASETYPE_FLOAT))};
    for (const formula_name *name = formula_names; name->name; name++) {
        if (name->unary) mupDefineFun1(own->handle, name->name, name->unary, true);
        if (name->binary) mupDefineFun2(own->handle, name->name, name->binary, true);
    }
    mupDefineConst(own->handle, "pi", M_PI); /* muParser's _pi has only 13 digits */
    mupDefineConst(own->handle, "e", M_E);
    mupDefineVar(own->handle, "x", &own->x);
    mupDefineVar(own->handle, "y", &own->y);
    mupDefineVar(own->handle, "z", &own->z);
    mupDefineVar(own->handle, "t", &own->t);
    mupSetExpr(own->handle, formula);
    mupEval(own->handle); /* compiles it */
    return own;
}

kh_status expression_create(const char *formula, expression **out, kh_error *error) {
    const int threads = omp_get_max_threads();
    expression *compiled = allocate(1, sizeof *compiled + (size_t)threads * sizeof(parser *));
    compiled->formula = string_copy(formula);
    compiled->threads = threads;
    compiled->parsers[0] = parser_create(formula);
    muParserHandle_t handle = compiled->parsers[0]->handle;
    *out = mupError(handle) ? NULL : compiled;
    if (*out) return KH_OK;
    kh_fail(error, KH_BAD_INPUT, "%.200s", mupGetErrorMsg(handle));
    expression_destroy(compiled);
    return KH_BAD_INPUT;
}

void expression_destroy(expression *compiled) {
    if (!compiled) return;
    for (int i = 0; i < compiled->threads; i++) {
        if (compiled->parsers[i]) mupRelease(compiled->parsers[i]->handle);
        free(compiled->parsers[i]);
    }
    free(compiled->formula);
    free(compiled);
}

unsigned expression_variables(const expression *compiled) {
    return formula_variables(compiled->formula);
}

double expression_evaluate(const double x[3], double t, void *context) {
    expression *compiled = context;
    parser **slot = &compiled->parsers[omp_get_thread_num()];
    if (!*slot) {
#pragma omp critical(muparser)
        *slot = parser_create(compiled->formula);
    }
    parser *own = *slot;
    own->x = x[0];
    own->y = x[1];
    own->z = x[2];
    own->t = t;
    return mupEval(own->handle);
}
