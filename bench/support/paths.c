#include "support/paths.h"

#include "support/alloc.h"
#include "support/strings.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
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

kh_status make_folders(const char *path, kh_error *error) {
    char *partial = string_format("%s/", path);
    int cause = *path ? 0 : ENOENT;
    for (char *slash = partial; !cause && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST) cause = errno;
    }
    if (!cause && !path_exists(partial)) cause = errno;
    free(partial);
    if (!cause) return KH_OK;
    const bool misnamed = cause == ENOTDIR || cause == ENOENT || cause == ENAMETOOLONG;
    return kh_fail(error, misnamed ? KH_BAD_INPUT : KH_NO_RESOURCE,
                   "cannot create the folder %s: %s", path, strerror(cause));
}

char *program_path(void) {
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : string_copy("/proc/self/exe");
}

char *data_path(const char *name) {
    char *program = program_path();
    char *beside = path_beside(program, DATA_FROM_BIN);
    char *installed = realpath(beside, NULL);
    char *path = path_join(installed ? installed : SOURCE_FOLDER, name);
    free(installed);
    free(beside);
    free(program);
    return path;
}
