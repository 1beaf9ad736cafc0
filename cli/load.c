#include "cli/load.h"

#include "cli/files.h"

static bool restore_sources(Compilation *c, const char *path, const HbcFile *file) {
    if (file->sources.files.count) {
        driver_restore(c, &file->sources);
        return true;
    }
    if (format_is_runnable(file->version))
        fprintf(stderr, "%s: error: this needs the program's sources, which were stripped\n", path);
    else
        fprintf(stderr,
                "%s: error: it has bytecode format %u, not %d, and its sources were stripped; "
                "compile it again\n",
                path, file->version, FORMAT_VERSION);
    return false;
}

bool load_module(Compilation *c, const char *path, HbcFile *file) {
    if (!is_bytecode_file(path)) return driver_open(c, path) && driver_compile(c, file);
    if (!read_bytecode(&c->arena, path, file)) return false;
    return format_is_runnable(file->version) ||
           (restore_sources(c, path, file) && driver_compile(c, file));
}

bool open_sources(Compilation *c, const char *path) {
    if (!is_bytecode_file(path)) return driver_open(c, path);
    HbcFile file;
    return read_bytecode(&c->arena, path, &file) && restore_sources(c, path, &file);
}
