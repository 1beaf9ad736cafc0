// replace_file.h: writing a whole file, so that a failure leaves the old one as it was.
#pragma once

#include <stddef.h>

typedef enum {
    WRITE_CACHED, // the file is whole for other processes, but a power cut may leave it empty
    WRITE_SYNCED, // the bytes reach the disk before the rename, and the rename before the return
} Durability;

// Writes a temporary file beside the target and renames it. A symbolic link is followed, and the
// old file's permissions are kept; its other hard links keep the old contents. What cannot be
// replaced, such as a device or the process's own standard output, is written in place.
// Returns 0 or an `errno` value.
int replace_file(const char *path, const void *bytes, size_t length, Durability durability);
