#include "frontend/eff/view.h"

static void add_part(TypeWalker *w, ValueView *view, const Type *owner, Type *part) {
    vec_push(w->arena, &view->parts, eff_specialise(w, part, owner));
}

static ValueView view_record(TypeWalker *w, const Type *type) {
    const Symbol **labels = arena_array(w->arena, const Symbol *, type->declaration->members.count);
    ValueView view = {VIEW_RECORD, .labels = labels};
    vec_each (field, &type->declaration->members) {
        labels[field_index] = field->name.symbol;
        add_part(w, &view, type, field->type);
    }
    return view;
}

static ValueView view_variant(TypeWalker *w, Type *type, const Member *constructor) {
    ValueView view = {VIEW_CONSTRUCTOR, .name = constructor->name.symbol->text};
    if (is_flattened(constructor)) {
        view.kind = VIEW_TUPLED_CONSTRUCTOR;
        vec_each (component, &constructor->type->arguments) add_part(w, &view, type, component);
    } else if (constructor->type) {
        add_part(w, &view, type, constructor->type);
    }
    if (is_built_in(type, BUILT_IN_LIST)) view.kind = constructor->type ? VIEW_CONS : VIEW_NIL;
    return view;
}

ValueView eff_view(TypeWalker *w, Type *type, uint32_t tag) {
    type = solved(type);
    if (type->kind == TYPE_FUNCTION) return (ValueView){.name = "<fun>"};
    if (type->kind == TYPE_HANDLER) return (ValueView){.name = "<handler>"};
    if (type->kind == TYPE_TUPLE) {
        ValueView tuple = {.kind = VIEW_TUPLE};
        vec_each (component, &type->arguments) vec_push(w->arena, &tuple.parts, component);
        return tuple;
    }
    if (is_built_in(type, BUILT_IN_INT)) return (ValueView){.kind = VIEW_INTEGER};
    if (is_built_in(type, BUILT_IN_FLOAT)) return (ValueView){.kind = VIEW_FLOAT};
    if (is_built_in(type, BUILT_IN_STRING)) return (ValueView){.kind = VIEW_STRING};
    const TypeDeclaration *declaration = type->declaration;
    if (!declaration || tag >= declaration->members.count) return (ValueView){.name = "<abstr>"};
    if (declaration->kind == DECLARED_RECORD) return view_record(w, type);
    return view_variant(w, type, declaration->members.items[tag]);
}
