/* How a stencil matrix is stored: by diagonals, one for each offset between two points.
 *
 * A diagonal has an entry for each row, which is 0 where the offset leaves the grid, and then zeros
 * up to the next diagonal. A symmetric matrix keeps only those from the main diagonal on. Each of
 * the others is its mirror image, read from an earlier row. */
#ifndef KH_TENSOR_DIAGONALS_H
#define KH_TENSOR_DIAGONALS_H

#include "support/range.h"

enum { KH_BLOCK = 8 }; /* doubles in a cache line, and rows that are applied together */

/* A tensor grid whose points couple within `reach` in each direction. Points and offsets are
 * numbered with the first direction fastest. */
typedef struct {
    size_t n[3], reach[3];
    bool symmetric;
    size_t stride; /* from one diagonal to the next; set when the matrix is allocated */
} kh_stencil_shape;

static inline size_t kh_stencil_rows(kh_stencil_shape shape) {
    return shape.n[0] * shape.n[1] * shape.n[2];
}

/* The offsets along one direction. */
static inline size_t kh_stencil_width(kh_stencil_shape shape, int direction) {
    return 2 * shape.reach[direction] + 1;
}

static inline size_t kh_stencil_offsets(kh_stencil_shape shape) {
    return kh_stencil_width(shape, 0) * kh_stencil_width(shape, 1) * kh_stencil_width(shape, 2);
}

/* The offsets whose diagonals are kept. */
static inline kh_range kh_stored_offsets(kh_stencil_shape shape) {
    const size_t all = kh_stencil_offsets(shape), first = shape.symmetric ? all / 2 : 0;
    return (kh_range){first, all - first};
}

/* The length of the array. */
static inline size_t kh_stencil_size(kh_stencil_shape shape) {
    return kh_stored_offsets(shape).count * shape.stride;
}

/* The column less the row, for the offset that is the o0-th along direction 0, and so on. */
static inline ptrdiff_t kh_offset_distance(kh_stencil_shape shape, size_t o0, size_t o1,
                                           size_t o2) {
    const size_t *n = shape.n, *reach = shape.reach;
    return (ptrdiff_t)((o2 * n[1] + o1) * n[0] + o0) -
           (ptrdiff_t)((reach[2] * n[1] + reach[1]) * n[0] + reach[0]);
}

/* The entry of a row at this offset lies at the result plus the row, if its column exists. */
static inline ptrdiff_t kh_diagonal_start(kh_stencil_shape shape, size_t o0, size_t o1, size_t o2) {
    const size_t offset = (o2 * kh_stencil_width(shape, 1) + o1) * kh_stencil_width(shape, 0) + o0;
    const size_t first = kh_stored_offsets(shape).begin;
    if (offset >= first) return (ptrdiff_t)((offset - first) * shape.stride);
    return (ptrdiff_t)((first - offset) * shape.stride) + kh_offset_distance(shape, o0, o1, o2);
}

#endif
