#include "cli/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "support/c_locale.h"

static bool fail(const char *path, const char *action, const char *reason) {
    fprintf(stderr, "%s: error: cannot %s the file: %s\n", path, action, reason);
    return false;
}

bool is_bytecode_file(const char *path) {
    const char *extension = strrchr(path, '.');
    if (extension && strcasecmp(extension, ".hbc") == 0) return true;
    struct stat status; // peeking into a pipe would take its bytes
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file) return false;
    uint8_t start[HBC_MAGIC_LENGTH];
    size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    return hbc_has_magic(start, length);
}

bool read_bytecode(Arena *arena, const char *path, HbcFile *file) {
    FILE *stream = fopen(path, "rb");
    if (!stream) return fail(path, "read", c_strerror(errno));
    Bytes bytes = {0};
    do {
        vec_reserve(arena, &bytes, (size_t)bytes.count + BUFSIZ);
        bytes.count += (uint32_t)fread(bytes.items + bytes.count, 1, BUFSIZ, stream);
    } while (!feof(stream) && !ferror(stream) && hbc_has_magic(bytes.items, bytes.count));
    const char *problem =
        ferror(stream) ? c_strerror(errno) : hbc_decode(arena, bytes.items, bytes.count, file);
    fclose(stream);
    return !problem || fail(path, "read", problem);
}

bool write_file(const char *path, const void *bytes, size_t length, Durability durability) {
    int error = replace_file(path, bytes, length, durability);
    return !error || fail(path, "write", c_strerror(error));
}

bool is_same_file(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool is_source_file(const SourceMap *sources, const char *path) {
    vec_each (source, &sources->sources)
        if (!source->is_library && is_same_file(path, source->path)) return true;
    return false;
}
