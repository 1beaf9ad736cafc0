// commands.c: checks commands, and works out what each reports.
#include "frontend/eff/check/commands.h"

#include <string.h>

#include "frontend/eff/check/declarations.h"
#include "frontend/eff/check/expressions.h"
#include "frontend/eff/check/externals.h"
#include "frontend/eff/check/sizes.h"
#include "frontend/eff/check/type_text.h"
#include "frontend/eff/syntax/parser.h"

enum { MOST_NESTED_USES = 100 };

static const char library_path[] = "eff/Prelude.eff";
static const char help[] = "#type EXPRESSION;;  print its type without running it\n"
                           "#use \"FILE\";;       run the commands of a file\n"
                           "#help;;             print this list\n"
                           "#quit;;             stop";

static Expr *use_of(Checker *c, Variable *variable, Span span, Type *expected) {
    Expr *use = arena_new(c->arena, Expr);
    use->kind = EXPR_VARIABLE;
    use->span = span;
    use->variable = variable;
    eff_check_expr(c, use, expected);
    return use;
}

// The heading is written now, since later commands may solve weak variables.
static void add_report(Checker *c, Command *command, Variable *variable) {
    eff_limit_size(c, command->span, variable->type);
    TypeNamer namer = {.arena = c->arena, .marks_weak = true};
    const Symbol *name = variable->run_time.name;
    Report report = {.heading = arena_printf(c->arena, "%s%s : %s", name->length ? "val " : "-",
                                             name->text, eff_type_text(&namer, variable->type))};
    if (command->kind == COMMAND_DEFINE) {
        report.value = use_of(c, variable, command->span, fresh_type(c));
        eff_note_printed(c, command->span, report.value->type);
    }
    vec_push(c->arena, &command->reports, report);
}

static void check_definition(Checker *c, Command *command) {
    Variables defined = eff_check_definition(c, &command->definition);
    if (c->is_in_library) return;
    vec_each (variable, &defined) add_report(c, command, variable);
}

static void use_file(Checker *c, const Command *command) {
    if (c->use_depth == MOST_NESTED_USES)
        FAIL(&c->failure, command->span, "`#use` is nested more than %d deep", MOST_NESTED_USES);
    int error = 0;
    const Source *source = source_open(c->context->sources, command->text->text, &error);
    if (!source) FAIL(&c->failure, command->span, "cannot read the file: %s", strerror(error));
    c->use_depth++;
    eff_check_source(c, source);
    c->use_depth--;
}

static void check_command(Checker *c, Command *command) {
    switch (command->kind) {
    case COMMAND_DEFINE:
    case COMMAND_TYPE_OF: check_definition(c, command); break;
    case COMMAND_TYPES: eff_declare_types(c, command->types); break;
    case COMMAND_EFFECT: eff_declare_effect(c, command->effect); break;
    case COMMAND_USE: use_file(c, command); break;
    case COMMAND_HELP: vec_push(c->arena, &command->reports, (Report){.heading = help}); break;
    case COMMAND_QUIT: c->has_quit = true; break;
    case COMMAND_EXTERNAL: eff_check_external(c, command); break;
    }
}

void eff_check_commands(Checker *c, Commands commands) {
    Commands *checked = c->is_in_library ? &c->program.library : &c->program.commands;
    vec_each (command, &commands) {
        if (c->has_quit) break;
        check_command(c, command);
        vec_push(c->arena, checked, command);
    }
}

void eff_check_source(Checker *c, const Source *source) {
    eff_check_commands(c, eff_parse(c->context->symbols, &c->failure, source));
}

static void copy_scope(Checker *c, Scope *copy) {
    copy->count = 0;
    vec_reserve(c->arena, copy, c->scope.count);
    vec_each (meanings, &c->scope) copy->items[copy->count++] = meanings;
}

void eff_allow_shadowing(Checker *c) { copy_scope(c, &c->shadowable); }

static bool is_private(const Symbol *name) { return name->text[0] == '_'; }

// The library's values and types whose names start with `_` are its own, and the compiler's.
static void hide_private(Meanings *m) {
    if (m->value && is_private(m->value->run_time.name)) m->value = NULL;
    if (m->type && is_private(m->type->name.symbol)) m->type = NULL;
    if (m->constructor && is_private(m->constructor->owner->name.symbol)) m->constructor = NULL;
}

static void check_library(Checker *c) {
    const LibraryFile *file = frontend_library_file(c->context, library_path);
    if (!file) internal_error("the library lacks %s", library_path);
    c->is_in_library = true;
    eff_check_source(c,
                     source_add(c->context->sources, file->path, file->text, file->length, true));
    c->is_in_library = false;
    copy_scope(c, &c->program.library_scope);
    for (uint32_t i = 0; i < c->scope.count; i++) hide_private(&c->scope.items[i]);
}

void eff_checker_init(Checker *c, FrontendContext *context) {
    c->context = context;
    c->arena = c->walker.arena = context->arena;
    c->failure.diagnostics = (Diagnostics){.arena = context->arena, .sources = context->sources};
    if (setjmp(c->failure.escape) != 0)
        internal_error("%s: %s", library_path, c->failure.diagnostics.reported.items[0].text);
    check_library(c);
    eff_allow_shadowing(c);
}
