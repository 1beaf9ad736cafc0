// denotations.c: expressions that denote types, effects and signatures.
#include "frontend/helium/check/check.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/structures.h"

static const char types_are_pure[] = "an expression that stands for a type must be pure";

static Type *denoted_by(Checker *c, const Expr *expr, Type *type, const Kind *kind) {
    static const char *const roles[] = {"a type", "an effect", "an effect signature"};
    Span span = expr->span;
    if (type->tag == TYPE_UNKNOWN) { // as that of the parameter `(type T)` is
        Type *unknown = type_unknown(c->t, kind);
        if (expr->kind == EXPR_NAME) unknown->variable->name = expr->name.symbol->text;
        unify(c->t, type, type_denotes(c->t, unknown));
        type = type_resolve(c->t, type);
    }
    if (type->tag == TYPE_DENOTES) {
        Type *denoted = type_resolve(c->t, type->parts[0]);
        if (denoted->tag == TYPE_ERROR || kind_equal(type_kind(c->t, denoted), kind))
            return denoted;
    }
    Type *result = type;
    while (result->tag == TYPE_ARROW || result->tag == TYPE_FORALL)
        result = type_resolve(
            c->t, result->parts[result->tag == TYPE_ARROW ? ARROW_RESULT : BINDER_BODY]);
    if (result != type && result->tag == TYPE_DENOTES)
        report_error(c->diagnostics, span, "%s is not %s: it needs more arguments",
                     quote_source(c, span, "this expression"), roles[kind->tag]);
    else
        report_misuse(c, span, type, roles[kind->tag]);
    return c->t->error;
}

Type *denotation(Checker *c, const Expr *expr, const Kind *kind) {
    ScopeMark mark = scope_enter(c);
    Typed value = elaborate_with_effect(c, expr, NULL, (AllowedEffect){c->t->pure, types_are_pure});
    Type *denoted = denoted_by(c, expr, expose(c, value, EXPOSE_ANYTHING, expr->span).type, kind);
    if (scope_pack(c, mark, denoted) != denoted) {
        report_error(c->diagnostics, expr->span,
                     "this makes a new abstract type, which has no name here");
        report_help(c->diagnostics, "bind it first, as in: let type T = ... in");
        denoted = c->t->error;
    }
    scope_leave(c, mark);
    return denoted;
}

Typed resolve_instance(Checker *c, Name name) {
    const Binding *binding = scope_find(c, SPACE_INSTANCE, name.symbol);
    if (binding) return binding->value;
    report_unbound(c, SPACE_INSTANCE, name);
    return typed_error(c);
}

static Type *row_denotation(Checker *c, const Row *row) {
    TypeList items = {0};
    if (!row) return c->t->pure;
    vec_each (item, &row->items)
        vec_push(c->arena, &items,
                 item.effect ? denotation(c, item.effect, &kind_effect)
                             : resolve_instance(c, item.instance).type);
    return type_row(c->t, items.items, items.count);
}

static Type *kind_denotation(Checker *c, const Expr *expr) {
    static const Kind *const kinds[] = {
        [KIND_KEYWORD_TYPE] = &kind_type,
        [KIND_KEYWORD_EFFECT] = &kind_effect,
        [KIND_KEYWORD_SIG] = &kind_signature,
    };
    Variable *variable = variable_new(c->t, NULL, kinds[expr->kind_keyword], expr->span);
    return type_binder(c->t, TYPE_EXISTS, variable, type_denotes(c->t, variable->type));
}

// Replaces each abstract part of `result` by a new function of the parameter's variables, and adds
// those functions to `hoisted`.
static Type *hoist(Checker *c, const Parameter *parameter, Type *result, VariableList *hoisted) {
    if (result->tag != TYPE_EXISTS) return result;
    TypeList arguments = {0};
    vec_each (variable, &parameter->quantified) vec_push(c->arena, &arguments, variable->type);
    if (parameter->instance.variable)
        vec_push(c->arena, &arguments, parameter->instance.variable->type);
    Substitution s = substitution_new(c->t);
    for (; result->tag == TYPE_EXISTS; result = result->parts[BINDER_BODY]) {
        Variable *function = variable_copy(c->t, result->variable);
        for (uint32_t i = arguments.count; i-- > 0;)
            function->kind = kind_arrow(c->t, arguments.items[i]->variable->kind, function->kind);
        substitution_set(s, result->variable,
                         type_applied(c->t, function, arguments.items, arguments.count));
        vec_push(c->arena, hoisted, function);
    }
    return substitute(s, result);
}

static Type *arrow_denotation(Checker *c, const Expr *expr) {
    const Row *row = expr->arrow.effect;
    Parameter parameter = bind_parameter(c, expr->arrow.param);
    if (row && expr->arrow.param->kind != PARAM_VALUE) {
        report_error(c->diagnostics, row->span, "an arrow from %s parameter cannot have an effect",
                     parameter.instance.variable ? "an instance" : "an implicit");
        report_help(c->diagnostics, "put it on an arrow from a value, as in: Unit ->[E] T");
    }
    Type *effect = row_denotation(c, row);
    Type *result = denotation(c, expr->arrow.result, &kind_type);
    VariableList hoisted = {0};
    if (!row) result = hoist(c, &parameter, result, &hoisted);
    return type_binders(c->t, TYPE_EXISTS, hoisted.items, hoisted.count,
                        close_parameter(c, &parameter, effect, result));
}

static Type *handler_denotation(Checker *c, const Expr *expr) {
    Type *type = type_new(c->t, TYPE_HANDLER, HANDLER_PART_COUNT);
    type->parts[HANDLER_SIGNATURE] = denotation(c, expr->handler_type.signature, &kind_signature);
    type->parts[HANDLER_INPUT_EFFECT] = row_denotation(c, expr->handler_type.input_effect);
    type->parts[HANDLER_INPUT] = denotation(c, expr->handler_type.input, &kind_type);
    type->parts[HANDLER_OUTPUT_EFFECT] = row_denotation(c, expr->handler_type.output_effect);
    type->parts[HANDLER_OUTPUT] = denotation(c, expr->handler_type.output, &kind_type);
    return type;
}

// Signatures

static void declare(Checker *c, Name name, Type *type) {
    Typed value = {core_erased(c->arena, 0), open_abstract(c, type, name.symbol)};
    bind_value(c, name, value, BIND_MEMBER);
}

// The type of what a manifest declaration or an `open` refers to.
static Type *existing_type(Checker *c, const Expr *expr) {
    AllowedEffect outer = c->effect;
    c->effect = (AllowedEffect){c->t->pure, types_are_pure};
    Type *type = type_resolve(c->t, infer_definition(c, expr).type);
    c->effect = outer;
    if (type->tag != TYPE_EXISTS) return type;
    report_error(c->diagnostics, expr->span,
                 "an expression in a signature may not make new abstract types");
    report_help(c->diagnostics, "bind it to a name outside the signature");
    return c->t->error;
}

static void declare_open(Checker *c, const Def *def) {
    const Expr *operand = def->open.module;
    Typed module = {core_erased(c->arena, 0), NULL};
    if (def->open.is_include) {
        module.type = open_abstract(c, denotation(c, operand, &kind_type), NULL);
        if (module.type->tag != TYPE_STRUCTURE) {
            report_misuse(c, operand->span,
                          module.type->tag == TYPE_ERROR ? module.type
                                                         : type_denotes(c->t, module.type),
                          "the signature of a structure");
            module.type = c->t->error;
        }
    } else {
        module.type = existing_type(c, operand);
    }
    if (expose_structure(c, &module, operand->span))
        bind_members(c, module, def->open.skips_this,
                     def->open.is_include ? BIND_MEMBER : BIND_LOCAL);
}

// Reports the first value declared from binding `next` on that an earlier declaration, one from
// `first` on, has declared too.
static void check_declared_once(Checker *c, uint32_t first, uint32_t next, const Def *def) {
    for (uint32_t i = next; i < c->bindings.count; i++) {
        const Binding *binding = &c->bindings.items[i];
        if (binding->visibility != BIND_MEMBER || binding->member.space != SPACE_VALUE) continue;
        uint32_t hidden = binding->hidden;
        while (hidden > first && c->bindings.items[hidden - 1].visibility != BIND_MEMBER)
            hidden = c->bindings.items[hidden - 1].hidden;
        if (hidden <= first || hidden > next) continue;
        Name name = {binding->member.name,
                     def->kind == DEF_OPEN ? def->span : binding->member.span};
        report_repeated(c, "declaration of", name, c->bindings.items[hidden - 1].member.span);
        return;
    }
}

Type *signature_of(Checker *c, const DefList *declarations, Span span) {
    ScopeMark mark = scope_enter(c);
    vec_each (def, declarations) {
        uint32_t next = c->bindings.count;
        if (def->kind == DEF_VAL)
            declare(c, def->val.name, denotation(c, def->val.type, &kind_type));
        else if (def->kind == DEF_LET)
            declare(c, def->let.pattern->variable, existing_type(c, def->let.value));
        else if (def->kind == DEF_TYPES)
            check_typedefs(c, def);
        else
            declare_open(c, def);
        check_declared_once(c, mark.binding_count, next, def);
    }
    return structure_of_scope(c, mark.binding_count, span).type;
}

Typed check_type_form(Checker *c, const Expr *expr) {
    ScopeMark mark = scope_enter(c);
    Type *denoted = NULL;
    switch (expr->kind) {
    case EXPR_KIND: denoted = kind_denotation(c, expr); break;
    case EXPR_ARROW: denoted = arrow_denotation(c, expr); break;
    case EXPR_HANDLER_TYPE: denoted = handler_denotation(c, expr); break;
    case EXPR_EFFECT: denoted = row_denotation(c, expr->effect); break;
    default: denoted = scope_pack(c, mark, signature_of(c, &expr->members, expr->span)); break;
    }
    scope_leave(c, mark);
    return (Typed){core_erased(c->arena, 0), type_denotes(c->t, denoted)};
}
