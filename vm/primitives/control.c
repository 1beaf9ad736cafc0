// control.c: the primitives that passes use to express shallow handlers.
#include "vm/control.h"
#include "vm/primitives/primitives.h"

// Only the bytecode engines run this, and their runtime is a machine.
PRIMITIVE(DETACH) {
    return from_object(control_detach((Machine *)runtime, (Fiber *)as_object(args[0])));
}

// The same value, of which the optimiser may learn what is not true of the original everywhere.
PRIMITIVE(COERCE) { return args[0]; }
