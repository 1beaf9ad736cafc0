// check.c: checks commands, and works out what each reports.
#include <string.h>

#include "frontend/eff/check/checker.h"
#include "frontend/eff/syntax/parser.h"

enum { MOST_NESTED_USES = 100 };

static const char library_path[] = "eff/Prelude.eff";
static const char help[] = "#type EXPRESSION;;  print its type without running it\n"
                           "#use \"FILE\";;       run the commands of a file\n"
                           "#help;;             print this list\n"
                           "#quit;;             stop";

// The externals that are not one primitive of the VM.
static const struct {
    const char *name;
    ExternalKind kind;
    Primitive primitive;
} intrinsics[] = {
    {"=", EXTERNAL_COMPARISON, PRIM_EQ},           {"<>", EXTERNAL_COMPARISON, PRIM_NE},
    {"<", EXTERNAL_COMPARISON, PRIM_LT},           {">", EXTERNAL_COMPARISON, PRIM_GT},
    {"<=", EXTERNAL_COMPARISON, PRIM_LE},          {">=", EXTERNAL_COMPARISON, PRIM_GE},
    {"to_string", EXTERNAL_TO_STRING, PRIM_COUNT}, {"identity", EXTERNAL_IDENTITY, PRIM_COUNT},
};

static void check_source(Checker *c, const Source *source);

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

static void declare_primitive(Checker *c, const Command *command) {
    Variable *variable = arena_new(c->arena, Variable);
    *variable = (Variable){.run_time.name = command->name.symbol,
                           .external = EXTERNAL_PRIMITIVE,
                           .primitive = primitive_find(command->text->text)};
    ARRAY_EACH (intrinsic, intrinsics, COUNT_OF(intrinsics)) {
        if (strcmp(intrinsic.name, command->text->text) != 0) continue;
        variable->external = intrinsic.kind;
        variable->primitive = intrinsic.primitive;
    }
    if (variable->external == EXTERNAL_PRIMITIVE && variable->primitive == PRIM_COUNT)
        FAIL(&c->failure, command->span, "unknown primitive");
    c->level = LEVEL_GENERIC;
    variable->type = eff_annotation_type(c, command->written);
    c->level = 0;
    c->type_variables.count = 0;
    if (variable->external == EXTERNAL_TO_STRING)
        variable->type->arguments.items[0]->is_printed = true;
    eff_bind(c, variable);
}

// The primitives that a program can name are the library's values, so the type can be checked:
// `external f : t = "g"` is a silent `let f = (g : t)`.
static void define_external(Checker *c, Command *command) {
    Variable *original = meanings_in(&c->program.library_scope, command->text).value;
    if (!original || command->text->text[0] == '_')
        FAIL(&c->failure, command->span,
             "unknown primitive: `external` takes a name of the library");
    Expr *value = arena_array(c->arena, Expr, 2), *use = value + 1;
    *use = (Expr){EXPR_VARIABLE, command->span, .variable = original};
    *value = (Expr){EXPR_ANNOTATED, command->span, .annotation = command->written};
    vec_push(c->arena, &value->items, use);
    Pattern *pattern = arena_new(c->arena, Pattern);
    *pattern = (Pattern){PATTERN_BIND, command->name.span, .name = command->name};
    vec_push(c->arena, &pattern->items, arena_new(c->arena, Pattern));
    Binding *binding = arena_new(c->arena, Binding);
    *binding = (Binding){.pattern = pattern, .value = value};
    vec_push(c->arena, &command->definition.bindings, binding);
    command->kind = COMMAND_DEFINE;
    eff_check_definition(c, &command->definition);
}

static void use_file(Checker *c, const Command *command) {
    if (c->use_depth == MOST_NESTED_USES)
        FAIL(&c->failure, command->span, "`#use` is nested more than %d deep", MOST_NESTED_USES);
    int error = 0;
    const Source *source = source_open(c->context->sources, command->text->text, &error);
    if (!source) FAIL(&c->failure, command->span, "cannot read the file: %s", strerror(error));
    c->use_depth++;
    check_source(c, source);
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
    case COMMAND_EXTERNAL:
        if (c->is_in_library)
            declare_primitive(c, command);
        else
            define_external(c, command);
        break;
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

static void check_source(Checker *c, const Source *source) {
    eff_check_commands(c, eff_parse(c->context->symbols, &c->failure, source));
}

void eff_allow_shadowing(Checker *c) {
    c->shadowable.count = 0;
    vec_each (meanings, &c->scope) vec_push(c->arena, &c->shadowable, meanings);
}

static bool is_private(const TypeDeclaration *type) { return type->name.symbol->text[0] == '_'; }

// The library's values and types whose names start with `_` are its own, and the compiler's.
static void check_library(Checker *c) {
    const LibraryFile *file = c->context->library;
    while (file->path && strcmp(file->path, library_path) != 0) file++;
    if (!file->path) internal_error("the library lacks %s", library_path);
    c->is_in_library = true;
    check_source(c, source_add(c->context->sources, file->path, file->text, file->length, true));
    c->is_in_library = false;
    vec_each (meanings, &c->scope) {
        vec_push(c->arena, &c->program.library_scope, meanings);
        if (meanings.value && meanings.value->run_time.name->text[0] == '_')
            c->scope.items[meanings_index].value = NULL;
        if (meanings.type && is_private(meanings.type)) c->scope.items[meanings_index].type = NULL;
        if (meanings.constructor && is_private(meanings.constructor->owner))
            c->scope.items[meanings_index].constructor = NULL;
    }
}

void eff_checker_init(Checker *c, FrontendContext *context) {
    c->context = context;
    c->arena = context->arena;
    c->failure.diagnostics = (Diagnostics){.arena = context->arena, .sources = context->sources};
    if (setjmp(c->failure.escape) != 0)
        internal_error("%s: %s", library_path, c->failure.diagnostics.reported.items[0].text);
    check_library(c);
    eff_allow_shadowing(c);
}

CheckedProgram eff_check(FrontendContext *context, const Source *source) {
    Checker *c = arena_new(context->arena, Checker); // not a local, which longjmp could spoil
    eff_checker_init(c, context);
    if (setjmp(c->failure.escape) == 0) check_source(c, source);
    if (setjmp(c->failure.escape) == 0) eff_limit_printed_sizes(c);
    c->program.error = c->failure.diagnostics;
    return c->program;
}
