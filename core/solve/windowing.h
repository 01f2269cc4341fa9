/* How the time of a separable problem is cut into windows. */
#ifndef KH_SOLVE_WINDOWING_H
#define KH_SOLVE_WINDOWING_H

#include "space/mesh.h"

/* The elements of the window that starts with element `first`. In the conservative scheme it ends
 * at the next jump of the data, or sooner if it would grow too large. */
kh_range kh_window_from(const kh_mesh *mesh, kh_scheme scheme, size_t first);

/* The same in the conservative scheme, for slabs with so many entries. */
kh_range kh_window_of_slabs(const kh_division *time, double slab, size_t first);

#endif
