#include "frontend/helium/check/paths.h"

#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/structures.h"
#include "frontend/helium/check/unbound.h"

void report_failed_selection(Checker *c, const Expr *subject, Type *type, Namespace space,
                             Name name) {
    if (type->tag == TYPE_STRUCTURE)
        report_no_member(c, subject->span, type, space, name);
    else if (!report_misuse(c, subject->span, type,
                            space == SPACE_VALUE ? "a record or a structure" : "a structure"))
        return;
    if (subject->kind == EXPR_NAME) suggest_import(c, subject->name.symbol);
}

bool resolve_path(Checker *c, const Path *path, Namespace space, Binding *found) {
    if (!path->module) {
        const Binding *binding = find_or_report(c, space, path->name);
        if (binding) *found = *binding;
        return binding != NULL;
    }
    Span span = path->module->span;
    Typed outermost = expose(c, elaborate(c, path->module, NULL), EXPOSE_STRUCTURE, span);
    Typed owner = outermost;
    int position = find_member(c, &owner, space, path->name.symbol, span);
    if (position != NO_MEMBER)
        *found = (Binding){.member = owner.type->shape->members[position],
                           .value.type = owner.type->parts[position]};
    else if (owner.type->tag != TYPE_ERROR)
        report_failed_selection(c, path->module, outermost.type, space, path->name);
    return position != NO_MEMBER;
}

Typed resolve_name(Checker *c, Namespace space, Name name) {
    const Binding *binding = find_or_report(c, space, name);
    return binding ? binding->value : typed_error(c);
}
