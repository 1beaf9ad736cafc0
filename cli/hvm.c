// hvm.c: the virtual machine's command line.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/help.h"
#include "cli/load.h"
#include "cli/memory_limit.h"
#include "cli/profile.h"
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
    "'hvm help COMMAND' or 'hvm COMMAND --help' lists the options of a command.\n";

#define REGISTERS_OPTION_HELP \
    "  --registers=N          give native code only N registers, to test the allocator\n"

static const char run_help[] =
    "Usage: hvm run [OPTION...] FILE [ARG...]\n"
    "Run a source or bytecode file. Every word after FILE is the program's.\n"
    "\n"
    "  --engine=NAME          native (the default where it is available), interp or cek\n"
    MEMORY_OPTION_HELP
    "  --stats                end with allocation and handler counts, on standard error\n"
    "  --profile              end with the lines that took the time and made copies\n"
    "  --perf-map             let perf name the functions of native code\n"
    REGISTERS_OPTION_HELP
    SEARCH_OPTIONS_HELP OPTIMISER_OPTIONS_HELP STANDARD_OPTIONS_HELP;

static const char repl_help[] =
    "Usage: hvm repl [OPTION...] [FILE]\n"
    "Load FILE, and run commands as they are typed. There, ':help' says more.\n"
    "\n"
    "  --eff                  read Eff, not Helium; a FILE that ends in .eff does so too\n"
    "  --engine=NAME          native (the default where it is available) or interp\n"
    MEMORY_OPTION_HELP REGISTERS_OPTION_HELP SEARCH_OPTIONS_HELP OPTIMISER_OPTIONS_HELP STANDARD_OPTIONS_HELP;

static const char dis_help[] =
    "Usage: hvm dis [OPTION...] FILE\n"
    "Print the bytecode of a source or bytecode file.\n"
    "\n"
    "  --native[=STEP]        show the machine code too; or the low-level IR after lift,\n"
    "                         optimise, expand, select or allocate; or with none, nothing\n"
    REGISTERS_OPTION_HELP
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

static bool take_registers_option(CommandLine *line, RunOptions *options) {
    const char *value = take_value(line, "--registers");
    if (!value) return false;
    char *end;
    unsigned long count = strtoul(value, &end, 10);
    if (*value < '0' || *value > '9' || *end || count < FEWEST_REGISTERS)
        usage_error(line, "--registers needs a number from %d up, not '%s'", FEWEST_REGISTERS,
                    value);
    options->register_limit = (uint32_t)MIN(count, UINT8_MAX);
    return true;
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
        return take_registers_option(line, options) ||
               take_memory_option(line, &options->memory_limit);
    }
    return true;
}

static int run(Compilation *c, CommandLine *line) {
    RunOptions options = {.memory_limit = default_memory_limit()};
    const EngineChoice *choice = NULL;
    bool profiles = false;
    for (;;) {
        answer_help(line, run_help);
        if (take_flag(line, "--profile"))
            profiles = true;
        else if (!take_run_option(line, &options, &choice) &&
                 !take_compile_option(line, &c->arena, &c->options))
            break;
    }
    const char *path = take_operand(line, "a file to run");
    take_program_arguments(line, &options);
    options.checks_shapes = c->options.pipeline.verifies;

    if (!choice) choice = default_engine();
    if (profiles && !choice->engine)
        usage_error(line, "--profile needs the engine 'native' or 'interp', not '%s'",
                    choice->name);
    if (profiles) return run_profiled(c, path, choice->engine, options);
    if (!choice->engine) {
        if (!open_sources(c, path) || !driver_lower(c)) return STATUS_COMPILE_ERROR;
        return cek_run(&c->program, &c->sources, &options);
    }
    HbcFile file;
    if (!load_module(c, path, &file)) return STATUS_COMPILE_ERROR;
    return run_module(&file.module, choice->engine, &options);
}

static void take_only_operand(CommandLine *line, const char *what, const char **operand) {
    const char *word = take_operand(line, what);
    if (*operand) usage_error(line, "unexpected argument '%s'", word);
    *operand = word;
}

static int repl(Compilation *c, CommandLine *line) {
    ReplOptions options = {.run.memory_limit = default_memory_limit()};
    const EngineChoice *choice = default_engine();
    while (*line->words) {
        answer_help(line, repl_help);
        if (take_flag(line, "--profile")) usage_error(line, "--profile is only for 'hvm run'");
        if (take_flag(line, "--eff"))
            options.is_eff = true;
        else if (!take_run_option(line, &options.run, &choice) &&
                 !take_compile_option(line, &c->arena, &c->options))
            take_only_operand(line, "a file to load", &options.path);
    }
    if (!choice->engine) usage_error(line, "a session cannot run on '%s'", choice->name);
    if (options.run.wants_statistics || options.run.wants_perf_map)
        usage_error(line, "--stats and --perf-map are only for 'hvm run'");
    options.engine = choice->engine;
    options.run.checks_shapes = c->options.pipeline.verifies;
    return repl_run(c, &options);
}

static NativeStep named_step(const CommandLine *line, const char *name) {
    ARRAY_EACH (known, native_step_names, COUNT_OF(native_step_names))
        if (strcmp(known, name) == 0) return known_index;
    usage_error(line, "there is no step '%s'; 'hvm help dis' names them", name);
}

static int show_bytecode(Compilation *c, CommandLine *line) {
    const char *path = NULL, *step = NULL, *value;
    RunOptions options = {0};
    while (*line->words || !path) {
        answer_help(line, dis_help);
        if (take_flag(line, "--native"))
            step = native_step_names[STEP_EMIT];
        else if ((value = take_value(line, "--native")))
            step = value;
        else if (!take_registers_option(line, &options) &&
                 !take_compile_option(line, &c->arena, &c->options))
            take_only_operand(line, "a file to disassemble", &path);
    }
    NativeStep shown = step ? named_step(line, step) : STEP_NONE;
    if (step) require_native(line);
    HbcFile file;
    if (!load_module(c, path, &file)) return STATUS_COMPILE_ERROR;
    options.checks_shapes = c->options.pipeline.verifies;
    if (step)
        disassemble_natively(&file.module, &options, shown, stdout);
    else
        disassemble(&file.module, stdout);
    return STATUS_OK;
}

static int list_engines(__attribute__((unused)) Compilation *c, CommandLine *line) {
    answer_help(line, engines_help);
    if (*line->words) usage_error(line, "unexpected argument '%s'", *line->words);
    for (const EngineChoice *choice = default_engine(); choice < engines + COUNT_OF(engines);
         choice++)
        puts(choice->name);
    return STATUS_OK;
}

// Any other word is more likely a mistyped command than a missing file.
static bool names_a_file(const char *word) {
    return word && *word != '-' && (strpbrk(word, "./") || access(word, F_OK) == 0);
}

typedef int Subcommand(Compilation *c, CommandLine *line);

// Returns NULL if the next word names none.
static Subcommand *take_subcommand(CommandLine *line) {
    static const struct {
        const char *name;
        Subcommand *carry_out;
    } subcommands[] = {
        {"run", run},
        {"repl", repl},
        {"trace", trace_command},
        {"dis", show_bytecode},
        {"engines", list_engines},
    };
    for (size_t i = 0; i < COUNT_OF(subcommands); i++) {
        if (!take_flag(line, subcommands[i].name)) continue;
        line->subcommand = subcommands[i].name;
        return subcommands[i].carry_out;
    }
    return NULL;
}

static _Noreturn void refuse_subcommand(CommandLine *line) {
    usage_error(line, "unknown command '%s'", take_operand(line, "a command"));
}

static int show_help(Compilation *c, CommandLine *line) {
    answer_help(line, help);
    if (!*line->words) {
        fputs(help, stdout);
        return STATUS_OK;
    }
    Subcommand *subcommand = take_subcommand(line);
    if (!subcommand) refuse_subcommand(line);
    return subcommand(c, &(CommandLine){line->command, .words = (char *[]){"--help", NULL}});
}

static int dispatch(Compilation *c, char **words) {
    CommandLine line = {"hvm", .words = words};
    answer_help(&line, help);
    Subcommand *subcommand = take_subcommand(&line);
    if (subcommand) return subcommand(c, &line);
    // `hvm FILE` runs it, which is what a first line of `#!/usr/bin/env hvm` asks for.
    if (names_a_file(*words)) return run(c, &line);
    if (take_flag(&line, "help")) return show_help(c, &line);
    refuse_subcommand(&line);
}

int main(int count, char **words) { return command_run(dispatch, words + MIN(count, 1)); }
