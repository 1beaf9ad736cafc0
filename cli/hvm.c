// hvm.c: the virtual machine's command line.
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/help.h"
#include "cli/load.h"
#include "cli/memory_limit.h"
#include "cli/repl/repl.h"
#include "cli/trace.h"
#include "vm/cek/cek.h"
#include "vm/disassembler.h"
#include "vm/interp/interp.h"
#include "vm/native/native.h"

// clang-format off
static const char help[] =
    "Usage: hvm COMMAND [OPTION...] [ARG...]\n"
    "       hvm FILE [ARG...]\n"
    "Run Helium (.he), Eff (.eff) and algeff (.rkt) programs, and bytecode (.hbc) from hvmc.\n"
    "\n"
    "Commands:\n"
    "  run                    run a source or bytecode file, as 'hvm FILE' does\n"
    "  repl                   run commands as they are typed\n"
    "  trace                  show what a program's handlers do\n"
    "  dis                    print a program's bytecode\n"
    "  engines                name the engines\n"
    "\n"
    "Options:\n"
    STANDARD_OPTIONS_HELP
    "\n"
    "'hvm COMMAND --help' lists the options of a command.\n";

static const char run_help[] =
    "Usage: hvm run [OPTION...] FILE [ARG...]\n"
    "Run a source or bytecode file. Every word after FILE is the program's.\n"
    "\n"
    "  --engine=NAME          native (the default where it is available), interp or cek\n"
    MEMORY_OPTION_HELP
    "  --stats                end with allocation and handler counts, on standard error\n"
    "  --perf-map             let perf name the functions of native code\n"
    SEARCH_OPTIONS_HELP OPTIMISER_OPTIONS_HELP STANDARD_OPTIONS_HELP;

static const char repl_help[] =
    "Usage: hvm repl [OPTION...] [FILE]\n"
    "Load FILE, and run commands as they are typed. There, ':help' says more.\n"
    "\n"
    "  --eff                  read Eff, not Helium; a FILE that ends in .eff does so too\n"
    "  --engine=NAME          native (the default where it is available) or interp\n"
    MEMORY_OPTION_HELP SEARCH_OPTIONS_HELP OPTIMISER_OPTIONS_HELP STANDARD_OPTIONS_HELP;

static const char dis_help[] =
    "Usage: hvm dis [OPTION...] FILE\n"
    "Print the bytecode of a source or bytecode file.\n"
    "\n"
    "  --native               show the machine code too\n"
    SEARCH_OPTIONS_HELP OPTIMISER_OPTIONS_HELP STANDARD_OPTIONS_HELP;

static const char engines_help[] =
    "Usage: hvm engines\n"
    "Name the engines that can run here, the default first.\n"
    "\n"
    STANDARD_OPTIONS_HELP;
// clang-format on

typedef struct {
    const char *name;
    Engine *engine; // NULL for the one that runs IR
} EngineChoice;

static const EngineChoice engines[] = {
    {"native", run_natively}, {"interp", interpret}, {"cek", NULL}};

static const EngineChoice *default_engine(void) { return &engines[native_obstacle() ? 1 : 0]; }

static void require_native(const CommandLine *line) {
    const char *obstacle = native_obstacle();
    if (obstacle) usage_error(line, "the native engine is unavailable: %s", obstacle);
}

static const EngineChoice *named_engine(const CommandLine *line, const char *name) {
    if (strcmp(name, "native") == 0) require_native(line);
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (strcmp(engines[i].name, name) == 0) return &engines[i];
    usage_error(line, "there is no engine '%s'; 'hvm engines' names them", name);
}

static bool take_run_option(CommandLine *line, RunOptions *options, const EngineChoice **choice) {
    const char *value;
    if (take_flag(line, "--stats")) {
        options->wants_statistics = true;
    } else if (take_flag(line, "--perf-map")) {
        options->wants_perf_map = true;
    } else if ((value = take_value(line, "--engine"))) {
        *choice = named_engine(line, value);
    } else {
        return take_memory_option(line, &options->memory_limit);
    }
    return true;
}

static int run(Compilation *c, CommandLine *line) {
    RunOptions options = {.memory_limit = default_memory_limit()};
    const EngineChoice *choice = NULL;
    do answer_help(line, run_help);
    while (take_run_option(line, &options, &choice) ||
           take_compile_option(line, &c->arena, &c->options));
    const char *path = take_operand(line, "a file to run");
    take_program_arguments(line, &options);

    if (!choice) choice = default_engine();
    if (!choice->engine) {
        if (!open_sources(c, path) || !driver_lower(c)) return STATUS_COMPILE_ERROR;
        return cek_run(&c->program, &c->sources, &options);
    }
    HbcFile file;
    if (!load_module(c, path, &file)) return STATUS_COMPILE_ERROR;
    return run_module(&file.module, choice->engine, &options);
}

static void expect_end(const CommandLine *line) {
    if (*line->words) usage_error(line, "unexpected argument '%s'", *line->words);
}

static int repl(Compilation *c, CommandLine *line) {
    ReplOptions options = {.run.memory_limit = default_memory_limit()};
    const EngineChoice *choice = default_engine();
    while (*line->words) {
        answer_help(line, repl_help);
        if (take_flag(line, "--eff"))
            options.is_eff = true;
        else if (take_run_option(line, &options.run, &choice) ||
                 take_compile_option(line, &c->arena, &c->options))
            continue;
        else if (options.path)
            expect_end(line);
        else
            options.path = take_operand(line, "a file to load");
    }
    if (!choice->engine) usage_error(line, "a session cannot run on '%s'", choice->name);
    if (options.run.wants_statistics || options.run.wants_perf_map)
        usage_error(line, "--stats and --perf-map are only for 'hvm run'");
    options.engine = choice->engine;
    return repl_run(c, &options);
}

static int show_bytecode(Compilation *c, CommandLine *line) {
    bool is_native = false;
    do {
        answer_help(line, dis_help);
        is_native |= take_flag(line, "--native");
    } while (take_compile_option(line, &c->arena, &c->options));
    const char *path = take_operand(line, "a file to disassemble");
    is_native |= take_flag(line, "--native");
    answer_help(line, dis_help);
    expect_end(line);
    if (is_native) require_native(line);
    HbcFile file;
    if (!load_module(c, path, &file)) return STATUS_COMPILE_ERROR;
    (is_native ? disassemble_natively : disassemble)(&file.module, stdout);
    return STATUS_OK;
}

static int list_engines(CommandLine *line) {
    answer_help(line, engines_help);
    expect_end(line);
    for (const EngineChoice *choice = default_engine(); choice < engines + COUNT_OF(engines);
         choice++)
        puts(choice->name);
    return STATUS_OK;
}

// Any other word is more likely a mistyped command than a missing file.
static bool names_a_file(const char *word) {
    return word && *word != '-' && (strpbrk(word, "./") || access(word, F_OK) == 0);
}

static int dispatch(Compilation *c, char **words) {
    CommandLine line = {"hvm", words};
    answer_help(&line, help);
    if (take_flag(&line, "run")) return run(c, &line);
    if (take_flag(&line, "repl")) return repl(c, &line);
    if (take_flag(&line, "trace")) return trace_command(c, &line);
    if (take_flag(&line, "dis")) return show_bytecode(c, &line);
    if (take_flag(&line, "engines")) return list_engines(&line);
    // `hvm FILE` runs it, which is what a first line of `#!/usr/bin/env hvm` asks for.
    if (names_a_file(*words)) return run(c, &line);
    usage_error(&line, "unknown command '%s'", take_operand(&line, "a command"));
}

int main(int count, char **words) { return command_run(dispatch, words + MIN(count, 1)); }
