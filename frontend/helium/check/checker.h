// checker.h: the state of the checker, and its scopes.
#pragma once

#include "frontend/frontend.h"
#include "frontend/helium/syntax/ast.h"
#include "frontend/helium/types/unify.h"

// An elaborated expression.
typedef struct {
    Core *core;
    Type *type;
} Typed;

typedef enum { BIND_LOCAL, BIND_MEMBER } Visibility; // to the enclosing `struct` or `sig`

typedef struct {
    Member member;
    Typed value; // the core is a path; an instance has itself for a type
    Visibility visibility;
    uint32_t hidden; // the binding that this one hides, counted from 1; or 0
} Binding;

typedef VEC(Binding) BindingList;

// Whether it is a value that the enclosing `struct`, `sig` or file defines.
static inline bool is_value_member(const Binding *binding) {
    return binding->visibility == BIND_MEMBER && binding->member.space == SPACE_VALUE;
}

typedef struct {
    Variable *variable;
    CoreVariable *run_time;
} Instance;

typedef VEC(Instance) InstanceList;

// The effects that the code being checked may have.
typedef struct {
    Type *row;
    const char *reason; // why there may be no others; NULL if the row is being inferred
} AllowedEffect;

typedef enum {
    BUILTIN_INT,
    BUILTIN_FLOAT,
    BUILTIN_CHAR,
    BUILTIN_STRING,
    BUILTIN_ARRAY,
    BUILTIN_COUNT
} Builtin;

typedef struct {
    IrRep *rep;
    Type *type;
} RepRequest;

typedef struct {
    const Expr *callee;
    Span span;
} Argument;

typedef struct Checker Checker;

// Checks an expression by the rule for its form. The rules recurse through it; see elaborate.h.
typedef Typed ElaborateForm(Checker *c, const Expr *expr, Type *expected);

struct Checker {
    ElaborateForm *elaborate_form;
    FrontendContext *context;
    Arena *arena;
    Diagnostics *diagnostics;
    Types *t;

    BindingList bindings;                 // outermost first
    VEC(uint32_t) innermost[SPACE_COUNT]; // by symbol: a binding, counted from 1; or 0
    InstanceList instances;               // in lexical scope
    InstanceList pending;                 // of all enclosing generalisation points, oldest first
    VariableList abstract;                // the opened abstract parts of values in scope
    bool lacks_names;                     // an `open` failed, so unbound names go unreported
    AllowedEffect effect;
    const Symbol *module_name;  // of the file being checked
    VEC(const Def *) enclosing; // the definitions being checked, outermost first
    Argument argument;          // the innermost one being checked

    size_t fuel_per_step, fuel_spent;
    size_t steps_foreseen; // that are left of those which the sources account for
    size_t work_limit;     // on all steps together, and the memory that they take
    bool has_given_up;     // at a type that is too large
    VEC(RepRequest) rep_requests;
    struct SharedConstructors *constructors; // a table of those defined so far
    struct RecordScheme *records;            // a table of those used so far
    Variable *builtins[BUILTIN_COUNT];
    VariableList c_pointers; // by the symbol of a C pointer type, if it has been named
    const Symbol *this_name, *true_name, *false_name, *structure_name;
};

void checker_init(Checker *c, FrontendContext *context, ElaborateForm *elaborate_form);

// Allows for checking `length` more bytes of source, and begins a step.
void checker_expect_source(Checker *c, size_t length);

// Gives the next step of inference its fuel.
static inline void checker_begin_step(Checker *c) { c->t->fuel = c->fuel_per_step; }

// The same, unless the last step ran out or the work is out of all proportion to the source. Then
// it gives up with an error at `span`, and every type is the error from there on.
void checker_refuel(Checker *c, Span span);

// What is checked between these two calls, within scopes of its own, is undone along with its
// diagnostics unless `keep` is true. Checkpoints nest.
typedef struct {
    Attempt attempt;
    uint32_t diagnostic_count, error_count, pending_count, rep_request_count;
} Checkpoint;
Checkpoint checker_checkpoint(Checker *c);
void checker_end_checkpoint(Checker *c, Checkpoint checkpoint, bool keep);

// Has `*rep` set from `type` once inference is over, by `checker_settle_reps`.
void he_request_rep(Checker *c, IrRep *rep, Type *type);
void checker_settle_reps(Checker *c);

// Pairs a new node with its type, and requests its representation.
Typed he_typed(Checker *c, Core *core, Type *type);

// What stands for an expression whose error has been reported.
Typed he_typed_error(Checker *c);

Type *he_literal_type(const Checker *c, const Literal *literal);

// Scopes nest.
typedef struct {
    uint32_t binding_count, instance_count, abstract_count;
    Scope type_scope;
    bool lacks_names;
} ScopeMark;

ScopeMark scope_enter(const Checker *c);
void scope_leave(Checker *c, ScopeMark mark);

// Hides in `type` the abstract parts that have been opened since `mark`.
Type *scope_pack(Checker *c, ScopeMark mark, Type *type);

void scope_bind(Checker *c, Member member, Typed value, Visibility visibility);
void he_bind_value(Checker *c, Name name, Typed value, Visibility visibility);

// Opens an instance of `signature`; the name is optional.
Instance he_bind_instance(Checker *c, Name name, Type *signature, Span span);

// The result is NULL if there is none, and is valid until the next binding is made.
const Binding *scope_find(const Checker *c, Namespace space, const Symbol *name);

// A copy of the bindings from position `first` on.
BindingList scope_bindings_since(const Checker *c, uint32_t first);

// Names an abstract type after the module that it is part of.
void he_qualify_variable(Checker *c, Variable *variable, const Symbol *owner);

// Opens the abstract parts of `type` for the rest of the current scope. They are named as parts of
// `owner`, if that is not NULL.
Type *he_open_abstract(Checker *c, Type *type, const Symbol *owner);

// The same, but the variables go to `opened` and are the caller's to bind.
Type *he_open_named(Checker *c, Type *type, const Symbol *owner, VariableList *opened);

// Takes `count` value parameters off the front of `*type`, opening the quantifiers among them.
// Returns their types.
Type **he_open_arguments(Checker *c, Type **type, uint32_t count);
