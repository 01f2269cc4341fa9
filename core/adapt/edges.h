/* Readings at an edge where two walls meet: faces, or jumps of the material. The solution is
 * singular there, and two similar meshes would agree on a value that is still creeping. */
#ifndef KH_ADAPT_EDGES_H
#define KH_ADAPT_EDGES_H

#include "heat/physics.h"

/* Whether a place on an axis is one of the walls of such an edge. */
bool kh_borders_read_edge(const kh_physics *physics, int axis, double place);

#endif
