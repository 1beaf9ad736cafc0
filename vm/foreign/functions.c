#include "vm/foreign/functions.h"

#include <dlfcn.h>
#include <stdlib.h>

// The process may replace functions of the C library, as mimalloc does `malloc` and `free`. Every
// library then calls the replacement, so the program must too.
static void *replacement_of(void *address, const char *name) {
    void *libc = dlopen("libc.so.6", RTLD_LAZY | RTLD_NOLOAD);
    return libc && dlsym(libc, name) == address ? dlsym(RTLD_DEFAULT, name) : address;
}

static void *find_symbol(Runtime *runtime, void *library, const char *path, const char *name) {
    void *address = dlsym(library, name);
    if (!address) runtime_fail(runtime, "the C library '%s' has no function `%s`", path, name);
    return replacement_of(address, name);
}

static void link_function(Runtime *runtime, CFunction *f) {
    const CPrototype *p = &f->prototype;
    void *library = dlopen(p->library, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        runtime_fail(runtime, "cannot load the C library '%s' for `%s`: %s", p->library,
                     p->function, dlerror());
    f->address = find_symbol(runtime, library, p->library, p->function);
    for (uint32_t i = 0; i < p->slot_count; i++)
        if (p->slots[i].release)
            f->releases[i] =
                (CRelease *)find_symbol(runtime, library, p->library, p->slots[i].release);
}

static ffi_type *ffi_type_of(const CSlot *slot) {
    CType type = slot->type;
    if (slot->role == C_ABSENT) return &ffi_type_void;
    if (type.stars || slot->is_by_reference || c_is_array(slot->role)) return &ffi_type_pointer;
    if (type.base == C_REAL) return type.size == sizeof(float) ? &ffi_type_float : &ffi_type_double;
    bool is_signed = type.base == C_SIGNED;
    switch (type.size) {
    case 1: return is_signed ? &ffi_type_sint8 : &ffi_type_uint8;
    case 2: return is_signed ? &ffi_type_sint16 : &ffi_type_uint16;
    case 4: return is_signed ? &ffi_type_sint32 : &ffi_type_uint32;
    default: return is_signed ? &ffi_type_sint64 : &ffi_type_uint64;
    }
}

static ffi_status prepare_interface(CFunction *f) {
    const CPrototype *p = &f->prototype;
    for (uint32_t i = 0; i < p->slot_count; i++) f->types[i] = ffi_type_of(&p->slots[i]);
    ffi_type *result = f->types[C_RESULT], **parameters = f->types + 1;
    if (!p->first_variadic)
        return ffi_prep_cif(&f->interface, FFI_DEFAULT_ABI, p->slot_count - 1, result, parameters);
    return ffi_prep_cif_var(&f->interface, FFI_DEFAULT_ABI, p->first_variadic - 1,
                            p->slot_count - 1, result, parameters);
}

static bool read_descriptor(Arena *arena, CFunction *f) {
    const char *blank = strchr(f->descriptor, ' ');
    return blank && blank > f->descriptor && !c_parse_prototype(arena, blank, &f->prototype) &&
           blank == f->descriptor + f->prototype.slot_count;
}

static CFunction *prepare(Runtime *runtime, const String *descriptor) {
    Arena *table_arena = &runtime->foreign->arena;
    CFunction *f = arena_new(table_arena, CFunction);
    f->descriptor = arena_printf(table_arena, "%.*s", (int)descriptor->length, descriptor->bytes);
    f->descriptor_length = strlen(f->descriptor);
    if (!read_descriptor(table_arena, f) || prepare_interface(f) != FFI_OK)
        runtime_fail(runtime, "cannot prepare the C call \"%s\"", f->descriptor);
    link_function(runtime, f);
    HASH_ADD_KEYPTR(hh, runtime->foreign->functions, f->descriptor, f->descriptor_length, f);
    return f;
}

static void finish(Runtime *runtime) {
    c_pointers_finish(runtime, &runtime->foreign->pointers);
    arena_free(&runtime->foreign->arena);
    free(runtime->foreign);
    runtime->foreign = NULL;
}

static bool describes(const String *descriptor, const CFunction *f) {
    return f && f->descriptor_length == descriptor->length &&
           memcmp(f->descriptor, descriptor->bytes, descriptor->length) == 0;
}

CFunction *c_function_find(Runtime *runtime, const String *descriptor) {
    if (UNLIKELY(!runtime->foreign)) {
        runtime->foreign = checked_memory(calloc(1, sizeof(Foreign)));
        runtime->finish_foreign = finish;
    }
    CFunction **recent = &runtime->foreign->recent[(uintptr_t)descriptor % RECENT_FUNCTIONS];
    if (LIKELY(describes(descriptor, *recent))) return *recent;
    HASH_FIND(hh, runtime->foreign->functions, descriptor->bytes, descriptor->length, *recent);
    if (!*recent) *recent = prepare(runtime, descriptor);
    return *recent;
}
