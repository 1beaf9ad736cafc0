// control.c: the primitives with which passes work on handlers.
#include "vm/control.h"
#include "vm/primitives/primitives.h"

// Only the bytecode engines run this, and their runtime is a machine.
PRIMITIVE(DETACH) {
    return from_object(control_detach((Machine *)runtime, (Fiber *)as_object(args[0])));
}

// Empties the slots of an instance that a clause of it, which is about to run, overwrites unread.
PRIMITIVE(FORGET) {
    Instance *instance = as_address(args[0]);
    const Words *overwritten = &layout_of(instance)->stored->overwritten;
    uint64_t clause = (uint64_t)as_int(args[1]);
    uint32_t slots = clause < overwritten->count ? (uint32_t)overwritten->items[clause] : 0;
    for (Value *slot = instance->slots; slots; slots >>= 1, slot++) {
        if (!(slots & 1)) continue;
        value_drop(&runtime->heap, *slot);
        *slot = VALUE_UNIT;
    }
    return VALUE_UNIT;
}

// The same value, of which the optimiser may learn what is not true of the original everywhere.
PRIMITIVE(COERCE) { return args[0]; }
