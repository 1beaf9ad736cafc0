// frontend.h: what the driver gives a front end, and what it gets back.
#pragma once

#include "frontend/links.h"
#include "ir/ir.h"
#include "support/diagnostics.h"

// How deep brackets, patterns and types may nest, in every language.
enum { NESTING_LIMIT = 2000 };

// A file of the standard library, embedded in the binaries.
typedef struct {
    const char *path; // below lib/, as in "helium/List.he"
    const char *text;
    size_t length;
} LibraryFile;

typedef VEC(const char *) PathList;

typedef struct {
    Arena *arena; // lives as long as the compilation
    SymbolTable *symbols;
    SourceMap *sources; // every file is read through it, so that it can be stored and replayed
    Diagnostics *diagnostics;
    Links *links;
    PathList include_directories; // from -I
    PathList library_directories; // from HELIUM_LIB; searched before `library`
    const LibraryFile *library;   // ends with a NULL path
    bool without_prelude;
    bool runs_later; // the program is compiled to a file, and not run now
    FILE *types;     // if not NULL, receives the inferred top-level types
} FrontendContext;

// The file of the embedded library at `path`, or NULL.
const LibraryFile *frontend_library_file(const FrontendContext *context, const char *path);

// Checks `source` and what it imports. Unless `program` is NULL, also fills its empty `main`.
// Returns false after reporting errors. The driver provides a stack deep enough for any recursion
// that is linear in the size of the source.
typedef bool Frontend(FrontendContext *context, const Source *source, IrProgram *program);
