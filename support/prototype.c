//     declaration = LIBRARY ":" (NAME | [release] type NAME "(" parameters ")" [";"])
//     parameter   = "..." | ["out" [release]] type [NAME] ["[" length "]" | "=" constant]
//     release     = "free" "(" NAME ")"
#include "support/prototype.h"

#include <ctype.h>
#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

#include "support/vec.h"

#define INTEGER(T)                                                                                 \
    { #T, (T)(-1) < 1 ? C_SIGNED : C_UNSIGNED, .size = sizeof(T) }

// clang-format off
static const CType known_types[] = {
    {"void", C_VOID, .size = 0},              {"bool", C_BOOL, .size = sizeof(bool)},
    {"float", C_REAL, .size = sizeof(float)}, {"double", C_REAL, .size = sizeof(double)},
    INTEGER(char),      INTEGER(signed char), INTEGER(unsigned char),
    INTEGER(short),     INTEGER(unsigned short),
    INTEGER(int),       INTEGER(unsigned int),
    INTEGER(long),      INTEGER(unsigned long),
    INTEGER(long long), INTEGER(unsigned long long),
    INTEGER(int8_t),    INTEGER(int16_t),  INTEGER(int32_t),  INTEGER(int64_t),
    INTEGER(uint8_t),   INTEGER(uint16_t), INTEGER(uint32_t), INTEGER(uint64_t),
    INTEGER(size_t),    INTEGER(ssize_t),  INTEGER(intptr_t), INTEGER(uintptr_t),
    INTEGER(ptrdiff_t), INTEGER(off_t),    INTEGER(time_t),
};
// clang-format on

typedef struct {
    Arena *arena;
    const char *next;
    const char *length_names[C_MAX_SLOTS]; // of arrays, until all parameters are known
    const char *error;
    jmp_buf on_error;
} Reader;

PRINTF_LIKE(2) static _Noreturn void fail(Reader *r, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    r->error = arena_vprintf(r->arena, format, arguments);
    va_end(arguments);
    longjmp(r->on_error, 1);
}

// Tokens

static bool is_word_part(char c) { return isalnum((unsigned char)c) || c == '_'; }

static char peek(Reader *r) {
    while (isspace((unsigned char)*r->next)) r->next++;
    return *r->next;
}

static _Noreturn void fail_expecting(Reader *r, const char *what) {
    if (!peek(r)) fail(r, "expected %s at its end", what);
    fail(r, "expected %s before `%s`", what, r->next);
}

static bool accept(Reader *r, const char *token) {
    size_t length = strlen(token);
    if (peek(r) != *token || strncmp(r->next, token, length) != 0) return false;
    if (is_word_part(*token) && is_word_part(r->next[length])) return false;
    r->next += length;
    return true;
}

static void expect(Reader *r, const char *token) {
    if (!accept(r, token)) fail_expecting(r, arena_printf(r->arena, "`%s`", token));
}

static void expect_end(Reader *r) {
    if (peek(r)) fail_expecting(r, "the end");
}

static const char *optional_name(Reader *r) {
    if (isdigit((unsigned char)peek(r))) return NULL;
    const char *start = r->next;
    while (is_word_part(*r->next)) r->next++;
    return r->next == start ? NULL : arena_printf(r->arena, "%.*s", (int)(r->next - start), start);
}

static const char *read_name(Reader *r, const char *what) {
    const char *name = optional_name(r);
    if (!name) fail_expecting(r, what);
    return name;
}

static int64_t read_number(Reader *r) {
    char *end;
    errno = 0;
    int64_t number = strtoll(r->next, &end, 0);
    if (end == r->next || errno) fail_expecting(r, "an integer");
    r->next = end;
    return number;
}

// Types

// Tells whether `const` is among them; the others make no difference to a call.
static bool read_qualifiers(Reader *r) {
    bool is_const = false;
    for (;;) {
        if (accept(r, "const"))
            is_const = true;
        else if (!accept(r, "volatile") && !accept(r, "restrict"))
            return is_const;
    }
}

// C has several spellings for most integer types; this gives the one in `known_types`.
static const char *read_base_name(Reader *r) {
    bool is_unsigned = accept(r, "unsigned"), is_signed = !is_unsigned && accept(r, "signed");
    const char *sign = is_unsigned ? "unsigned " : "", *width = NULL;
    if (accept(r, "char")) return arena_printf(r->arena, "%schar", is_signed ? "signed " : sign);
    if (accept(r, "short"))
        width = "short";
    else if (accept(r, "long"))
        width = accept(r, "long") ? "long long" : "long";
    if (width && accept(r, "double")) fail(r, "`long double` is not supported");
    if (width && (accept(r, "unsigned") || accept(r, "signed")))
        fail(r, "`signed` and `unsigned` must come before `%s`", width);
    if (accept(r, "int") || width || is_unsigned || is_signed)
        return arena_printf(r->arena, "%s%s", sign, width ? width : "int");
    if (accept(r, "_Bool")) return "bool";
    if (!accept(r, "struct")) accept(r, "union");
    return read_name(r, "a type");
}

static CType read_type(Reader *r) {
    bool is_const_before = read_qualifiers(r);
    CType type = {.name = read_base_name(r), .base = C_OPAQUE};
    ARRAY_EACH (known, known_types, COUNT_OF(known_types))
        if (strcmp(known.name, type.name) == 0) type = known;
    type.is_base_const = read_qualifiers(r) || is_const_before;
    for (; accept(r, "*"); read_qualifiers(r)) type.stars++;
    if (type.base == C_OPAQUE && !type.stars)
        fail(r, "`%s` is not a known number type or a pointer; write what it stands for",
             type.name);
    return type;
}

static bool is_void(CType type) { return type.base == C_VOID && !type.stars; }

// Parameters

static const char *optional_release(Reader *r) {
    if (!accept(r, "free")) return NULL;
    expect(r, "(");
    const char *name = read_name(r, "the name of a function");
    expect(r, ")");
    return name;
}

static void read_array(Reader *r, CSlot *slot, const char **length_name) {
    if (slot->role != C_OUT && !slot->type.is_base_const)
        fail(r, "an array must be either `const` or `out`");
    if (slot->type.stars || !(is_void(slot->type) || c_has_byte_base(slot->type)))
        fail(r, "an array must be of bytes, such as `char` or `void`");
    slot->role = slot->role == C_OUT ? C_BYTES_OUT : C_BYTES_IN;
    if (isdigit((unsigned char)peek(r)))
        slot->constant = read_number(r);
    else
        *length_name = read_name(r, "the array's length");
    expect(r, "]");
}

static void read_constant(Reader *r, CSlot *slot) {
    slot->role = C_FIXED;
    slot->constant = slot->type.stars && accept(r, "NULL") ? 0 : read_number(r);
    if (slot->type.stars) return;
    if (!c_is_integer(slot->type)) fail(r, "only an integer or a pointer can have a fixed value");
    if (!c_integer_fits(slot->type, slot->constant))
        fail(r, "a fixed value does not fit in `%s`", slot->type.name);
}

static void pass_by_reference(CSlot *slot) {
    slot->is_by_reference = true;
    slot->type.stars--;
}

static void read_parameter(Reader *r, CSlot *slot, const char **length_name) {
    slot->role = accept(r, "out") ? C_OUT : C_IN;
    slot->release = optional_release(r);
    slot->type = read_type(r);
    slot->name = optional_name(r);
    if (peek(r) == '(') fail(r, "a pointer to a function can only be fixed, as in `void * = NULL`");
    if (accept(r, "[")) {
        read_array(r, slot, length_name);
        return;
    }
    if (slot->role == C_OUT) {
        if (slot->type.stars <= (slot->type.base == C_VOID || slot->type.base == C_OPAQUE))
            fail(r, "an `out` parameter must be an array, or point to a number or a pointer");
        pass_by_reference(slot);
    } else if (is_void(slot->type)) {
        fail(r, "a parameter cannot be `void`");
    } else if (accept(r, "=")) {
        read_constant(r, slot);
    }
}

static bool accept_empty_list(Reader *r) {
    const char *start = r->next;
    accept(r, "void");
    if (accept(r, ")")) return true;
    r->next = start;
    return false;
}

static void read_parameters(Reader *r, CPrototype *p) {
    expect(r, "(");
    if (accept_empty_list(r)) return;
    do {
        if (p->slot_count > 1 && !p->first_variadic && accept(r, "...")) {
            p->first_variadic = p->slot_count;
            continue;
        }
        if (p->slot_count == C_MAX_SLOTS) fail(r, "the limit is %d parameters", C_MAX_PARAMETERS);
        read_parameter(r, &p->slots[p->slot_count], &r->length_names[p->slot_count]);
        p->slot_count++;
    } while (accept(r, ","));
    expect(r, ")");
}

static uint32_t slot_named(Reader *r, const CPrototype *p, const char *name) {
    uint32_t found = 0;
    ARRAY_EACH (slot, p->slots, p->slot_count) {
        if (!slot.name || strcmp(slot.name, name) != 0) continue;
        if (found) fail(r, "two parameters are named `%s`", name);
        found = slot_index;
    }
    if (!found) fail(r, "no parameter is named `%s`", name);
    return found;
}

static void link_length(Reader *r, CPrototype *p, CSlot *array, const char *name) {
    array->length_slot = slot_named(r, p, name);
    CSlot *length = &p->slots[array->length_slot];
    if (length->type.stars == 1) pass_by_reference(length);
    if (!c_is_integer(length->type) || length->type.base == C_BOOL ||
        (length->role != C_IN && length->role != C_LENGTH))
        fail(r, "the length `%s` must be an integer or point to one, and not be `out` or fixed",
             name);
    if (array->role == C_BYTES_IN) length->role = C_LENGTH;
}

static void check_slot(Reader *r, const CSlot *slot, bool is_variadic) {
    CType type = slot->type;
    if (slot->release && (slot->role != C_OUT || !type.stars))
        fail(r, "`free` is only for a pointer that the function gives");
    bool is_promoted = c_is_real(type) ? type.size < sizeof(double)
                                       : c_is_integer(type) && type.size < sizeof(int);
    if (is_variadic && is_promoted && !c_is_array(slot->role) && !slot->is_by_reference)
        fail(r, "after `...`, C passes `%s` as `%s`", type.name,
             c_is_real(type) ? "double" : "int");
}

static void read_function(Reader *r, CPrototype *p) {
    const char *start = r->next;
    p->function = optional_name(r);
    if (p->function && !peek(r)) return;
    r->next = start;
    CSlot *result = &p->slots[p->slot_count++];
    result->release = optional_release(r);
    result->type = read_type(r);
    result->role = is_void(result->type) ? C_ABSENT : C_OUT;
    p->function = read_name(r, "the function's name");
    read_parameters(r, p);
    accept(r, ";");
    expect_end(r);
    for (uint32_t i = 0; i < p->slot_count; i++)
        if (r->length_names[i]) link_length(r, p, &p->slots[i], r->length_names[i]);
    for (uint32_t i = 0; i < p->slot_count; i++)
        check_slot(r, &p->slots[i], p->first_variadic && i >= p->first_variadic);
}

static void read_declaration(Reader *r, CPrototype *p) {
    peek(r);
    const char *colon = strrchr(r->next, ':'), *end = colon;
    if (!colon || colon == r->next) fail_expecting(r, "a library's name");
    while (isspace((unsigned char)end[-1])) end--;
    p->library = arena_printf(r->arena, "%.*s", (int)(end - r->next), r->next);
    r->next = colon + 1;
    read_function(r, p);
}

// Readers are in the arena, since a local variable that has changed is undefined after `longjmp`.
static Reader *new_reader(Arena *arena, const char *text) {
    Reader *r = arena_new(arena, Reader);
    r->arena = arena;
    r->next = text;
    return r;
}

const char *c_parse_prototype(Arena *arena, const char *text, CPrototype *prototype) {
    Reader *r = new_reader(arena, text);
    *prototype = (CPrototype){0};
    if (setjmp(r->on_error) == 0) read_declaration(r, prototype);
    return r->error;
}

const char *c_parse_type(Arena *arena, const char *text, CType *type) {
    Reader *r = new_reader(arena, text);
    if (setjmp(r->on_error) == 0) {
        *type = read_type(r);
        expect_end(r);
    }
    return r->error;
}

const char *c_type_text(Arena *arena, CType type) {
    if (!type.stars) return type.name;
    char *stars = memset(arena_alloc(arena, (size_t)type.stars + 1), '*', type.stars);
    return arena_printf(arena, "%s %s", type.name, stars);
}

const char *c_slot_text(Arena *arena, uint32_t slot) {
    return slot == C_RESULT ? "the result" : arena_printf(arena, "parameter %u", slot);
}

bool c_integer_fits(CType type, int64_t value) {
    uint32_t bits = type.base == C_BOOL ? 1 : 8 * type.size;
    if (type.base == C_SIGNED) return value >> (bits - 1) == 0 || value >> (bits - 1) == -1;
    return value >= 0 && (uint64_t)value >> (bits - 1) <= 1;
}
