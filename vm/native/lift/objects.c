// objects.c: lifts what builds, reads, updates and counts objects, and slots and globals.
#include "vm/native/lift/lifter.h"

static LirInstr *abstract(const Lifter *l, LirOp op, LirType type, LirInstr *arg, int64_t number) {
    LirInstr *instr = lir_emit(l->f, op, type, &arg, arg ? 1 : 0);
    instr->number = number;
    return instr;
}

static LirInstr *load_fixed(const Lifter *l, LirAddress address) {
    return lir_load(l->f, lir_in(REGION_FIXED, address));
}

static void fill(const Lifter *l, LirInstr *cell, uint32_t tag, uint32_t reserved,
                 const Operand *fields) {
    lir_store(l->f, lir_word_at(cell, 0), header_word(l->f, 1, tag, reserved + fields->count));
    ARRAY_EACH (number, fields->items, fields->count)
        if (number != NO_REGISTER)
            lir_store(l->f, field_of(cell, reserved + number_index), l->values[number]);
}

// Builds an object from operand 1. If fields are `reserved`, the address `first` goes in the first.
static LirInstr *build(const Lifter *l, uint32_t tag, uint32_t reserved, const void *first) {
    LirInstr *object = abstract(l, LIR_ALLOCATE, TYPE_WORD, NULL, reserved + operand(l, 1)->count);
    fill(l, object, tag, reserved, operand(l, 1));
    if (reserved)
        lir_store(l->f, field_of(object, 0), lir_word(l->f, (int64_t)from_address(first)));
    return object;
}

static LirInstr *instance(Lifter *l) {
    l->layout = l->m->layouts[literal(l, 0)];
    return lir_with(l->f, LIR_ADD, build(l, TAG_INSTANCE, INSTANCE_HEADER_FIELDS, l->layout), 1);
}

// A cell that was copied has a count of zero, and one that is being reused a count of one.
static LirInstr *rebuild(const Lifter *l) {
    LirFunction *f = l->f;
    LirInstr *cell = word(l, 0);
    if (l->m->runtime.options.wants_statistics)
        lir_access(f, LIR_ADD_TO, TYPE_NONE, lir_load(f, count_of(cell)),
                   IN_MACHINE(f, runtime.reuses));
    fill(l, cell, (uint32_t)literal(l, 1), 0, operand(l, 2));
    return cell;
}

static LirInstr *unpack(const Lifter *l, LirOp op, LirType type) {
    LirInstr *instr = abstract(l, op, type, word(l, 0), operand(l, 1)->count);
    instr->fates = operand(l, 1)->items;
    return instr;
}

static LirAddress slot(const Lifter *l, uint32_t instance, uint32_t index) {
    int32_t number = literal(l, index);
    LirAddress address = IN_INSTANCE(word(l, instance), slots[0]);
    address.displacement += (int64_t)sizeof(Value) * number;
    return lir_in(REGION_SLOTS + (uint32_t)number % (REGION_COUNT - REGION_SLOTS), address);
}

static LirAddress global(const Lifter *l, uint32_t index) {
    int64_t offset = (int64_t)sizeof(Value) * literal(l, index);
    return lir_in(REGION_GLOBALS, lir_word_at(lir_pointer(l->f, l->m->globals), offset));
}

static LirInstr *exchange(const Lifter *l, LirAddress address, LirInstr *value) {
    LirInstr *old = lir_load(l->f, address);
    lir_store(l->f, address, value);
    return old;
}

static void replace(const Lifter *l, LirAddress address, LirInstr *value) {
    abstract(l, LIR_RELEASE, TYPE_NONE, exchange(l, address, value), false);
}

static LirInstr *length_of(const Lifter *l, LirInstr *sequence) {
    return load_fixed(l, MEMBER(sequence, Array, length));
}

// Tagging keeps the order, and a negative index is a large unsigned one. Returns the length.
static LirInstr *check_index(const Lifter *l, Primitive primitive, LirInstr *sequence,
                             LirInstr *index) {
    LirInstr *length = length_of(l, sequence), *bound = lir_tag(l->f, length);
    if (primitive == PRIM_CHECK_INDEX)
        check(l, IS_BELOW, primitive, LIST(index, bound, index, bound));
    else
        check(l, IS_BELOW, primitive, LIST(index, bound, sequence, index));
    return length;
}

static LirInstr *read_byte(const Lifter *l, LirInstr *string, LirInstr *index) {
    check_index(l, PRIM_STRING_GET, string, index);
    LirAddress byte = lir_indexed(MEMBER(string, String, bytes[0]), lir_untag(l->f, index), 1);
    return lir_tag(l->f, load_fixed(l, byte));
}

static LirInstr *read_item(const Lifter *l, LirInstr *array, LirInstr *index) {
    check_index(l, PRIM_CHECK_INDEX, array, index);
    return lir_load(l->f, item_of(array, index));
}

static LirInstr *peek(const Lifter *l, LirInstr *array, LirInstr *index) {
    LirInstr *bound = lir_tag(l->f, length_of(l, array));
    LirInstr *item = lir_emit(l->f, LIR_PEEK, TYPE_WORD, LIST(array, index, bound));
    item->region = REGION_ITEMS;
    return item;
}

static LirInstr *check_bound(const Lifter *l, LirInstr *index, LirInstr *bound) {
    check(l, IS_BELOW, PRIM_CHECK_INDEX, LIST(index, bound, index, bound));
    return tagged_constant(l, 0);
}

static LirInstr *update(const Lifter *l, LirInstr *array, LirInstr *index) {
    LirInstr *length = check_index(l, PRIM_CHECK_INDEX, array, index);
    LirInstr *unique = lir_emit(l->f, LIR_UNSHARE, TYPE_WORD, LIST(array, length));
    unique->site = site_of(l);
    replace(l, item_of(unique, index), word(l, 3));
    return unique;
}

static LirInstr *arity(const Lifter *l) {
    LirInstr *routine = load_fixed(l, field_of(word(l, 1), 0));
    return lir_tag(l->f, load_fixed(l, BIASED_MEMBER(routine, 1, Routine, arity)));
}

static LirInstr *result_of(Lifter *l) {
    LirFunction *f = l->f;
    switch (l->instruction.op) {
    case OP_NEW: return build(l, (uint32_t)literal(l, 0), 0, NULL);
    case OP_CLOSURE: return build(l, TAG_CLOSURE, 1, &l->m->routines[literal(l, 0)]);
    case OP_INSTANCE: return instance(l);
    case OP_REBUILD: return rebuild(l);
    case OP_RECLAIM: return unpack(l, LIR_RECLAIM, TYPE_WORD);
    case OP_BOX: return build(l, TAG_FLOAT, 0, NULL);
    case OP_PACK_FLOAT: return abstract(l, LIR_PACK_FLOAT, TYPE_WORD, real(l, 1), 0);
    case OP_UNBOX: return abstract(l, LIR_UNBOX, TYPE_FLOAT, word(l, 1), 0);
    case OP_FIELD: return load_fixed(l, field_of(word(l, 1), literal(l, 2)));
    case OP_HOLE:
        return lir_with(f, LIR_ADD, word(l, 1), field_of(NULL, literal(l, 2)).displacement + 1);
    case OP_ARITY: return arity(l);
    case OP_LENGTH: return lir_tag(f, length_of(l, word(l, 1)));
    case OP_BYTE: return read_byte(l, word(l, 1), word(l, 2));
    case OP_ITEM: return read_item(l, word(l, 1), word(l, 2));
    case OP_PEEK: return peek(l, word(l, 1), word(l, 2));
    case OP_CHECK_INDEX: return check_bound(l, word(l, 1), word(l, 2));
    case OP_UPDATE: return update(l, word(l, 1), word(l, 2));
    case OP_SLOT: return lir_load(f, slot(l, 1, 2));
    case OP_TAKE_SLOT: return exchange(l, slot(l, 1, 2), tagged_constant(l, 0));
    case OP_GET_GLOBAL: return lir_load(f, global(l, 1));
    default: return NULL;
    }
}

bool lift_object(Lifter *l) {
    Opcode op = l->instruction.op;
    switch (op) {
    case OP_DUP:
    case OP_DUP_PTR: abstract(l, LIR_RETAIN, TYPE_NONE, word(l, 0), op == OP_DUP_PTR); return true;
    case OP_DROP:
    case OP_DROP_PTR:
        abstract(l, LIR_RELEASE, TYPE_NONE, word(l, 0), op == OP_DROP_PTR);
        return true;
    case OP_UNPACK: unpack(l, LIR_UNPACK, TYPE_NONE); return true;
    case OP_FREE: abstract(l, LIR_FREE, TYPE_NONE, word(l, 0), literal(l, 1)); return true;
    case OP_FILL: lir_store(l->f, lir_word_at(word(l, 0), -1), word(l, 1)); return true;
    case OP_SET_SLOT: replace(l, slot(l, 0, 1), word(l, 2)); return true;
    case OP_SET_GLOBAL: lir_store(l->f, global(l, 0), word(l, 1)); return true;
    default: break;
    }
    LirInstr *result = result_of(l);
    if (result) define(l, result);
    return result != NULL;
}
