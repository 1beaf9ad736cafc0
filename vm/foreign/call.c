// call.c: one call of a C function. A value that the other side cannot hold stops the program.
#include <inttypes.h>
#include <math.h>

#include "support/c_locale.h"
#include "support/os/signal_stack.h"
#include "support/vec.h"
#include "vm/foreign/functions.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/values.h"

// A value as C holds it.
typedef union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint64_t u64;
    ffi_arg widened; // how libffi returns an integer
    float single;
    double real;
    void *pointer;
} Cell;

// The arrays are by slot, and only what a slot's role needs is set.
typedef struct {
    Runtime *runtime;
    CFunction *function;
    const CSlot *slots;
    uint32_t slot_count;
    Cell cells[C_MAX_SLOTS];
    String *buffers[C_MAX_SLOTS]; // of C_BYTES_OUT
    uint64_t known_lengths;       // a bit for each C_LENGTH that has been set
    Value held[C_MAX_SLOTS];      // the pointers and strings whose memory C is given; owned
    uint32_t held_count;
} Call;

PRINTF_LIKE(3)
static _Noreturn void fail(const Call *call, uint32_t slot, const char *format, ...) {
    Arena *arena = &call->runtime->foreign->arena;
    va_list arguments;
    va_start(arguments, format);
    const char *fault = arena_vprintf(arena, format, arguments);
    va_end(arguments);
    runtime_fail(call->runtime, "%s of `%s` %s", c_slot_text(arena, slot),
                 call->function->prototype.function, fault);
}

static CShape shape_of(const Call *call, uint32_t slot) {
    return (CShape)call->function->descriptor[slot];
}

static bool is_optional(CShape shape) {
    return shape == SHAPE_OPTIONAL_STRING || shape == SHAPE_OPTIONAL_POINTER;
}

static bool is_pointer(CShape shape) {
    return shape == SHAPE_POINTER || shape == SHAPE_OPTIONAL_POINTER;
}

// Integers

static void store_bits(Cell *cell, uint32_t size, uint64_t bits) {
    switch (size) {
    case 1: cell->u8 = (uint8_t)bits; break;
    case 2: cell->u16 = (uint16_t)bits; break;
    case 4: cell->u32 = (uint32_t)bits; break;
    default: cell->u64 = bits;
    }
}

static uint64_t load_bits(const Cell *cell, CType type) {
    bool is_signed = type.base == C_SIGNED;
    switch (type.size) {
    case 1: return is_signed ? (uint64_t)(int8_t)cell->u8 : cell->u8;
    case 2: return is_signed ? (uint64_t)(int16_t)cell->u16 : cell->u16;
    case 4: return is_signed ? (uint64_t)(int32_t)cell->u32 : cell->u32;
    default: return cell->u64;
    }
}

static void put_integer(Call *call, uint32_t slot, int64_t integer) {
    CType type = call->slots[slot].type;
    if (!c_integer_fits(type, integer))
        fail(call, slot, "is %" PRId64 ", which does not fit in `%s`", integer, type.name);
    store_bits(&call->cells[slot], type.size, (uint64_t)integer);
}

static int64_t get_integer(const Call *call, uint32_t slot) {
    CType type = call->slots[slot].type;
    uint64_t bits = load_bits(&call->cells[slot], type);
    int64_t integer = (int64_t)bits;
    bool is_negative = type.base == C_SIGNED && integer < 0;
    if (as_int(from_int(integer)) != integer || is_negative != (integer < 0))
        fail(call, slot, "is %s%" PRIu64 ", which does not fit in the 63 bits of `Int`",
             is_negative ? "-" : "", is_negative ? -bits : bits);
    return integer;
}

// Arguments

static void put_float(Call *call, uint32_t slot, double real) {
    Cell *cell = &call->cells[slot];
    if (call->slots[slot].type.size == sizeof(double)) {
        cell->real = real;
        return;
    }
    cell->single = (float)real;
    if (!isinf(cell->single) || isinf(real)) return;
    char text[sizeof "-1.23456e+308"];
    c_snprintf(text, sizeof text, "%g", real);
    fail(call, slot, "is %s, which does not fit in `float`", text);
}

// Room for `length` bytes with a NUL after them.
static String *put_buffer(Call *call, uint32_t slot, size_t length) {
    String *buffer = string_new(&call->runtime->heap, length, length + 1);
    buffer->bytes[length] = 0;
    call->held[call->held_count++] = from_object(buffer);
    call->cells[slot].pointer = buffer->bytes;
    return buffer;
}

static void put_string(Call *call, uint32_t slot, const String *string) {
    if (memchr(string->bytes, 0, string->length))
        fail(call, slot, "holds a NUL byte, which a C string cannot");
    memcpy(put_buffer(call, slot, string->length)->bytes, string->bytes, string->length);
}

// Giving a pointer to the function that would release it closes it, so that this happens once.
static void put_pointer(Call *call, uint32_t slot, CPointer *pointer) {
    if (pointer->is_closed) fail(call, slot, "is a pointer that has been freed");
    call->cells[slot].pointer = pointer->address;
    if ((void *)pointer->release == call->function->address)
        c_pointer_close(call->runtime, pointer);
    else
        call->held[call->held_count++] = value_dup(from_object(pointer));
}

static void put_value(Call *call, uint32_t slot, Value value) {
    CShape shape = shape_of(call, slot);
    if (is_optional(shape)) {
        if (value == VALUE_NONE) return;
        value = as_object(value)->fields[0];
    }
    if (shape == SHAPE_INT || shape == SHAPE_BOOL)
        put_integer(call, slot, as_int(value));
    else if (shape == SHAPE_FLOAT)
        put_float(call, slot, as_float(value));
    else if (is_pointer(shape))
        put_pointer(call, slot, (CPointer *)as_object(value));
    else
        put_string(call, slot, as_string(value));
}

static int64_t array_length(const Call *call, uint32_t slot) {
    const CSlot *array = &call->slots[slot];
    return array->length_slot ? get_integer(call, array->length_slot) : array->constant;
}

static void put_bytes(Call *call, uint32_t slot, Value bytes) {
    uint32_t length_slot = call->slots[slot].length_slot;
    int64_t length = (int64_t)as_string(bytes)->length;
    if (length_slot && !(call->known_lengths >> length_slot & 1))
        put_integer(call, length_slot, length);
    call->known_lengths |= (uint64_t)1 << length_slot;
    if (length != array_length(call, slot))
        fail(call, slot, "must have %" PRId64 " bytes, not %" PRId64, array_length(call, slot),
             length);
    call->held[call->held_count++] = value_dup(bytes);
    call->cells[slot].pointer = as_string(bytes)->bytes;
}

static void put_room(Call *call, uint32_t slot) {
    int64_t length = array_length(call, slot);
    if (length < 0) fail(call, slot, "cannot have %" PRId64 " bytes", length);
    call->buffers[slot] = put_buffer(call, slot, (size_t)length);
    memset(call->buffers[slot]->bytes, 0, (size_t)length);
}

static void put_constant(Call *call, uint32_t slot) {
    const CSlot *fixed = &call->slots[slot];
    store_bits(&call->cells[slot], fixed->type.stars ? sizeof(void *) : fixed->type.size,
               (uint64_t)fixed->constant);
}

static void put_arguments(Call *call, const Value *arguments) {
    for (uint32_t i = 0; i < call->slot_count; i++) call->cells[i].u64 = 0;
    for (uint32_t i = 1; i < call->slot_count; i++) {
        CRole role = call->slots[i].role;
        if (role == C_IN) put_value(call, i, *arguments++);
        if (role == C_BYTES_IN) put_bytes(call, i, *arguments++);
        if (role == C_FIXED) put_constant(call, i);
    }
    for (uint32_t i = 1; i < call->slot_count; i++)
        if (call->slots[i].role == C_BYTES_OUT) put_room(call, i);
}

// Results

static Value get_pointer_or_string(const Call *call, uint32_t slot) {
    Runtime *runtime = call->runtime;
    CShape shape = shape_of(call, slot);
    CRelease *release = call->function->releases[slot];
    void *address = call->cells[slot].pointer;
    if (!address && is_optional(shape)) return VALUE_NONE;
    if (!address) fail(call, slot, "is NULL, and its type is not an `Option`");
    Value value;
    if (is_pointer(shape)) {
        value = c_pointer_new(runtime, &runtime->foreign->pointers, address, release, call->held,
                              call->held_count);
    } else {
        value = string_from(&runtime->heap, address, strlen(address));
    }
    return is_optional(shape) ? value_some(runtime, value) : value;
}

static Value get_bytes(const Call *call, uint32_t slot) {
    const String *buffer = call->buffers[slot];
    int64_t length = array_length(call, slot);
    if ((uint64_t)length > buffer->length)
        fail(call, slot, "has room for %" PRIu64 " bytes, but its length was set to %" PRId64,
             buffer->length, length);
    // A pointer that keeps the buffer lets C write to it later, so the program gets a copy.
    return string_from(&call->runtime->heap, buffer->bytes, (size_t)length);
}

static Value get_value(const Call *call, uint32_t slot) {
    const Cell *cell = &call->cells[slot];
    CType type = call->slots[slot].type;
    if (call->slots[slot].role == C_BYTES_OUT) return get_bytes(call, slot);
    switch (shape_of(call, slot)) {
    case SHAPE_INT: return from_int(get_integer(call, slot));
    case SHAPE_BOOL: return from_int(load_bits(cell, type) != 0);
    case SHAPE_FLOAT: // boxed, since older bytecode takes that for granted
        return float_new(&call->runtime->heap,
                         type.size == sizeof(double) ? cell->real : cell->single);
    default: return get_pointer_or_string(call, slot);
    }
}

static bool gives_pointer(const Call *call, uint32_t slot) {
    return call->slots[slot].role == C_OUT && is_pointer(shape_of(call, slot)) &&
           call->cells[slot].pointer;
}

// Pointers go first, so that they are released even if another result stops the program.
static Value get_results(const Call *call) {
    Value pointers[C_MAX_SLOTS], all = VALUE_UNIT;
    for (uint32_t i = 0; i < call->slot_count; i++)
        pointers[i] = gives_pointer(call, i) ? get_value(call, i) : VALUE_NONE;
    for (uint32_t i = 0, count = 0; i < call->slot_count; i++) {
        if (!c_is_result(call->slots[i].role)) continue;
        Value value = pointers[i] != VALUE_NONE ? pointers[i] : get_value(call, i);
        all = count++ ? value_construct(call->runtime, TAG_PAIR, (Value[]){all, value}, 2) : value;
    }
    return all;
}

// Only now that all are copied, since one result may point into another.
static void release_strings(const Call *call) {
    for (uint32_t i = 0; i < call->slot_count; i++)
        if (call->function->releases[i] && !is_pointer(shape_of(call, i)) && call->cells[i].pointer)
            call->function->releases[i](call->cells[i].pointer);
}

// The call

static void invoke(Call *call) {
    void *references[C_MAX_SLOTS], *parameters[C_MAX_SLOTS];
    for (uint32_t i = 1; i < call->slot_count; i++) {
        references[i] = &call->cells[i];
        parameters[i] = call->slots[i].is_by_reference ? &references[i] : references[i];
    }
    Cell *result = &call->cells[C_RESULT];
    CType type = call->slots[C_RESULT].type;
    ffi_call(&call->function->interface, FFI_FN(call->function->address), result, parameters + 1);
    if (c_is_integer(type) && type.size < sizeof(ffi_arg))
        store_bits(result, type.size, result->widened);
    // Loading the library, or setting it up, may have installed a signal handler. Looking for
    // one after every call would cost far more than the call.
    if (UNLIKELY(!call->function->has_been_called)) signal_stack_adopt_handlers();
    call->function->has_been_called = true;
}

// Takes a descriptor (support/prototype.h) and an object whose fields are the arguments.
PRIMITIVE(CALL_C) {
    Call call; // not zeroed, because it is large and little of it is used
    call.runtime = runtime;
    call.function = c_function_find(runtime, as_string(args[0]));
    call.slots = call.function->prototype.slots;
    call.slot_count = call.function->prototype.slot_count;
    call.known_lengths = call.held_count = 0;
    primitive_FLUSH(runtime, NULL); // since C may write to the descriptor underneath
    put_arguments(&call, as_object(args[1])->fields);
    invoke(&call);
    Value results = get_results(&call);
    release_strings(&call);
    ARRAY_EACH (value, call.held, call.held_count) value_drop(&runtime->heap, value);
    fflush_unlocked(stdout); // a failure is left for `runtime_finish` to find
    return results;
}
