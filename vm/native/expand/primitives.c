// primitives.c: calls of primitives, and the common cases of the busiest, which need no call.
#include "vm/primitives/primitives.h"

#include "vm/native/expand/expander.h"

// Returns the address of the arguments, which is all that the C function takes.
static LirInstr *store_arguments(LirFunction *f, LirInstr *const *args, uint32_t count) {
    LirAddress first = IN_MACHINE(f, primitive_arguments[0]), next = first;
    ARRAY_EACH (arg, args, count) {
        lir_store(f, next, arg);
        next.displacement += (int64_t)sizeof(Value);
    }
    return lir_access(f, LIR_ADDRESS, TYPE_WORD, NULL, first);
}

void expand_check(const Expander *e, const LirInstr *check) {
    LirFunction *f = e->f;
    LirBlock *failure = lir_cold_block(f), *done = lir_block(f, 0);
    lir_emit(f, LIR_BRANCH, TYPE_NONE, check->args, 2)->condition = check->condition;
    lir_add_edge(f, f->block, done, NULL, 0);
    lir_add_edge(f, f->block, failure, NULL, 0);
    lir_begin(f, failure);
    call_c_at(e, check->site, primitive_functions[check->primitive],
              LIST(store_arguments(f, check->args + 2, check->arg_count - 2)));
    lir_emit(f, LIR_TRAP, TYPE_NONE, NULL, 0);
    lir_begin(f, done);
}

static LirInstr *call_primitive(const Expander *e, LirInstr *instr) {
    uint32_t arity = instr->call->arg_count, count = instr->arg_count - arity + 1;
    LirInstr **args = arena_array(e->f->arena, LirInstr *, count);
    args[0] = store_arguments(e->f, instr->args, arity);
    for (uint32_t i = 1; i < count; i++) args[i] = instr->args[arity + i - 1];
    LirCall call = *instr->call;
    call.function = primitive_functions[instr->primitive];
    return lir_call(e->f, LIR_CALL, call, args, count);
}

// Each of these gives the result, or leaves for `slow` before it has changed anything.
typedef LirInstr *FastPath(LirFunction *f, LirInstr *const *args, LirBlock *slow);

// Makes a unique string or array that has room one longer. Returns its old length.
static LirInstr *lengthen(LirFunction *f, LirInstr *sequence, LirBlock *slow) {
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(sequence)), 1, slow);
    LirInstr *length = lir_load(f, MEMBER(sequence, Array, length));
    lir_branch(f, IS_NOT_BELOW, length, lir_load(f, MEMBER(sequence, Array, capacity)), slow);
    lir_store(f, MEMBER(sequence, Array, length), lir_with(f, LIR_ADD, length, 1));
    return length;
}

static LirInstr *push_item(LirFunction *f, LirInstr *const *args, LirBlock *slow) {
    LirInstr *end = lengthen(f, args[0], slow);
    lir_store(f, lir_indexed(MEMBER(args[0], Array, items[0]), end, sizeof(Value)), args[1]);
    return args[0];
}

static LirAddress byte_at(LirInstr *string, LirInstr *index) {
    return lir_indexed(MEMBER(string, String, bytes[0]), index, 1);
}

static LirInstr *first_word(LirFunction *f, LirInstr *string) {
    return lir_load(f, lir_word_at(string, offsetof(String, bytes)));
}

static LirInstr *push_byte(LirFunction *f, LirInstr *const *args, LirBlock *slow) {
    LirInstr *end = lengthen(f, args[0], slow);
    lir_store(f, byte_at(args[0], end), lir_untag(f, args[1]));
    return args[0];
}

// A string that is not empty has a whole word, so one of up to eight bytes is appended as a word.
static LirInstr *append_short(LirFunction *f, LirInstr *const *args, LirBlock *slow) {
    LirInstr *string = args[0], *extra = lir_load(f, MEMBER(args[1], String, length));
    lir_branch_on(f, IS_NOT_BELOW, lir_with(f, LIR_ADD, extra, -1), sizeof(Value), slow);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(string)), 1, slow);
    LirInstr *length = lir_load(f, MEMBER(string, String, length));
    LirInstr *needed = lir_with(f, LIR_ADD, length, sizeof(Value));
    lir_branch(f, IS_ABOVE, needed, lir_load(f, MEMBER(string, String, capacity)), slow);
    LirAddress end = lir_indexed(lir_word_at(string, offsetof(String, bytes)), length, 1);
    lir_store(f, end, first_word(f, args[1]));
    lir_store(f, MEMBER(string, String, length), lir_binary(f, LIR_ADD, length, extra));
    return string;
}

static LirInstr *unary(LirFunction *f, LirOp op, LirInstr *word) {
    return lir_emit(f, op, TYPE_WORD, &word, 1);
}

// The first word decides most comparisons: by its first byte that differs, or by the lengths if a
// string ends before that. Words are little-endian, so reversed they are ordered as their bytes
// are. Only branches wait for the lengths, and those are well predicted.
static LirInstr *compare_strings(LirFunction *f, LirInstr *const *args, LirBlock *slow) {
    LirBlock *same_word = lir_block(f, 0), *by_length = lir_block(f, 0), *done = lir_block(f, 1);
    LirInstr *lengths[2], *words[2];
    for (int i = 0; i < 2; i++) lengths[i] = lir_load(f, MEMBER(args[i], String, length));
    LirInstr *common = lir_select(f, IS_BELOW, lengths[0], lengths[1], lengths[0], lengths[1]);
    lir_branch_on(f, IS_EQUAL, common, 0, by_length);
    for (int i = 0; i < 2; i++) words[i] = first_word(f, args[i]);
    lir_branch(f, IS_EQUAL, words[0], words[1], same_word);
    LirInstr *bit = unary(f, LIR_LOWEST_BIT, lir_binary(f, LIR_XOR, words[0], words[1]));
    lir_branch(f, IS_NOT_BELOW, lir_with(f, LIR_SHR, bit, 3), common, by_length);
    for (int i = 0; i < 2; i++) words[i] = unary(f, LIR_REVERSE, words[i]);
    LirInstr *less = lir_word(f, (int64_t)from_int(-1)),
             *greater = lir_word(f, (int64_t)from_int(1));
    lir_jump_with(f, done, LIST(lir_select(f, IS_BELOW, words[0], words[1], less, greater)));

    lir_begin(f, same_word);
    lir_branch_on(f, IS_ABOVE, common, sizeof(Value), slow);
    lir_jump(f, by_length);

    lir_begin(f, by_length);
    LirInstr *order = lir_select(f, IS_BELOW, lengths[0], lengths[1], less, greater);
    lir_jump_with(
        f, done,
        LIST(lir_select(f, IS_EQUAL, lengths[0], lengths[1], lir_word(f, VALUE_UNIT), order)));
    return lir_begin(f, done);
}

static LirInstr *integer_of_float(LirFunction *f, LirInstr *const *args, LirBlock *slow) {
    LirInstr *limit = lir_constant(f, TYPE_FLOAT, (int64_t)from_double(0x1p62));
    LirInstr *least = lir_constant(f, TYPE_FLOAT, (int64_t)from_double(-0x1p62));
    lir_branch(f, IS_FLOAT_NOT_LESS, args[0], limit, slow);
    lir_branch(f, IS_FLOAT_NOT_AT_MOST, least, args[0], slow);
    return lir_tag(f, unary(f, LIR_TRUNCATE, args[0]));
}

static LirInstr *key_number(LirFunction *f, LirInstr *const *args, LirBlock *slow) {
    lir_branch(f, IS_NOT_EQUAL, args[0], lir_load(f, MEMBER(args[1], Key, ring)), slow);
    return lir_tag(f, lir_load(f, MEMBER(args[1], Key, number)));
}

static FastPath *fast_path_of(Primitive primitive) {
    switch (primitive) {
    case PRIM_ARRAY_PUSH: return push_item;
    case PRIM_STRING_PUSH: return push_byte;
    case PRIM_STRING_APPEND: return append_short;
    case PRIM_STRING_COMPARE: return compare_strings;
    case PRIM_INT_OF_FLOAT: return integer_of_float;
    case PRIM_KEY_NUMBER: return key_number;
    default: return NULL;
    }
}

LirInstr *expand_primitive(const Expander *e, LirInstr *instr) {
    LirFunction *f = e->f;
    FastPath *fast_path = fast_path_of(instr->primitive);
    // A constant is never unique, so nothing is added to one in place.
    bool is_hopeless =
        primitive_info[instr->primitive].parameters[0] == 'o' && lir_is_constant(instr->args[0]);
    if (!fast_path || is_hopeless) return call_primitive(e, instr);
    LirBlock *slow = lir_cold_block(f), *done = lir_block(f, 1);
    lir_jump_with(f, done, LIST(fast_path(f, instr->args, slow)));
    lir_begin(f, slow);
    lir_jump_with(f, done, LIST(call_primitive(e, instr)));
    return lir_begin(f, done);
}
