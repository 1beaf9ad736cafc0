// expand.h: spells out the runtime's fast paths, once for every processor.
#pragma once

#include "vm/native/backend.h"

// Replaces each abstract instruction of an analysed function with its fast path, and a cold path
// to the runtime.
void expand(Backend *backend, LirFunction *f);

// The code of a stub, analysed, with nothing left to expand.
LirFunction *write_stub(Backend *backend, Arena *arena, const Stub *stub);
