#include "vm/cek/trace/dialect.h"

#include <string.h>

static const Dialect helium = {{"False", "True"}, ", ", false};
static const Dialect eff = {{"false", "true"}, "; ", true};
static const Dialect algeff = {{"false", "true"}, ", ", false};

const Dialect *dialect_of(const Source *main) {
    const char *extension = strrchr(basename(main->path), '.');
    if (extension && strcmp(extension, ".eff") == 0) return &eff;
    if (extension && strcmp(extension, ".rkt") == 0) return &algeff;
    return &helium;
}
