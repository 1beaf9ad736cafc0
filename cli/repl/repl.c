#include "cli/repl/repl.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "cli/repl/directives.h"
#include "cli/repl/input.h"
#include "cli/repl/undo.h"
#include "frontend/eff/session.h"
#include "frontend/helium/session.h"

static const char help[] =
    "Type a definition or an expression. An error or Ctrl-C undoes that command alone.\n"
    "  :type EXPRESSION   print its type without running it\n"
    "  :load FILE         run a file, and keep its definitions\n"
    "  :{ ... :}          take the lines between these two as one command\n"
    "  :help              print this list\n"
    "  :quit              leave, as does Ctrl-D\n";

typedef struct {
    Evaluator evaluator;
    Keyboard keyboard;
    Undo undo;
    bool has_quit;
} Repl;

typedef Verdict Action(Evaluator *evaluator, const char *text);

static void attempt(Repl *r, Action *action, const char *text) {
    r->evaluator.command_count++;
    if (!undo_begin(&r->undo)) return;
    Verdict verdict = action(&r->evaluator, text);
    evaluator_flush(&r->evaluator);
    if (evaluator_cannot_answer(&r->evaluator)) verdict = VERDICT_QUIT;
    if (verdict == VERDICT_UNDO) undo_abandon();
    undo_commit(&r->undo);
    r->has_quit = verdict == VERDICT_QUIT;
}

static void run_directive(Repl *r, char *text) {
    for (char *end = text + strlen(text); isspace((unsigned char)end[-1]);) *--end = '\0';
    const char *operand;
    Directive directive = directive_parse(text, &operand);
    if (directive == DIRECTIVE_COUNT)
        fprintf(stderr, "error: unknown command '%s'; :help lists them\n", text);
    else if (directive == DIRECTIVE_HELP)
        fputs(help, stdout);
    else if (directive == DIRECTIVE_QUIT)
        r->has_quit = true;
    else if (directive == DIRECTIVE_TYPE)
        attempt(r, evaluate_type, operand);
    else if (*operand)
        attempt(r, evaluate_file, operand);
    else
        fputs("error: :load needs a file\n", stderr);
}

static void converse(Repl *r) {
    Input input;
    input_open(&input, &r->keyboard, &r->evaluator);
    if (input.is_terminal && !r->has_quit)
        printf("HVM %s. Type :help for help, and :quit or Ctrl-D to leave.\n", HVM_VERSION);
    for (char *text; !r->has_quit && (text = input_read(&input));) {
        char *start = skip_blanks(text);
        r->undo.was_interrupted = false;
        if (*start == ':')
            run_directive(r, start);
        else if (*start)
            attempt(r, evaluate_text, text);
        if (r->undo.was_interrupted) input_drop_line(&input);
    }
    if (input.error)
        runtime_report_loss(&r->evaluator.machine.runtime, "cannot read the commands: %s",
                            strerror(input.error));
    input_close(&input);
}

static int run_session(Repl *r, Compilation *c, const ReplOptions *options) {
    bool is_eff = options->is_eff ||
                  (options->path && driver_session_language(options->path) == &eff_session);
    const SessionLanguage *language = is_eff ? &eff_session : &helium_session;
    int status = evaluator_open(&r->evaluator, c, language, options->engine, &options->run);
    if (status != STATUS_OK) return status;
    if (options->path) attempt(r, evaluate_file, options->path);
    converse(r);
    return evaluator_close(&r->evaluator);
}

int repl_run(Compilation *c, const ReplOptions *options) {
    // What one process has buffered is lost to the others.
    setvbuf(stdin, NULL, _IONBF, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    Repl r = {0};
    int status;
    if (!undo_start(&r.undo, &r.keyboard, &status)) return status;
    _exit(run_session(&r, c, options));
}
