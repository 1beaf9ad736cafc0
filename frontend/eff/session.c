// session.c: Eff is checked command by command anyway, so a session only keeps the checker.
#include "frontend/eff/session.h"

#include "frontend/eff/check/commands.h"
#include "frontend/eff/check/sizes.h"
#include "frontend/eff/lower/lower.h"
#include "frontend/eff/syntax/lexer.h"
#include "frontend/eff/syntax/parser.h"
#include "frontend/eff/view.h"

// A handler that outlives its command must have room for the clauses of effects yet to come.
enum { MOST_EFFECTS = 500 };

typedef struct {
    Checker checker;
    EffLoweredSoFar lowered;
} EffSession;

static Session *open_session(FrontendContext *context) {
    EffSession *s = arena_new(context->arena, EffSession);
    eff_checker_init(&s->checker, context);
    return s;
}

static bool is_incomplete(FrontendContext *scratch, const Source *source) {
    Failure *failure = arena_new(scratch->arena, Failure);
    failure->diagnostics = *scratch->diagnostics;
    if (setjmp(failure->escape) == 0) eff_parse(scratch->symbols, failure, source);
    return session_ends_too_soon(&failure->diagnostics, source);
}

static bool has_weak_printed_variable(Type *type) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE) return type->is_printed && type->level != LEVEL_GENERIC;
    vec_each (argument, &type->arguments)
        if (has_weak_printed_variable(argument)) return true;
    return false;
}

// In a file a later command may settle the type before the printer is written; here none can.
static void refuse_unsettled_printers(Checker *c, const Definition *definition) {
    vec_each (binding, &definition->bindings)
        vec_each (variable, &binding->scheme->variables)
            if (variable->run_time.name->length > 0 && has_weak_printed_variable(variable->type))
                FAIL(&c->failure, binding->pattern->span,
                     "`%s` prints values of a type that is not known yet; annotate it",
                     variable->run_time.name->text);
}

static void check_commands(Checker *c, const Source *source) {
    c->program.commands.count = 0;
    eff_allow_shadowing(c);
    eff_check_source(c, source);
    if (c->program.effects.count > MOST_EFFECTS)
        FAIL(&c->failure, (Span){0}, "a session has at most %d effects", MOST_EFFECTS);
    vec_each (command, &c->program.commands)
        if (command->kind == COMMAND_DEFINE) refuse_unsettled_printers(c, &command->definition);
    eff_limit_printed_sizes(c);
}

static void check_type_query(Checker *c, const Source *source) {
    Commands commands = eff_parse(c->context->symbols, &c->failure, source);
    const Definition *only = commands.count == 1 ? &commands.items[0]->definition : NULL;
    const Symbol *name =
        only && only->bindings.count > 0 ? only->bindings.items[0]->pattern->name.symbol : NULL;
    if (!name || name->length > 0) FAIL(&c->failure, (Span){0}, "only an expression has a type");
    eff_check_commands(c, commands);
}

static bool attempt(Checker *c, void (*check)(Checker *, const Source *), const Source *source) {
    if (setjmp(c->failure.escape) == 0) check(c, source);
    report_failure(c->context->diagnostics, &c->failure.diagnostics);
    return c->failure.diagnostics.error_count == 0;
}

static bool compile(Session *session, const Source *source, IrProgram *program,
                    SessionAnswer *answer) {
    EffSession *s = session;
    Checker *c = &s->checker;
    if (!attempt(c, check_commands, source)) return false;
    vec_each (command, &c->program.commands)
        vec_each (report, &command->reports)
            vec_push(c->arena, &answer->reports,
                     (SessionReport){report.heading, report.value ? report.value->type : NULL});
    answer->quits = c->has_quit;
    program->effect_count = MOST_EFFECTS;
    eff_lower_command(&c->program, (Span){source->base, source->base}, program, &s->lowered);
    return true;
}

static const char *type_of(Session *session, const Source *source) {
    Checker *c = &((EffSession *)session)->checker;
    if (!attempt(c, check_type_query, source)) return NULL;
    return vec_last(&c->program.commands)->reports.items[0].heading;
}

static ValueView view(Session *session, SessionType *type, uint32_t tag) {
    return eff_view(&((EffSession *)session)->checker.walker, type, tag);
}

// Eff has no qualified names.
static SessionNames names(Session *session, const char *qualifier) {
    Checker *c = &((EffSession *)session)->checker;
    SessionNames found = {0};
    if (*qualifier) return found;
    vec_each (meanings, &c->scope) {
        if (meanings.field) vec_push(c->arena, &found, meanings.field->name.symbol);
        if (meanings.value) vec_push(c->arena, &found, meanings.value->run_time.name);
        if (meanings.type) vec_push(c->arena, &found, meanings.type->name.symbol);
        if (meanings.constructor) vec_push(c->arena, &found, meanings.constructor->name.symbol);
        if (meanings.effect) vec_push(c->arena, &found, meanings.effect->name.symbol);
    }
    return found;
}

const SessionLanguage eff_session = {
    "eff",   "; ", open_session, eff_first_command_length, is_incomplete, compile,
    type_of, view, names,
};
