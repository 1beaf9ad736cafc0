// prototype.h: the C declarations that an `extern` may hold; docs/c-libraries.md has the notation.
//
// The checker reads a declaration to compare it with a Helium type, and the VM reads it again to
// make the call. What passes between them, and is stored in bytecode, is a *descriptor*: the shape
// of each slot, a blank, and the declaration.
//
//     "isP libsqlite3.so.0: int sqlite3_open(const char *, out free(sqlite3_close) sqlite3 **)"
#pragma once

#include "support/arena.h"

enum { C_MAX_PARAMETERS = 32, C_MAX_SLOTS = 1 + C_MAX_PARAMETERS, C_RESULT = 0 };

typedef enum { C_VOID, C_SIGNED, C_UNSIGNED, C_BOOL, C_REAL, C_OPAQUE } CBase;

typedef struct {
    const char *name; // of the base, in one spelling for each
    CBase base;
    uint32_t size; // of the base
    uint32_t stars;
    bool is_base_const;
} CType;

typedef enum {
    C_ABSENT,    // the result of a `void` function
    C_IN,        // one of the program's arguments
    C_OUT,       // one of the program's results
    C_BYTES_IN,  // an argument that is an array
    C_BYTES_OUT, // a result that is an array
    C_LENGTH,    // that of a C_BYTES_IN, so the program does not give it
    C_FIXED,     // always `constant`
} CRole;

// What a value is to the program.
typedef enum {
    SHAPE_NONE = '-',
    SHAPE_INT = 'i',
    SHAPE_BOOL = 'b',
    SHAPE_FLOAT = 'f',
    SHAPE_STRING = 's',
    SHAPE_POINTER = 'p',
    SHAPE_OPTIONAL_STRING = 'S',
    SHAPE_OPTIONAL_POINTER = 'P',
} CShape;

// The result or a parameter.
typedef struct {
    CRole role;
    CType type;           // of the value, or of an array's elements
    bool is_by_reference; // C is given the address of the value
    const char *name;     // may be NULL
    const char *release;  // the function that frees a C_OUT, or NULL
    uint32_t length_slot; // of an array; 0 if its length is `constant`
    int64_t constant;
} CSlot;

typedef struct {
    const char *library, *function;
    CSlot slots[C_MAX_SLOTS]; // the result, and then the parameters
    uint32_t slot_count;      // 0 if the declaration gives only a name
    uint32_t first_variadic;  // the slot after `...`, or 0
} CPrototype;

// These return NULL, or what is wrong with `text`. All strings live in `arena`.
const char *c_parse_prototype(Arena *arena, const char *text, CPrototype *prototype);
const char *c_parse_type(Arena *arena, const char *text, CType *type);

// As in "unsigned long" and "sqlite3 *".
const char *c_type_text(Arena *arena, CType type);

// "the result" or "parameter 2".
const char *c_slot_text(Arena *arena, uint32_t slot);

// Whether `value` is in the range of an integer type.
bool c_integer_fits(CType type, int64_t value);

static inline bool c_is_integer(CType type) {
    return !type.stars && (type.base == C_SIGNED || type.base == C_UNSIGNED || type.base == C_BOOL);
}
static inline bool c_is_real(CType type) { return !type.stars && type.base == C_REAL; }
static inline bool c_has_byte_base(CType type) {
    return type.size == 1 && (type.base == C_SIGNED || type.base == C_UNSIGNED);
}
static inline bool c_is_array(CRole role) { return role == C_BYTES_IN || role == C_BYTES_OUT; }
static inline bool c_is_argument(CRole role) { return role == C_IN || role == C_BYTES_IN; }
static inline bool c_is_result(CRole role) { return role == C_OUT || role == C_BYTES_OUT; }
