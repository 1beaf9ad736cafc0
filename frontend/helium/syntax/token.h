// token.h: Helium's tokens and the precedence of its operators.
#pragma once

#include "frontend/helium/syntax/ast.h"

// Spelled like names or operators, but reserved.
#define RESERVED_TOKENS(X)                                                                         \
    X(AND, "and")                                                                                  \
    X(BEGIN, "begin")                                                                              \
    X(DATA, "data")                                                                                \
    X(EFFECT, "effect")                                                                            \
    X(ELIF, "elif")                                                                                \
    X(ELSE, "else")                                                                                \
    X(END, "end")                                                                                  \
    X(EXPORT, "export")                                                                            \
    X(EXTERN, "extern")                                                                            \
    X(FINALLY, "finally")                                                                          \
    X(FN, "fn")                                                                                    \
    X(FORALL, "forall")                                                                            \
    X(HANDLE, "handle")                                                                            \
    X(HANDLER, "handler")                                                                          \
    X(IF, "if")                                                                                    \
    X(IMPORT, "import")                                                                            \
    X(IN, "in")                                                                                    \
    X(INCLUDE, "include")                                                                          \
    X(LET, "let")                                                                                  \
    X(MATCH, "match")                                                                              \
    X(MODULE, "module")                                                                            \
    X(OF, "of")                                                                                    \
    X(OPEN, "open")                                                                                \
    X(REC, "rec")                                                                                  \
    X(RETURN, "return")                                                                            \
    X(SIG, "sig")                                                                                  \
    X(SIGNATURE, "signature")                                                                      \
    X(STRUCT, "struct")                                                                            \
    X(THEN, "then")                                                                                \
    X(THIS, "this")                                                                                \
    X(TYPE, "type")                                                                                \
    X(VAL, "val")                                                                                  \
    X(WITH, "with")                                                                                \
    X(UNDERSCORE, "_")                                                                             \
    X(KIND_TYPE, "Type")                                                                           \
    X(KIND_EFFECT, "Effect")                                                                       \
    X(KIND_SIG, "Sig")                                                                             \
    X(ARROW, "->")                                                                                 \
    X(FAT_ARROW, "=>")                                                                             \
    X(BAR, "|")                                                                                    \
    X(COLON, ":")                                                                                  \
    X(DOT, ".")                                                                                    \
    X(DOUBLE_SEMICOLON, ";;")

// Operators that the grammar also uses as punctuation.
#define PUNCTUATING_OPERATORS(X)                                                                   \
    X(EQUALS, "=")                                                                                 \
    X(COMMA, ",")                                                                                  \
    X(SEMICOLON, ";")                                                                              \
    X(SLASH, "/")

#define BRACKET_TOKENS(X)                                                                          \
    X(LEFT_PAREN, "(")                                                                             \
    X(RIGHT_PAREN, ")")                                                                            \
    X(LEFT_BRACKET, "[")                                                                           \
    X(RIGHT_BRACKET, "]")                                                                          \
    X(LEFT_BRACE, "{")                                                                             \
    X(RIGHT_BRACE, "}")

#define SPELLED_TOKENS(X) RESERVED_TOKENS(X) PUNCTUATING_OPERATORS(X) BRACKET_TOKENS(X)

#define AS_ENUM(name, spelling) TOKEN_##name,
typedef enum {
    TOKEN_END_OF_FILE,
    TOKEN_ERROR,
    TOKEN_LOWER_NAME,
    TOKEN_UPPER_NAME,
    TOKEN_INSTANCE,
    TOKEN_OPERATOR,
    TOKEN_INT,
    TOKEN_FLOAT,
    TOKEN_CHAR,
    TOKEN_STRING,
    SPELLED_TOKENS(AS_ENUM) TOKEN_KIND_COUNT
} TokenKind;
#undef AS_ENUM

// From the loosest binding to the tightest. An operator's first characters decide its level.
typedef enum {
    LEVEL_NONE,     // not an operator
    LEVEL_SEQUENCE, // ;            right
    LEVEL_ASSIGN,   // <- :=        right; what a branch of `if` may hold
    LEVEL_PAIR,     // ,            left; also the annotation e : T
    LEVEL_OR,       // ||           right; also arrow types
    LEVEL_AND,      // &&           right
    LEVEL_COMPARE,  // = < > & $ # ? |   left
    LEVEL_CONS,     // @ : ^ .      right
    LEVEL_ADD,      // + - ~        left; these are also prefixes, which bind like LEVEL_PREFIX
    LEVEL_MULTIPLY, // * / %        left
    LEVEL_POWER,    // **           right
    LEVEL_PREFIX,   // !            only a prefix, and one that binds tighter than application
} Level;

typedef struct {
    const char *message;
    const char *help; // may be NULL
} LexicalError;

typedef struct {
    TokenKind kind;
    Level level;
    Span span;
    union {
        const Symbol *symbol; // the spelling of a name, keyword or operator; a string's contents
        int64_t integer;      // TOKEN_INT and TOKEN_CHAR
        double real;
        const LexicalError *error;
    };
} Token;

// The level of an infix operator's right operand.
static inline Level right_operand_level(Level level) {
    bool groups_left = level == LEVEL_PAIR || level == LEVEL_COMPARE || level == LEVEL_ADD ||
                       level == LEVEL_MULTIPLY;
    return groups_left ? level + 1 : level;
}

static inline bool is_minus(const Token *token) {
    return token->level == LEVEL_ADD && token->symbol->length == 1 && *token->symbol->text == '-';
}
