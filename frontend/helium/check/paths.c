#include "frontend/helium/check/paths.h"

#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/check/unbound.h"

void he_report_failed_selection(Checker *c, const Expr *subject, Type *type, Namespace space,
                                Name name) {
    if (type->tag == TYPE_STRUCTURE)
        he_report_no_member(c, subject->span, type, space, name);
    else if (!he_report_misuse(c, subject->span, type,
                               space == SPACE_VALUE ? "a record or a structure" : "a structure"))
        return;
    if (subject->kind == EXPR_NAME) he_suggest_import(c, subject->name.symbol);
}

bool he_resolve_path(Checker *c, const Path *path, Namespace space, Binding *found) {
    if (!path->module) {
        const Binding *binding = he_find_or_report(c, space, path->name);
        if (binding) *found = *binding;
        return binding != NULL;
    }
    Span span = path->module->span;
    Typed outermost = he_expose(c, he_elaborate(c, path->module, NULL), EXPOSE_STRUCTURE, span);
    Typed owner = outermost;
    int position = he_find_member(c, &owner, space, path->name.symbol, span);
    if (position != NO_MEMBER)
        *found = (Binding){.member = owner.type->shape->members[position],
                           .value.type = owner.type->parts[position]};
    else if (owner.type->tag != TYPE_ERROR)
        he_report_failed_selection(c, path->module, outermost.type, space, path->name);
    return position != NO_MEMBER;
}

Typed he_resolve_name(Checker *c, Namespace space, Name name) {
    const Binding *binding = he_find_or_report(c, space, name);
    return binding ? binding->value : he_typed_error(c);
}
