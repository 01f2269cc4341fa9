/* The Galerkin system, solved in a small time basis that widens as the residual falls. Each cycle
 * sets a goal, takes the modes that matter at that accuracy, improves the solution in them, and
 * measures the true residual of the whole system. */
#ifndef KH_HEAT_COMPRESSED_H
#define KH_HEAT_COMPRESSED_H

#include "heat/solution.h"

kh_status kh_solve_compressed(const kh_system *system, kh_solution *solution, kh_error *error);

#endif
