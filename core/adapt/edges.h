/* Readings at an edge where two conditions meet. The solution is singular there, but so weakly that
 * no indicator sees it, and two similar meshes would agree on a value that is still creeping. */
#ifndef KH_ADAPT_EDGES_H
#define KH_ADAPT_EDGES_H

#include "heat/physics.h"

/* The set of faces that meet in such edges. */
unsigned kh_singular_faces(const kh_physics *physics);

#endif
