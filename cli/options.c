#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

#include "cli/memory_limit.h"

enum { DEFAULT_LEVEL = 2 };

bool take_memory_option(CommandLine *line, size_t *limit) {
    const char *value = take_value(line, "--max-memory");
    if (!value) return false;
    *limit = parse_memory_size(value);
    if (!*limit) usage_error(line, "'%s' is not a size such as 512M", value);
    return true;
}

static void add_directory(Arena *arena, CompileOptions *options, PathList *list, const char *option,
                          const char *directory) {
    vec_push(arena, list, directory);
    vec_push(arena, &options->stored, option);
    vec_push(arena, &options->stored, directory);
}

CompileOptions compile_options_from_environment(Arena *arena) {
    CompileOptions options = {.pipeline.level = DEFAULT_LEVEL};
    const char *path = getenv("HELIUM_LIB");
    char *rest = path ? arena_printf(arena, "%s", path) : NULL;
    for (const char *directory; (directory = strsep(&rest, ":"));)
        if (*directory)
            add_directory(arena, &options, &options.library_directories, "-L", directory);
    return options;
}

static PassId named_pass(const CommandLine *line, const char *name) {
    PassId pass = pass_find(name);
    if (pass == PASS_COUNT)
        usage_error(line, "there is no pass '%s'; 'hvmc --list-passes' names them", name);
    return pass;
}

static bool take_dump_option(CommandLine *line, PipelineOptions *options) {
    const char *name = take_flag(line, "--dump-ir") ? "perceus" : take_value(line, "--dump-ir");
    if (!name) return false;
    if (strcmp(name, "all") == 0)
        memset(options->is_dumped, true, sizeof options->is_dumped);
    else
        options->is_dumped[named_pass(line, name)] = true;
    return true;
}

static bool take_level(CommandLine *line, PipelineOptions *options) {
    static const char *const flags[] = {"-O0", "-O1", "-O2"};
    ARRAY_EACH (flag, flags, COUNT_OF(flags)) {
        if (!take_flag(line, flag)) continue;
        options->level = (int)flag_index;
        return true;
    }
    return false;
}

static bool take_pipeline_option(CommandLine *line, CompileOptions *options) {
    const char *name = take_value(line, "--disable-pass");
    if (name) {
        PassId pass = named_pass(line, name);
        if (!pass_is_optional(pass)) usage_error(line, "the pass '%s' cannot be disabled", name);
        return options->pipeline.is_disabled[pass] = true;
    }
    if (take_flag(line, "--no-prelude")) return options->without_prelude = true;
    return take_level(line, &options->pipeline);
}

static bool take_stored_option(CommandLine *line, Arena *arena, CompileOptions *options) {
    char **first = line->words;
    const char *directory;
    if (take_pipeline_option(line, options))
        for (; first < line->words; first++) vec_push(arena, &options->stored, *first);
    else if ((directory = take_value(line, "-I")))
        add_directory(arena, options, &options->include_directories, "-I", directory);
    else if ((directory = take_value(line, "-L")))
        add_directory(arena, options, &options->library_directories, "-L", directory);
    else
        return false;
    return true;
}

CompileOptions compile_options_from_stored(Arena *arena, const Text *words, uint32_t count) {
    CommandLine line = {"hvm", .words = arena_array(arena, char *, (size_t)count + 2)};
    for (uint32_t i = 0; i < count; i++) line.words[i] = (char *)words[i].bytes;
    line.words[count] = "."; // the value of a last option that has lost its own
    CompileOptions options = {.pipeline.level = DEFAULT_LEVEL};
    while (*line.words) {
        // Passes come and go between versions, and none changes what a program means.
        if (take_value(&line, "--disable-pass")) continue;
        if (!take_stored_option(&line, arena, &options)) line.words++;
    }
    return options;
}

bool take_compile_option(CommandLine *line, Arena *arena, CompileOptions *options) {
    if (take_stored_option(line, arena, options)) return true;
    if (take_flag(line, "--verify"))
        options->pipeline.verifies = true;
    else if (take_flag(line, "--time-passes"))
        options->pipeline.times = true;
    else
        return take_dump_option(line, &options->pipeline);
    return true;
}

void take_program_arguments(CommandLine *line, RunOptions *options) {
    options->arguments = line->words;
    for (; *line->words; line->words++) options->argument_count++;
}
