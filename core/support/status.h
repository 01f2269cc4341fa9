/* Passing failures up. */
#ifndef KH_SUPPORT_STATUS_H
#define KH_SUPPORT_STATUS_H

#include "kronheat.h"

/* Returns from the calling function if `call` fails. */
#define KH_TRY(call)                      \
    do {                                  \
        const kh_status tried = (call);   \
        if (tried != KH_OK) return tried; \
    } while (0)

#define KH_GIB 1073741824.0 /* the unit of sizes in messages */

/* KH_BAD_INPUT, blamed on a member of the problem or the options. */
kh_status kh_refuse(kh_error *error, const char *subject, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

kh_status kh_check_dimension(const char *subject, int dimension, kh_error *error);

/* Fails unless `size` is 0 or lies where products and squares of such numbers stay in range. */
kh_status kh_check_magnitude(const char *subject, double size, kh_error *error);

#endif
