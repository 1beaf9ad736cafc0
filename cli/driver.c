#include "cli/driver.h"

#include <string.h>
#include <strings.h>

#include "frontend/algeff/algeff.h"
#include "frontend/eff/eff.h"
#include "frontend/eff/session.h"
#include "frontend/helium/helium.h"
#include "frontend/helium/session.h"
#include "ir/tail_calls.h"
#include "ir/verifier.h"
#include "support/memory_stream.h"

extern const LibraryFile embedded_library[];

typedef struct {
    const char *extension;
    Frontend *compile;
    const SessionLanguage *session; // NULL if it has no REPL
    Dialect dialect;
} Language;

static const Language languages[] = {
    {".he", helium_compile, &helium_session, {{"False", "True"}, ", ", .has_top_level = false}},
    {".eff", eff_compile, &eff_session, {{"false", "true"}, "; ", .has_top_level = true}},
    {".rkt", algeff_compile, NULL, {{"false", "true"}, ", ", .has_top_level = false}},
};

void compilation_init(Compilation *c) {
    *c = (Compilation){0};
    c->symbols.arena = c->sources.arena = &c->arena;
    c->diagnostics = (Diagnostics){.arena = &c->arena, .sources = &c->sources};
    c->options = compile_options_from_environment(&c->arena);
}

void compilation_free(Compilation *c) {
    ir_program_free(&c->program);
    arena_free(&c->arena);
}

// Returns NULL for an unknown extension. A script, which starts with `#!`, needs none.
static const Language *language_of(const char *path) {
    const char *extension = strrchr(basename(path), '.');
    for (size_t i = 0; i < COUNT_OF(languages); i++)
        if (strcasecmp(languages[i].extension, extension ? extension : ".he") == 0)
            return &languages[i];
    return NULL;
}

const SessionLanguage *driver_session_language(const char *path) {
    const Language *language = language_of(path);
    return language ? language->session : NULL;
}

// A link without an extension takes that of its file.
static const Language *main_language(const Compilation *c) {
    const char *path = c->main->path, *target = links_known_target(&c->links, path);
    bool is_bare = !strchr(basename(path), '.');
    return language_of(is_bare && target && language_of(target) ? target : path);
}

const Dialect *driver_dialect(const Compilation *c) { return &main_language(c)->dialect; }

bool driver_open(Compilation *c, const char *path) {
    int error = 0;
    c->main = source_open(&c->sources, path, &error);
    if (!c->main)
        fprintf(stderr, "%s: error: cannot read the file: %s\n", path, strerror(error));
    else if (!language_of(path))
        fprintf(stderr, "%s: error: unknown extension; a program ends in .he, .eff or .rkt\n",
                path);
    if (c->main) links_follow(&c->links, &c->sources, path);
    return c->main && language_of(path);
}

// The sources section cannot change shape, so each link follows the options as three more words:
// this one, its path and its target.
static const char link_word[] = "--link";

// Returns the number of words that come before the links.
static uint32_t restore_links(Compilation *c, const Text *words, uint32_t count) {
    for (; count >= 3 && strcmp(words[count - 3].bytes, link_word) == 0; count -= 3)
        vec_push(&c->arena, &c->links.known,
                 (Link){words[count - 2].bytes, words[count - 1].bytes});
    return count;
}

void driver_restore(Compilation *c, const StoredSources *stored) {
    const Text *words = stored->options.items;
    uint32_t option_count = restore_links(c, words, stored->options.count);
    c->options = compile_options_from_stored(&c->arena, words, option_count);
    vec_each (file, &stored->files) {
        const Source *source =
            source_add(&c->sources, file.path.bytes, file.text.bytes, file.text.length, false);
        if (file_index == 0) c->main = source;
    }
    c->sources.is_closed = true;
}

FrontendContext driver_frontend_context(Compilation *c, FILE *types) {
    return (FrontendContext){
        .arena = &c->arena,
        .symbols = &c->symbols,
        .sources = &c->sources,
        .diagnostics = &c->diagnostics,
        .links = &c->links,
        .include_directories = c->options.include_directories,
        .library_directories = c->options.library_directories,
        .library = embedded_library,
        .without_prelude = c->options.without_prelude,
        .runs_later = c->runs_later,
        .types = types,
    };
}

static bool run_frontend(Compilation *c, FILE *types, IrProgram *program) {
    FrontendContext context = driver_frontend_context(c, types);
    const Language *language = main_language(c);
    if (!language) fprintf(stderr, "%s: error: this version lacks its language\n", c->main->path);
    bool is_valid = language && language->compile(&context, c->main, program);
    // The warnings of a stored program were seen when it was compiled.
    if (!is_valid || !c->sources.is_closed) diagnostics_print(&c->diagnostics, stderr);
    return is_valid;
}

bool driver_check(Compilation *c, FILE *types) { return run_frontend(c, types, NULL); }

bool driver_has_reductions(const Compilation *c) {
    const Language *language = main_language(c);
    return language && language->compile == algeff_compile;
}

bool driver_print_reductions(Compilation *c, uint64_t limit, FILE *out) {
    FrontendContext context = driver_frontend_context(c, NULL);
    if (algeff_print_reductions(&context, c->main, limit, out)) return true;
    fflush(out);
    diagnostics_print(&c->diagnostics, stderr);
    return false;
}

void driver_finish_lowering(Compilation *c) {
    if (c->options.pipeline.verifies) ir_verify(&c->program, "lower");
    ir_find_tail_calls(&c->program);
}

bool driver_lower(Compilation *c) {
    ir_program_init(&c->program, &c->arena, &c->symbols);
    if (!run_frontend(c, NULL, &c->program)) return false;
    driver_finish_lowering(c);
    return true;
}

static StoredSources sources_to_store(Compilation *c) {
    StoredSources stored = {0};
    vec_each (word, &c->options.stored) vec_push(&c->arena, &stored.options, text_of(word));
    vec_each (link, &c->links.known) {
        vec_push(&c->arena, &stored.options, text_of(link_word));
        vec_push(&c->arena, &stored.options, text_of(link.path));
        vec_push(&c->arena, &stored.options, text_of(link.target));
    }
    vec_each (source, &c->sources.sources)
        if (!source->is_library)
            vec_push(&c->arena, &stored.files,
                     (StoredFile){text_of(source->path), {source->text, source->length}});
    return stored;
}

bool driver_emit(Compilation *c, Module *module) {
    bool fits = pipeline_run(&c->program, &c->diagnostics, &c->options.pipeline, module);
    if (!fits) diagnostics_print(&c->diagnostics, stderr);
    ir_program_free(&c->program);
    return fits;
}

bool driver_compile(Compilation *c, HbcFile *file) {
    *file = (HbcFile){.version = FORMAT_VERSION};
    if (!driver_lower(c) || !driver_emit(c, &file->module)) return false;
    file->sources = sources_to_store(c);
    return true;
}

bool driver_compile_to_js(Compilation *c, Text *script) {
    if (!driver_lower(c)) return false;
    MemoryStream stream;
    FILE *out = memory_stream_open(&stream);
    bool is_whole = pipeline_run_to_js(&c->program, &c->diagnostics, c->options.pipeline, out);
    const char *text = memory_stream_close(&stream, &c->arena);
    if (stream.length > UINT32_MAX) checked_memory(NULL);
    *script = (Text){text, (uint32_t)stream.length};
    diagnostics_print(&c->diagnostics, stderr);
    return is_whole;
}
