#include "frontend/session.h"

#include <string.h>

// Constants outlive their program, and are better left known.
void session_keep(IrBuilder *b, KeptVariables *kept, MatchVariable *variable) {
    if (!ir_is_variable(variable->value)) return;
    ir_primitive(b, PRIM_KEEP, &variable->value);
    vec_push(b->program->lasting, kept, (KeptVariable){variable, variable->value->rep});
}

void session_restore(IrBuilder *b, const KeptVariables *kept) {
    vec_each (earlier, kept) {
        IrValue *value =
            ir_primitive(b, PRIM_KEPT, (IrValue *[]){ir_integer(b->program, earlier_index)});
        value->name = earlier.variable->name;
        value->rep = earlier.rep;
        earlier.variable->value = value;
    }
}

bool session_ends_too_soon(const Diagnostics *diagnostics, const Source *source) {
    if (diagnostics->reported.count == 0) return false;
    const Diagnostic *first = &diagnostics->reported.items[0];
    return strstr(first->text, "is never closed") || strstr(first->text, "the end of the file") ||
           first->span.start >= source->base + source->length;
}
