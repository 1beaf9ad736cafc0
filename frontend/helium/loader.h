// loader.h: finds and parses the files of a program.
#pragma once

#include "frontend/frontend.h"
#include "frontend/helium/syntax/ast.h"

typedef struct Module Module;
typedef VEC(Module *) ModuleList;

// A source file, and its interface if it has one.
typedef struct {
    const Source *source;
    const SyntaxFile *syntax; // NULL if there is no such file
    ModuleList imports;       // in written order, without the Prelude
} ModuleFile;

struct Module {
    const Symbol *name;
    uint32_t index; // in the program
    bool is_library;
    ModuleFile implementation, interface;
    const Module *original; // an earlier module for which this is only another name, or NULL
};

typedef struct {
    ModuleList modules; // each after all that it imports; the last is the main file
    Module *prelude;    // NULL without one; the modules before it do not see it
} ModuleGraph;

// Returns false after reporting errors.
bool he_load_modules(FrontendContext *context, const Source *main, ModuleGraph *graph);

// For a session, whose graph starts with the Prelude alone, and has no main file.
typedef struct Loader Loader;
Loader *he_loader_open(FrontendContext *context, ModuleGraph *graph);

// Fills in a command's imports, and adds the new modules to the graph. Returns false after errors,
// and if the command has no syntax.
bool he_load_command_imports(Loader *l, ModuleFile *command);

// The embedded file with a name such as "List.he", or NULL.
const LibraryFile *he_library_file(const FrontendContext *context, const char *file_name);
