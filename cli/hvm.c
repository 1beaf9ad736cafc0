// hvm.c: the virtual machine's command line.
#include <string.h>

#include "cli/load.h"
#include "cli/memory_limit.h"
#include "cli/repl/repl.h"
#include "cli/trace.h"
#include "vm/cek/cek.h"
#include "vm/disassembler.h"
#include "vm/interp/interp.h"
#include "vm/native/native.h"

static const char help[] =
    "Usage: hvm run [OPTION...] FILE [ARG...]   run a source or bytecode file\n"
    "       hvm repl [--eff] [OPTION...] [FILE] run commands as they are typed\n"
    "       hvm trace [OPTION...] FILE [ARG...] show what its handlers do; see its --help\n"
    "       hvm dis [OPTION...] FILE            print its bytecode\n"
    "       hvm engines                         name the engines, the default first\n"
    "\n"
    "  --engine=NAME        native (the default where it is available), interp or cek\n"
    "  --perf-map           let perf name the functions of native code\n"
    "  --native             for dis: show the machine code too\n"
    "  --stats              end with allocation and handler counts, on standard error\n"
    "  --max-memory=SIZE    limit the heap and stacks, as in 512M (default: half of memory)\n"
    "  -O0, -O1, -O2, -I DIR, -L DIR, --no-prelude, --disable-pass=PASS, --verify\n"
    "                       for a source file, as for hvmc\n"
    "  -h, --help, --version\n";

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
    do answer_help(line, help);
    while (take_run_option(line, &options, &choice) ||
           take_compile_option(line, &c->arena, &c->options));
    const char *path = take_operand(line, "a file to run");
    options.arguments = line->words;
    while (line->words[options.argument_count]) options.argument_count++;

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
        answer_help(line, help);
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
        answer_help(line, help);
        is_native |= take_flag(line, "--native");
    } while (take_compile_option(line, &c->arena, &c->options));
    const char *path = take_operand(line, "a file to disassemble");
    is_native |= take_flag(line, "--native");
    expect_end(line);
    if (is_native) require_native(line);
    HbcFile file;
    if (!load_module(c, path, &file)) return STATUS_COMPILE_ERROR;
    (is_native ? disassemble_natively : disassemble)(&file.module, stdout);
    return STATUS_OK;
}

static int list_engines(const CommandLine *line) {
    expect_end(line);
    for (const EngineChoice *choice = default_engine(); choice < engines + COUNT_OF(engines);
         choice++)
        puts(choice->name);
    return STATUS_OK;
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
    if (*words && **words != '-' && strpbrk(*words, "./")) return run(c, &line);
    usage_error(&line, "unknown command '%s'", take_operand(&line, "a command"));
}

int main(int count, char **words) { return driver_run(dispatch, words + MIN(count, 1)); }
