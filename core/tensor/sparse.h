/* Small matrices of one direction, stored by rows: banded, arrowhead or full. */
#ifndef KH_TENSOR_SPARSE_H
#define KH_TENSOR_SPARSE_H

#include "spline/axis.h"
#include "support/range.h"

typedef struct {
    size_t rows, columns;
    size_t *start;  /* [rows + 1], into the next two */
    size_t *column; /* ascending within a row */
    double *value;
} kh_sparse;

/* The integrals of coefficient * b_i^(test) * b_j^(trial). coefficient: [points], or NULL for 1. */
kh_status kh_sparse_assemble(kh_pool *pool, const kh_axis *axis, int test, int trial,
                             const double *coefficient, kh_sparse *out, kh_error *error);

/* The non-zero entries of a column-major matrix. */
kh_status kh_sparse_from_dense(kh_pool *pool, size_t rows, size_t columns, const double *dense,
                               kh_sparse *out, kh_error *error);

kh_status kh_sparse_block(kh_pool *pool, const kh_sparse *a, kh_range rows, kh_range columns,
                          kh_sparse *out, kh_error *error);

/* The block of the rows and columns in `range`, column-major. */
kh_status kh_sparse_to_dense(kh_pool *pool, const kh_sparse *a, kh_range range, double **out,
                             kh_error *error);

double kh_sparse_entry(const kh_sparse *a, size_t row, size_t column);

/* y = factor A x, for `count` vectors: x[count][columns], y[count][rows]. */
void kh_sparse_multiply(const kh_sparse *a, double factor, size_t count, const double *x,
                        double *y);

/* Overwrites x[count][rows] with (A + shift B)^-1 x. A and B are banded alike. */
kh_status kh_sparse_solve(const kh_sparse *a, double shift, const kh_sparse *b, size_t count,
                          double *x, kh_error *error);

#endif
