// path.h: a program's string as a path for the system.
#pragma once

#include <errno.h>
#include <limits.h>

#include "vm/primitives/outcome.h"

// Returns an error, as in outcome.h. A path is never cut short, which would name another file.
static inline int path_from(Value string, char path[static PATH_MAX]) {
    const String *name = as_string(string);
    if (memchr(name->bytes, 0, name->length)) return ERROR_NUL_IN_PATH;
    if (name->length >= PATH_MAX) return ENAMETOOLONG;
    memcpy(path, name->bytes, name->length);
    path[name->length] = 0;
    return 0;
}
