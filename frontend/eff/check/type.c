#include "frontend/eff/check/type.h"

#include <stdio.h>
#include <stdlib.h>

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

// Passes the constraints on `variable` to the variables of `type`. Fails if it is one of them.
static bool absorb(const Type *variable, Type *type) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE) {
        type->level = MIN(type->level, variable->level);
        type->is_printed |= variable->is_printed;
    }
    vec_each (argument, &type->arguments)
        if (!absorb(variable, argument)) return false;
    return type != variable;
}

Unification eff_unify(Type *a, Type *b) {
    a = solved(a);
    b = solved(b);
    if (a == b) return UNIFIED;
    if (a->kind == TYPE_VARIABLE) {
        if (!absorb(a, b)) return UNIFY_CYCLE;
        a->solution = b;
        return UNIFIED;
    }
    if (b->kind == TYPE_VARIABLE) return eff_unify(b, a);
    if (a->kind != b->kind || a->declaration != b->declaration ||
        a->arguments.count != b->arguments.count)
        return UNIFY_CLASH;
    vec_each (argument, &a->arguments) {
        Unification outcome = eff_unify(argument, b->arguments.items[argument_index]);
        if (outcome != UNIFIED) return outcome;
    }
    return UNIFIED;
}

void eff_generalise(Arena *arena, Type *type, uint32_t level, Types *printed) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE && type->level > level && type->level != LEVEL_GENERIC) {
        type->level = LEVEL_GENERIC;
        if (type->is_printed) vec_push(arena, printed, type);
    }
    vec_each (argument, &type->arguments) eff_generalise(arena, argument, level, printed);
}

void eff_weaken(Type *type, uint32_t level) { absorb(&(Type){.level = level}, type); }

static Type *replacement_for(Arena *arena, Substitution *substitution, Type *generic) {
    vec_each (known, &substitution->from)
        if (known == generic) return substitution->to.items[known_index];
    Type *fresh = eff_type_variable(arena, substitution->level);
    fresh->is_printed = generic->is_printed;
    vec_push(arena, &substitution->from, generic);
    vec_push(arena, &substitution->to, fresh);
    return fresh;
}

Type *eff_substitute(Arena *arena, Substitution *substitution, Type *type) {
    type = solved(type);
    if (type->level == LEVEL_GENERIC) return replacement_for(arena, substitution, type);
    if (type->arguments.count == 0) return type;
    Type *copy = eff_compound_type(arena, type->kind, (Types){0});
    copy->declaration = type->declaration;
    vec_each (argument, &type->arguments)
        vec_push(arena, &copy->arguments, eff_substitute(arena, substitution, argument));
    return copy;
}

IrRep eff_rep_of(Type *type) {
    type = solved(type);
    if (type->kind == TYPE_VARIABLE) return REP_ANY;
    return type->kind == TYPE_NAMED ? type->declaration->rep : REP_PTR;
}

// Text

// The loosest form that needs no parentheses in some place.
typedef enum { FORM_ARROW, FORM_PRODUCT, FORM_ATOM } Form;

static void write_type(FILE *out, TypeNamer *namer, Type *type, Form loosest);

static void write_variable(FILE *out, TypeNamer *namer, Type *variable) {
    enum { LETTERS = 26 };
    uint32_t index = 0;
    while (index < namer->seen.count && namer->seen.items[index] != variable) index++;
    if (index == namer->seen.count) vec_push(namer->arena, &namer->seen, variable);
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
    char *buffer = NULL;
    size_t length = 0;
    FILE *out = checked_memory(open_memstream(&buffer, &length));
    write_type(out, namer, type, FORM_ARROW);
    fclose(out);
    const char *text = arena_copy(namer->arena, checked_memory(buffer), length + 1);
    free(buffer);
    return text;
}
