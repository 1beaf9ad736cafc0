// session.h: what a front end offers so that it can be given a program one command at a time.
//
// Each command becomes an open program of its own, and one machine runs them all. A command leaves
// its data to later ones with PRIM_KEEP. Its functions are lowered again wherever they are needed,
// so that they can be inlined and specialised just as in a file.
//
// Nothing here can be undone. After a failure, or `type_of`, the session must not be used again.
#pragma once

#include "frontend/frontend.h"
#include "frontend/pattern.h"
#include "ir/builder.h"

typedef void Session;     // a front end's own state
typedef void SessionType; // one of its types

// One line of a command's answer.
typedef struct {
    const char *heading; // "val x : Int"
    SessionType *type;   // of the value that follows it; NULL if the heading is all
} SessionReport;

// The command's program gives a chain of pairs: (a value or 0, the rest) for each report. It
// returns that, or gives it to PRIM_PARK to leave its handlers installed.
typedef struct {
    VEC(SessionReport) reports;
    bool quits;
} SessionAnswer;

typedef enum {
    VIEW_OPAQUE, // `name` is all that can be said of it
    VIEW_INTEGER,
    VIEW_FLOAT,
    VIEW_CHARACTER,
    VIEW_STRING,
    VIEW_ARRAY, // one part, for all items
    // The rest have a part for each field.
    VIEW_NIL,
    VIEW_CONS,
    VIEW_TUPLE,
    VIEW_RECORD,
    VIEW_CONSTRUCTOR,        // `name a b`
    VIEW_TUPLED_CONSTRUCTOR, // `name (a, b)`
} ViewKind;

// What a type says about the outermost layer of a value.
typedef struct {
    ViewKind kind;
    const char *name;
    VEC(SessionType *) parts;
    const Symbol *const *labels; // of a record
} ValueView;

typedef VEC(const Symbol *) SessionNames;

// Functions that return false or NULL have reported errors to the context.
typedef struct {
    const char *name;
    const char *item_separator; // in a list

    // The context must outlive the session, whose first command should be empty.
    Session *(*open)(FrontendContext *context);

    // The length of `text` up to the end of its first `;;`, if a token follows that; or else 0.
    size_t (*first_command_length)(const char *text);

    // Whether all that is wrong with the text is that it ends too soon. Spoils the context.
    bool (*is_incomplete)(FrontendContext *scratch, const Source *source);

    // Checks a command, or a file of them, and fills the empty `main` of `program`.
    bool (*compile)(Session *session, const Source *source, IrProgram *program,
                    SessionAnswer *answer);

    // The heading of an expression's report.
    const char *(*type_of)(Session *session, const Source *source);

    // `tag` tells the constructor, if the type has any. What is opaque is so whatever the tag.
    ValueView (*view)(Session *session, SessionType *type, uint32_t tag);

    // The names that may follow `qualifier`, which is empty or like "A.B.". They may repeat.
    SessionNames (*names)(Session *session, const char *qualifier);
} SessionLanguage;

// A variable whose value outlives its command.
typedef struct {
    MatchVariable *variable;
    IrRep rep;
} KeptVariable;

typedef VEC(KeptVariable) KeptVariables; // by their number in the machine

// Emits code that keeps the variable's value for later commands.
void session_keep(IrBuilder *b, KeptVariables *kept, MatchVariable *variable);

// Gives every kept variable its value in a new program. The loads that go unused cost nothing.
void session_restore(IrBuilder *b, const KeptVariables *kept);

// For `is_incomplete`: whether the first error lies at the end, or in an unclosed token.
bool session_ends_too_soon(const Diagnostics *diagnostics, const Source *source);
