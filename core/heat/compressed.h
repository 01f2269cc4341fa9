/* The Galerkin system, solved in a small time basis that widens as the residual falls.
 *
 * The solution is E Y, with E the n_t by r basis and Y made of r slabs. Each cycle measures the
 * true residual of the whole system, widens E to suit the next goal, and takes a few steps of
 * flexible GMRES on the system projected on E. There M_t is the identity and W_t an arrowhead, so
 * the preconditioner needs no product in time, and its spatial ones run in single precision. */
#ifndef KH_HEAT_COMPRESSED_H
#define KH_HEAT_COMPRESSED_H

#include "heat/solution.h"

kh_status kh_solve_compressed(const kh_system *system, kh_solution *solution, kh_error *error);

#endif
