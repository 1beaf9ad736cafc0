// observer.h: watching the cek machine. An observer borrows what it is shown, and changes nothing.
#pragma once

#include "vm/cek/state.h"

// Each is reported once the machine's frames and segments show it.
typedef enum {
    CEK_BUILT,     // `values`: the object that the current instruction has constructed
    CEK_INSTALLED, // `handler`, which may be a lift
    CEK_PERFORMED, // `values`: the arguments; the handler is yet to be found
    CEK_CAPTURED,  // `resumption`, up to `handler`, whose block number `clause` runs next
    CEK_RESUMED,   // `resumption` with `values`
    CEK_RETURNED,  // `values`, from the body of `handler`
    CEK_STOPPED,   // the runtime says why
} CekEventKind;

typedef struct {
    CekEventKind kind;
    Value handler, resumption;
    const Value *values;
    uint32_t value_count, clause;
} CekEvent;

struct CekObserver {
    // Called before each transition. Returning false ends the run as if the program had finished.
    bool (*on_step)(CekObserver *observer, const Cek *machine);
    void (*on_event)(CekObserver *observer, const Cek *machine, const CekEvent *event);
    // The constructor that the integer from the current primitive or field stands for, or NULL.
    const char *(*name_result)(CekObserver *observer, const Cek *machine, Value result);
};
