#include "cli/command.h"

#include <pthread.h>
#include <signal.h>

// Only the pages that are touched cost memory.
#define LARGEST_STACK ((size_t)4 << 30)
#define SMALLEST_STACK ((size_t)16 << 20)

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

int command_run(Command *command, char **words) {
    // A failed write is then an error that can be reported.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    Job job = {command, words, STATUS_OK};
    size_t stack_bytes = LARGEST_STACK;
    while (stack_bytes >= SMALLEST_STACK && !run_on_stack(&job, stack_bytes)) stack_bytes /= 4;
    if (stack_bytes < SMALLEST_STACK) run_job(&job);
    return job.status == STATUS_OK ? finish_output() : job.status;
}
