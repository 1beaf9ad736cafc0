#include "frontend/eff/check/externals.h"

#include <string.h>

#include "frontend/eff/check/expressions.h"
#include "frontend/eff/check/written.h"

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
    variable->is_polymorphic = c->type_variables.count > 0;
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

void eff_check_external(Checker *c, Command *command) {
    if (c->is_in_library)
        declare_primitive(c, command);
    else
        define_external(c, command);
}
