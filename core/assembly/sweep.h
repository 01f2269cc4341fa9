/* Streaming over the points of a grid: planes are dealt to threads, which take them row by row. */
#ifndef KH_ASSEMBLY_SWEEP_H
#define KH_ASSEMBLY_SWEEP_H

#include "assembly/mesh.h"

typedef struct {
    const kh_grid *grid;
    kh_curve curve;
    kh_point *row; /* [points of slot 0]; on a face, `det` is the surface measure */
    double *work;  /* this thread's own */
} kh_sampler;

kh_status kh_sampler_create(kh_pool *pool, const kh_grid *grid, bool curvature, size_t work,
                            kh_sampler *out, kh_error *error);

/* Fills sampler->row. Fails where the map is folded. */
kh_status kh_sample_row(kh_sampler *sampler, size_t q1, size_t q2, kh_error *error);

typedef kh_status kh_plane_task(void *context, kh_sampler *sampler, size_t q2, kh_error *error);

/* Runs the task on each plane, with `work` doubles per thread. Planes that run at the same time
 * share no basis function, and the order of those that do is fixed: sums repeat to the last bit. */
kh_status kh_sweep(const kh_grid *grid, bool curvature, size_t work, kh_plane_task *task,
                   void *context, kh_error *error);

#endif
