// check.h: the parts of the checker that follow the syntax, and so call one another.
//
// One pass from left to right infers types and elaborates to core. Where a function takes
// `expected`, NULL means "infer". Otherwise it is a hint that the function may use, in which case
// it returns that very type; `elaborate` converts whatever else comes back. Effects are always
// checked, against `c->effect`. After an error, checking goes on with the error type.
#pragma once

#include "frontend/helium/check/checker.h"

// expressions.c

// Checks `expr` in a scope of its own. The result has the type `expected`, if that is not NULL.
Typed elaborate(Checker *c, const Expr *expr, Type *expected);
Typed elaborate_with_effect(Checker *c, const Expr *expr, Type *expected, AllowedEffect effect);

Type *literal_type(const Checker *c, const Literal *literal);

// Finds a constructor or an operation. Returns false after an error.
bool resolve_path(Checker *c, const Path *path, Namespace space, Binding *found);

// applications.c

Typed check_application(Checker *c, const Expr *expr, Type *expected);

// functions.c

// The variables of a pattern, and the conversions that must run before the code in their scope.
typedef struct {
    uint32_t first_binding;
    Visibility visibility;
    CoreChain conversions;
    bool is_broken; // by an error, so that its coverage means nothing
} PatternScope;

// A parameter of a function or of a type, bound in the current scope.
typedef struct {
    const Param *syntax;
    Type *type;              // of the value; for an instance, its signature
    VariableList quantified; // the abstract parts of the annotation
    Instance instance;
    MatchPattern *pattern;
    PatternScope variables;
    ScopeMark inside; // after `quantified` and `instance`, before what the pattern opens
} Parameter;

Parameter bind_parameter(Checker *c, const Param *param);

// The type of a function from `parameter` to `result`; only a value parameter has an effect.
Type *close_parameter(Checker *c, const Parameter *parameter, Type *effect, Type *result);

// Prepares to check a function or handler against `expected`: makes its quantified variables rigid
// and guesses its abstract parts.
Type *open_expected(Checker *c, Type *expected);

Typed check_function(Checker *c, const Expr *expr, Type *expected);

// What the parameters and annotations of a recursive function say about its type.
Type *declared_function_type(Checker *c, const Expr *expr);

// patterns.c

PatternScope pattern_scope(const Checker *c, Visibility visibility);
MatchPattern *check_pattern(Checker *c, const Pattern *pattern, Type *type, PatternScope *scope);

// The same for a pattern that must match every value.
MatchPattern *check_total_pattern(Checker *c, const Pattern *pattern, Type *type,
                                  PatternScope *scope);

// Takes `count` value parameters off the front of `*type`, opening the quantifiers among them.
// Returns their types.
Type **open_arguments(Checker *c, Type **type, uint32_t count);

// Reports a value that `clauses` do not match, and the rows that are never reached, each of which
// has its span in `heads`. A handler's clauses give the operation or keyword as `prefix`, and how
// many columns are written after it; a `match` gives NULL and 1.
void check_coverage(Checker *c, const CoreClauses *clauses, const Span *heads, const char *prefix,
                    uint32_t written_columns);

// matches.c

Typed check_match(Checker *c, const Expr *expr, Type *expected);
Typed check_conditional(Checker *c, const Expr *expr, Type *expected);

// records.c

Typed check_record(Checker *c, const Expr *expr, Type *expected);
Typed select_field(Checker *c, Typed value, Span value_span, Name field);

// A record type with unknowns for its parameters.
typedef struct {
    const Definition *definition;
    Type *type, **fields;
    Span *given; // where each field has been named so far
} RecordType;

// The record that has `field`. Returns false after an error.
bool find_record(Checker *c, Name field, RecordType *record);

// The position of a field in a literal or pattern, or NO_MEMBER after an error.
int claim_field(Checker *c, RecordType *record, Name field);

// handlers.c

// Code that is checked on demand, as `elaborate` would check it.
typedef struct Body {
    Typed (*elaborate)(Checker *c, const struct Body *body, Type *expected);
    const void *data;
    Span span;
} Body;

Body body_of_expression(const Expr *expr);

Typed check_handle(Checker *c, const Installation *installation, const Body *body, Type *expected,
                   Span span);
Typed check_handler(Checker *c, const Expr *expr, Type *expected);

// Whether the handler is known to give the value of its body, when that finishes, unchanged.
bool passes_result_through(const Installation *installation);

// denotations.c

// The type, effect or signature that `expr` denotes, according to `kind`.
Type *denotation(Checker *c, const Expr *expr, const Kind *kind);

// Arrows, kinds, rows, handler types and `sig`.
Typed check_type_form(Checker *c, const Expr *expr);

// Binds the declarations in the current scope, abstract types included, and returns their
// structure.
Type *signature_of(Checker *c, const DefList *declarations, Span span);

// The instance that `name` names. It is the error if there is none.
Typed resolve_instance(Checker *c, Name name);

// typedefs.c

void check_typedefs(Checker *c, const Def *def);

// definitions.c

// Checks `defs` in the current scope, and then `rest`.
Typed check_definitions(Checker *c, const DefList *defs, const Body *rest, Type *expected);

Typed check_structure(Checker *c, const DefList *defs, Type *expected, Span span);

// Infers the right side of `let name = value`, generalised if it is a syntactic value.
Typed infer_definition(Checker *c, const Expr *value);

// Exposes the operand of `open` or `include`. Returns false after an error.
bool expose_structure(Checker *c, Typed *module, Span span);

// recursion.c

void check_let_rec(Checker *c, const Def *def, CoreChain *chain);
