/* The spatial spline space, and tensor grids of points on it.
 *
 * The geometry's directions are dealt into three slots, the first fastest in memory. The last slot
 * holds the direction along which the coefficients separate, if there is one. Slots without a
 * direction hold one constant function, so that the same loops serve one, two or three dimensions.
 */
#ifndef KH_ASSEMBLY_MESH_H
#define KH_ASSEMBLY_MESH_H

#include "geometry/map.h"
#include "spline/axis.h"
#include "tensor/region.h"

typedef struct {
    const kh_geometry *geometry;
    int direction[3];    /* [slot] */
    kh_spline spline[3]; /* [slot] */
} kh_mesh;

enum { KH_VOLUME = -1 };

typedef struct {
    kh_mesh mesh;
    kh_axis basis[3], map[3]; /* the solution's and the geometry's functions at the same points */
    kh_box box;               /* the mesh's functions that `basis` stands for */
    int normal;               /* the slot across which it is a face, or KH_VOLUME */
    bool weigh_collapsed;     /* gives weight to a face that has collapsed to an edge or a point */
} kh_grid;

/* Puts the direction `last` into the last slot; dimension - 1 keeps the geometry's own order. */
kh_status kh_mesh_create(kh_pool *pool, const kh_problem *problem, int last, kh_mesh *out,
                         kh_error *error);

static inline bool kh_mesh_uses(const kh_mesh *mesh, int slot) {
    return mesh->direction[slot] < mesh->geometry->dimension;
}

int kh_mesh_slot(const kh_mesh *mesh, int direction);
kh_box kh_mesh_box(const kh_mesh *mesh);

/* degree + 1 Gauss points per element and direction, or the elements' midpoints. */
kh_status kh_grid_gauss(kh_pool *pool, const kh_mesh *mesh, kh_grid *out, kh_error *error);
kh_status kh_grid_midpoints(kh_pool *pool, const kh_mesh *mesh, kh_grid *out, kh_error *error);

/* Gives a slot other points and another basis. */
kh_status kh_grid_tabulate(kh_pool *pool, kh_grid *grid, int slot, const kh_spline *spline,
                           kh_rule rule, kh_error *error);

/* Reduces a slot to the single parameter *at, with one constant function. */
kh_status kh_grid_fix(kh_pool *pool, kh_grid *grid, int slot, const double *at, kh_error *error);

/* Reduces the grid to one of the geometry's faces, numbered from 0 as in kh_problem. */
kh_status kh_grid_face(kh_pool *pool, kh_grid *grid, int face, kh_error *error);

/* Keeps evenly spread points of a slot, about `per_span` in each knot span of the geometry. They
 * are no longer a quadrature rule. */
kh_status kh_grid_thin(kh_pool *pool, kh_grid *grid, int slot, size_t per_span, kh_error *error);

#endif
