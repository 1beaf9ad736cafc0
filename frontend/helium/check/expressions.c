// expressions.c: the dispatch, and the rules for those forms that need little.
#include "frontend/helium/check/expressions.h"

#include <string.h>

#include "frontend/helium/check/applications.h"
#include "frontend/helium/check/definitions.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/foreign.h"
#include "frontend/helium/check/functions.h"
#include "frontend/helium/check/handlers.h"
#include "frontend/helium/check/matches.h"
#include "frontend/helium/check/paths.h"
#include "frontend/helium/check/records.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/check/type_forms.h"

static Typed infer_literal(Checker *c, const Expr *expr) {
    const Literal *literal = &expr->literal;
    Core *core = core_new(c->arena, CORE_INTEGER, expr->span);
    if (literal->kind == LITERAL_FLOAT) {
        core->kind = CORE_FLOAT;
        core->real = literal->real;
    } else if (literal->kind == LITERAL_STRING) {
        core->kind = CORE_STRING;
        core->string = literal->string;
    } else {
        core->integer = literal->integer;
    }
    return (Typed){core, he_literal_type(c, literal)};
}

// The expression that denotes a primitive type, or the function that gives one.
static Typed builtin_type_value(Checker *c, Variable *builtin) {
    if (builtin->kind->tag == KIND_TYPE)
        return (Typed){core_erased(c->arena, 0), type_denotes(c->t, builtin->type)};
    Variable *element = variable_new(c->t, NULL, &kind_type, (Span){0});
    Type *result = type_denotes(c->t, type_applied(c->t, builtin, &element->type, 1));
    Type *function = type_arrow(c->t, type_denotes(c->t, element->type), c->t->pure, result);
    return (Typed){core_erased(c->arena, 1), type_binder(c->t, TYPE_FORALL, element, function)};
}

static Typed refuse_bare_extern(Checker *c, const Expr *expr) {
    report_error(c->diagnostics, expr->span, "the type of an `extern` cannot be inferred");
    report_help(c->diagnostics, "annotate it, as in: extern \"%s\" : T", expr->extern_name->text);
    return he_typed_error(c);
}

static Typed check_extern(Checker *c, const Expr *expr, Type *expected) {
    static const char *const type_names[BUILTIN_COUNT] = {
        [BUILTIN_INT] = "helium_Int",   [BUILTIN_FLOAT] = "hvm_Float",
        [BUILTIN_CHAR] = "helium_Char", [BUILTIN_STRING] = "helium_String",
        [BUILTIN_ARRAY] = "hvm_Array",
    };
    const char *name = expr->extern_name->text;
    for (Builtin builtin = 0; builtin < BUILTIN_COUNT; builtin++)
        if (strcmp(name, type_names[builtin]) == 0)
            return builtin_type_value(c, c->builtins[builtin]);
    if (he_names_c_function(expr->extern_name))
        return expected ? he_check_c_function(c, expr, expected) : refuse_bare_extern(c, expr);
    if (he_names_c_pointer(expr->extern_name)) return he_check_c_pointer(c, expr);
    Core *core = core_new(c->arena, CORE_PRIMITIVE, expr->span);
    core->primitive = primitive_find(name);
    bool is_library = source_containing(c->context->sources, expr->span.start)->is_library;
    if (core->primitive == PRIM_COUNT || (strchr(name, ' ') && !is_library)) {
        report_error(c->diagnostics, expr->span, "there is no primitive named \"%s\"", name);
        return he_typed_error(c);
    }
    return expected ? (Typed){core, expected} : refuse_bare_extern(c, expr);
}

static bool is_record_field(Checker *c, const Type *type, const Symbol *name) {
    return type_is_applied(type) && scope_find(c, SPACE_FIELD, name);
}

static Typed infer_selection(Checker *c, const Expr *expr) {
    const Expr *subject = expr->select.subject;
    Name name = expr->select.member;
    Typed outermost = he_expose(c, he_elaborate(c, subject, NULL), EXPOSE_STRUCTURE, subject->span);
    Typed owner = outermost;
    int position = he_find_member(c, &owner, SPACE_VALUE, name.symbol, subject->span);
    if (position != NO_MEMBER) return he_select_member(c, owner, position, expr->span);
    if (owner.type->tag == TYPE_ERROR) return owner;
    const Definition *definition = type_definition(owner.type);
    bool may_be_record =
        outermost.type->tag == TYPE_UNKNOWN || (definition && definition->sort == DEFINES_RECORD);
    if (may_be_record || is_record_field(c, owner.type, name.symbol))
        return he_select_field(c, owner, subject->span, name);
    he_report_failed_selection(c, subject, outermost.type, SPACE_VALUE, name);
    return he_typed_error(c);
}

Typed he_elaborate_form(Checker *c, const Expr *expr, Type *expected) {
    switch (expr->kind) {
    case EXPR_NAME: return he_resolve_name(c, SPACE_VALUE, expr->name);
    case EXPR_LITERAL: return infer_literal(c, expr);
    case EXPR_EXTERN: return check_extern(c, expr, expected);
    case EXPR_FN: return he_check_function(c, expr, expected);
    case EXPR_APPLY:
    case EXPR_APPLY_INSTANCE: return he_check_application(c, expr, expected);
    case EXPR_IF: return he_check_conditional(c, expr, expected);
    case EXPR_MATCH: return he_check_match(c, expr, expected);
    case EXPR_HANDLER: return he_check_handler(c, expr, expected);
    case EXPR_SELECT: return infer_selection(c, expr);
    case EXPR_RECORD: return he_check_record(c, expr, expected);
    case EXPR_STRUCT: return he_check_structure(c, &expr->members, expected, expr->span);
    case EXPR_ANNOTATED:
        return he_elaborate(c, expr->annotated.value,
                            he_denotation(c, expr->annotated.type, &kind_type));
    case EXPR_LET: {
        Body body = he_body_of_expression(expr->let.body);
        return he_check_definitions(c, &expr->let.defs, &body, expected);
    }
    case EXPR_HANDLE: {
        Body body = he_body_of_expression(expr->handle.body);
        return he_check_handle(c, expr->handle.installation, &body, expected, expr->span);
    }
    default: return he_check_type_form(c, expr);
    }
}
