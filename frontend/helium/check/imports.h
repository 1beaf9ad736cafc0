// imports.h: what the modules that have been checked so far give to the files that import them.
#pragma once

#include "frontend/helium/check/checker.h"
#include "frontend/helium/loader.h"

// What importers get from a module.
typedef struct {
    Typed value;
    Type *effect;   // what its exported handlers allow
    uint32_t visit; // the latest walk of the imports that reached it
} Export;

// A program whose modules are being checked, in the order of its graph.
typedef struct {
    Checker *checker;
    const ModuleGraph *graph;
    VEC(Export) exports; // by module
    uint32_t visit;
    CoreChain code;
} Program;

// Binds what a file of `module` sees at its start, and sets the effects that it may have.
void he_enter_file(Program *p, const Module *module, const ModuleFile *file);

// Adds imports to a scope that is in use. A module that is only imported indirectly hides nothing.
void he_add_imports(Program *p, const ModuleList *imports);
