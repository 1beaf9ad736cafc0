#include "cli/driver.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/algeff/algeff.h"
#include "frontend/eff/eff.h"
#include "frontend/eff/session.h"
#include "frontend/helium/helium.h"
#include "frontend/helium/session.h"
#include "ir/tail_calls.h"
#include "ir/verifier.h"

// Only the pages that are touched cost memory.
#define LARGEST_STACK ((size_t)4 << 30)
#define SMALLEST_STACK ((size_t)16 << 20)

extern const LibraryFile embedded_library[];

typedef struct {
    Command *command;
    char **words;
    int status;
} Job;

static void *run_job(void *argument) {
    Job *job = argument;
    Compilation c = {0};
    c.symbols.arena = c.sources.arena = &c.arena;
    c.diagnostics = (Diagnostics){.arena = &c.arena, .sources = &c.sources};
    c.options = compile_options_from_environment(&c.arena);
    job->status = job->command(&c, job->words);
    ir_program_free(&c.program);
    arena_free(&c.arena);
    return NULL;
}

static bool run_on_stack(Job *job, size_t stack_bytes) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    bool has_started = pthread_create(&thread, &attributes, run_job, job) == 0;
    pthread_attr_destroy(&attributes);
    if (has_started) pthread_join(thread, NULL);
    return has_started;
}

int driver_run(Command *command, char **words) {
    // A failed write is then an error that can be reported.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    Job job = {command, words, STATUS_OK};
    size_t stack_bytes = LARGEST_STACK;
    while (stack_bytes >= SMALLEST_STACK && !run_on_stack(&job, stack_bytes)) stack_bytes /= 4;
    if (stack_bytes < SMALLEST_STACK) run_job(&job);
    if (job.status == STATUS_OK && (fflush(stdout) != 0 || ferror(stdout))) {
        fputs("error: cannot write to standard output\n", stderr);
        return STATUS_FATAL;
    }
    return job.status;
}

// A script, which starts with `#!`, needs no extension.
static Frontend *frontend_for(const Source *source) {
    const char *extension = strrchr(basename(source->path), '.');
    if (extension && strcmp(extension, ".eff") == 0) return eff_compile;
    if (extension && strcmp(extension, ".rkt") == 0) return algeff_compile;
    return !extension || strcmp(extension, ".he") == 0 ? helium_compile : NULL;
}

const SessionLanguage *driver_session_language(const char *path) {
    Frontend *frontend = frontend_for(&(Source){.path = path});
    return frontend == eff_compile      ? &eff_session
           : frontend == helium_compile ? &helium_session
                                        : NULL;
}

bool driver_open(Compilation *c, const char *path) {
    int error = 0;
    c->main = source_open(&c->sources, path, &error);
    if (!c->main)
        fprintf(stderr, "%s: error: cannot read the file: %s\n", path, strerror(error));
    else if (!frontend_for(c->main))
        fprintf(stderr, "%s: error: unknown extension; a program ends in .he, .eff or .rkt\n",
                path);
    return c->main && frontend_for(c->main);
}

void driver_restore(Compilation *c, const StoredSources *stored) {
    CommandLine line = {"hvm", arena_array(&c->arena, char *, stored->options.count + 1)};
    vec_each (word, &stored->options) line.words[word_index] = (char *)word.bytes;
    c->options = (CompileOptions){.pipeline.level = 2};
    while (*line.words) {
        // Passes come and go between versions, and none changes what a program means.
        if (take_value(&line, "--disable-pass")) continue;
        if (!take_compile_option(&line, &c->arena, &c->options)) line.words++;
    }
    vec_each (file, &stored->files) {
        const Source *source =
            source_add(&c->sources, file.path.bytes, file.text.bytes, file.text.length, false);
        if (file_index == 0) c->main = source;
    }
    c->sources.is_closed = true;
}

FrontendContext driver_frontend_context(Compilation *c, FILE *types) {
    return (FrontendContext){
        .arena = &c->arena,
        .symbols = &c->symbols,
        .sources = &c->sources,
        .diagnostics = &c->diagnostics,
        .include_directories = c->options.include_directories,
        .library_directories = c->options.library_directories,
        .library = embedded_library,
        .without_prelude = c->options.without_prelude,
        .runs_later = c->runs_later,
        .types = types,
    };
}

static bool run_frontend(Compilation *c, FILE *types, IrProgram *program) {
    FrontendContext context = driver_frontend_context(c, types);
    Frontend *frontend = frontend_for(c->main);
    if (!frontend) fprintf(stderr, "%s: error: this version lacks its language\n", c->main->path);
    bool is_valid = frontend && frontend(&context, c->main, program);
    // The warnings of a stored program were seen when it was compiled.
    if (!is_valid || !c->sources.is_closed) diagnostics_print(&c->diagnostics, stderr);
    return is_valid;
}

bool driver_check(Compilation *c, FILE *types) { return run_frontend(c, types, NULL); }

bool driver_has_reductions(const Compilation *c) { return frontend_for(c->main) == algeff_compile; }

bool driver_print_reductions(Compilation *c, uint64_t limit, FILE *out) {
    FrontendContext context = driver_frontend_context(c, NULL);
    if (algeff_print_reductions(&context, c->main, limit, out)) return true;
    fflush(out);
    diagnostics_print(&c->diagnostics, stderr);
    return false;
}

void driver_finish_lowering(Compilation *c) {
    if (c->options.pipeline.verifies) ir_verify(&c->program, "lower");
    ir_find_tail_calls(&c->program);
}

bool driver_lower(Compilation *c) {
    ir_program_init(&c->program, &c->arena, &c->symbols);
    if (!run_frontend(c, NULL, &c->program)) return false;
    driver_finish_lowering(c);
    return true;
}

static Text text_of(const char *string) { return (Text){string, (uint32_t)strlen(string)}; }

static StoredSources sources_to_store(Compilation *c) {
    StoredSources stored = {0};
    vec_each (word, &c->options.stored) vec_push(&c->arena, &stored.options, text_of(word));
    vec_each (source, &c->sources.sources)
        if (!source->is_library)
            vec_push(&c->arena, &stored.files,
                     (StoredFile){text_of(source->path), {source->text, source->length}});
    return stored;
}

bool driver_compile(Compilation *c, HbcFile *file) {
    if (!driver_lower(c)) return false;
    Module module = pipeline_run(&c->program, &c->sources, &c->options.pipeline);
    ir_program_free(&c->program);
    *file = (HbcFile){FORMAT_VERSION, module, sources_to_store(c)};
    return true;
}

bool driver_compile_to_js(Compilation *c, Text *script) {
    if (!driver_lower(c)) return false;
    char *text = NULL;
    size_t length = 0;
    FILE *out = checked_memory(open_memstream(&text, &length));
    bool is_whole = pipeline_run_to_js(&c->program, &c->diagnostics, c->options.pipeline, out);
    if (fclose(out) != 0 || length > UINT32_MAX) checked_memory(NULL);
    *script = (Text){arena_copy(&c->arena, text, length + 1), (uint32_t)length};
    free(text);
    diagnostics_print(&c->diagnostics, stderr);
    return is_whole;
}
