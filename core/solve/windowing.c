#include "solve/windowing.h"

#include <math.h>

/* A window has at most so many unknowns and time functions, but at least so many elements per
 * degree, for each window repeats as many functions as that. */
enum { WINDOW_UNKNOWNS = 1 << 23, WINDOW_FUNCTIONS = 256, ELEMENTS_PER_DEGREE = 3 };

kh_range kh_window_of_slabs(const kh_division *time, double slab, size_t first) {
    const double most = fmin(WINDOW_FUNCTIONS, WINDOW_UNKNOWNS / slab);
    size_t count = 1, functions = (size_t)time->degree + 1;
    for (; time->joints[first + count].continuity != KH_CUT; count++) {
        functions += kh_multiplicity(time->degree, time->joints[first + count]);
        if (count >= ELEMENTS_PER_DEGREE * (size_t)time->degree && (double)functions > most) break;
    }
    return (kh_range){first, count};
}

kh_range kh_window_from(const kh_mesh *mesh, kh_scheme scheme, size_t first) {
    const kh_division *time = &mesh->axis[KH_T];
    if (scheme == KH_PAPER) return (kh_range){0, time->elements};
    return kh_window_of_slabs(time, kh_slab_functions(mesh), first);
}
