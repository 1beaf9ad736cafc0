// hvmc.c: the compiler's command line.
#include <string.h>

#include "cli/command.h"
#include "cli/files.h"
#include "cli/help.h"
#include "vm/disassembler.h"

// clang-format off
static const char help[] =
    "Usage: hvmc [OPTION...] FILE [-o OUT]\n"
    "Compile a Helium (.he), Eff (.eff) or algeff (.rkt) program to bytecode or JavaScript.\n"
    "\n"
    "  -o OUT                 where to write it (default: FILE's name with .hbc or .js, here)\n"
    "  --target=bytecode|js   what to produce (default: bytecode, for 'hvm run')\n"
    "  --strip                leave the sources out of the bytecode file\n"
    "  --check                only check the program\n"
    "  --types                only check it, and print its top-level types\n"
    SEARCH_OPTIONS_HELP OPTIMISER_OPTIONS_HELP
    "  --explain              say what each handler became, and why no less\n"
    "  --dump-bytecode        print the bytecode\n"
    "  --list-passes          name the passes\n"
    STANDARD_OPTIONS_HELP;
// clang-format on

typedef struct {
    const char *input, *output;
    bool only_checks, prints_types, strips, dumps_bytecode, lists_passes, wants_js;
} Request;

static bool take_own_option(CommandLine *line, Request *request, CompileOptions *options) {
    const struct {
        const char *name;
        bool *is_set;
    } flags[] = {
        {"--check", &request->only_checks},
        {"--types", &request->prints_types},
        {"--strip", &request->strips},
        {"--dump-bytecode", &request->dumps_bytecode},
        {"--list-passes", &request->lists_passes},
        {"--explain", &options->pipeline.explains},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (take_flag(line, flags[i].name)) return *flags[i].is_set = true;
    const char *value = take_value(line, "-o");
    if (value) {
        request->output = value;
        return true;
    }
    value = take_value(line, "--target");
    if (!value) return false;
    request->wants_js = strcmp(value, "js") == 0;
    if (!request->wants_js && strcmp(value, "bytecode") != 0)
        usage_error(line, "unknown target '%s'; there are bytecode and js", value);
    return true;
}

static Request parse(Compilation *c, CommandLine *line) {
    Request request = {0};
    while (*line->words) {
        answer_help(line, help);
        if (take_own_option(line, &request, &c->options)) continue;
        if (take_compile_option(line, &c->arena, &c->options)) continue;
        const char *word = take_operand(line, "a source file");
        if (request.input) usage_error(line, "'%s' is a second source file; give one", word);
        request.input = word;
    }
    if (!request.input && !request.lists_passes) usage_error(line, "a source file is missing");
    if (request.wants_js && (request.strips || request.dumps_bytecode))
        usage_error(line, "--strip and --dump-bytecode are only for bytecode");
    return request;
}

static const char *output_path(Arena *arena, const Request *request) {
    if (request->output) return request->output;
    const char *name = basename(request->input), *extension = strrchr(name, '.');
    return arena_printf(arena, "%.*s.%s", extension ? (int)(extension - name) : (int)strlen(name),
                        name, request->wants_js ? "js" : "hbc");
}

static bool write_output(const Compilation *c, const char *path, const void *bytes, size_t length,
                         Durability durability) {
    if (!is_source_file(&c->sources, path)) return write_file(path, bytes, length, durability);
    fprintf(stderr, "%s: error: the output would replace a source file\n", path);
    return false;
}

static bool compile_to_bytecode(Compilation *c, const Request *request, const char *path) {
    HbcFile file;
    if (!driver_compile(c, &file)) return false;
    if (request->dumps_bytecode) disassemble(&file.module, stdout);
    if (request->strips) file.sources = (StoredSources){0};
    Bytes bytes = hbc_encode(&c->arena, &file);
    if (!write_output(c, path, bytes.items, bytes.count, WRITE_SYNCED)) return false;
    if (request->strips)
        fprintf(stderr, "%s: note: without its sources it runs only on bytecode format %d\n", path,
                FORMAT_VERSION);
    return true;
}

static bool compile_to_js(Compilation *c, const char *path) {
    Text script;
    return driver_compile_to_js(c, &script) &&
           write_output(c, path, script.bytes, script.length, WRITE_CACHED);
}

static bool carry_out(Compilation *c, const Request *request) {
    if (request->lists_passes) {
        pass_list(stdout);
        return true;
    }
    if (!driver_open(c, request->input)) return false;
    if (request->only_checks || request->prints_types)
        return driver_check(c, request->prints_types ? stdout : NULL);
    c->runs_later = true;
    const char *path = output_path(&c->arena, request);
    return request->wants_js ? compile_to_js(c, path) : compile_to_bytecode(c, request, path);
}

static int compile(Compilation *c, char **words) {
    Request request = parse(c, &(CommandLine){"hvmc", .words = words});
    return carry_out(c, &request) ? STATUS_OK : STATUS_COMPILE_ERROR;
}

int main(int count, char **words) { return command_run(compile, words + MIN(count, 1)); }
