#include "cli/driver.h"

#include <string.h>

#include "frontend/algeff/algeff.h"
#include "frontend/eff/eff.h"
#include "frontend/eff/session.h"
#include "frontend/helium/helium.h"
#include "frontend/helium/session.h"
#include "ir/tail_calls.h"
#include "ir/verifier.h"
#include "support/memory_stream.h"

extern const LibraryFile embedded_library[];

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

// A script, which starts with `#!`, needs no extension.
static Frontend *frontend_for(const Source *source) {
    const char *extension = strrchr(basename(source->path), '.');
    if (extension && strcmp(extension, ".eff") == 0) return eff_compile;
    if (extension && strcmp(extension, ".rkt") == 0) return algeff_compile;
    return !extension || strcmp(extension, ".he") == 0 ? helium_compile : NULL;
}

const SessionLanguage *driver_session_language(const char *path) {
    Frontend *frontend = frontend_for(&(Source){.path = path});
    return frontend == eff_compile      ? &eff_session
           : frontend == helium_compile ? &helium_session
                                        : NULL;
}

bool driver_open(Compilation *c, const char *path) {
    int error = 0;
    c->main = source_open(&c->sources, path, &error);
    if (!c->main)
        fprintf(stderr, "%s: error: cannot read the file: %s\n", path, strerror(error));
    else if (!frontend_for(c->main))
        fprintf(stderr, "%s: error: unknown extension; a program ends in .he, .eff or .rkt\n",
                path);
    return c->main && frontend_for(c->main);
}

void driver_restore(Compilation *c, const StoredSources *stored) {
    c->options =
        compile_options_from_stored(&c->arena, stored->options.items, stored->options.count);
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
    Frontend *frontend = frontend_for(c->main);
    if (!frontend) fprintf(stderr, "%s: error: this version lacks its language\n", c->main->path);
    bool is_valid = frontend && frontend(&context, c->main, program);
    // The warnings of a stored program were seen when it was compiled.
    if (!is_valid || !c->sources.is_closed) diagnostics_print(&c->diagnostics, stderr);
    return is_valid;
}

bool driver_check(Compilation *c, FILE *types) { return run_frontend(c, types, NULL); }

bool driver_has_reductions(const Compilation *c) { return frontend_for(c->main) == algeff_compile; }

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
    vec_each (source, &c->sources.sources)
        if (!source->is_library)
            vec_push(&c->arena, &stored.files,
                     (StoredFile){text_of(source->path), {source->text, source->length}});
    return stored;
}

bool driver_compile(Compilation *c, HbcFile *file) {
    if (!driver_lower(c)) return false;
    Module module = pipeline_run(&c->program, &c->sources, &c->options.pipeline);
    ir_program_free(&c->program);
    *file = (HbcFile){FORMAT_VERSION, module, sources_to_store(c)};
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
