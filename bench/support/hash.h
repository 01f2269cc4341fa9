/* Content hashes (64-bit FNV-1a). They tell versions apart; they are no proof against forgery. */
#ifndef BENCH_SUPPORT_HASH_H
#define BENCH_SUPPORT_HASH_H

#include "kronheat.h"

typedef struct {
    char hex[17];
} content_hash;

content_hash hash_text(const char *text);
kh_status hash_file(const char *path, content_hash *hash, kh_error *error);

#endif
