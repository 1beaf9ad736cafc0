#include "frontend/helium/core/kept.h"

static void keep_pattern(IrBuilder *b, KeptVariables *kept, const MatchPattern *pattern) {
    if (pattern->variable) session_keep(b, kept, pattern->variable);
    if (pattern->kind != MATCH_CONSTRUCTOR) return;
    ARRAY_EACH (field, pattern->fields, pattern->constructor->arity) keep_pattern(b, kept, field);
}

void he_keep_binder(IrBuilder *b, Arena *arena, LoweredSoFar *so_far, const Core *binder) {
    KeptVariables *kept = &so_far->kept;
    // The only function around the end of a command is the body that a handler value is given.
    so_far->has_handler |= binder->kind == CORE_FUNCTION || binder->kind == CORE_HANDLE;
    switch (binder->kind) {
    case CORE_FUNCTION: keep_pattern(b, kept, binder->function.parameter); break;
    case CORE_HANDLE: session_keep(b, kept, &binder->handle->instance->run_time); break;
    case CORE_MATCH: keep_pattern(b, kept, binder->match.clauses->table.cells[0]); break;
    case CORE_LET_REC:
        vec_push(arena, &so_far->groups, (CoreGroup){binder->let_rec.group, binder->let_rec.count});
        break;
    default:
        if (binder->let.value->kind == CORE_FUNCTION)
            vec_push(arena, &so_far->groups, (CoreGroup){binder->let.variable->function, 1});
        else if (!binder->let.variable->known)
            session_keep(b, kept, &binder->let.variable->run_time);
    }
}
