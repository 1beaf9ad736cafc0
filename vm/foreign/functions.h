// functions.h: C functions, found and prepared for libffi when they are first called.
#pragma once

#include <ffi.h>

#include "support/prototype.h"
#include "support/table.h"
#include "vm/foreign/pointers.h"

typedef struct {
    const char *descriptor; // starts with the CShape of each slot
    size_t descriptor_length;
    CPrototype prototype;
    void *address;
    CRelease *releases[C_MAX_SLOTS];
    ffi_type *types[C_MAX_SLOTS];
    ffi_cif interface;
    bool has_been_called;
    UT_hash_handle hh; // by descriptor
} CFunction;

enum { RECENT_FUNCTIONS = 61 };

// What a run knows of C. The first call makes it, and `runtime_finish` frees it. Libraries stay
// loaded, since they may have left threads or exit handlers behind.
typedef struct Foreign {
    Arena arena;
    CFunction *functions;
    CFunction *recent[RECENT_FUNCTIONS]; // guesses by a descriptor's address, to spare hashing it
    CPointerList pointers;
} Foreign;

// Stops the program if the library or a function that the descriptor names is missing.
CFunction *c_function_find(Runtime *runtime, const String *descriptor);
