// script.h: the script being written, and the names of the things in it.
//
// Every generated name has a `$`, and none of the run-time library's does. Asking for a name is
// what puts the thing in the script, so only what the program can reach is written.
#pragma once

#include "passes/js/styles.h"
#include "support/diagnostics.h"

typedef enum { JS_DIRECT, JS_CPS } JsForm;

typedef struct {
    IrBlock *function;
    JsForm form;
} JsFunction;

typedef struct {
    Arena arena;
    IrProgram *program;
    Diagnostics *diagnostics;
    const Styles *styles;
    FILE *out;
    int indent;

    VEC(JsFunction) functions;     // that have been asked for
    VEC(const char *) definitions; // of constants, each after those that it uses
    VEC(const char *) sites;
    struct JsBlockFacts *facts; // by block
    const char **static_names;  // by static object; NULL until it is defined
    bool is_checked[PRIM_COUNT];

    // Of the JavaScript function being written.
    uint32_t local_count;
    IrValues spilled;
    uint32_t *spill_slots; // by variable; counted from 1, or 0
} JsScript;

extern const char js_runtime[];

void js_script_init(JsScript *js, IrProgram *program, Diagnostics *diagnostics, FILE *out);

// Write a line. `js_open` adds an opening brace, and `js_close` writes the closing one.
void js_line(JsScript *js, const char *format, ...) PRINTF_LIKE(2);
void js_open(JsScript *js, const char *format, ...) PRINTF_LIKE(2);
void js_close(JsScript *js);

#define js_text(js, ...) arena_printf(&(js)->arena, __VA_ARGS__)

// Enclose each JavaScript function. `words` bounds its variables; past JS_MOST_LOCALS they are
// kept in an array, since one frame could otherwise fill the engine's stack.
void js_open_function(JsScript *js, const char *name, const char *params, uint32_t words);
void js_close_function(JsScript *js);

// Writes the definition of a variable; `value` is NULL if it is assigned later.
void js_declare(JsScript *js, IrValue *variable, const char *value);

const char *js_value(JsScript *js, IrValue *value);

// Each value after ", ".
const char *js_more_values(JsScript *js, IrValue *const *values, uint32_t count);

// The same as the properties `_first`, and so on.
const char *js_fields(JsScript *js, IrValue *const *values, uint32_t count, uint32_t first);

// The object that a construct or closure instruction builds.
const char *js_object(JsScript *js, const IrInstr *maker);

const char *js_function(JsScript *js, IrBlock *function, JsForm form);

// An object with the function's forms, for a caller that does not know which function it runs.
const char *js_code(JsScript *js, IrBlock *function, uint32_t arity);

// An array of the code of the clauses.
const char *js_layout(JsScript *js, const IrLayout *layout);

// The number of a position, for the library's error messages.
uint32_t js_site(JsScript *js, Span span);

// The library's function for a primitive. Reports at `span` if there is none.
const char *js_primitive(JsScript *js, Primitive primitive, Span span);

static inline bool js_is_number(int64_t integer) {
    return integer > -((int64_t)1 << 53) && integer < (int64_t)1 << 53;
}
