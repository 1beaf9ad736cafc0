// options.h: the options that several commands take.
#pragma once

#include "cli/command_line.h"
#include "frontend/frontend.h"
#include "passes/pipeline.h"
#include "vm/runtime.h"

typedef struct {
    PipelineOptions pipeline;
    PathList include_directories, library_directories;
    bool without_prelude;
    PathList stored; // the words that shape the program, as a .hbc file keeps them
} CompileOptions;

// Takes all the words that are left, for the program that is to run.
void take_program_arguments(CommandLine *line, RunOptions *options);

// Takes `--max-memory=SIZE` if it is next.
bool take_memory_option(CommandLine *line, size_t *limit);

// The defaults: -O2, and the library directories of HELIUM_LIB.
CompileOptions compile_options_from_environment(Arena *arena);

// The options that a .hbc file kept. Words that this version would not store are passed over.
CompileOptions compile_options_from_stored(Arena *arena, const Text *words, uint32_t count);

// Takes the next option if it is about compiling; help.h lists those.
bool take_compile_option(CommandLine *line, Arena *arena, CompileOptions *options);
