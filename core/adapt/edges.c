#include "adapt/edges.h"

#include <math.h>

/* A probe feels an edge if it lies within this share of the axis from both faces. */
static const double near_share = 0.02;

static bool is_fixed(const kh_physics *physics, int face) {
    return physics->face_kinds[face] == KH_FIXED;
}

static bool lies_near(const kh_probe *probe, int face) {
    return fabs(probe->parameter[face / 2] - face % 2) < near_share;
}

/* Between two temperatures it is a flow that suffers, for it has to be parted between them. */
static bool is_read_at_edge(const kh_physics *physics, int a, int b) {
    const kh_model *model = physics->model;
    if (is_fixed(physics, a) && is_fixed(physics, b)) {
        KH_EACH (flow, model->flows, model->flow_count)
            if (flow->face == a || flow->face == b) return true;
    } else if (kh_heat_crosses(physics, a) || kh_heat_crosses(physics, b)) {
        KH_EACH (probe, model->probes, model->probe_count)
            if (lies_near(probe, a) && lies_near(probe, b)) return true;
    }
    return false;
}

unsigned kh_singular_faces(const kh_physics *physics) {
    unsigned faces = 0;
    for (int a = 0; a < kh_face_count(physics->geometry); a++)
        for (int b = 0; b / 2 < a / 2; b++)
            if (is_read_at_edge(physics, a, b)) faces |= 1U << a | 1U << b;
    return faces;
}
