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

static int write_and_close(int descriptor, const char *bytes, size_t length) {
    int error = 0;
    for (size_t done = 0; done < length && !error;) {
        ssize_t count = write(descriptor, bytes + done, length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            error = errno;
    }
    return close(descriptor) != 0 && !error ? errno : error;
}

static int write_in_place(const char *path, const void *bytes, size_t length) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    return descriptor < 0 ? errno : write_and_close(descriptor, bytes, length);
}

// The name does not extend the target's, which may be as long as a name can be.
static int create_beside(const char *target, mode_t mode, char temporary[static PATH_MAX]) {
    const char *slash = strrchr(target, '/');
    int directory_length = slash ? (int)(slash + 1 - target) : 0;
    for (unsigned attempt = 0;; attempt++) {
        if (snprintf(temporary, PATH_MAX, "%.*s.hvm-%d-%u.tmp", directory_length, target,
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
static int write_and_rename(const char *target, const struct stat *old, const void *bytes,
                            size_t length) {
    char temporary[PATH_MAX];
    int descriptor = create_beside(target, old ? S_IRUSR | S_IWUSR : DEFFILEMODE, temporary);
    if (descriptor < 0) return errno;
    if (old) inherit_access(descriptor, old);
    int error = write_and_close(descriptor, bytes, length);
    if (!error && rename(temporary, target) != 0) error = errno;
    if (error) unlink(temporary);
    return error;
}

static bool is_open_as(int descriptor, const struct stat *file) {
    struct stat other;
    return fstat(descriptor, &other) == 0 && other.st_dev == file->st_dev &&
           other.st_ino == file->st_ino;
}

int replace_file(const char *path, const void *bytes, size_t length) {
    struct stat old;
    if (lstat(path, &old) != 0)
        return errno == ENOENT ? write_and_rename(path, NULL, bytes, length) : errno;
    bool is_replaceable = stat(path, &old) == 0 && S_ISREG(old.st_mode) &&
                          !is_open_as(STDOUT_FILENO, &old) && !is_open_as(STDERR_FILENO, &old);
    if (!is_replaceable) return write_in_place(path, bytes, length);
    char target[PATH_MAX];
    return realpath(path, target) ? write_and_rename(target, &old, bytes, length) : errno;
}
