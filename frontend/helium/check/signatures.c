#include "frontend/helium/check/signatures.h"

#include "frontend/helium/check/definitions.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/check/typedefs.h"

static void declare(Checker *c, Name name, Type *type) {
    Typed value = {core_erased(c->arena, 0), he_open_abstract(c, type, name.symbol)};
    he_bind_value(c, name, value, BIND_MEMBER);
}

// The type of what a manifest declaration or an `open` refers to.
static Type *existing_type(Checker *c, const Expr *expr) {
    AllowedEffect outer = c->effect;
    c->effect = he_effect_of_types(c);
    Type *type = type_resolve(c->t, he_infer_definition(c, expr).type);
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
        module.type = he_open_abstract(c, he_denotation(c, operand, &kind_type), NULL);
        if (module.type->tag != TYPE_STRUCTURE) {
            he_report_misuse(c, operand->span,
                             module.type->tag == TYPE_ERROR ? module.type
                                                            : type_denotes(c->t, module.type),
                             "the signature of a structure");
            module.type = c->t->error;
        }
    } else {
        module.type = existing_type(c, operand);
    }
    if (he_expose_structure(c, &module, operand->span))
        he_bind_members(c, module, def->open.skips_this,
                        def->open.is_include ? BIND_MEMBER : BIND_LOCAL);
}

// Reports the first value declared from binding `next` on that an earlier declaration, one from
// `first` on, has declared too.
static void check_declared_once(Checker *c, uint32_t first, uint32_t next, const Def *def) {
    for (uint32_t i = next; i < c->bindings.count; i++) {
        const Binding *binding = &c->bindings.items[i];
        if (!is_value_member(binding)) continue;
        uint32_t hidden = binding->hidden;
        while (hidden > first && c->bindings.items[hidden - 1].visibility != BIND_MEMBER)
            hidden = c->bindings.items[hidden - 1].hidden;
        if (hidden <= first || hidden > next) continue;
        Name name = {binding->member.name,
                     def->kind == DEF_OPEN ? def->span : binding->member.span};
        he_report_repeated(c, "declaration of", name, c->bindings.items[hidden - 1].member.span);
        return;
    }
}

Type *he_signature_of(Checker *c, const DefList *declarations, Span span) {
    ScopeMark mark = scope_enter(c);
    vec_each (def, declarations) {
        uint32_t next = c->bindings.count;
        if (def->kind == DEF_VAL)
            declare(c, def->val.name, he_denotation(c, def->val.type, &kind_type));
        else if (def->kind == DEF_LET)
            declare(c, def->let.pattern->variable, existing_type(c, def->let.value));
        else if (def->kind == DEF_TYPES)
            he_check_typedefs(c, def);
        else
            declare_open(c, def);
        check_declared_once(c, mark.binding_count, next, def);
    }
    return he_structure_of_scope(c, mark.binding_count, span).type;
}
