// recursion.c: `let rec`.
//
// Each function starts with the type that its parameters and annotations spell out, with unknowns
// for the rest, and its body is checked against that. What is annotated as polymorphic is therefore
// polymorphic in recursive calls too.
#include "frontend/helium/check/recursion.h"

#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/functions.h"
#include "frontend/helium/check/instances.h"

static bool is_function(const Expr *expr) {
    for (;;) {
        if (expr->kind == EXPR_ANNOTATED)
            expr = expr->annotated.value;
        else if (expr->kind == EXPR_FN && expr->fn.param->kind == PARAM_IMPLICIT)
            expr = expr->fn.body;
        else
            return expr->kind == EXPR_FN || expr->kind == EXPR_HANDLER;
    }
}

// What is wrong with the parameters goes to `held`, since checking the function finds it again.
static Type *declared_type(Checker *c, const RecBinding *binding, Diagnostics *held) {
    if (!is_function(binding->value)) {
        report_error(c->diagnostics, binding->value->span,
                     "`let rec` can define only functions and handlers");
        return c->t->error;
    }
    if (binding->annotation) return he_denotation(c, binding->annotation, &kind_type);
    Diagnostics *diagnostics = c->diagnostics;
    c->diagnostics = held;
    Type *type = he_declared_function_type(c, binding->value);
    c->diagnostics = diagnostics;
    return type;
}

static void release_held(Checker *c, const Diagnostics *held) {
    vec_each (diagnostic, &held->reported)
        vec_push(c->arena, &c->diagnostics->reported, diagnostic);
    c->diagnostics->error_count += held->error_count;
}

// A conversion may have wrapped the function in definitions.
static Core *as_function(Checker *c, Core *core) {
    if (core->kind == CORE_FUNCTION) return core;
    CoreVariable *parameter = core_new_variable(c->arena, NULL);
    Core *call = core_call(c->arena, core, core_variable(c->arena, parameter), core->span);
    return core_function(c->arena, core_binder(c->arena, parameter), call, core->span);
}

// Makes `reference`, which all recursive uses of a function share, pass on its implicit instances.
static void pass_instances(Checker *c, Core *reference, const InstanceList *instances, Span span) {
    Core *call = core_variable(c->arena, reference->variable);
    vec_each (instance, instances)
        call = core_call(c->arena, call, core_variable(c->arena, instance.run_time), span);
    *reference = *call;
}

// Binds the names to `references`, and checks the functions in that scope.
static Typed *check_functions(Checker *c, const Def *def, Core *const *references) {
    Typed *functions = arena_array(c->arena, Typed, def->let_rec.count);
    uint32_t first = c->bindings.count, errors = c->diagnostics->error_count;
    Diagnostics held = {.arena = c->arena, .sources = c->diagnostics->sources};
    vec_each (binding, &def->let_rec)
        functions[binding_index].type = declared_type(c, &binding, &held);
    vec_each (binding, &def->let_rec) {
        he_report_if_rebound(c, first, SPACE_VALUE, "recursive function", binding.name);
        he_bind_value(c, binding.name,
                      (Typed){references[binding_index], functions[binding_index].type},
                      BIND_LOCAL);
    }
    vec_each (binding, &def->let_rec) {
        Typed *function = &functions[binding_index];
        function->core = as_function(c, he_elaborate(c, binding.value, function->type).core);
    }
    if (c->diagnostics->error_count == errors) release_held(c, &held);
    return functions;
}

void he_check_let_rec(Checker *c, const Def *def, CoreChain *chain) {
    uint32_t count = def->let_rec.count;
    CoreRecursive *group = arena_array(c->arena, CoreRecursive, count);
    Core **references = arena_array(c->arena, Core *, count);
    vec_each (binding, &def->let_rec) {
        group[binding_index].variable = core_new_variable(c->arena, binding.name.symbol);
        references[binding_index] = core_variable(c->arena, group[binding_index].variable);
    }

    // Inside another definition, the group shares that one's implicit instances.
    ScopeMark mark = scope_enter(c);
    Generalisation generalisation =
        he_generalisation_begin(c, !he_instance_point(c->t, c->t->scope));
    Typed *functions = check_functions(c, def, references);
    InstanceList instances = he_generalisation_end(c, generalisation, functions, count);
    scope_leave(c, mark);

    vec_each (binding, &def->let_rec) {
        CoreRecursive *member = &group[binding_index];
        member->function = functions[binding_index].core;
        pass_instances(c, references[binding_index], &instances, binding.name.span);
        Typed value = {core_variable(c->arena, member->variable), functions[binding_index].type};
        he_bind_value(c, binding.name, value, BIND_MEMBER);
    }
    Core *core = core_new(c->arena, CORE_LET_REC, def->span);
    core->let_rec.group = group;
    core->let_rec.count = count;
    core_chain_add(chain, core, &core->let_rec.body);
}
