// pointers.h: C pointers as counted objects.
//
// A pointer keeps alive what the call that made it was given, so it is released before any pointer
// that it may depend on. Its `release` runs once: when its last reference goes, when it or a
// pointer that it keeps is closed, or when the program stops.
#pragma once

#include "vm/runtime.h"

typedef void CRelease(void *address);

typedef struct CPointer CPointer;

// The pointers that are not closed. A zeroed list is empty; it must not move once it is used.
typedef struct {
    CPointer *newest;
} CPointerList;

struct CPointer {
    Resource resource;
    void *address;
    CRelease *release; // NULL if the memory is C's own
    CPointerList *list;
    CPointer *older, *newer;
    uint32_t dependant_count; // the pointers that keep this one
    uint16_t kept_count;
    bool is_closed;
    Value kept[];
};

// Borrows `kept`, which holds pointers and strings.
Value c_pointer_new(Runtime *runtime, CPointerList *list, void *address, CRelease *release,
                    const Value *kept, uint32_t kept_count);

// For a caller that is about to call `pointer->release` itself. Releases the pointers that depend
// on it, and marks them and it as closed.
void c_pointer_close(Runtime *runtime, CPointer *pointer);

// Releases those that are left, newest first.
void c_pointers_finish(Runtime *runtime, CPointerList *list);
