// directories.c: the names of files. Every primitive here gives an outcome (outcome.h).
#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "vm/primitives/path.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/values.h"

// As `Kind` in lib/helium/File.he.
typedef enum { KIND_MISSING, KIND_REGULAR, KIND_DIRECTORY, KIND_LINK, KIND_SPECIAL } Kind;

static Kind kind_of(mode_t mode) {
    if (S_ISREG(mode)) return KIND_REGULAR;
    if (S_ISDIR(mode)) return KIND_DIRECTORY;
    return S_ISLNK(mode) ? KIND_LINK : KIND_SPECIAL;
}

// The second argument says whether to follow a link.
PRIMITIVE(FILE_KIND) {
    char path[PATH_MAX];
    struct stat status;
    int error = path_from(args[0], path);
    if (!error) {
        if ((as_int(args[1]) ? stat(path, &status) : lstat(path, &status)) == 0)
            return outcome_success(runtime, from_int(kind_of(status.st_mode)));
        if (errno != ENOENT && errno != ENOTDIR) error = errno;
    }
    return outcome_of(runtime, error, "examine", subject_of(args[0]), from_int(KIND_MISSING));
}

static int is_child(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int compare_names(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static int list_directory(Runtime *runtime, const char *path, Value *names) {
    struct dirent **entries;
    int count = scandir(path, &entries, is_child, compare_names);
    if (count < 0) return errno;
    while (count-- > 0) {
        *names = value_cons(runtime, value_of_text(runtime, entries[count]->d_name), *names);
        free(entries[count]);
    }
    free(entries);
    return 0;
}

PRIMITIVE(DIRECTORY_LIST) {
    char path[PATH_MAX];
    Value names = VALUE_NIL;
    int error = path_from(args[0], path);
    if (!error) error = list_directory(runtime, path, &names);
    return outcome_of(runtime, error, "list", subject_of(args[0]), names);
}

PRIMITIVE(DIRECTORY_MAKE) {
    char path[PATH_MAX];
    int error = path_from(args[0], path);
    if (!error && mkdir(path, ACCESSPERMS) != 0) error = errno;
    return outcome_of(runtime, error, "make", subject_of(args[0]), VALUE_UNIT);
}

PRIMITIVE(FILE_REMOVE) {
    char path[PATH_MAX];
    int error = path_from(args[0], path);
    if (!error && remove(path) != 0) error = errno;
    return outcome_of(runtime, error, "remove", subject_of(args[0]), VALUE_UNIT);
}

PRIMITIVE(FILE_RENAME) {
    char from[PATH_MAX], to[PATH_MAX];
    int error = path_from(args[0], from);
    if (!error) error = path_from(args[1], to);
    if (!error && rename(from, to) != 0) error = errno;
    return outcome_of(runtime, error, "rename", subject_of(args[0]), VALUE_UNIT);
}
