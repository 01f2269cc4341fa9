#include "support/paths.h"

#include "support/process.h"
#include "support/strings.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *path_join(const char *folder, const char *name) {
    if (name[0] == '/' || !folder[0]) return string_copy(name);
    return string_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_beside(const char *file, const char *name) {
    return string_format("%.*s%s", name[0] == '/' ? 0 : (int)(path_name(file) - file), file, name);
}

char *path_stem(const char *path) {
    char *stem = string_copy(path_name(path));
    char *dot = strrchr(stem, '.');
    /* Leading dots are no ending, so a stem is never empty, "." or "..". */
    if (dot && dot > stem + strspn(stem, ".")) *dot = '\0';
    return stem;
}

bool path_exists(const char *path) { return access(path, F_OK) == 0; }

char *data_path(const char *name) {
    char *beside = path_beside(own_program(), DATA_FROM_BIN);
    char *installed = realpath(beside, NULL);
    char *path = path_join(installed ? installed : SOURCE_FOLDER, name);
    free(installed);
    free(beside);
    return path;
}
