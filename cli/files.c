#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(const char *path, const char *action, const char *reason) {
    fprintf(stderr, "%s: error: cannot %s the file: %s\n", path, action, reason);
    return false;
}

bool is_bytecode_file(const char *path) {
    const char *extension = strrchr(path, '.');
    if (extension && strcmp(extension, ".hbc") == 0) return true;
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
    if (!stream) return fail(path, "read", strerror(errno));
    Bytes bytes = {0};
    do {
        vec_reserve(arena, &bytes, (size_t)bytes.count + BUFSIZ);
        bytes.count += (uint32_t)fread(bytes.items + bytes.count, 1, BUFSIZ, stream);
    } while (!feof(stream) && !ferror(stream) && hbc_has_magic(bytes.items, bytes.count));
    const char *problem =
        ferror(stream) ? strerror(errno) : hbc_decode(arena, bytes.items, bytes.count, file);
    fclose(stream);
    return !problem || fail(path, "read", problem);
}

static bool write_and_close(FILE *stream, const void *bytes, size_t length) {
    if (!stream) return false;
    bool is_whole = fwrite(bytes, 1, length, stream) == length;
    return fclose(stream) == 0 && is_whole;
}

bool write_file(Arena *arena, const char *path, const void *bytes, size_t length) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) // a device is written, not replaced
        return write_and_close(fopen(path, "wb"), bytes, length) ||
               fail(path, "write", strerror(errno));

    char resolved[PATH_MAX];
    const char *target = realpath(path, resolved) ? resolved : path;
    const char *temporary = arena_printf(arena, "%s.%d.tmp", target, (int)getpid());
    if (write_and_close(fopen(temporary, "wb"), bytes, length) && rename(temporary, target) == 0)
        return true;
    fail(path, "write", strerror(errno));
    unlink(temporary);
    return false;
}

bool is_same_file(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}
