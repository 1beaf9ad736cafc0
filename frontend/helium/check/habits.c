#include "frontend/helium/check/habits.h"

#include <string.h>

typedef struct {
    const char *name;
    const char *counterparts[BUILTIN_COUNT];
} IntegerOperator;

#define COUNTERPARTS(for_float, for_char, for_string)                                              \
    { [BUILTIN_FLOAT] = for_float, [BUILTIN_CHAR] = for_char, [BUILTIN_STRING] = for_string }

static const IntegerOperator integer_operators[] = {
    {"=", COUNTERPARTS("=.", "Char.equal", "String.equal")},
    {"<>", COUNTERPARTS("Float.equal", "Char.equal", "String.equal")},
    {"<", COUNTERPARTS("<.", "Char.compare", "String.compare")},
    {">", COUNTERPARTS(">.", "Char.compare", "String.compare")},
    {"<=", COUNTERPARTS("<=.", "Char.compare", "String.compare")},
    {">=", COUNTERPARTS(">=.", "Char.compare", "String.compare")},
    {"+", COUNTERPARTS("+.", "Char.code", "++")},
    {"-", COUNTERPARTS("-.", "Char.code", NULL)},
    {"*", COUNTERPARTS("*.", NULL, NULL)},
    {"/", COUNTERPARTS("/.", NULL, NULL)},
    {"- .", COUNTERPARTS("Float.neg", NULL, NULL)},
};

// Returns BUILTIN_COUNT for any other type.
static Builtin builtin_of(Checker *c, Type *type) {
    const Variable *variable = type_as_variable(c->t, type);
    Builtin builtin = 0;
    while (builtin < BUILTIN_COUNT && (!variable || c->builtins[builtin] != variable)) builtin++;
    return builtin;
}

void he_suggest_operator(Checker *c, Span span, Type *found, Type *expected) {
    Argument argument = c->argument;
    if (!argument.callee || argument.callee->kind != EXPR_NAME) return;
    if (argument.span.start != span.start || argument.span.end != span.end) return;
    Builtin given = builtin_of(c, found);
    if (given == BUILTIN_COUNT || builtin_of(c, expected) != BUILTIN_INT) return;
    ARRAY_EACH (known, integer_operators, COUNT_OF(integer_operators))
        if (strcmp(known.name, argument.callee->name.symbol->text) == 0 &&
            known.counterparts[given])
            report_help(c->diagnostics, "this operator takes only integers; for a `%s`, use `%s`",
                        c->builtins[given]->name, known.counterparts[given]);
}

static const char *foreign_operator_help(const char *name) {
    if (strcmp(name, "==") == 0) return "equality of integers is written `=`";
    if (strcmp(name, "!= .") == 0) return "inequality of integers is written `<>`";
    if (strcmp(name, "! .") == 0) return "negation is written `not`";
    if (strcmp(name, "^") == 0) return "strings are joined with `++`";
    if (strcmp(name, ":=") == 0 || strcmp(name, "<-") == 0)
        return "variables never change; the module `State` has an effect for that";
    return NULL;
}

// The keyword of `def` if `rec` after it would let it see `name`, and otherwise NULL.
static const char *keyword_lacking_rec(const Def *def, const Symbol *name) {
    if (def->kind == DEF_LET) {
        const Pattern *pattern = def->let.pattern;
        bool is_named = pattern->kind == PATTERN_VARIABLE && pattern->variable.symbol == name;
        return is_named && def->let.value->kind == EXPR_FN ? "let" : NULL;
    }
    if (def->kind != DEF_TYPES || def->types.is_recursive) return NULL;
    const TypeDef *type = &def->types.group.items[0];
    if (type->name.symbol != name) return NULL;
    return type->kind == TYPEDEF_SIGNATURE ? "signature" : "data";
}

bool he_explain_unbound(Checker *c, const Symbol *name) {
    vec_each (def, &c->enclosing) {
        const char *keyword = keyword_lacking_rec(def, name);
        if (!keyword) continue;
        report_help(c->diagnostics, "a definition sees itself only after `%s rec`", keyword);
        return true;
    }
    const char *help = foreign_operator_help(name->text);
    if (help) report_help(c->diagnostics, "%s", help);
    return help != NULL;
}
