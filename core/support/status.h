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

/* KH_BAD_INPUT, blamed on a member of the problem or the options. */
kh_status kh_refuse(kh_error *error, const char *subject, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
