#include "measure/measure.h"

#include <string.h>

const quantity_spec quantities[] = {
    {"dofs", QUANTITY_COUNT, "unknowns"},
    {"iterations", QUANTITY_COUNT, "iterations"},
    {"converged", QUANTITY_FLAG, "converged"},
    {"residual", QUANTITY_RESIDUAL, "true relative residual"},
    {"rank", QUANTITY_COUNT, "time functions"},
    {"separated", QUANTITY_FLAG, "separated operator"},
    {"volume", QUANTITY_VALUE, "volume"},
    {"error_l2", QUANTITY_ERROR, "relative error in L2"},
    {"error_x", QUANTITY_ERROR, "relative error in the X norm"},
    {"kappa", QUANTITY_VALUE, "condition number"},
    {"assembly_s", QUANTITY_TIME, "assembly (s)"},
    {"solve_s", QUANTITY_TIME, "solve (s)"},
    {"setup_s", QUANTITY_TIME, "preconditioner setup (s)"},
    {"operator_s", QUANTITY_TIME, "operator (s)"},
    {"preconditioner_s", QUANTITY_TIME, "preconditioner (s)"},
    {"orthogonalization_s", QUANTITY_TIME, "orthogonalization (s)"},
    {"apply_s", QUANTITY_TIME, "one preconditioner application (s)"},
    {"preconditioner_percent", QUANTITY_RATE, "preconditioner's share (%)"},
    {"kernel_s", QUANTITY_TIME, "one run of the kernel (s)"},
    {"gflops", QUANTITY_RATE, "GFLOP/s"},
    {"bytes_per_s", QUANTITY_RATE, "bytes/s"},
    {"peak_memory_bytes", QUANTITY_MEMORY, "peak memory"},
    {"method", QUANTITY_SETTING, "method"},
    {"threads", QUANTITY_SETTING, "threads"},
    {"ranks", QUANTITY_SETTING, "MPI ranks"},
    {"blas", QUANTITY_SETTING, "BLAS"},
    {"probes", QUANTITY_SERIES, "temperature at the probes"},
    {"history", QUANTITY_SERIES, "relative residual"},
    /* Each row is [face, line, x, y, z]; the rows of one line follow each other. */
    {"lines", QUANTITY_SERIES, "parameter lines on the faces"},
    {0}};

const quantity_spec *quantity_named(const char *name) {
    for (const quantity_spec *quantity = quantities; quantity->name; quantity++)
        if (strcmp(quantity->name, name) == 0) return quantity;
    return NULL;
}
