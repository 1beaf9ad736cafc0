// session.c: how one module of an open machine leaves values for later ones. They are numbered from
// 0 as they are kept. Only the bytecode engines run sessions, and their runtime is a machine.
#include "vm/machine.h"
#include "vm/primitives/primitives.h"

PRIMITIVE(KEEP) {
    Machine *m = (Machine *)runtime;
    vec_push(&m->arena, &m->kept, args[0]);
    return VALUE_UNIT;
}

PRIMITIVE(KEPT) { return value_dup(((Machine *)runtime)->kept.items[as_int(args[0])]); }

// Ends the program with this result, but leaves its handlers installed for the next.
PRIMITIVE(PARK) {
    Machine *m = (Machine *)runtime;
    if (map_at(m, m->fiber->sp)->module != m->module)
        runtime_fail(runtime,
                     "a top-level handler did not resume the command, but this earlier one");
    m->parked_result = args[0];
    runtime_exit(runtime, STATUS_OK);
}
