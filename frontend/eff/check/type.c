#include "frontend/eff/check/type.h"

#include <stdio.h>

#include "support/memory_stream.h"

Type *eff_compound_type(Arena *arena, TypeKind kind, Types arguments) {
    Type *type = arena_new(arena, Type);
    *type = (Type){.kind = kind, .arguments = arguments};
    return type;
}

Type *eff_type_variable(Arena *arena, uint32_t level) {
    Type *variable = eff_compound_type(arena, TYPE_VARIABLE, (Types){0});
    variable->level = level;
    return variable;
}

Type *eff_named_type(Arena *arena, TypeDeclaration *declaration, Types arguments) {
    Type *type = eff_compound_type(arena, TYPE_NAMED, arguments);
    type->declaration = declaration;
    return type;
}

Type *eff_arrow_type(Arena *arena, TypeKind kind, Type *from, Type *to) {
    Type *sides[] = {from, to};
    return eff_compound_type(arena, kind, (Types){arena_copy(arena, sides, sizeof sides), 2, 2});
}

IrRep eff_rep_of(Type *type) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE) return REP_ANY;
    return type->kind == TYPE_NAMED ? type->declaration->rep : REP_PTR;
}

// Unification

// Each part that a walk visits burns one unit of its fuel.
static bool burn(uint32_t *fuel) {
    if (*fuel == 0) return false;
    --*fuel;
    return true;
}

static bool can_walk(Type *type, uint32_t *fuel) {
    if (!burn(fuel)) return false;
    vec_each (argument, &solved(type)->arguments)
        if (!can_walk(argument, fuel)) return false;
    return true;
}

bool eff_is_too_large(Type *type) { return !can_walk(type, &(uint32_t){MOST_TYPE_PARTS}); }

// Passes the constraints on `variable` to the variables of `type`. Fails if it is one of them.
static Unification absorb(const Type *variable, Type *type, uint32_t *fuel) {
    if (!burn(fuel)) return UNIFY_TOO_LARGE;
    type = solved(type);
    if (type->kind == TYPE_VARIABLE) {
        type->level = MIN(type->level, variable->level);
        type->is_printed |= variable->is_printed;
    }
    vec_each (argument, &type->arguments) {
        Unification outcome = absorb(variable, argument, fuel);
        if (outcome != UNIFIED) return outcome;
    }
    return type == variable ? UNIFY_CYCLE : UNIFIED;
}

static Unification unify(Type *a, Type *b, uint32_t *fuel) {
    a = solved(a);
    b = solved(b);
    if (a == b) return UNIFIED;
    if (a->kind == TYPE_VARIABLE) {
        Unification outcome = absorb(a, b, fuel);
        if (outcome == UNIFIED) a->solution = b;
        return outcome;
    }
    if (b->kind == TYPE_VARIABLE) return unify(b, a, fuel);
    if (!burn(fuel)) return UNIFY_TOO_LARGE;
    if (a->kind != b->kind || a->declaration != b->declaration ||
        a->arguments.count != b->arguments.count)
        return UNIFY_CLASH;
    vec_each (argument, &a->arguments) {
        Unification outcome = unify(argument, b->arguments.items[argument_index], fuel);
        if (outcome != UNIFIED) return outcome;
    }
    return UNIFIED;
}

Unification eff_unify(Type *a, Type *b) { return unify(a, b, &(uint32_t){MOST_TYPE_PARTS}); }

void eff_generalise(Arena *arena, Type *type, uint32_t level, Types *printed) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE && type->level > level && type->level != LEVEL_GENERIC) {
        type->level = LEVEL_GENERIC;
        if (type->is_printed) vec_push(arena, printed, type);
    }
    vec_each (argument, &type->arguments) eff_generalise(arena, argument, level, printed);
}

void eff_weaken(Type *type, uint32_t level) {
    absorb(&(Type){.level = level}, type, &(uint32_t){UINT32_MAX});
}

// Substitution

static bool is_listed(const Types *list, const Type *type) {
    return type->position < list->count && list->items[type->position] == type;
}

static void add_to_list(Arena *arena, Types *list, Type *type) {
    type->position = list->count;
    vec_push(arena, list, type);
}

static Type *substitute(Arena *arena, Substitution *substitution, Type *type);

static Type *fresh_instance(Arena *arena, const Type *generic, uint32_t level) {
    Type *fresh = eff_type_variable(arena, level);
    fresh->is_printed = generic->is_printed;
    return fresh;
}

static Type *substitute_arguments(Arena *arena, Substitution *substitution, Type *type) {
    Types arguments = {0};
    bool has_changed = false;
    vec_each (argument, &type->arguments) {
        Type *replacement = substitute(arena, substitution, argument);
        has_changed |= replacement != solved(argument);
        vec_push(arena, &arguments, replacement);
    }
    if (!has_changed) return type;
    Type *copy = eff_compound_type(arena, type->kind, arguments);
    copy->declaration = type->declaration;
    return copy;
}

static Type *substitute(Arena *arena, Substitution *substitution, Type *type) {
    type = solved(type);
    bool is_generic = type->level == LEVEL_GENERIC;
    if (!is_generic && type->arguments.count == 0) return type;
    if (is_listed(&substitution->from, type)) return substitution->to.items[type->position];
    Type *replacement = is_generic ? fresh_instance(arena, type, substitution->level)
                                   : substitute_arguments(arena, substitution, type);
    add_to_list(arena, &substitution->from, type);
    vec_push(arena, &substitution->to, replacement);
    return replacement;
}

Type *eff_substitute(Arena *arena, Substitution *substitution, Type *type) {
    vec_each (listed, &substitution->from) listed->position = listed_index;
    return substitute(arena, substitution, type);
}

// Text

// The loosest form that needs no parentheses in some place.
typedef enum { FORM_ARROW, FORM_PRODUCT, FORM_ATOM } Form;

static void write_type(FILE *out, TypeNamer *namer, Type *type, Form loosest);

static void write_variable(FILE *out, TypeNamer *namer, Type *variable) {
    enum { LETTERS = 26 };
    if (!is_listed(&namer->seen, variable)) add_to_list(namer->arena, &namer->seen, variable);
    uint32_t index = variable->position;
    bool is_weak = namer->marks_weak && variable->level != LEVEL_GENERIC;
    fprintf(out, "'%s%c", is_weak ? "_" : "", 'a' + index % LETTERS);
    if (index >= LETTERS) fprintf(out, "%u", index / LETTERS);
}

static void write_each(FILE *out, TypeNamer *namer, Types types, const char *between, Form form) {
    vec_each (type, &types) {
        if (type_index > 0) fputs(between, out);
        write_type(out, namer, type, form);
    }
}

static void write_named(FILE *out, TypeNamer *namer, const Type *type) {
    uint32_t count = type->arguments.count;
    if (count > 1) fputc('(', out);
    write_each(out, namer, type->arguments, ", ", count > 1 ? FORM_ARROW : FORM_ATOM);
    if (count > 0) fputs(count > 1 ? ") " : " ", out);
    fputs(type->declaration->name.symbol->text, out);
}

static void write_type(FILE *out, TypeNamer *namer, Type *type, Form loosest) {
    type = solved(type);
    bool is_arrow = type->kind == TYPE_FUNCTION || type->kind == TYPE_HANDLER;
    Form form = is_arrow ? FORM_ARROW : type->kind == TYPE_TUPLE ? FORM_PRODUCT : FORM_ATOM;
    if (form < loosest) fputc('(', out);
    switch (type->kind) {
    case TYPE_VARIABLE: write_variable(out, namer, type); break;
    case TYPE_NAMED: write_named(out, namer, type); break;
    case TYPE_TUPLE: write_each(out, namer, type->arguments, " * ", FORM_ATOM); break;
    case TYPE_FUNCTION:
    case TYPE_HANDLER:
        write_type(out, namer, type->arguments.items[0], FORM_PRODUCT);
        fputs(type->kind == TYPE_FUNCTION ? " -> " : " => ", out);
        write_type(out, namer, type->arguments.items[1], FORM_ARROW);
        break;
    }
    if (form < loosest) fputc(')', out);
}

const char *eff_type_text(TypeNamer *namer, Type *type) {
    MemoryStream stream;
    write_type(memory_stream_open(&stream), namer, type, FORM_ARROW);
    return memory_stream_close(&stream, namer->arena);
}
