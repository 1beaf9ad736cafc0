// session.c: a session is a main file that never ends. Its scope stays open, and each command is
// more of its imports and definitions, or an expression.
#include "frontend/helium/session.h"

#include <string.h>

#include "frontend/helium/check/definitions.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/expressions.h"
#include "frontend/helium/check/linker.h"
#include "frontend/helium/core/lower.h"
#include "frontend/helium/syntax/lexer.h"
#include "frontend/helium/syntax/parser.h"
#include "frontend/helium/types/print.h"
#include "frontend/helium/types/substitute.h"
#include "frontend/helium/view.h"

typedef struct {
    ModuleGraph graph;
    Loader *loader;
    Linker *linker;
    Checker checker;
    LoweredSoFar lowered;
    IrConstructor pair;
} HeliumSession;

static Session *open_session(FrontendContext *context) {
    HeliumSession *s = arena_new(context->arena, HeliumSession);
    checker_init(&s->checker, context, he_elaborate_form);
    s->loader = he_loader_open(context, &s->graph);
    s->linker = he_linker_open(&s->checker, &s->graph);
    s->pair = (IrConstructor){symbol_of(context->symbols, "report"), 0, 2, .is_only = true};
    return s;
}

static size_t first_command_length(const char *text) {
    if (!strstr(text, ";;")) return 0;
    Arena arena = {0};
    Source source = {.text = text, .length = (uint32_t)strlen(text)};
    const Token *token = he_tokenise(&arena, &(SymbolTable){.arena = &arena}, &source);
    while (token->kind != TOKEN_END_OF_FILE && token->kind != TOKEN_DOUBLE_SEMICOLON) token++;
    bool is_last = token->kind == TOKEN_END_OF_FILE || token[1].kind == TOKEN_END_OF_FILE;
    size_t length = is_last ? 0 : token->span.end;
    arena_free(&arena);
    return length;
}

static bool is_incomplete(FrontendContext *scratch, const Source *source) {
    Expr *expression;
    return !he_parse_command(scratch, source, &expression) &&
           session_ends_too_soon(scratch->diagnostics, source);
}

// Reports

typedef struct {
    HeliumSession *session;
    SessionAnswer *answer;
    Core *rest; // where the chain of values goes on
} Reports;

// `value` is evaluated once, so it need not be a path.
static void add_report(Reports *r, SessionReport report, Core *value) {
    Arena *arena = r->session->checker.arena;
    vec_push(arena, &r->answer->reports, report);
    Core *members[] = {value ? value : core_erased(arena, 0), core_erased(arena, 0)};
    *r->rest = (Core){CORE_STRUCTURE,
                      .structure = {&r->session->pair, arena_copy(arena, members, sizeof members)}};
    r->rest = members[1];
}

static TypePrinter printer_for(Checker *c) {
    checker_begin_step(c);
    return (TypePrinter){.t = c->t};
}

static bool is_variant(const Checker *c, const Member *member) {
    for (Namespace space = SPACE_CONSTRUCTOR; space <= SPACE_OPERATION; space++) {
        const Binding *variant = scope_find(c, space, member->name);
        if (variant && variant->member.span.start == member->span.start) return true;
    }
    return false;
}

static void report_binding(Reports *r, const Binding *binding) {
    Checker *c = &r->session->checker;
    TypePrinter printer = printer_for(c);
    Typed value = binding->value;
    SessionReport report = {.heading =
                                he_print_declaration(&printer, binding->member.name, value.type)};
    bool waits_for_use = value.core->kind == CORE_CALL;
    if (strncmp(report.heading, "val ", 4) == 0 && !waits_for_use &&
        !is_variant(c, &binding->member))
        report.type = value.type;
    // A function need not be compiled only to be called "<fun>".
    bool is_read = report.type && he_view(c, value.type, 0).kind != VIEW_OPAQUE;
    add_report(r, report, is_read ? value.core : NULL);
}

static const char *expression_heading(Checker *c, Type *type) {
    TypePrinter printer = printer_for(c);
    return arena_printf(c->arena, "- : %s", he_print_type(&printer, type));
}

// Commands

static Typed check_expression(Checker *c, const Expr *expression) {
    checker_begin_step(c);
    Typed value = he_infer_definition(c, expression);
    checker_refuel(c, expression->span);
    return value;
}

// The scope at the end of a command. Checking leaves it again if the command installs a handler.
typedef struct {
    Core *park;
    ScopeMark start;
    Scope type_scope;
    Type *effect;
    BindingList bindings;
    InstanceList instances;
    VariableList abstract;
} CommandEnd;

// Later commands may have every effect that is handled here, and the handlers must allow for that.
// They never return, so the type is free.
static Typed end_command(Checker *c, const Body *body, Type *expected) {
    CommandEnd *end = *(CommandEnd *const *)body->data;
    end->type_scope = c->t->scope;
    end->bindings = scope_bindings_since(c, end->start.binding_count);
    for (uint32_t i = end->start.abstract_count; i < c->abstract.count; i++)
        vec_push(c->arena, &end->abstract, c->abstract.items[i]);
    for (uint32_t i = end->start.instance_count; i < c->instances.count; i++) {
        vec_push(c->arena, &end->instances, c->instances.items[i]);
        end->effect = type_union(c->t, end->effect, c->instances.items[i].variable->type);
    }
    if (!he_effect_fit(c->t, end->effect, c->effect.row))
        report_error(c->diagnostics, body->span,
                     "a top-level handler must allow the effects of later commands");
    return (Typed){end->park, he_expected_or_unknown(c, expected)};
}

// Checks the definitions around `park`, and stays in their scope.
static Core *check_lasting_definitions(Checker *c, const DefList *defs, Core *park) {
    CommandEnd end = {park, scope_enter(c), .effect = c->effect.row};
    Body rest = {end_command, &(CommandEnd *){&end},
                 defs->count ? vec_last(defs)->span : (Span){0}};
    Core *core = he_check_definitions(c, defs, &rest, NULL).core;
    scope_leave(c, end.start);
    vec_each (binding, &end.bindings)
        scope_bind(c, binding.member, binding.value, binding.visibility);
    vec_each (instance, &end.instances) vec_push(c->arena, &c->instances, instance);
    vec_each (variable, &end.abstract) vec_push(c->arena, &c->abstract, variable);
    c->t->scope = end.type_scope;
    c->effect.row = end.effect;
    return core;
}

static Core *check_command(HeliumSession *s, const ModuleFile *file, const Expr *expression,
                           SessionAnswer *answer) {
    Checker *c = &s->checker;
    CoreChain imports = he_link_command(s->linker, file);
    if (c->diagnostics->error_count > 0) return NULL;
    uint32_t first = c->bindings.count;
    Core *park = core_new(c->arena, CORE_PARK, (Span){file->source->base, file->source->base});
    park->result = core_erased(c->arena, 0);
    Reports reports = {s, answer, park->result};
    Core *core = check_lasting_definitions(c, &file->syntax->members, park);
    Typed value = expression ? check_expression(c, expression) : (Typed){0};
    if (c->diagnostics->error_count > 0) return NULL;

    for (uint32_t i = first; i < c->bindings.count; i++) {
        const Binding *binding = &c->bindings.items[i];
        if (is_value_member(binding)) report_binding(&reports, binding);
    }
    if (expression)
        add_report(&reports, (SessionReport){expression_heading(c, value.type), value.type},
                   value.core);
    checker_settle_reps(c);
    return core_chain_close(&imports, core);
}

static bool compile(Session *session, const Source *source, IrProgram *program,
                    SessionAnswer *answer) {
    HeliumSession *s = session;
    Checker *c = &s->checker;
    Expr *expression;
    ModuleFile file = {source, .syntax = he_parse_command(c->context, source, &expression)};
    if (!he_load_command_imports(s->loader, &file)) return false;
    Core *core = check_command(s, &file, expression, answer);
    he_drop_repeated_diagnostics(c->diagnostics);
    return core && core_lower_command(c->arena, c->diagnostics, core, program, &s->lowered);
}

static const char *type_of(Session *session, const Source *source) {
    Checker *c = &((HeliumSession *)session)->checker;
    Expr *expression;
    if (!he_parse_command(c->context, source, &expression)) return NULL;
    if (!expression) {
        report_error(c->diagnostics, (Span){0}, "only an expression has a type");
        return NULL;
    }
    Type *type = check_expression(c, expression).type;
    he_drop_repeated_diagnostics(c->diagnostics);
    return c->diagnostics->error_count > 0 ? NULL : expression_heading(c, type);
}

static ValueView view(Session *session, SessionType *type, uint32_t tag) {
    return he_view(&((HeliumSession *)session)->checker, type, tag);
}

// Names

// The type of a member of `owner`, or of a name in scope if that is NULL; or else the error.
static Type *type_of_name(Checker *c, const Type *owner, const Symbol *name) {
    if (!owner) {
        const Binding *binding = scope_find(c, SPACE_VALUE, name);
        return binding ? type_resolve(c->t, binding->value.type) : c->t->error;
    }
    if (owner->tag != TYPE_STRUCTURE) return c->t->error;
    int position = he_structure_find(owner, SPACE_VALUE, name);
    return position == NO_MEMBER ? c->t->error : type_resolve(c->t, owner->parts[position]);
}

// Those of a structure include those of its `this`; a record's are its fields.
static void list_members(Checker *c, const Type *owner, SessionNames *names) {
    for (; owner->tag == TYPE_STRUCTURE; owner = type_of_name(c, owner, c->this_name))
        ARRAY_EACH (member, owner->shape->members, owner->shape->layout.arity)
            vec_push(c->arena, names, member.name);
    const Definition *record = type_definition(owner);
    if (!record || record->sort != DEFINES_RECORD) return;
    ARRAY_EACH (field, record->fields, record->family.constructors->arity)
        vec_push(c->arena, names, field);
}

static SessionNames names(Session *session, const char *qualifier) {
    Checker *c = &((HeliumSession *)session)->checker;
    checker_begin_step(c);
    const Type *owner = NULL;
    for (const char *dot; (dot = strchr(qualifier, '.')); qualifier = dot + 1)
        owner =
            type_of_name(c, owner, symbol_intern(c->context->symbols, qualifier, dot - qualifier));
    SessionNames found = {0};
    if (owner) {
        list_members(c, owner, &found);
        return found;
    }
    vec_each (binding, &c->bindings) vec_push(c->arena, &found, binding.member.name);
    return found;
}

const SessionLanguage helium_session = {
    "helium", ", ", open_session, first_command_length, is_incomplete, compile,
    type_of,  view, names,
};
