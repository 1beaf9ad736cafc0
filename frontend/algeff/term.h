// term.h: the syntax tree. Every term keeps its subterms in one array, in the order of the text, so
// that a walk which treats them alike needs no case for each kind.
#pragma once

#include "ir/ir.h"

#define ALGEFF_NUMBER_MAX (((int64_t)1 << 62) - 1)

// The run-time errors, which compiled code and the reducer word alike.
#define ALGEFF_OVERFLOW "the result overflows 63 bits"
#define ALGEFF_NO_HEAD "hd of an empty list"
#define ALGEFF_NO_TAIL "tl of an empty list"

typedef struct AlgeffType AlgeffType;

// One binding of a name. Variables point to it, so no phase after the parser looks a name up.
typedef struct {
    const Symbol *name;
    AlgeffType *type; // set by inference
    IrValue *value;   // set by lowering
} Binder;

// Columns: name, spelling, operands, result. One letter describes a type: `n` is Num, `b` is Bool,
// `a` is any type, and `l` is a list of that.
#define ALGEFF_BUILTINS(X)                                                                         \
    X(ADD, "+", "nn", 'n')                                                                         \
    X(SUB, "-", "nn", 'n')                                                                         \
    X(MUL, "*", "nn", 'n')                                                                         \
    X(EQ, "==", "nn", 'b')                                                                         \
    X(LE, "<=", "nn", 'b')                                                                         \
    X(GE, ">=", "nn", 'b')                                                                         \
    X(NIL, "nil", "", 'l')                                                                         \
    X(CONS, "cons", "al", 'l')                                                                     \
    X(HEAD, "hd", "l", 'a')                                                                        \
    X(TAIL, "tl", "l", 'l')                                                                        \
    X(IS_NIL, "nil?", "l", 'b')                                                                    \
    X(IS_CONS, "cons?", "l", 'b')

#define AS_ENUM(name, ...) BUILTIN_##name,
typedef enum { ALGEFF_BUILTINS(AS_ENUM) BUILTIN_COUNT } Builtin;
#undef AS_ENUM

typedef struct {
    const char *spelling, *operands;
    char result;
} BuiltinInfo;

extern const BuiltinInfo algeff_builtins[BUILTIN_COUNT];

// In the comments, `p` stands for the parts.
typedef enum {
    TERM_NUMBER,   // `number`
    TERM_BOOLEAN,  // `number`, which is 0 or 1
    TERM_VARIABLE, // of `binder`
    TERM_FUNCTION, // λ `binder` p0; that of a `letrec` knows itself as `self`
    TERM_CALL,     // p0 p1
    TERM_LET,      // let `binder` = p0 in p1; in a `letrec`, `binder` is the `self` of p0
    TERM_IF,       // if p0 then p1 else p2 end
    TERM_BUILTIN,  // `builtin`(p0, ...)
    TERM_PERFORM,  // `operation` p0
    TERM_LIFT,     // lift `operation` p0
    TERM_HANDLE,   // handle p0 with p1 ... end; the last part is the return clause
    TERM_CLAUSE, // `operation` `binder` `resumption` -> p0, or without them: return `binder` -> p0
} TermKind;

typedef struct Term Term;
struct Term {
    TermKind kind;
    Span span;
    bool is_shallow;      // of a handler
    bool is_closed_value; // known to be one, so reduction need not look inside
    Term **parts;
    uint32_t part_count;
    Binder *binder;
    union {
        int64_t number;
        Builtin builtin;
        Binder *self, *resumption;
    };
    const IrEffect *operation; // there is one for each name
    AlgeffType *type;          // set by inference
};

// A term with room for its parts, and a copy that shares the parts but not the array of them.
Term *algeff_term(Arena *arena, TermKind kind, Span span, uint32_t part_count);
Term *algeff_copy_term(Arena *arena, const Term *term);

static inline uint32_t operation_count(const Term *handle) { return handle->part_count - 2; }
static inline Term *operation_clause(const Term *handle, uint32_t index) {
    return handle->parts[1 + index];
}
static inline Term *return_clause(const Term *handle) {
    return handle->parts[handle->part_count - 1];
}
