#include "frontend/helium/types/type.h"

#include <string.h>

const Kind kind_type = {.tag = KIND_TYPE};
const Kind kind_effect = {.tag = KIND_EFFECT};
const Kind kind_signature = {.tag = KIND_SIGNATURE};

void types_init(Types *t, Arena *arena) {
    *t = (Types){.arena = arena};
    t->error = type_new(t, TYPE_ERROR, 0);
    t->pure = type_new(t, TYPE_ROW, 0);
}

const Kind *kind_arrow(Types *t, const Kind *from, const Kind *to) {
    Kind *kind = arena_new(t->arena, Kind);
    *kind = (Kind){KIND_ARROW, from, to};
    return kind;
}

bool kind_equal(const Kind *a, const Kind *b) {
    if (a->tag != b->tag) return false;
    return a->tag != KIND_ARROW || (kind_equal(a->from, b->from) && kind_equal(a->to, b->to));
}

Type *type_new(Types *t, TypeTag tag, uint32_t count) {
    Type *type = arena_alloc(t->arena, sizeof(Type) + count * sizeof(Type *));
    type->tag = tag;
    type->count = count;
    return type;
}

Type *type_copy(Types *t, const Type *model) {
    Type *copy = arena_copy(t->arena, model, sizeof(Type) + model->count * sizeof(Type *));
    copy->confined_below = 0;
    return copy;
}

Variable *variable_new(Types *t, const char *name, const Kind *kind, Span span) {
    Variable *variable = arena_new(t->arena, Variable);
    variable->name = name;
    variable->span = span;
    variable->kind = kind;
    variable->serial = ++t->serial;
    variable->type = type_new(t, TYPE_RIGID, 0);
    variable->type->variable = variable;
    return variable;
}

Variable *variable_copy(Types *t, const Variable *model) {
    Variable *variable = variable_new(t, model->name, model->kind, model->span);
    variable->definition = model->definition;
    return variable;
}

Type *variable_open(Types *t, Variable *variable) {
    variable->scope = t->scope = ++t->clock;
    return variable->type;
}

Type *type_unknown(Types *t, const Kind *kind) {
    Variable *unknown = variable_new(t, NULL, kind, (Span){0});
    unknown->scope = t->scope;
    unknown->type->tag = TYPE_UNKNOWN;
    return unknown->type;
}

Type *type_unknown_for(Types *t, const Variable *variable) {
    Type *unknown = type_unknown(t, variable->kind);
    unknown->variable->span = variable->span;
    unknown->variable->definition = variable->definition;
    return unknown;
}

static Type *type_of_parts(Types *t, TypeTag tag, Type *const *parts, uint32_t count) {
    Type *type = type_new(t, tag, count);
    memcpy(type->parts, parts, count * sizeof(Type *));
    return type;
}

Type *type_applied(Types *t, Variable *head, Type *const *arguments, uint32_t count) {
    if (count == 0) return head->type;
    Type *type = type_of_parts(t, head->type->tag, arguments, count);
    type->variable = head;
    return type;
}

Type *type_row(Types *t, Type *const *items, uint32_t count) {
    if (count <= 1) return count == 0 ? t->pure : items[0];
    return type_of_parts(t, TYPE_ROW, items, count);
}

Type *type_union(Types *t, Type *first, Type *second) {
    return type_row(t, (Type *[]){first, second}, 2);
}

Type *type_arrow(Types *t, Type *parameter, Type *effect, Type *result) {
    return type_of_parts(t, TYPE_ARROW, (Type *[]){parameter, effect, result}, 3);
}

Type *type_instance_arrow(Types *t, Variable *instance, Type *signature, Type *body) {
    Type *type = type_of_parts(t, TYPE_INSTANCE_ARROW, (Type *[]){body, signature}, 2);
    type->variable = instance;
    return type;
}

Type *type_handler(Types *t, Type *signature, Type *input_effect, Type *input, Type *output_effect,
                   Type *output) {
    Type *parts[] = {signature, input_effect, input, output_effect, output};
    return type_of_parts(t, TYPE_HANDLER, parts, HANDLER_PART_COUNT);
}

Type *type_denotes(Types *t, Type *denoted) { return type_of_parts(t, TYPE_DENOTES, &denoted, 1); }

Type *type_binder(Types *t, TypeTag tag, Variable *variable, Type *body) {
    Type *type = type_of_parts(t, tag, &body, 1);
    type->variable = variable;
    return type;
}

Type *type_binders(Types *t, TypeTag tag, Variable *const *variables, uint32_t count, Type *body) {
    while (count > 0) body = type_binder(t, tag, variables[--count], body);
    return body;
}

Variance type_part_variance(const Type *type, uint32_t part, Variance outer) {
    Variance flipped = outer == INVARIANT ? INVARIANT : outer ^ INVARIANT;
    switch (type->tag) {
    case TYPE_ROW:
    case TYPE_FORALL:
    case TYPE_EXISTS: return outer;
    case TYPE_ARROW: return part == ARROW_PARAMETER ? flipped : outer;
    case TYPE_INSTANCE_ARROW: return part == BINDER_BODY ? outer : INVARIANT;
    case TYPE_STRUCTURE: return part < type->shape->layout.arity ? outer : INVARIANT;
    case TYPE_HANDLER:
        if (part == HANDLER_SIGNATURE) return INVARIANT;
        return part == HANDLER_INPUT || part == HANDLER_INPUT_EFFECT ? flipped : outer;
    default: return INVARIANT;
    }
}

int he_member_compare(const Member *a, const Member *b) {
    if (a->space != b->space) return a->space < b->space ? -1 : 1;
    return (a->name->index > b->name->index) - (a->name->index < b->name->index);
}

int he_structure_find(const Type *structure, Namespace space, const Symbol *name) {
    Member wanted = {.space = space, .name = name};
    uint32_t low = 0, high = structure->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        int order = he_member_compare(&structure->shape->members[middle], &wanted);
        if (order == 0) return (int)middle;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return NO_MEMBER;
}

bool he_definitions_agree(const Definition *a, const Definition *b) {
    if (a == b) return true;
    if (!a || !b || a->sort != b->sort || a->sort == DEFINES_PRIMITIVE) return false;
    if (a->family.count != b->family.count) return false;
    const IrConstructor *left = a->family.constructors, *right = b->family.constructors;
    if (a->sort == DEFINES_RECORD)
        return left->arity == right->arity &&
               memcmp(a->fields, b->fields, left->arity * sizeof(const Symbol *)) == 0;
    for (uint32_t i = 0; i < a->family.count; i++)
        if (left[i].name != right[i].name || left[i].arity != right[i].arity) return false;
    return true;
}
