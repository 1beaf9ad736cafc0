// links.h: which paths lead to the same place. A stored program is compiled again without its file
// system, so whatever is learnt here is recorded, to be stored with the sources.
#pragma once

#include "support/source.h"

// `path` is a symbolic link to `target`, or another name for that directory.
typedef struct {
    const char *path, *target;
} Link;

typedef struct {
    const char *name, *resolved; // the second is absolute, and has no link in it
} NamedDirectory;

// A zeroed table is empty. If the sources are closed, `known` is all that there is.
typedef struct {
    VEC(Link) known;
    VEC(NamedDirectory) directories;
} Links;

// The file at the end of the symbolic links from `path`, or `path` itself. It is relative if the
// path and the links are, so that what is stored does not depend on where the sources lie.
const char *links_follow(Links *links, const SourceMap *sources, const char *path);

// The target that has been recorded for `path`, or NULL.
const char *links_known_target(const Links *links, const char *path);

// The name under which a directory was first given here. Names are empty, or end in a slash.
const char *links_first_name(Links *links, const SourceMap *sources, const char *directory);
