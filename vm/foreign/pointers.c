#include "vm/foreign/pointers.h"

#include "support/vec.h"

static CPointer *as_pointer(Value kept) {
    return as_object(kept)->tag == TAG_RESOURCE ? (CPointer *)as_object(kept) : NULL;
}

static void unlink_pointer(CPointer *pointer) {
    if (pointer->older) pointer->older->newer = pointer->newer;
    *(pointer->newer ? &pointer->newer->older : &pointer->list->newest) = pointer->older;
    pointer->is_closed = true;
}

// This may run inside a finaliser, so a failure to write is left for `runtime_finish` to find.
static void release_pointer(Runtime *runtime, CPointer *pointer) {
    unlink_pointer(pointer);
    if (!pointer->release) return;
    fflush(runtime->options.output);
    pointer->release(pointer->address);
    fflush(stdout);
}

static void finalise(Runtime *runtime, Resource *resource) {
    CPointer *pointer = (CPointer *)resource;
    if (!pointer->is_closed) release_pointer(runtime, pointer);
    ARRAY_EACH (kept, pointer->kept, pointer->kept_count) {
        if (as_pointer(kept)) as_pointer(kept)->dependant_count--;
        value_drop(&runtime->heap, kept);
    }
}

// A pointer with nothing to release is only a link to what it keeps. Passing over it spares a walk
// along a C list from keeping every step.
static void keep(CPointer *pointer, Value value) {
    const CPointer *link = as_pointer(value);
    if (link && !link->release && link->kept_count <= 1) {
        if (link->kept_count == 0) return;
        value = link->kept[0];
    }
    if (as_pointer(value)) as_pointer(value)->dependant_count++;
    pointer->kept[pointer->kept_count++] = value_dup(value);
}

Value c_pointer_new(Runtime *runtime, CPointerList *list, void *address, CRelease *release,
                    const Value *kept, uint32_t kept_count) {
    CPointer *pointer =
        resource_new(runtime, sizeof(CPointer) + kept_count * sizeof(Value), finalise);
    pointer->address = address;
    pointer->release = release;
    pointer->list = list;
    pointer->older = list->newest;
    if (list->newest) list->newest->newer = pointer;
    list->newest = pointer;
    ARRAY_EACH (value, kept, kept_count) keep(pointer, value);
    return from_object(pointer);
}

static bool keeps_closed(const CPointer *pointer) {
    ARRAY_EACH (kept, pointer->kept, pointer->kept_count)
        if (as_pointer(kept) && as_pointer(kept)->is_closed) return true;
    return false;
}

// A pointer is newer than those it keeps, so one sweep finds all the dependants.
static void release_dependants(Runtime *runtime, const CPointer *closed) {
    for (CPointer *p = closed->newer; p; p = p->newer) p->is_closed = keeps_closed(p);
    for (CPointer *p = closed->list->newest; p != closed; p = p->older)
        if (p->is_closed) release_pointer(runtime, p);
}

void c_pointer_close(Runtime *runtime, CPointer *pointer) {
    pointer->is_closed = true;
    if (pointer->dependant_count > 0) release_dependants(runtime, pointer);
    unlink_pointer(pointer);
}

void c_pointers_finish(Runtime *runtime, CPointerList *list) {
    while (list->newest) release_pointer(runtime, list->newest);
}
