// ast.h: the syntax tree of Helium sources (.he) and interfaces (.she).
//
// Types, effects and modules are expressions. The parser removes the sugar below; the names that
// it writes mean whatever they mean at that place, and have the span of the text they stand for.
//
//     a op b, op a              (op) a b, (op .) a      `;` and `,` included
//     [a, b]                    a :: b :: []            in patterns too
//     fn x y => e               fn x => fn y => e
//     {A B : Type}              {A : Type} {B : Type}   the two share one annotation node
//     forall (x : A), B ->[E] C forall (x : A) -> B ->[E] C
//     let f x : T = e           let f = fn x => (e : T)
//     type N x = e              let N = fn x => e       also `effect` and `module`
//     | op p => e               | op p / resume => e
//     elif                      else if
//     handler e end             e                       also (e) and begin e end
//
// A chain such as `a; b; c` makes a tree as deep as the chain is long.
#pragma once

#include "support/source.h"
#include "support/symbol.h"

typedef struct Expr Expr;
typedef struct Pattern Pattern;
typedef struct Def Def;

typedef VEC(Expr *) ExprList;
typedef VEC(Pattern *) PatternList;
typedef VEC(Def *) DefList;

// Spelled `x`, `List`, `this`, `()`, `[]`, `::` for an infix operator, `- .` for a prefix operator
// and "`a" for an instance. Where a name is optional, its absence is a NULL symbol.
typedef struct {
    const Symbol *symbol;
    Span span;
} Name;

// A constructor or an operation: `Some`, or `M.Option.Some`.
typedef struct {
    Expr *module; // NULL, or names joined by EXPR_SELECT
    Name name;
} Path;

typedef enum { LITERAL_INT, LITERAL_FLOAT, LITERAL_CHAR, LITERAL_STRING } LiteralKind;

typedef struct {
    LiteralKind kind;
    union {
        int64_t integer; // an Int, which fits in 63 bits, or the byte of a Char
        double real;
        const Symbol *string; // with escapes decoded
    };
} Literal;

// Patterns

typedef enum {
    PATTERN_WILDCARD,
    PATTERN_VARIABLE, // `x`, `(+)`, or `type T` with a name in either case
    PATTERN_LITERAL,  // never a float; an integer may be negative
    PATTERN_CONSTRUCTOR,
    PATTERN_RECORD,    // {x = p; y}, where `y` stands for `y = y`; fields may be left out
    PATTERN_ANNOTATED, // p : T
} PatternKind;

typedef struct {
    Name name;
    Pattern *pattern;
} FieldPattern;

struct Pattern {
    PatternKind kind;
    Span span;
    union {
        Name variable;
        Literal literal;
        struct {
            Path path;
            PatternList arguments;
        } constructor;
        VEC(FieldPattern) record; // not empty
        struct {
            Pattern *pattern;
            Expr *type;
        } annotated;
    };
};

// Parameters

typedef enum {
    PARAM_PATTERN, // a value parameter of a function; only `pattern` is set
    PARAM_VALUE, // `T` or `forall (x : T)` in a type; `x` or `(x : T)` after a defined type's name
    PARAM_IMPLICIT, // {T : Type}
    PARAM_INSTANCE, // `a or (`a : S); an arrow type always has the annotation
} ParamKind;

typedef struct {
    ParamKind kind;
    Span span;
    Name name;        // optional for PARAM_VALUE
    Expr *annotation; // NULL if none is written
    Pattern *pattern;
} Param;

typedef VEC(Param) ParamList;

// Effects and handlers

// One of the two is set.
typedef struct {
    Name instance;
    Expr *effect;
} RowItem;

// [`a, IO]
typedef struct {
    Span span;
    VEC(RowItem) items;
} Row;

typedef enum { CLAUSE_OPERATION, CLAUSE_RETURN, CLAUSE_FINALLY } HandlerClauseKind;

typedef struct {
    HandlerClauseKind kind;
    Span head;             // what stands between `|` and `=>`
    Path operation;        // for CLAUSE_OPERATION
    PatternList arguments; // at least one; exactly one for `return` and `finally`
    Pattern *resumption;   // for CLAUSE_OPERATION
    Expr *body;
} HandlerClause;

// What `handle ... with` and `let handle ... with` have in common.
typedef struct {
    Name instance;   // optional
    Expr *signature; // NULL unless written as `a : S
    Expr *handler;
    bool is_inline; // the clauses follow `with` directly; `handler` is then an EXPR_HANDLER
} Installation;

// Expressions

typedef enum {
    EXPR_NAME,
    EXPR_LITERAL,
    EXPR_EXTERN,         // extern "name"
    EXPR_FN,             // fn x => e
    EXPR_APPLY,          // f e
    EXPR_APPLY_INSTANCE, // f `a
    EXPR_LET,            // defs in e
    EXPR_IF,
    EXPR_MATCH,
    EXPR_HANDLE,    // handle `a in e with h
    EXPR_HANDLER,   // handler | clause ... end
    EXPR_ANNOTATED, // e : T
    EXPR_SELECT,    // e.x
    EXPR_RECORD,    // {x = e}, and the update {r with x = e}
    EXPR_STRUCT,    // struct defs end
    // The rest denote types and effects.
    EXPR_KIND,         // Type, Effect, Sig
    EXPR_ARROW,        // A ->[E] B
    EXPR_HANDLER_TYPE, // handler of S in [E] A => [E'] B
    EXPR_EFFECT,       // effect [E], effect `a
    EXPR_SIG,          // sig decls end
} ExprKind;

typedef enum { KIND_KEYWORD_TYPE, KIND_KEYWORD_EFFECT, KIND_KEYWORD_SIG } KindKeyword;

typedef struct {
    Pattern *pattern;
    Expr *body;
} MatchClause;

typedef struct {
    Name name;
    Expr *value; // in a record type, the field's type
} Field;

typedef VEC(Field) FieldList;

struct Expr {
    ExprKind kind;
    Span span;
    union {
        Name name;
        Literal literal;
        const Symbol *extern_name;
        struct {
            Param *param;
            Expr *body;
        } fn;
        struct {
            Expr *function, *argument;
        } apply;
        struct {
            Expr *function;
            Name instance;
        } apply_instance;
        struct {
            DefList defs; // a whole chain `let .. in let .. in`, each seeing the earlier ones
            Expr *body;
        } let;
        struct {
            Expr *condition, *then_branch, *else_branch;
            bool has_else; // if not, `else_branch` is the name `()` with the span of the `if`
        } conditional;
        struct {
            Expr *subject;
            VEC(MatchClause) clauses;
        } match;
        struct {
            Installation *installation;
            Expr *body;
        } handle;
        VEC(HandlerClause) handler; // in written order; may be empty
        struct {
            Expr *value, *type;
        } annotated;
        struct {
            Expr *subject;
            Name member;
        } select;
        struct {
            Expr *base;       // NULL unless this is an update
            FieldList fields; // not empty
        } record;
        DefList members; // EXPR_STRUCT and EXPR_SIG
        KindKeyword kind_keyword;
        struct {
            Param *param; // never PARAM_PATTERN
            Row *effect;  // NULL for `->`, which differs from `->[]`
            Expr *result;
        } arrow;
        struct {
            Expr *signature, *input, *output;
            Row *input_effect, *output_effect; // NULL if omitted
        } handler_type;
        Row *effect;
    };
};

// Definitions and declarations

// A constructor or an operation.
typedef struct {
    Name name;
    ParamList params; // never PARAM_PATTERN
    Expr *result;     // NULL for a constructor
} Variant;

typedef enum { TYPEDEF_DATA, TYPEDEF_RECORD, TYPEDEF_SIGNATURE } TypeDefKind;

typedef struct {
    TypeDefKind kind;
    Name name;
    ParamList params;      // all PARAM_VALUE with a name; the checker demands the annotation
    VEC(Variant) variants; // TYPEDEF_DATA and TYPEDEF_SIGNATURE
    FieldList fields;      // TYPEDEF_RECORD
} TypeDef;

typedef struct {
    Name name;
    Expr *annotation; // the T of `let rec f : T = ...`, or NULL
    Expr *value;
} RecBinding;

typedef enum {
    DEF_LET,     // in a `sig`, the manifest `type x = e`: the pattern is then a variable
    DEF_LET_REC, // never in a `sig`
    DEF_HANDLE,  // let handle `a with h; never in a `sig`
    DEF_TYPES,   // data, signature
    DEF_OPEN,    // open, include
    DEF_VAL,     // `val x : T` or `type x : T`; only in a `sig`
} DefKind;

struct Def {
    DefKind kind;
    Span span;
    union {
        struct {
            Pattern *pattern;
            Expr *value;
        } let;
        VEC(RecBinding) let_rec;
        Installation *handle;
        struct {
            bool is_recursive; // if not, there is exactly one
            VEC(TypeDef) group;
        } types;
        struct {
            bool is_include;
            bool skips_this; // `open type`, `include type`
            Expr *module;
        } open;
        struct {
            Name name;
            Expr *type;
        } val;
    };
};

// A source is the body of a `struct`, and an interface is the body of a `sig`.
typedef struct {
    VEC(Name) imports;
    ExprList exported_handlers; // the effects of `export handler of E`; only in an interface
    DefList members;
} SyntaxFile;
