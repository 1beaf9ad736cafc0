// kept.h: what one command of a session leaves to the later ones.
#pragma once

#include "frontend/helium/core/core.h"
#include "frontend/session.h"

typedef struct {
    const CoreRecursive *functions;
    uint32_t count;
} CoreGroup;

// What the earlier commands of a session have defined. It starts zeroed.
typedef struct {
    KeptVariables kept;
    VEC(CoreGroup) groups; // in order of definition
    bool has_handler;      // which later commands run under
} LoweredSoFar;

// Keeps what `binder`, which has been lowered, binds. It is a CORE_FUNCTION, CORE_HANDLE,
// CORE_LET or CORE_LET_REC, or a CORE_MATCH with one row.
void he_keep_binder(IrBuilder *b, Arena *arena, LoweredSoFar *so_far, const Core *binder);
