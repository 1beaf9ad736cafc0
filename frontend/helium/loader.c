#include "frontend/helium/loader.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "frontend/helium/syntax/parser.h"
#include "support/table.h"

// Where the embedded library's files are said to be.
static const char embedded_directory[] = "<library>/";

typedef struct Entry {
    Module module;
    const char *directory; // empty, or ending in a slash
    // The same as the source's, unless that is a symbolic link.
    const char *real_directory, *real_path;
    const char *real_interface; // empty if it has none
    struct Entry *twin;         // the next that has been loaded from the same real file
    bool is_loaded;
    struct Entry *importer; // while it is being loaded
    UT_hash_handle hh;      // by the path of its source
    UT_hash_handle by_real_path;
} Entry;

struct Loader {
    FrontendContext *context;
    ModuleGraph *graph;
    Entry *entries, *real_files;
    bool has_failed;
};

const LibraryFile *he_library_file(const FrontendContext *context, const char *file_name) {
    return frontend_library_file(context, arena_printf(context->arena, "helium/%s", file_name));
}

static const Source *open_embedded(Loader *l, const char *path) {
    const char *file_name = path + strlen(embedded_directory);
    const LibraryFile *file = he_library_file(l->context, file_name);
    return file ? source_add(l->context->sources, path, file->text, file->length, true) : NULL;
}

// Returns NULL if there is no such file, or after reporting at `span` why it cannot be read.
static const Source *open_file(Loader *l, const char *directory, const char *path, Span span) {
    if (directory == embedded_directory) return open_embedded(l, path);
    int error = 0;
    const Source *source = source_open(l->context->sources, path, &error);
    if (!source && error != ENOENT && error != ENOTDIR) {
        report_error(l->context->diagnostics, span, "cannot read `%s`: %s", path, strerror(error));
        l->has_failed = true;
    }
    return source;
}

// Spells a directory so that every way of naming one gives the same text.
static const char *as_directory(Loader *l, const char *path, size_t length) {
    while (length >= 2 && path[0] == '.' && path[1] == '/' && path[2] != '/') {
        path += 2;
        length -= 2;
    }
    bool is_current = length == 0 || (length == 1 && path[0] == '.');
    while (length > 0 && path[length - 1] == '/') length--;
    const char *name =
        is_current ? "" : arena_printf(l->context->arena, "%.*s/", (int)length, path);
    return links_first_name(l->context->links, l->context->sources, name);
}

static const char *directory_of(Loader *l, const char *path) {
    return as_directory(l, path, basename(path) - path);
}

// Spells the path of a file likewise, after following its links.
static const char *real_path_of(Loader *l, const Source *source) {
    if (source->is_library) return source->path;
    const char *path = links_follow(l->context->links, l->context->sources, source->path);
    return arena_printf(l->context->arena, "%s%s", directory_of(l, path), basename(path));
}

static Entry locate(Loader *l, const char *directory, const Source *source) {
    const char *real_path = real_path_of(l, source);
    return (Entry){.directory = directory,
                   .real_directory = source->is_library ? directory : directory_of(l, real_path),
                   .real_path = real_path};
}

static Entry *add_entry(Loader *l, const Symbol *name, const char *directory,
                        const Source *source) {
    Arena *table_arena = l->context->arena;
    Entry *entry = arena_new(table_arena, Entry);
    *entry = locate(l, directory, source);
    entry->module = (Module){.name = name, .implementation.source = source};
    HASH_ADD_KEYPTR(hh, l->entries, source->path, strlen(source->path), entry);
    return entry;
}

static Entry *find_file(Loader *l, const char *directory, Name name, const char *extension,
                        bool is_library) {
    const char *path =
        arena_printf(l->context->arena, "%s%s%s", directory, name.symbol->text, extension);
    Entry *entry = NULL;
    HASH_FIND(hh, l->entries, path, strlen(path), entry);
    if (entry) return entry;
    const Source *source = open_file(l, directory, path, name.span);
    if (!source) return NULL;
    entry = add_entry(l, name.symbol, directory, source);
    entry->module.is_library = is_library;
    return entry;
}

static Entry *find_in(Loader *l, const char *directory, Name name, bool is_library) {
    Entry *entry = find_file(l, directory, name, ".he", is_library);
    return entry ? entry : find_file(l, directory, name, ".HE", is_library);
}

static Entry *find_in_any(Loader *l, const PathList *directories, Name name, bool is_library) {
    vec_each (directory, directories) {
        Entry *entry = find_in(l, as_directory(l, directory, strlen(directory)), name, is_library);
        if (entry) return entry;
    }
    return NULL;
}

static Entry *find_in_library(Loader *l, Name name) {
    Entry *entry = find_in_any(l, &l->context->library_directories, name, true);
    return entry ? entry : find_in(l, embedded_directory, name, true);
}

static Entry *find_import(Loader *l, const Entry *importer, Name name) {
    bool is_library = importer->module.is_library;
    Entry *entry = find_in(l, importer->directory, name, is_library);
    if (!entry && strcmp(importer->real_directory, importer->directory) != 0)
        entry = find_in(l, importer->real_directory, name, is_library);
    if (!entry && !is_library)
        entry = find_in_any(l, &l->context->include_directories, name, false);
    return entry ? entry : find_in_library(l, name);
}

static void report_cycle(Loader *l, const Entry *importer, const Entry *imported, Span span) {
    const char *chain = imported->module.name->text;
    for (const Entry *entry = importer;; entry = entry->importer) {
        chain = arena_printf(l->context->arena, "%s -> %s", entry->module.name->text, chain);
        if (entry == imported) break;
    }
    report_error(l->context->diagnostics, span, "imports form a cycle: %s", chain);
}

static void load(Loader *l, Entry *entry);

static Module *load_import(Loader *l, Entry *importer, Name name) {
    uint32_t errors = l->context->diagnostics->error_count;
    Entry *entry = find_import(l, importer, name);
    if (!entry && l->context->diagnostics->error_count == errors) {
        report_error(l->context->diagnostics, name.span, "cannot find the module `%s`",
                     name.symbol->text);
        report_note(
            l->context->diagnostics, (Span){0},
            "there is no `%s.he` beside this file, in a directory given with -I, or in the library",
            name.symbol->text);
    }
    if (!entry) return NULL;
    if (entry->importer) {
        report_cycle(l, importer, entry, name.span);
        return NULL;
    }
    if (!entry->is_loaded) {
        entry->importer = importer;
        load(l, entry);
    }
    return &entry->module;
}

static void load_imports(Loader *l, Entry *entry, ModuleFile *file) {
    l->has_failed |= !file->syntax;
    if (!file->syntax) return;
    vec_each (name, &file->syntax->imports) {
        Module *imported = load_import(l, entry, name);
        if (imported) vec_push(l->context->arena, &file->imports, imported);
        l->has_failed |= !imported;
    }
}

static const char *extension_of(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ".he") == 0 ? dot : NULL;
}

// `path` is that of the module's source.
static const Source *open_interface(Loader *l, const Entry *entry, const char *path) {
    if (!extension_of(path)) return NULL;
    uint32_t start = entry->module.implementation.source->base;
    static const char *const extensions[] = {".she", ".SHE"};
    int stem = (int)(extension_of(path) - path);
    ARRAY_EACH (extension, extensions, COUNT_OF(extensions)) {
        const char *interface = arena_printf(l->context->arena, "%.*s%s", stem, path, extension);
        const Source *source = open_file(l, entry->directory, interface, (Span){start, start});
        if (source) return source;
    }
    return NULL;
}

static const Module *original_of(const Module *module) {
    return module->original ? module->original : module;
}

static bool have_same_imports(const ModuleFile *a, const ModuleFile *b) {
    if (a->imports.count != b->imports.count) return false;
    vec_each (module, &a->imports)
        if (original_of(module) != original_of(b->imports.items[module_index])) return false;
    return true;
}

// Links to one file are one module, unless what lies beside them gives it different meanings.
static const Module *find_original(Loader *l, Entry *entry) {
    Arena *table_arena = l->context->arena;
    const Module *module = &entry->module;
    size_t length = strlen(entry->real_path);
    Entry *first = NULL;
    HASH_FIND(by_real_path, l->real_files, entry->real_path, length, first);
    if (!first) {
        HASH_ADD_KEYPTR(by_real_path, l->real_files, entry->real_path, length, entry);
        return NULL;
    }
    for (const Entry *other = first; other; other = other->twin)
        if (strcmp(other->real_interface, entry->real_interface) == 0 &&
            have_same_imports(&other->module.implementation, &module->implementation) &&
            have_same_imports(&other->module.interface, &module->interface))
            return &other->module;
    entry->twin = first->twin;
    first->twin = entry;
    return NULL;
}

static void load(Loader *l, Entry *entry) {
    Module *module = &entry->module;
    if (!entry->importer) entry->importer = entry;
    const Source *source = module->implementation.source;
    module->implementation.syntax = he_parse_source(l->context, source);
    load_imports(l, entry, &module->implementation);
    module->interface.source = open_interface(l, entry, source->path);
    if (!module->interface.source && strcmp(entry->real_path, source->path) != 0)
        module->interface.source = open_interface(l, entry, entry->real_path);
    entry->real_interface =
        module->interface.source ? real_path_of(l, module->interface.source) : "";
    if (module->interface.source) {
        module->interface.syntax = he_parse_interface(l->context, module->interface.source);
        load_imports(l, entry, &module->interface);
    }
    if (entry->importer != entry) module->original = find_original(l, entry);
    entry->importer = NULL;
    entry->is_loaded = true;
    module->index = l->graph->modules.count;
    vec_push(l->context->arena, &l->graph->modules, module);
}

static Entry *add_main(Loader *l, const Source *source) {
    const char *file_name = basename(source->path);
    size_t length =
        extension_of(file_name) ? (size_t)(extension_of(file_name) - file_name) : strlen(file_name);
    return add_entry(l, symbol_intern(l->context->symbols, file_name, length),
                     directory_of(l, source->path), source);
}

Loader *he_loader_open(FrontendContext *context, ModuleGraph *graph) {
    Loader *l = arena_new(context->arena, Loader);
    *l = (Loader){.context = context, .graph = graph};
    if (context->without_prelude) return l;
    Entry *prelude = find_in_library(l, (Name){symbol_of(context->symbols, "Prelude"), {0}});
    if (!prelude) internal_error("the library has no Prelude");
    load(l, prelude);
    graph->prelude = &prelude->module;
    return l;
}

bool he_load_modules(FrontendContext *context, const Source *main, ModuleGraph *graph) {
    Loader *l = he_loader_open(context, graph);
    load(l, add_main(l, main));
    return !l->has_failed;
}

bool he_load_command_imports(Loader *l, ModuleFile *command) {
    Entry importer = locate(l, directory_of(l, command->source->path), command->source);
    load_imports(l, &importer, command);
    return !l->has_failed;
}
