/* Names of files and folders. Whatever returns `char *` is freed by the caller. */
#ifndef BENCH_SUPPORT_PATHS_H
#define BENCH_SUPPORT_PATHS_H

#include <stdbool.h>

/* `name` itself if it is absolute. */
char *path_join(const char *folder, const char *name);

/* `name`, taken relative to the folder that holds `file`. */
char *path_beside(const char *file, const char *name);

/* The last component, with and without its ending. */
const char *path_name(const char *path);
char *path_stem(const char *path);

bool path_exists(const char *path);

/* `name` within the folder that holds experiments/ and plots/: share/kronheat for an installed
 * program, or else the source tree. */
char *data_path(const char *name);

#endif
