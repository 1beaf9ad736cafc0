#include "frontend/helium/view.h"

#include <string.h>

#include "frontend/helium/types/names.h"
#include "frontend/helium/types/substitute.h"

// Types are erased, so a value under these binders is the same value.
static Type *without_quantifiers(Types *t, Type *type) {
    type = type_resolve(t, type);
    while (type->tag == TYPE_FORALL || type->tag == TYPE_EXISTS)
        type = type_resolve(t, type->parts[BINDER_BODY]);
    return type;
}

static ValueView view_opaque(const Type *type) {
    switch (type->tag) {
    case TYPE_ARROW:
    case TYPE_INSTANCE_ARROW: return (ValueView){.name = "<fun>"};
    case TYPE_HANDLER: return (ValueView){.name = "<handler>"};
    case TYPE_STRUCTURE: return (ValueView){.name = "<module>"};
    case TYPE_DENOTES: return (ValueView){.name = "<type>"};
    default: return (ValueView){.name = "<abstr>"};
    }
}

static ValueView view_primitive(Checker *c, const Type *type) {
    static const ViewKind kinds[BUILTIN_COUNT] = {
        [BUILTIN_INT] = VIEW_INTEGER,    [BUILTIN_FLOAT] = VIEW_FLOAT,
        [BUILTIN_CHAR] = VIEW_CHARACTER, [BUILTIN_STRING] = VIEW_STRING,
        [BUILTIN_ARRAY] = VIEW_ARRAY,
    };
    ValueView view = view_opaque(type);
    ARRAY_EACH (builtin, c->builtins, BUILTIN_COUNT)
        if (builtin->definition == type->variable->definition) view.kind = kinds[builtin_index];
    if (view.kind == VIEW_ARRAY) vec_push(c->arena, &view.parts, type->parts[0]);
    return view;
}

static bool is_called(const IrConstructor *constructor, const char *name, uint32_t arity) {
    return constructor->arity == arity && strcmp(constructor->name->text, name) == 0;
}

static ViewKind kind_of(const Definition *definition, const IrConstructor *constructor) {
    if (definition->sort == DEFINES_RECORD) return VIEW_RECORD;
    if (is_called(constructor, "[]", 0)) return VIEW_NIL;
    if (is_called(constructor, "::", 2)) return VIEW_CONS;
    return is_called(constructor, ",", 2) ? VIEW_TUPLE : VIEW_CONSTRUCTOR;
}

static ValueView view_defined(Checker *c, const Type *type, uint32_t tag) {
    const Definition *definition = type->variable->definition;
    const IrConstructor *constructor = &definition->family.constructors[tag];
    ValueView view = {kind_of(definition, constructor), he_print_name(c->arena, constructor->name),
                      .labels = definition->fields};
    Type *member = definition->member_types[tag];
    type_each_part (argument, type) member = type_enter(c->t, type_resolve(c->t, member), argument);
    while (view.parts.count < constructor->arity) {
        member = without_quantifiers(c->t, member);
        if (member->tag != TYPE_ARROW) return view_opaque(type); // the fuel has run out
        vec_push(c->arena, &view.parts, member->parts[ARROW_PARAMETER]);
        member = member->parts[ARROW_RESULT];
    }
    return view;
}

ValueView he_view(Checker *c, Type *type, uint32_t tag) {
    checker_begin_step(c);
    type = without_quantifiers(c->t, type);
    const Definition *definition = type_definition(type);
    if (definition && definition->sort == DEFINES_PRIMITIVE) return view_primitive(c, type);
    bool is_data = definition && definition->sort != DEFINES_SIGNATURE &&
                   tag < definition->family.count && type->count == definition->parameter_count;
    return is_data ? view_defined(c, type, tag) : view_opaque(type);
}
