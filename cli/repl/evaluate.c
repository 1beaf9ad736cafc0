#include "cli/repl/evaluate.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "cli/repl/show.h"
#include "support/c_locale.h"

static const Source *add_input(Evaluator *e, const char *text) {
    Compilation *c = e->compilation;
    const char *path = arena_printf(&c->arena, "<input %u>", e->command_count);
    return source_add(&c->sources, path, text, strlen(text), false);
}

// Returns NULL after printing errors.
static const Module *compile(Evaluator *e, const Source *source, SessionAnswer *answer) {
    Compilation *c = e->compilation;
    ir_program_init(&c->program, &c->arena, &c->symbols);
    c->program.is_open = true;
    bool is_valid = e->language->compile(e->session, source, &c->program, answer);
    diagnostics_print(&c->diagnostics, stderr);
    if (!is_valid) return NULL;
    driver_finish_lowering(c);
    Module *module = arena_new(&c->arena, Module);
    return driver_emit(c, module) ? module : NULL;
}

static void print_answer(Evaluator *e, const SessionAnswer *answer, Value chain) {
    vec_each (report, &answer->reports) {
        fputs(report.heading, stdout);
        if (report.type) {
            fputs(" = ", stdout);
            show_value(stdout, e->language, e->session, report.type, as_object(chain)->fields[0]);
        }
        putchar('\n');
        chain = as_object(chain)->fields[1];
    }
}

static Verdict judge_stop(const Runtime *runtime) {
    if (runtime->status == STATUS_OK) return VERDICT_QUIT;
    if (runtime->stop_reason == STOP_EXIT)
        fprintf(stderr, "error: the command exited with status %d\n", runtime->status);
    else if (runtime->status == STATUS_RAISED && !errors_follow_output())
        putchar('\n'); // otherwise the report has added it
    return VERDICT_UNDO;
}

static Verdict run(Evaluator *e, const SessionAnswer *answer) {
    Runtime *runtime = &e->machine.runtime;
    runtime->stderr_is_mid_line = false;
    Value values;
    if (!run_latest(&e->machine, e->engine, &values)) return judge_stop(runtime);
    print_answer(e, answer, values);
    value_drop(&runtime->heap, values);
    return answer->quits ? VERDICT_QUIT : VERDICT_KEEP;
}

static Verdict evaluate(Evaluator *e, const Source *source) {
    SessionAnswer answer = {0};
    locale_t outer = c_locale_enter(); // an earlier command may have set another
    const Module *module = compile(e, source, &answer);
    uselocale(outer);
    if (!module) return VERDICT_UNDO;
    machine_extend(&e->machine, module);
    return run(e, &answer);
}

int evaluator_open(Evaluator *e, Compilation *c, const SessionLanguage *language, Engine *engine,
                   const RunOptions *options) {
    *e = (Evaluator){c, driver_frontend_context(c, NULL), language, .engine = engine};
    c->sources.rereads = true;
    e->session = language->open(&e->context);
    SessionAnswer answer = {0};
    const Module *module = compile(e, add_input(e, ""), &answer);
    if (!module) return STATUS_COMPILE_ERROR;
    machine_load(&e->machine, module, options);
    e->machine.is_open = true;
    return run(e, &answer) == VERDICT_KEEP ? STATUS_OK : STATUS_FATAL;
}

int evaluator_close(Evaluator *e) { return runtime_finish(&e->machine.runtime); }

Verdict evaluate_text(Evaluator *e, const char *text) { return evaluate(e, add_input(e, text)); }

Verdict evaluate_file(Evaluator *e, const char *path) {
    Compilation *c = e->compilation;
    if (!driver_open(c, arena_printf(&c->arena, "%s", path))) return VERDICT_UNDO;
    if (driver_session_language(path) == e->language) return evaluate(e, c->main);
    fprintf(stderr, "%s: error: the file is not in this session's language\n", path);
    return VERDICT_UNDO;
}

// Even checking an expression may settle the types of earlier definitions.
Verdict evaluate_type(Evaluator *e, const char *expression) {
    const char *heading = e->language->type_of(e->session, add_input(e, expression));
    diagnostics_print(&e->compilation->diagnostics, stderr);
    if (heading) puts(heading);
    return VERDICT_UNDO;
}

// Flushing a file that is being read gives back what was read ahead.
void evaluator_flush(Evaluator *e) {
    fflush(stdout);
    Channel *channel;
    LIST_FOREACH (channel, &e->machine.runtime.open_channels, link)
        if (channel->file && fflush(channel->file) != 0)
            runtime_report_loss(&e->machine.runtime, "cannot write '%s': %s", channel->name,
                                strerror(errno));
}

// A write that stops a command leaves no error on the stream, so the pipe itself is asked.
bool evaluator_cannot_answer(const Evaluator *e) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    return ferror(stdout) || (e->machine.runtime.status != STATUS_OK && poll(&output, 1, 0) > 0);
}

bool evaluator_is_incomplete(const Evaluator *e, const char *text) {
    Arena arena = {0};
    SourceMap sources = {.arena = &arena};
    FrontendContext scratch = {&arena, &(SymbolTable){.arena = &arena}, &sources,
                               .diagnostics = &(Diagnostics){.arena = &arena, .sources = &sources}};
    const Source *source = source_add(&sources, "", text, strlen(text), false);
    bool is_incomplete = e->language->is_incomplete(&scratch, source);
    arena_free(&arena);
    return is_incomplete;
}
