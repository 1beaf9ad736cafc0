// lexer.h: source text to tokens.
#pragma once

#include "frontend/algeff/term.h"
#include "frontend/frontend.h"

// Columns: name, and spelling or description.
#define ALGEFF_OPEN_TOKENS(X)                                                                      \
    X(END_OF_FILE, "the end of the file")                                                          \
    X(NUMBER, "a number")                                                                          \
    X(VARIABLE, "a variable")                                                                      \
    X(OPERATION, "an operation")                                                                   \
    X(BUILTIN, "a primitive")
#define ALGEFF_FIXED_TOKENS(X)                                                                     \
    X(LANG, "#lang")                                                                               \
    X(LET, "let")                                                                                  \
    X(LETREC, "letrec")                                                                            \
    X(IN, "in")                                                                                    \
    X(TRUE, "true")                                                                                \
    X(FALSE, "false")                                                                              \
    X(LAMBDA, "λ")                                                                                 \
    X(IF, "if")                                                                                    \
    X(THEN, "then")                                                                                \
    X(ELSE, "else")                                                                                \
    X(END, "end")                                                                                  \
    X(LIFT, "lift")                                                                                \
    X(HANDLE, "handle")                                                                            \
    X(WITH, "with")                                                                                \
    X(RETURN, "return")                                                                            \
    X(OPEN, "(")                                                                                   \
    X(CLOSE, ")")                                                                                  \
    X(COMMA, ",")                                                                                  \
    X(BAR, "|")                                                                                    \
    X(EQUALS, "=")                                                                                 \
    X(ARROW, "->")

#define AS_ENUM(name, ...) TOKEN_##name,
typedef enum { ALGEFF_OPEN_TOKENS(AS_ENUM) ALGEFF_FIXED_TOKENS(AS_ENUM) } TokenKind;
#undef AS_ENUM

typedef struct {
    TokenKind kind;
    Span span;
    union {
        int64_t number;
        const Symbol *name; // of a variable or operation
        Builtin builtin;
    };
} Token;

// Returns the tokens, the last being TOKEN_END_OF_FILE, or NULL after reporting an error.
const Token *algeff_lex(FrontendContext *context, const Source *source);

// How a message refers to a token of this kind.
const char *algeff_describe_token(TokenKind kind);
