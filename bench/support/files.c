#include "support/files.h"

#include "support/fail.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

kh_status make_directories(const char *path, kh_error *error) {
    char prefix[PATH_MAX];
    const size_t length = strlen(path);
    if (length >= sizeof prefix) return kh_fail(error, KH_BAD_INPUT, "path too long: %s", path);
    for (size_t end = 1; end <= length; end++) {
        if (path[end] != '/' && end < length) continue;
        snprintf(prefix, end + 1, "%s", path);
        struct stat info;
        const int cause = mkdir(prefix, 0777) == 0 ? 0 : errno;
        if (stat(prefix, &info) == 0 && S_ISDIR(info.st_mode)) continue;
        return kh_fail(error, KH_NO_RESOURCE, "cannot create the folder %s: %s", prefix,
                       strerror(cause));
    }
    return KH_OK;
}

static kh_status cannot_write(const atomic_file *file, int cause, kh_error *error) {
    return kh_fail(error, KH_NO_RESOURCE, "cannot write %s: %s", file->path, strerror(cause));
}

kh_status atomic_open(atomic_file *file, kh_error *error, const char *path_format, ...) {
    va_list arguments;
    va_start(arguments, path_format);
    const int length = vsnprintf(file->path, sizeof file->path, path_format, arguments);
    va_end(arguments);
    file->stream = NULL;
    if (length >= PATH_MAX - 32) return cannot_write(file, ENAMETOOLONG, error);

    const char *slash = strrchr(file->path, '/');
    const int folder = slash ? (int)(slash + 1 - file->path) : 0;
    snprintf(file->temporary, sizeof file->temporary, "%.*s", folder, file->path);
    TRY(make_directories(file->temporary, error));

    /* Process numbers repeat across the nodes that share a folder, so creation is exclusive. */
    for (int attempt = 0; !file->stream; attempt++) {
        snprintf(file->temporary + folder, 32, ".partial-%d-%d", (int)getpid(), attempt);
        file->stream = fopen(file->temporary, "wxe");
        if (!file->stream && errno != EEXIST) return cannot_write(file, errno, error);
    }
    return KH_OK;
}

kh_status atomic_commit(atomic_file *file, kh_error *error) {
    int cause = 0;
    if (fflush(file->stream) != 0 || fdatasync(fileno(file->stream)) != 0) cause = errno;
    if (!cause && ferror(file->stream)) cause = EIO;
    if (fclose(file->stream) != 0 && !cause) cause = errno;
    file->stream = NULL;
    if (!cause && rename(file->temporary, file->path) != 0) cause = errno;
    if (!cause) return KH_OK;
    unlink(file->temporary);
    return cannot_write(file, cause, error);
}

void atomic_discard(atomic_file *file) {
    if (!file->stream) return;
    fclose(file->stream);
    file->stream = NULL;
    unlink(file->temporary);
}

kh_status write_file(const char *folder, const char *name, const char *ending, const void *bytes,
                     size_t size, kh_error *error) {
    atomic_file file;
    TRY(atomic_open(&file, error, "%s/%s.%s", folder, name, ending));
    if (fwrite(bytes, 1, size, file.stream) == size) return atomic_commit(&file, error);
    const int cause = errno;
    atomic_discard(&file);
    return cannot_write(&file, cause, error);
}

char *read_stream(FILE *stream) {
    char *text = NULL;
    size_t size = 0;
    FILE *sink = open_memstream(&text, &size);
    if (!sink) return NULL;
    char block[4096];
    for (size_t count; (count = fread(block, 1, sizeof block, stream)) > 0;)
        fwrite(block, 1, count, sink);
    fclose(sink);
    return text;
}
