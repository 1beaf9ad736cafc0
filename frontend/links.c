#include "frontend/links.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_CHAIN = 40 }; // as in Linux

const char *links_known_target(const Links *links, const char *path) {
    vec_each (link, &links->known)
        if (strcmp(link.path, path) == 0) return link.target;
    return NULL;
}

static const char *record(Links *links, Arena *arena, const char *path, const char *target) {
    if (strcmp(path, target) != 0) vec_push(arena, &links->known, (Link){path, target});
    return target;
}

// Returns NULL if the links lead to no file, as those of /dev/stdin to a pipe do.
static const char *end_of_links(Arena *arena, const char *path) {
    char target[PATH_MAX];
    for (int i = 0; i <= LONGEST_CHAIN; i++) {
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0) return errno == EINVAL ? path : NULL;
        const char *slash = target[0] == '/' ? NULL : strrchr(path, '/');
        path = arena_printf(arena, "%.*s%.*s", slash ? (int)(slash + 1 - path) : 0, path,
                            (int)length, target);
    }
    return NULL;
}

const char *links_follow(Links *links, const SourceMap *sources, const char *path) {
    const char *target = sources->rereads ? NULL : links_known_target(links, path);
    if (target) return target;
    if (!sources->is_closed) target = end_of_links(sources->arena, path);
    return target ? record(links, sources->arena, path, target) : path;
}

const char *links_first_name(Links *links, const SourceMap *sources, const char *directory) {
    const char *first = links_known_target(links, directory);
    if (first) return first;
    vec_each (other, &links->directories)
        if (strcmp(other.name, directory) == 0) return directory;
    char resolved[PATH_MAX];
    if (sources->is_closed || !realpath(*directory ? directory : ".", resolved)) return directory;
    vec_each (other, &links->directories)
        if (strcmp(other.resolved, resolved) == 0)
            return record(links, sources->arena, directory, other.name);
    vec_push(sources->arena, &links->directories,
             (NamedDirectory){directory, arena_printf(sources->arena, "%s", resolved)});
    return directory;
}
