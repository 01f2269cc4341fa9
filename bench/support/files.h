/* Writing files so that a crash or a full disk never leaves half of one. */
#ifndef BENCH_SUPPORT_FILES_H
#define BENCH_SUPPORT_FILES_H

#include <limits.h>
#include <stdio.h>

#include "kronheat.h"

/* Like mkdir -p. */
kh_status make_directories(const char *path, kh_error *error);

/* A file under a hidden temporary name, which takes its real one only when it is complete. */
typedef struct {
    FILE *stream;
    char path[PATH_MAX], temporary[PATH_MAX];
} atomic_file;

/* Creates the missing folders too. The path is given as for printf. */
kh_status atomic_open(atomic_file *file, kh_error *error, const char *path_format, ...)
    __attribute__((format(printf, 3, 4)));

/* Closes the stream and reports any failed write to it. On failure an older file stays as it is. */
kh_status atomic_commit(atomic_file *file, kh_error *error);
void atomic_discard(atomic_file *file);

/* Writes folder/NAME.ENDING in one step. */
kh_status write_file(const char *folder, const char *name, const char *ending, const void *bytes,
                     size_t size, kh_error *error);

/* All that is left in a stream, with a final NUL, or NULL. The caller frees it. */
char *read_stream(FILE *stream);

#endif
