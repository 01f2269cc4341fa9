/* The assembled system. */
#ifndef KH_HEAT_SYSTEM_H
#define KH_HEAT_SYSTEM_H

#include "heat/estimate.h"
#include "heat/formulation.h"

struct kh_system {
    kh_pool pool;
    kh_options options;
    kh_discretization d;
    kh_formulation formulation;
    kh_spatial spatial;              /* on the interior */
    kh_sparse time[KH_MAX_MATRICES]; /* on the n_t unknown functions */
    kh_factored lifting;             /* [window][all] */
    kh_factored rhs;                 /* [this rank's slabs][interior] */
    double volume, mean[2];          /* mean: the weights of the forms KH_MASS and KH_STIFFNESS */
    kh_footprint footprint;
    double assembly_s;
};

/* The length of this rank's part of a vector. */
static inline size_t kh_system_length(const kh_system *system) {
    return system->d.slabs.count * system->d.interior.size;
}

#endif
