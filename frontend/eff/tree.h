// tree.h: an Eff program. The parser builds the tree, and the checker fills in the fields marked
// "checked".
//
// The parser leaves few forms: `if`, `&&` and `||` are matches; operators are applications; and
// booleans, unit and lists are variants whose constructors are `true`, `()`, `[]`, `::` and so on.
#pragma once

#include "frontend/pattern.h"

typedef struct Type Type;
typedef struct TypeDeclaration TypeDeclaration;
typedef struct Pattern Pattern;
typedef struct Expr Expr;
typedef VEC(Type *) Types;

typedef struct {
    const Symbol *symbol;
    Span span;
} Name;

// Types and effects

typedef enum { TYPE_VARIABLE, TYPE_NAMED, TYPE_TUPLE, TYPE_FUNCTION, TYPE_HANDLER } TypeKind;

typedef struct TypeExpr {
    TypeKind kind;
    Name name; // of a variable or a named type; the others have only its span
    VEC(struct TypeExpr *) arguments;
} TypeExpr;

// A constructor or a field.
typedef struct {
    Name name;
    TypeExpr *written;      // NULL for a constructor without an argument
    Type *type;             // checked: in terms of the owner's parameters
    TypeDeclaration *owner; // checked
    uint32_t index;         // checked
} Member;

typedef enum { DECLARED_ABSTRACT, DECLARED_ALIAS, DECLARED_RECORD, DECLARED_VARIANT } DeclaredKind;

// The library's types that the compiler knows.
typedef enum {
    NOT_BUILT_IN,
    BUILT_IN_INT,
    BUILT_IN_FLOAT,
    BUILT_IN_STRING,
    BUILT_IN_EMPTY,
    BUILT_IN_UNIT,
    BUILT_IN_LIST,
    BUILT_IN_COUNT,
} BuiltIn;

struct TypeDeclaration {
    DeclaredKind kind;
    Name name;
    VEC(Name) parameter_names;
    VEC(Member *) members;
    TypeExpr *written;        // of an alias
    Types parameters;         // checked
    Type *expansion;          // checked: of an alias
    bool is_expanding;        // while the checker works out `expansion`
    ConstructorFamily family; // checked: a record has one constructor
    IrRep rep;                // checked
    BuiltIn built_in;         // checked
    IrValue *printer;         // set by lowering
};

typedef VEC(TypeDeclaration *) TypeDeclarations;

typedef struct {
    Name name;
    TypeExpr *written_parameter, *written_result; // the first is NULL for unit
    Type *parameter, *result;                     // checked
    IrEffect *ir;                                 // checked
    bool is_built_in;                             // checked
    uint32_t position; // set by lowering: among the effects of the handler in hand
} Effect;

// A constructor that is declared with a tuple holds the components as its own fields.
static inline bool is_flattened(const Member *constructor) {
    return constructor->written && constructor->written->kind == TYPE_TUPLE;
}

// Variables

typedef struct Variable Variable;
typedef VEC(Variable *) Variables;

// What one `let` binding or one `let rec` group defines. Values carry no types, so if it prints
// values of generalised type variables it becomes a function of their printers.
typedef struct {
    Variables variables;
    Types printed;
    IrValue *maker; // set by lowering: from a tuple of printers to a tuple of the variables
} Scheme;

typedef enum {
    EXTERNAL_NONE,
    EXTERNAL_PRIMITIVE,
    EXTERNAL_COMPARISON, // `primitive` is the one for integers
    EXTERNAL_TO_STRING,
    EXTERNAL_IDENTITY,
} ExternalKind;

struct Variable {
    MatchVariable run_time;
    Span span;
    Type *type;
    bool is_polymorphic;
    uint32_t depth; // of the checker's stack of scopes when it was bound
    Scheme *scheme; // if it must be given printers
    uint32_t index; // in the scheme
    ExternalKind external;
    Primitive primitive;
};

// Patterns and expressions

typedef enum { LITERAL_INTEGER, LITERAL_FLOAT, LITERAL_STRING } LiteralKind;

typedef struct {
    LiteralKind kind;
    union {
        int64_t integer;
        double real;
        const Symbol *string;
    };
} Literal;

typedef enum {
    PATTERN_ANY,
    PATTERN_BIND, // `name`, and what items[0] binds
    PATTERN_LITERAL,
    PATTERN_TUPLE,
    PATTERN_RECORD,
    PATTERN_CONSTRUCTOR, // `name`, with at most one item
    PATTERN_ANNOTATED,
} PatternKind;

struct Pattern {
    PatternKind kind;
    Span span;
    Name name;
    Name label; // the field of a record pattern that it is for
    VEC(Pattern *) items;
    Literal literal;
    TypeExpr *annotation;
    Type *type;                // checked
    Variable *variable;        // checked
    const Member *constructor; // checked
    const Member *field;       // checked: what `label` names
};

typedef struct {
    Pattern *pattern;
    Expr *body;
    Pattern *continuation; // this and the rest are for the clause of an effect
    Name effect_name;
    Effect *effect; // checked
} Case;

typedef VEC(Case *) Cases;

typedef struct {
    Cases values, effects, finally;
    bool is_shallow;
} Handler;

typedef struct {
    Pattern *pattern; // in a recursive definition, a name
    Expr *value;
    Scheme *scheme; // checked: the bindings of a recursive definition share one
} Binding;

typedef struct {
    VEC(Binding *) bindings;
    bool is_recursive;
} Definition;

typedef enum {
    EXPR_VARIABLE,
    EXPR_LITERAL,
    EXPR_TUPLE,
    EXPR_RECORD,
    EXPR_CONSTRUCTOR, // `name`, with at most one item
    EXPR_ANNOTATED,
    EXPR_FUNCTION, // `cases`
    EXPR_HANDLER,
    EXPR_APPLY,    // items[0] to the others
    EXPR_LET,      // `definition` in items[0]
    EXPR_SEQUENCE, // of the items
    EXPR_MATCH,    // items[0] with `cases`
    EXPR_WITH,     // the handler items[0] around items[1]
    EXPR_PERFORM,  // `name` on items[0]
    EXPR_CHECK,
} ExprKind;

struct Expr {
    ExprKind kind;
    Span span;
    Name name;
    Name label; // the field of a record that it is for
    VEC(Expr *) items;
    Type *type;          // checked
    const Member *field; // checked: what `label` names
    union {
        Literal literal;
        TypeExpr *annotation;
        struct {
            Cases cases;
            bool has_parameter; // a function whose one pattern is not written as a case
        };
        Handler *handler;
        Definition definition;
        const Member *constructor; // checked
        struct {
            bool is_bare;         // written `perform E`, so an argument may yet follow
            const Effect *effect; // checked
        };
        struct {
            Variable *variable; // checked
            Types printed;      // checked: what the scheme's printed variables stand for here
        };
    };
};

static inline const Expr *without_annotations(const Expr *expr) {
    while (expr->kind == EXPR_ANNOTATED) expr = expr->items.items[0];
    return expr;
}

// Whether it is a value without parts to evaluate.
static inline bool is_simple_value(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_LITERAL ||
           expr->kind == EXPR_FUNCTION || expr->kind == EXPR_HANDLER ||
           (expr->kind == EXPR_CONSTRUCTOR && expr->items.count == 0);
}

// Commands

typedef enum {
    COMMAND_DEFINE, // an expression is the definition of the empty name
    COMMAND_TYPES,
    COMMAND_EFFECT,
    COMMAND_EXTERNAL,
    COMMAND_TYPE_OF,
    COMMAND_USE,
    COMMAND_HELP,
    COMMAND_QUIT,
} CommandKind;

// One line of output.
typedef struct {
    const char *heading; // "val x : int"
    Expr *value;         // NULL if the heading is all
} Report;

typedef struct {
    CommandKind kind;
    Span span;
    Definition definition; // also of `#type`
    TypeDeclarations types;
    Effect *effect;
    Name name;           // of an external,
    TypeExpr *written;   // its type,
    const Symbol *text;  // and its primitive; or the file to use
    VEC(Report) reports; // checked
} Command;

typedef VEC(Command *) Commands;
