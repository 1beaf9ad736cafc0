// options.h: the parts of the command line that `hvmc` and `hvm` share.
#pragma once

#include "frontend/frontend.h"
#include "passes/pipeline.h"
#include "vm/runtime.h"

typedef struct {
    const char *command; // for messages
    char **words;        // those not yet taken; ends with NULL
} CommandLine;

typedef struct {
    PipelineOptions pipeline;
    PathList include_directories, library_directories;
    bool without_prelude;
    PathList stored; // the words that shape the program, as a .hbc file keeps them
} CompileOptions;

// Prints the message and a pointer to --help, and exits with STATUS_USAGE.
_Noreturn void usage_error(const CommandLine *line, const char *format, ...) PRINTF_LIKE(2);

// Each takes the next word if it matches. A value may be attached (`-Idir`, `--engine=cek`) or be
// the following word; `take_value` returns NULL if the option is not there.
bool take_flag(CommandLine *line, const char *flag);
const char *take_value(CommandLine *line, const char *option);

// Takes a word that is no option; `what` names it in the error if there is none.
const char *take_operand(CommandLine *line, const char *what);

// Takes all the words that are left, for the program that is to run.
void take_program_arguments(CommandLine *line, RunOptions *options);

// Flushes standard output and returns the exit status, having reported any loss.
int finish_output(void);

// Prints `help` or the version and exits, if the next word asks for that.
void answer_help(CommandLine *line, const char *help);

// Takes `--max-memory=SIZE` if it is next.
bool take_memory_option(CommandLine *line, size_t *limit);

// The defaults: -O2, and the library directories of HELIUM_LIB.
CompileOptions compile_options_from_environment(Arena *arena);

// The options that a .hbc file kept. Words that this version would not store are passed over.
CompileOptions compile_options_from_stored(Arena *arena, const Text *words, uint32_t count);

bool take_compile_option(CommandLine *line, Arena *arena, CompileOptions *options);
