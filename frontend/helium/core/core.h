// core.h: the small untyped language that the checker elaborates Helium into.
//
// Instances are ordinary values, coercions and implicit instances are spelled out, and whatever
// denotes a type is the integer 0. A tree may share only its *paths*: variables, constants, and
// structures of and selections from paths.
#pragma once

#include "frontend/pattern.h"

typedef struct Core Core;

typedef struct {
    MatchVariable run_time; // its name, and the value that lowering gives it
    Core *known;            // set by lowering if it is bound to something that needs no code yet
    const struct CoreRecursive *function; // set by lowering if it names one,
    struct FunctionGroup *group;          // with the group that defines it
} CoreVariable;

// The operations of an effect signature, with the number of arguments of each.
typedef struct {
    IrSignature names;
    const IrConstructor *operations; // the tag is the operation's number
} CoreSignature;

typedef struct {
    MatchTable table; // covers every value
    Core **bodies;    // by row
    Span span;
} CoreClauses;

typedef struct {
    const CoreSignature *signature;
    CoreVariable *instance;
    Core *body;
    CoreClauses on_return;   // one column; without rows it is the identity
    CoreClauses *operations; // a column for each argument, and one for the resumption
} CoreHandle;

typedef struct CoreRecursive {
    CoreVariable *variable;
    Core *function; // a CORE_FUNCTION
} CoreRecursive;

typedef enum {
    CORE_VARIABLE,
    CORE_INTEGER,
    CORE_FLOAT,
    CORE_STRING,
    // Curried constants, which act once they have all their arguments.
    CORE_CONSTRUCTOR,
    CORE_OPERATION, // takes the instance first
    CORE_PRIMITIVE,
    CORE_FOREIGN, // a C function
    CORE_ERASED,  // a type, or a function from `arity` arguments to a type

    CORE_FUNCTION,
    CORE_CALL,
    CORE_LET,
    CORE_LET_REC,
    CORE_MATCH,
    CORE_HANDLE,
    CORE_STRUCTURE, // its members are evaluated when they are selected, so they must be paths
    CORE_SELECT,    // a member of a structure, or a field of a record
    CORE_PARK,      // ends a session's command with `result`, and keeps all that is in scope
} CoreKind;

struct Core {
    CoreKind kind;
    IrRep rep; // of its value
    Span span;
    union {
        CoreVariable *variable;
        int64_t integer;
        double real;
        const Symbol *string;
        const IrConstructor *constructor;
        struct {
            const CoreSignature *signature;
            uint32_t index;
        } operation;
        Primitive primitive;
        struct {
            const Symbol *descriptor;    // see support/prototype.h
            const IrConstructor *packet; // of the arguments
        } foreign;
        uint32_t arity;
        struct {
            MatchPattern *parameter; // cannot fail
            Core *body;
        } function;
        struct {
            Core *callee, *argument;
        } call;
        struct {
            CoreVariable *variable;
            Core *value, *body;
        } let;
        struct {
            CoreRecursive *group;
            uint32_t count;
            Core *body;
        } let_rec;
        struct {
            Core *subject;
            CoreClauses *clauses; // one column
        } match;
        CoreHandle *handle;
        Core *result;
        struct {
            const IrConstructor *layout;
            Core **members;
        } structure;
        struct {
            Core *subject;
            const IrConstructor *layout;
            uint32_t index;
        } select;
    };
};

// A node whose other fields are the caller's to set.
Core *core_new(Arena *arena, CoreKind kind, Span span);

CoreVariable *core_new_variable(Arena *arena, const Symbol *name);

// The pattern that binds `variable` to any value; with NULL, the wildcard.
MatchPattern *core_binder(Arena *arena, CoreVariable *variable);

Core *core_variable(Arena *arena, CoreVariable *variable);
Core *core_erased(Arena *arena, uint32_t arity);
Core *core_constructor(Arena *arena, const IrConstructor *constructor);
Core *core_function(Arena *arena, MatchPattern *parameter, Core *body, Span span);
Core *core_call(Arena *arena, Core *callee, Core *argument, Span span);
Core *core_let(Arena *arena, CoreVariable *variable, Core *value, Core *body);
Core *core_match(Arena *arena, Core *subject, CoreClauses *clauses);
Core *core_select(Arena *arena, Core *subject, const IrConstructor *layout, uint32_t index,
                  Span span);

// Wildcards in every cell, and no bodies yet.
CoreClauses *core_clauses(Arena *arena, uint32_t row_count, uint32_t column_count, Span span);

// A chain of definitions under construction, which starts zeroed.
typedef struct {
    Core *first;
    Core **hole; // where whatever they scope over belongs
} CoreChain;

// Adds `core`, within which `hole` is where the chain goes on.
void core_chain_add(CoreChain *chain, Core *core, Core **hole);

// Adds a definition of `value`, and returns the path of its variable.
Core *core_chain_let(Arena *arena, CoreChain *chain, const Symbol *name, Core *value);

// Returns the definitions around `body`.
Core *core_chain_close(CoreChain *chain, Core *body);
