#include "frontend/eff/check/type_text.h"

#include "support/memory_stream.h"

// The loosest form that needs no parentheses in some place.
typedef enum { FORM_ARROW, FORM_PRODUCT, FORM_ATOM } Form;

static void write_type(FILE *out, TypeNamer *namer, Type *type, Form loosest);

static uint32_t number_of(TypeNamer *namer, Type *variable) {
    Types *seen = &namer->seen;
    if (variable->position >= seen->count || seen->items[variable->position] != variable) {
        variable->position = seen->count;
        vec_push(namer->arena, seen, variable);
    }
    return variable->position;
}

static void write_variable(FILE *out, TypeNamer *namer, Type *variable) {
    enum { LETTERS = 26 };
    uint32_t index = number_of(namer, variable);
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
