// objects.c: allocation, fields and counting, inline, with their slow paths out of line.
#include "vm/native/x64/runtime_calls.h"
#include "vm/native/x64/steps.h"

static Arg field(Reg object, int64_t index) {
    return mem(object, (int64_t)sizeof(Object) + 8 * index);
}
static Arg count_of(Reg object) { return sized(4, mem(object, offsetof(Object, count))); }

static Arg slot(Reg instance, int64_t index) { // its address is tagged
    return mem(instance, (int64_t)offsetof(Instance, slots) - 1 + 8 * index);
}

static Arg free_list(uint32_t size) {
    return mem(R15, (int64_t)(offsetof(Machine, runtime.heap.free) + object_bytes(size)));
}

static void write_header(Translator *t, Reg object, uint32_t tag, uint32_t size) {
    Object header = {.count = 1, .tag = (uint16_t)tag, .size = (uint16_t)size};
    int64_t bits;
    memcpy(&bits, &header, sizeof bits);
    load_integer(t->a, RAX, bits);
    ASM(t->a, MOV, mem(object, 0), reg(RAX));
}

static void allocate_slowly(Translator *t, uint32_t size) {
    load_integer(t->a, RCX, (int64_t)object_bytes(size));
    call_runtime(t, heap_alloc_slowly, allocation_site(t->function, t->step->at));
    move(t->a, RDX, RAX);
}

// Leaves the new object in rdx.
static void allocate(Translator *t, uint32_t tag, uint32_t size) {
    Assembler *a = t->a;
    count_statistic(t, MACHINE(runtime.heap.allocations), imm(1));
    if (object_bytes(size) > HEAP_LARGEST_CELL) {
        allocate_slowly(t, size);
    } else {
        Label *done = label_new(a), *refill = begin_cold(a);
        allocate_slowly(t, size);
        branch(a, ALWAYS, done);
        end_cold(a);
        ASM(a, MOV, reg(RDX), free_list(size));
        ASM(a, TEST, reg(RDX), reg(RDX));
        branch(a, IF_EQUAL, refill);
        ASM(a, MOV, reg(RAX), mem(RDX, 0));
        ASM(a, MOV, free_list(size), reg(RAX));
        place_label(a, done);
    }
    write_header(t, RDX, tag, size);
}

static void free_large_cell(Heap *heap, Object *cell) { cell_free(heap, cell); }

static void free_cell(Translator *t, Reg cell, uint32_t size) {
    if (object_bytes(size) > HEAP_LARGEST_CELL) {
        move(t->a, RCX, cell);
        call_runtime(t, free_large_cell, -1);
        return;
    }
    ASM(t->a, MOV, reg(RAX), free_list(size));
    ASM(t->a, MOV, mem(cell, 0), reg(RAX));
    ASM(t->a, MOV, free_list(size), reg(cell));
}

// Builds an object from the list in operand 1. If fields are `reserved`, `first` goes in the first.
static void build(Translator *t, uint32_t tag, uint32_t reserved, Value first) {
    const Operand *fields = list(t, 1);
    allocate(t, tag, reserved + fields->count);
    if (reserved) {
        load_integer(t->a, RAX, (int64_t)first);
        ASM(t->a, MOV, field(RDX, 0), reg(RAX));
    }
    ARRAY_EACH (number, fields->items, fields->count)
        store(t, field(RDX, reserved + number_index), number);
    if (tag == TAG_INSTANCE)
        ASM(t->a, LEA, reg(define(t, word(t, 2))), mem(RDX, 1));
    else
        move(t->a, define(t, word(t, 2)), RDX);
}

static void rebuild(Translator *t) {
    const Operand *fields = list(t, 2);
    Reg cell = use(t, word(t, 0));
    if (t->m->runtime.options.wants_statistics) ASM(t->a, MOV, reg32(RAX), count_of(cell));
    count_statistic(t, MACHINE(runtime.reuses), reg(RAX));
    write_header(t, cell, (uint32_t)word(t, 1), fields->count);
    ARRAY_EACH (number, fields->items, fields->count)
        if (number != NO_REGISTER) store(t, field(cell, number_index), number);
    define_copy(t, word(t, 3), word(t, 0));
}

static void skip_immediate(Translator *t, Reg value, bool is_object, Label *done) {
    if (is_object) return;
    test_tag_bit(t->a, value);
    branch(t->a, IF_NOT_EQUAL, done);
}

static void retain(Translator *t, Reg value, bool is_object) {
    Assembler *a = t->a;
    Label *done = label_new(a);
    skip_immediate(t, value, is_object, done);
    Label *stick = begin_cold(a);
    ASM(a, MOV, count_of(value), imm(COUNT_STUCK));
    branch(a, ALWAYS, done);
    end_cold(a);
    ASM(a, ADD, count_of(value), imm(1));
    branch(a, IF_EQUAL, stick);
    place_label(a, done);
}

static void drop(Translator *t, Reg value, bool is_object) {
    Assembler *a = t->a;
    Label *done = label_new(a);
    skip_immediate(t, value, is_object, done);
    Label *last_or_stuck = begin_cold(a);
    branch(a, IF_LESS, done);
    move(a, RCX, value);
    call_release(t);
    branch(a, ALWAYS, done);
    end_cold(a);
    ASM(a, CMP, count_of(value), imm(1));
    branch(a, IF_NOT_GREATER, last_or_stuck);
    ASM(a, SUB, count_of(value), imm(1));
    place_label(a, done);
}

// A constant is an immediate, or static.
static void count(Translator *t, void (*change)(Translator *, Reg, bool), bool is_object) {
    if (!t->now.of[word(t, 0)].is_constant) change(t, use(t, word(t, 0)), is_object);
}

static void copy_cell(Translator *t, Reg object, uint32_t size) {
    allocate(t, 0, size);
    ASM(t->a, MOV, count_of(RDX), imm(0));
    for (uint32_t i = 0; i < size; i++) {
        ASM(t->a, MOV, reg(RAX), field(object, i));
        ASM(t->a, MOV, field(RDX, i), reg(RAX));
    }
}

// The flags hold the comparison of the object's count with one.
static void unpack_shared(Translator *t, Reg object, const Operand *fates) {
    Label *stuck = label_new(t->a);
    branch(t->a, IF_LESS, stuck);
    ASM(t->a, SUB, count_of(object), imm(1));
    place_label(t->a, stuck);
    ARRAY_EACH (fate, fates->items, fates->count) {
        if (fate != FIELD_TAKEN && fate != FIELD_TAKEN_PTR) continue;
        ASM(t->a, MOV, reg(RCX), field(object, fate_index));
        retain(t, RCX, fate == FIELD_TAKEN_PTR);
    }
}

static void unpack(Translator *t, bool keeps_cell) {
    const Operand *fates = list(t, 1);
    Assembler *a = t->a;
    Reg object = use(t, word(t, 0));
    Label *done = label_new(a), *shared = begin_cold(a);
    unpack_shared(t, object, fates);
    if (keeps_cell) {
        copy_cell(t, object, fates->count);
        move(a, object, RDX);
    }
    branch(a, ALWAYS, done);
    end_cold(a);

    ASM(a, CMP, count_of(object), imm(1));
    branch(a, IF_NOT_EQUAL, shared);
    ARRAY_EACH (fate, fates->items, fates->count) {
        if (fate != FIELD_DROPPED) continue;
        ASM(a, MOV, reg(RCX), field(object, fate_index));
        drop(t, RCX, false);
    }
    if (!keeps_cell) free_cell(t, object, fates->count);
    place_label(a, done);
    if (!keeps_cell) return;
    // The register holds the cell now, whatever was known of the object.
    t->now.of[word(t, 0)].is_constant = false;
    define_copy(t, word(t, 2), word(t, 0));
}

static void fetch(Translator *t, Arg from) { ASM(t->a, MOV, reg(define(t, word(t, 0))), from); }

// `place` must not be based on rax or rcx.
static void replace(Translator *t, Arg place, int32_t number) {
    ASM(t->a, MOV, reg(RCX), place);
    store(t, place, number);
    drop(t, RCX, false);
}

// Leaves the index in rdx, and returns the register of the string or array. A bad index leads to
// `slow`, or if that is NULL to the primitive's complaint.
static Reg check_index(Translator *t, Primitive primitive, Label *slow) {
    Reg sequence = use(t, word(t, 1));
    load(t, RDX, word(t, 2));
    ASM(t->a, SAR, reg(RDX), imm(1));
    ASM(t->a, CMP, reg(RDX), mem(sequence, offsetof(Array, length)));
    branch(t->a, IF_NOT_BELOW, slow ? slow : failure_of(t, primitive));
    return sequence;
}

static Arg item(Reg array) { return indexed(array, RDX, sizeof(Value), offsetof(Array, items)); }

static void read_byte(Translator *t) {
    Reg string = check_index(t, PRIM_STRING_GET, NULL);
    ASM(t->a, MOVZX, reg32(RAX), sized(1, indexed(string, RDX, 1, offsetof(String, bytes))));
    ASM(t->a, LEA, reg(define(t, word(t, 0))), indexed(RAX, RAX, 1, 1));
}

static void peek(Translator *t) {
    Label *done = label_new(t->a);
    move(t->a, RAX, use(t, word(t, 1)));
    ASM(t->a, MOV, reg(RAX), item(check_index(t, PRIM_ARRAY_PEEK, done)));
    place_label(t->a, done);
    move(t->a, define(t, word(t, 0)), RAX);
}

// Tagging keeps the order, and a negative index is a large unsigned one.
static void check_bound(Translator *t) {
    Reg index = use(t, word(t, 1));
    ASM(t->a, CMP, reg(index), source(t, word(t, 2)));
    branch(t->a, IF_NOT_BELOW, failure_of(t, PRIM_CHECK_INDEX));
    define_constant(t, word(t, 0), VALUE_UNIT, false);
}

static void take_slot(Translator *t) {
    Arg place = slot(use(t, word(t, 1)), word(t, 2));
    ASM(t->a, MOV, reg(RAX), place);
    ASM(t->a, MOV, place, imm(VALUE_UNIT));
    move(t->a, define(t, word(t, 0)), RAX);
}

static void update(Translator *t) {
    Assembler *a = t->a;
    Reg array = use(t, word(t, 1));
    Label *done = label_new(a), *slow = begin_cold(a);
    call_primitive(t, PRIM_ARRAY_SET, (int32_t[]){word(t, 1), word(t, 2), word(t, 3)}, word(t, 4));
    branch(a, ALWAYS, done);
    end_cold(a);
    check_index(t, PRIM_ARRAY_SET, slow);
    ASM(a, CMP, count_of(array), imm(1));
    branch(a, IF_NOT_EQUAL, slow);
    replace(t, item(array), word(t, 3));
    move(a, RAX, array);
    place_label(a, done);
    move(a, define(t, word(t, 0)), RAX);
}

static void read_tagged(Translator *t, Arg number) {
    ASM(t->a, MOV, number.mem.size == 4 ? reg32(RAX) : reg(RAX), number);
    ASM(t->a, LEA, reg(define(t, word(t, 0))), indexed(RAX, RAX, 1, 1));
}

static void box(Translator *t) {
    allocate(t, TAG_FLOAT, 1);
    store(t, field(RDX, 0), word(t, 1));
    move(t->a, define(t, word(t, 0)), RDX);
}

static void unbox(Translator *t) {
    Assembler *a = t->a;
    Reg value = use(t, word(t, 1));
    Label *done = label_new(a), *boxed = begin_cold(a);
    ASM(a, MOV, reg(RAX), field(value, 0));
    branch(a, ALWAYS, done);
    end_cold(a);
    test_tag_bit(a, value);
    branch(a, IF_EQUAL, boxed);
    move(a, RCX, value);
    ASM(a, ROR, reg(RCX), imm(FLOAT_ROTATION));
    load_integer(a, RAX, -(int64_t)FLOAT_BIAS);
    ASM(a, ADD, reg(RAX), reg(RCX));
    place_label(a, done);
    move(a, define_float(t, word(t, 0)), RAX);
}

static void pack(Translator *t) {
    Assembler *a = t->a;
    Label *done = label_new(a), *boxed = begin_cold(a);
    allocate(t, TAG_FLOAT, 1);
    store(t, field(RDX, 0), word(t, 1));
    branch(a, ALWAYS, done);
    end_cold(a);
    load(t, RDX, word(t, 1));
    load_integer(a, RAX, (int64_t)FLOAT_BIAS);
    ASM(a, ADD, reg(RDX), reg(RAX));
    ASM(a, ROL, reg(RDX), imm(FLOAT_ROTATION));
    ASM(a, LEA, reg(RAX), mem(RDX, -2));
    test_tag_bit(a, RAX);
    branch(a, IF_NOT_EQUAL, boxed);
    place_label(a, done);
    move(a, define(t, word(t, 0)), RDX);
}

static void hole(Translator *t) {
    Arg place = field(use(t, word(t, 1)), word(t, 2));
    place.mem.displacement++;
    ASM(t->a, LEA, reg(define(t, word(t, 0))), place);
}

bool translate_object(Translator *t) {
    const Machine *m = t->m;
    switch (t->step->instruction.op) {
    case OP_NEW: build(t, (uint32_t)word(t, 0), 0, 0); break;
    case OP_CLOSURE: build(t, TAG_CLOSURE, 1, from_address(&m->routines[word(t, 0)])); break;
    case OP_INSTANCE:
        build(t, TAG_INSTANCE, INSTANCE_HEADER_FIELDS, from_address(m->layouts[word(t, 0)]));
        break;
    case OP_BOX: box(t); break;
    case OP_PACK_FLOAT: pack(t); break;
    case OP_UNBOX: unbox(t); break;
    case OP_FIELD: fetch(t, field(use(t, word(t, 1)), word(t, 2))); break;
    case OP_SLOT: fetch(t, slot(use(t, word(t, 1)), word(t, 2))); break;
    case OP_SET_SLOT: replace(t, slot(use(t, word(t, 0)), word(t, 1)), word(t, 2)); break;
    case OP_HOLE: hole(t); break;
    case OP_FILL: store(t, mem(use(t, word(t, 0)), -1), word(t, 1)); break;
    case OP_ARITY:
        ASM(t->a, MOV, reg(RAX), field(use(t, word(t, 1)), 0));
        read_tagged(t, sized(4, mem(RAX, offsetof(Routine, arity) - 1)));
        break;
    case OP_LENGTH: read_tagged(t, mem(use(t, word(t, 1)), offsetof(Array, length))); break;
    case OP_BYTE: read_byte(t); break;
    case OP_ITEM: fetch(t, item(check_index(t, PRIM_ARRAY_GET, NULL))); break;
    case OP_PEEK: peek(t); break;
    case OP_CHECK_INDEX: check_bound(t); break;
    case OP_TAKE_SLOT: take_slot(t); break;
    case OP_UPDATE: update(t); break;
    case OP_DUP: count(t, retain, false); break;
    case OP_DUP_PTR: count(t, retain, true); break;
    case OP_DROP: count(t, drop, false); break;
    case OP_DROP_PTR: count(t, drop, true); break;
    case OP_UNPACK: unpack(t, false); break;
    case OP_RECLAIM: unpack(t, true); break;
    case OP_REBUILD: rebuild(t); break;
    case OP_FREE: free_cell(t, use(t, word(t, 0)), (uint32_t)word(t, 1)); break;
    default: return false;
    }
    return true;
}
