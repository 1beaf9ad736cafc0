#include "support/replace_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/output.h"

typedef struct {
    const char *bytes;
    size_t length;
    Durability durability;
} Contents;

// A pipe or a terminal has nothing to sync, and some file systems cannot sync a directory.
static int sync_descriptor(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
}

static int write_and_close(int descriptor, Contents contents) {
    int error = write_fully(descriptor, contents.bytes, contents.length);
    if (!error && contents.durability == WRITE_SYNCED) error = sync_descriptor(descriptor);
    return close(descriptor) != 0 && !error ? errno : error;
}

static int write_in_place(const char *path, Contents contents) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    return descriptor < 0 ? errno : write_and_close(descriptor, contents);
}

// With the last slash.
static int directory_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

// A directory that may be written but not read cannot be opened, and so is left to the system.
static int sync_directory_of(const char *path) {
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%.*s.", directory_length(path), path);
    int descriptor = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) return errno == EACCES ? 0 : errno;
    int error = sync_descriptor(descriptor);
    close(descriptor);
    return error;
}

// The name does not extend the target's, which may be as long as a name can be.
static int create_beside(const char *target, mode_t mode, char temporary[static PATH_MAX]) {
    for (unsigned attempt = 0;; attempt++) {
        if (snprintf(temporary, PATH_MAX, "%.*s.hvm-%d-%u.tmp", directory_length(target), target,
                     (int)getpid(), attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return -1;
        }
        int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0 || errno != EEXIST) return descriptor;
    }
}

// As far as the process is allowed to. A group that cannot be kept passes no rights to another.
static void inherit_access(int descriptor, const struct stat *old) {
    bool has_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                     fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    fchmod(descriptor, old->st_mode & (has_group ? ACCESSPERMS : S_IRWXU | S_IRWXO));
}

// `old` is NULL if there is no file yet.
static int write_and_rename(const char *target, const struct stat *old, Contents contents) {
    char temporary[PATH_MAX];
    int descriptor = create_beside(target, old ? S_IRUSR | S_IWUSR : DEFFILEMODE, temporary);
    if (descriptor < 0) return errno;
    if (old) inherit_access(descriptor, old);
    int error = write_and_close(descriptor, contents);
    if (!error && rename(temporary, target) != 0) error = errno;
    if (error) unlink(temporary);
    return error;
}

// An interrupt waits, so that it leaves no temporary file behind.
static int replace(const char *target, const struct stat *old, Contents contents) {
    interrupts_defer();
    int error = write_and_rename(target, old, contents);
    interrupts_allow();
    return !error && contents.durability == WRITE_SYNCED ? sync_directory_of(target) : error;
}

static bool is_open_as(int descriptor, const struct stat *file) {
    struct stat other;
    return fstat(descriptor, &other) == 0 && other.st_dev == file->st_dev &&
           other.st_ino == file->st_ino;
}

int replace_file(const char *path, const void *bytes, size_t length, Durability durability) {
    Contents contents = {bytes, length, durability};
    struct stat old;
    if (lstat(path, &old) != 0) return errno == ENOENT ? replace(path, NULL, contents) : errno;
    bool is_replaceable = stat(path, &old) == 0 && S_ISREG(old.st_mode) &&
                          !is_open_as(STDOUT_FILENO, &old) && !is_open_as(STDERR_FILENO, &old);
    if (!is_replaceable) return write_in_place(path, contents);
    char target[PATH_MAX];
    return realpath(path, target) ? replace(target, &old, contents) : errno;
}
