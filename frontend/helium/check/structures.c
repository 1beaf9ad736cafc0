#include "frontend/helium/check/structures.h"

#include <stdlib.h>

#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/instances.h"

static int by_member_then_age(const void *left, const void *right) {
    const Binding *a = *(const Binding *const *)left, *b = *(const Binding *const *)right;
    int order = he_member_compare(&a->member, &b->member);
    return order ? order : (a > b) - (a < b);
}

typedef VEC(const Binding *) BindingPointers;

// The latest member of each name, in the order of a shape.
static BindingPointers sorted_members(Checker *c, uint32_t first) {
    BindingPointers members = {0};
    for (uint32_t i = first; i < c->bindings.count; i++)
        if (c->bindings.items[i].visibility == BIND_MEMBER)
            vec_push(c->arena, &members, &c->bindings.items[i]);
    if (members.count == 0) return members;
    qsort(members.items, members.count, sizeof(const Binding *), by_member_then_age);
    uint32_t kept = 0;
    vec_each (binding, &members) {
        if (kept > 0 && he_member_compare(&members.items[kept - 1]->member, &binding->member) == 0)
            kept--;
        members.items[kept++] = binding;
    }
    members.count = kept;
    return members;
}

static const uint32_t *definition_order(Checker *c, const BindingPointers *members,
                                        uint32_t first) {
    uint32_t count = c->bindings.count - first, placed = 0;
    uint32_t *order = arena_array(c->arena, uint32_t, count); // at first: position + 1, by age
    vec_each (binding, members) order[binding - &c->bindings.items[first]] = binding_index + 1;
    for (uint32_t i = 0; i < count; i++)
        if (order[i]) order[placed++] = order[i] - 1;
    return order;
}

Typed he_structure_of_scope(Checker *c, uint32_t first, Span span) {
    BindingPointers bindings = sorted_members(c, first);
    Member *members = arena_array(c->arena, Member, bindings.count);
    Shape *shape = arena_new(c->arena, Shape);
    *shape = (Shape){members,
                     definition_order(c, &bindings, first),
                     {.name = c->structure_name, .is_only = true, .is_module = true}};
    Type *type = type_new(c->t, TYPE_STRUCTURE, bindings.count);
    type->shape = shape;
    Core *core = core_new(c->arena, CORE_STRUCTURE, span);
    core->structure.layout = &shape->layout;
    core->structure.members = arena_array(c->arena, Core *, bindings.count);
    vec_each (binding, &bindings) {
        members[binding_index] = binding->member;
        type->parts[binding_index] = binding->value.type;
        if (binding->member.space == SPACE_VALUE)
            core->structure.members[shape->layout.arity++] = binding->value.core;
    }
    return (Typed){core, type};
}

Typed he_select_member(Checker *c, Typed structure, int position, Span span) {
    const IrConstructor *layout = &structure.type->shape->layout;
    Type *type = structure.type->parts[position];
    if ((uint32_t)position >= layout->arity) return (Typed){NULL, type};
    return he_typed(c, core_select(c->arena, structure.core, layout, position, span), type);
}

void he_bind_members(Checker *c, Typed structure, bool skips_this, Visibility visibility) {
    const Shape *shape = structure.type->shape;
    ARRAY_EACH (position, shape->order, structure.type->count) {
        Member member = shape->members[position];
        if (skips_this && member.space == SPACE_VALUE && member.name == c->this_name) continue;
        scope_bind(c, member, he_select_member(c, structure, (int)position, (Span){0}), visibility);
    }
}

Typed he_expose(Checker *c, Typed value, Exposure wanted, Span span) {
    for (;;) {
        value.type = type_resolve(c->t, value.type);
        TypeTag tag = value.type->tag;
        if (tag == TYPE_FORALL) {
            value.type = type_instantiate(c->t, value.type, TYPE_FORALL, ALL_BINDERS);
        } else if (tag == TYPE_EXISTS) {
            value.type = he_open_abstract(c, value.type, NULL);
        } else if (type_stands_for(value.type)) {
            value.type = type_stands_for(value.type);
        } else if (tag == TYPE_INSTANCE_ARROW && wanted != EXPOSE_INSTANCE_ARROW) {
            value = he_supply_instance(c, value, span);
        } else if (tag == TYPE_STRUCTURE && wanted != EXPOSE_STRUCTURE) {
            int position = he_structure_find(value.type, SPACE_VALUE, c->this_name);
            if (position == NO_MEMBER) return value;
            value = he_select_member(c, value, position, span);
        } else {
            return value;
        }
    }
}

int he_find_member(Checker *c, Typed *owner, Namespace space, const Symbol *name, Span span) {
    while (owner->type->tag == TYPE_STRUCTURE) {
        int position = he_structure_find(owner->type, space, name);
        if (position != NO_MEMBER) return position;
        int inner = he_structure_find(owner->type, SPACE_VALUE, c->this_name);
        if (inner == NO_MEMBER) break;
        *owner = he_expose(c, he_select_member(c, *owner, inner, span), EXPOSE_STRUCTURE, span);
    }
    return NO_MEMBER;
}

bool he_expose_structure(Checker *c, Typed *module, Span span) {
    *module = he_expose(c, *module, EXPOSE_STRUCTURE, span);
    if (module->type->tag == TYPE_STRUCTURE) return true;
    he_report_misuse(c, span, module->type, "a structure");
    c->lacks_names = true;
    return false;
}

Typed he_expose_as(Checker *c, Typed value, TypeTag tag, Span span) {
    value = he_expose(c, value,
                      tag == TYPE_INSTANCE_ARROW ? EXPOSE_INSTANCE_ARROW : EXPOSE_ANYTHING, span);
    if (value.type->tag == TYPE_UNKNOWN && type_shape_unknown(c->t, value.type, tag))
        value.type = type_resolve(c->t, value.type);
    return value;
}
