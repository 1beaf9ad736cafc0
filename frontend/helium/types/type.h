// type.h: Helium's types, effects and signatures as the checker sees them.
//
// One representation serves for every kind. A type is a tag and an array of parts, so most
// traversals need no cases. An instance is a rigid variable of kind Effect.
//
// *Scope* is a clock. Each rigid variable is stamped when it is opened, each unknown has the stamp
// of the innermost variable around its birth, and an unknown may be solved only with variables
// that are no younger. A binder's variable is never free: it is replaced whenever the binder is
// opened. So an unknown under a binder can depend on the variable only by being applied to it, and
// such an unknown is said to be *raised* over it:
//
//     fn f => handle `a in f `a () with h          f : (`x : S) -> Unit ->[?e `x] ?r `x
#pragma once

#include "frontend/helium/core/core.h"

typedef struct Kind {
    enum { KIND_TYPE, KIND_EFFECT, KIND_SIGNATURE, KIND_ARROW } tag;
    const struct Kind *from, *to;
} Kind;

extern const Kind kind_type, kind_effect, kind_signature;

typedef struct Type Type;
typedef struct Variable Variable;
typedef VEC(Type *) TypeList;
typedef VEC(Variable *) VariableList;
typedef uint64_t Scope;

// What a primitive, `data` or `signature` type is made of, apart from the types of its parts.
typedef struct {
    enum { DEFINES_PRIMITIVE, DEFINES_DATA, DEFINES_RECORD, DEFINES_SIGNATURE } sort;
    IrRep rep;
    uint32_t parameter_count; // the outermost variables of each member's type
    ConstructorFamily family; // constructors or operations; a record has one constructor
    const Symbol **fields;    // of a record
    CoreSignature signature;
    Type **member_types; // by tag, as first written; only for showing values
} Definition;

// A rigid variable, a defined type, or an unknown.
struct Variable {
    const char *name; // may be NULL
    Span span;        // where it is introduced
    const Kind *kind;
    Scope scope;
    uint32_t serial;              // in order of creation
    const Definition *definition; // for an unknown: what its solution must agree with, if not NULL
    Type *type;                   // the variable applied to nothing
    union {
        struct {                     // rigid
            Type *signature;         // set for an instance that is in scope
            uint32_t pending_number; // from 1, for an instance that nothing binds yet
            uint32_t substitution;   // the one for which `replacement` holds
            Type *replacement;
            Type *module; // the module type that it stands in for, since no unknown can be one
        };
        struct { // unknown
            Type *solution;
            Type *limit; // for an effect, a hint: the closed row that it will have to fit into
            uint32_t raised_count; // the leading arguments that it is raised over
            uint32_t variance;     // scratch for generalisation
            bool is_embedded;      // it may occur in a type that is marked as confined
        };
    };
    uint32_t mark; // equals Types.mark if the current traversal has met it
};

typedef enum {
    SPACE_VALUE,
    SPACE_CONSTRUCTOR,
    SPACE_OPERATION,
    SPACE_FIELD,
    SPACE_INSTANCE,
    SPACE_COUNT
} Namespace;

// A constructor or operation has the type of the value of the same name. A field has the type of a
// function from all the fields of its record to the record.
typedef struct {
    Namespace space;
    uint32_t index; // in `definition`, for all but values
    const Symbol *name;
    Span span;
    const Definition *definition;
} Member;

// The members of a structure, sorted by namespace and name. Values come first, and are the fields
// of `layout`; the others do not exist at run time.
typedef struct {
    const Member *members;
    const uint32_t *order; // their positions, in order of definition
    IrConstructor layout;
} Shape;

typedef enum {
    TYPE_ERROR,   // stands where an error was reported, and agrees with everything
    TYPE_RIGID,   // `variable` applied to the parts
    TYPE_UNKNOWN, // likewise
    TYPE_ROW,     // the union of the parts, which are effects
    TYPE_ARROW,
    TYPE_HANDLER,
    TYPE_DENOTES,   // of an expression that denotes the one part
    TYPE_STRUCTURE, // a part for each member of `shape`
    // These bind `variable` in their body.
    TYPE_INSTANCE_ARROW,
    TYPE_FORALL,
    TYPE_EXISTS,
    TYPE_LAMBDA,
} TypeTag;

enum { ARROW_PARAMETER, ARROW_EFFECT, ARROW_RESULT };
enum {
    HANDLER_SIGNATURE,
    HANDLER_INPUT_EFFECT,
    HANDLER_INPUT,
    HANDLER_OUTPUT_EFFECT,
    HANDLER_OUTPUT,
    HANDLER_PART_COUNT
};
enum { BINDER_BODY, INSTANCE_ARROW_SIGNATURE };

// Immutable but for `confined_below`. Resolve it (substitute.h) before looking at its tag.
struct Type {
    TypeTag tag;
    uint32_t count;
    Scope confined_below; // if not 0, it is small and will only ever mention lesser stamps
    union {
        Variable *variable;
        const Shape *shape;
    };
    Type *parts[];
};

#define type_each_part(part, type) ARRAY_EACH (part, (type)->parts, (type)->count)

// The fields of a record share one type, which is as large as the record. A traversal of their
// structure would be quadratic if it did not skip the repeats.
static inline bool type_part_repeats(const Type *type, uint32_t part) {
    return type->tag == TYPE_STRUCTURE && part > type->shape->layout.arity &&
           type->parts[part] == type->parts[part - 1];
}

typedef enum { COVARIANT = 1, CONTRAVARIANT = 2, INVARIANT = 3 } Variance;

// Why two types do not agree.
typedef struct {
    enum {
        MISMATCH_SHAPE,      // `found` against `expected`
        MISMATCH_CYCLE,      // `expected`, an unknown, occurs in `found`
        MISMATCH_ESCAPE,     // the variable `found` would leave its scope
        MISMATCH_LARGE,      // `found` is too large for an unknown
        MISMATCH_EFFECT,     // the row `expected` lacks `found`
        MISMATCH_DEFINITION, // `found` is not defined as `expected` is declared
        MISMATCH_MEMBER,     // the structure `found` lacks `member`
    } reason;
    Type *found, *expected;
    const Member *member; // for other reasons: the innermost member that differs, or NULL,
    Type *member_found, *member_expected; // its two types,
    Span defined_at;                      // and where the one that was found comes from
} Mismatch;

// A definition that is being generalised. The stamps from `base` up to `body` are kept for its
// pending instances, which are created late but bound around all of it.
typedef struct {
    Scope base, body;
    uint32_t first_pending_number;
    bool takes_instances; // otherwise it generalises only types and effects
} GeneralisationPoint;

typedef struct {
    Variable *variable;
    Variable before;
} TrailEntry;

// The state of inference.
typedef struct {
    Arena *arena;
    Scope scope, clock; // the stamp of the innermost variable in scope; the latest stamp
    VEC(GeneralisationPoint) points;
    VEC(TrailEntry) trail;     // the changes to undo if the current attempt fails
    TypeList confined;         // the types whose `confined_below` is to be cleared then
    VEC(TypeList) spare_lists; // see `he_release_list`
    uint32_t attempt_depth;
    uint32_t serial, mark, substitution, pending_number; // the latest of each
    size_t fuel;       // steps left; at 0 every type resolves to the error, so every traversal ends
    Mismatch mismatch; // of the latest failure
    Type *error, *pure;
} Types;

void types_init(Types *t, Arena *arena);

const Kind *kind_arrow(Types *t, const Kind *from, const Kind *to);
bool kind_equal(const Kind *a, const Kind *b);

// A variable for a binder, or one to be opened.
Variable *variable_new(Types *t, const char *name, const Kind *kind, Span span);
Variable *variable_copy(Types *t, const Variable *model);

// Brings it into scope, until `t->scope` is set back. Returns it as a type.
Type *variable_open(Types *t, Variable *variable);

// A node whose parts are the caller's to set.
Type *type_new(Types *t, TypeTag tag, uint32_t count);
Type *type_copy(Types *t, const Type *model);

Type *type_unknown(Types *t, const Kind *kind);
Type *type_unknown_for(Types *t, const Variable *variable);
Type *type_applied(Types *t, Variable *head, Type *const *arguments, uint32_t count);
Type *type_row(Types *t, Type *const *items, uint32_t count);
Type *type_union(Types *t, Type *first, Type *second);
Type *type_arrow(Types *t, Type *parameter, Type *effect, Type *result);
Type *type_instance_arrow(Types *t, Variable *instance, Type *signature, Type *body);
Type *type_handler(Types *t, Type *signature, Type *input_effect, Type *input, Type *output_effect,
                   Type *output);
Type *type_denotes(Types *t, Type *denoted);
Type *type_binder(Types *t, TypeTag tag, Variable *variable, Type *body);
Type *type_binders(Types *t, TypeTag tag, Variable *const *variables, uint32_t count, Type *body);

static inline bool type_is_binder(const Type *type) { return type->tag >= TYPE_INSTANCE_ARROW; }
static inline bool type_is_applied(const Type *type) {
    return type->tag == TYPE_RIGID || type->tag == TYPE_UNKNOWN;
}

// These two take a resolved type. The second gives NULL unless it stands in for a module type.
static inline bool type_is_module(const Type *type) {
    return type->tag == TYPE_EXISTS || type->tag == TYPE_STRUCTURE;
}
static inline Type *type_stands_for(const Type *type) {
    return type->tag == TYPE_RIGID ? type->variable->module : NULL;
}

// The variance of a part, in a type that itself has the variance `outer`.
Variance type_part_variance(const Type *type, uint32_t part, Variance outer);

// Orders members as a shape does.
int he_member_compare(const Member *a, const Member *b);

// The position of a member of `structure`, or NO_MEMBER.
enum { NO_MEMBER = -1 };
int he_structure_find(const Type *structure, Namespace space, const Symbol *name);

// Whether values of the one can be taken apart as values of the other. Either may be NULL.
bool he_definitions_agree(const Definition *a, const Definition *b);

// Every family in a Helium pattern is part of a definition.
static inline const Definition *definition_of_family(const ConstructorFamily *family) {
    return (const Definition *)((const char *)family - offsetof(Definition, family));
}

// The definition of a resolved type, or NULL if it has none.
static inline const Definition *type_definition(const Type *type) {
    return type->tag == TYPE_RIGID ? type->variable->definition : NULL;
}
