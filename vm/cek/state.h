// state.h: the state of the cek machine.
//
// It is a control (an instruction, or a value being returned), an environment, and a continuation
// in two levels: the frames inside the innermost handler, and a list of segments, each a handler
// with the frames outside it. All of it is immutable, counted data, so a resumption is just a list
// of segments. Only the environment is written to, after a copy if it is shared.
//
// While the machine is observed, it wraps each constructor without fields with its name. The
// wrapper comes off wherever the value is tested, stored in an object or given to a primitive.
#pragma once

#include "vm/cek/scopes.h"
#include "vm/runtime.h"

// The tags of the machine's own objects, which no constructor has, and their fields.
typedef enum {
    CEK_BIND_FRAME = IR_MAX_TAG + 1, // next, the instruction that awaits a result, its environment
    CEK_CALL_FRAME,                  // next, arguments for the result...
    CEK_SEGMENT,                     // next, handler, frames
    CEK_HANDLER, // label, the handle or lift instruction, the environment of its blocks
    CEK_NAMED,   // a constructor without fields, the address of its name as an integer
    // To primitives, these two are functions.
    CEK_RESUMPTION =
        TAG_INSTANCE,          // segments, outermost first, each with the frames inside its handler
    CEK_CLOSURE = TAG_CLOSURE, // function, the environment of its group, the arguments so far...
} CekTag;

#define CEK_NONE VALUE_UNIT // ends a list, and fills an empty register

typedef struct CekObserver CekObserver;

typedef struct {
    Runtime runtime;
    Scopes scopes;
    const IrInstr *instr; // NULL while `value` is being returned
    Value value, slots, frames, segments;
    int64_t label_count;
    const IrInstr *running; // until it has made way for a frame; for backtraces, like `served`
    Value served;           // the resumption, while a clause of a built-in handler runs
    CekObserver *observer;  // may be NULL
} Cek;

static inline Value cek_peek(Value object, uint32_t index) {
    return as_object(object)->fields[index];
}

static inline Value cek_variable(const Cek *machine, const IrValue *variable) {
    return as_array(machine->slots)->items[slot_of(&machine->scopes, variable)];
}

// NULL unless the value is wrapped with a name.
static inline const char *cek_name_of(Value value) {
    bool is_named = is_object(value) && as_object(value)->tag == CEK_NAMED;
    return is_named ? (const char *)as_int(cek_peek(value, 1)) : NULL;
}

// The instruction of a handler or of a bind frame.
static inline const IrInstr *cek_instr_of(Value object) { return as_address(cek_peek(object, 1)); }
