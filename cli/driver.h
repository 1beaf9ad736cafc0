// driver.h: one compilation, from a file to IR and to bytecode.
// A function that returns false has printed its reason on standard error.
#pragma once

#include "cli/options.h"
#include "frontend/session.h"
#include "vm/cek/trace/dialect.h"
#include "vm/hbc.h"

typedef struct {
    Arena arena;
    SymbolTable symbols;
    SourceMap sources;
    Links links;
    Diagnostics diagnostics;
    CompileOptions options;
    const Source *main;
    IrProgram program;
    bool runs_later; // as in FrontendContext
} Compilation;

// A compilation points into itself, so it must not move in between.
void compilation_init(Compilation *c);
void compilation_free(Compilation *c);

// These give the compilation its main file. `driver_restore` also replaces its options with the
// stored ones, and hides every file that was not stored.
bool driver_open(Compilation *c, const char *path);
void driver_restore(Compilation *c, const StoredSources *stored);

// Checks the main file, and prints its top-level types to `types` unless that is NULL.
bool driver_check(Compilation *c, FILE *types);

// How a trace shows the main file's language. The file must have been checked.
const Dialect *driver_dialect(const Compilation *c);

// Whether the main file's language is defined by reductions; if so, prints at most `limit` of them.
bool driver_has_reductions(const Compilation *c);
bool driver_print_reductions(Compilation *c, uint64_t limit, FILE *out);

// Checks the main file and leaves its unoptimised IR in `program`.
bool driver_lower(Compilation *c);

// Optimises `program`, emits it and frees it.
bool driver_emit(Compilation *c, Module *module);

// Lowers, optimises and emits. The result lives in the compilation's arena.
bool driver_compile(Compilation *c, HbcFile *file);
bool driver_compile_to_js(Compilation *c, Text *script);

// For a session, which calls its front end itself. A file's language is NULL if it has no sessions.
const SessionLanguage *driver_session_language(const char *path);
FrontendContext driver_frontend_context(Compilation *c, FILE *types);
void driver_finish_lowering(Compilation *c); // once the front end has filled `program`
