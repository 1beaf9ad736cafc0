// builder.h: appends instructions to a function's current block. Nothing is folded here.
//
// A block joins the function's list when it is begun, so begin each after all that jump forwards
// to it. For `x = a < 0 ? 0 : a`:
//
//     LirBlock *done = lir_block(f, 1);
//     lir_branch_with(f, IS_LESS, a, zero, done, LIST(zero));
//     lir_jump_with(f, done, LIST(a));
//     LirInstr *x = lir_begin(f, done);
#pragma once

#include "vm/native/lir/lir.h"

// Stands for two arguments: an array of these values, and their number.
#define LIST(...) (LirInstr *[]){__VA_ARGS__}, COUNT_OF(((LirInstr *[]){__VA_ARGS__}))

// A function whose entry block has been begun.
LirFunction *lir_function(Arena *arena, LirFunctionKind kind);

// A block whose parameters are words.
LirBlock *lir_block(LirFunction *f, uint32_t param_count);
LirBlock *lir_cold_block(LirFunction *f);
LirInstr *lir_add_param(LirFunction *f, LirBlock *block, LirType type);

// Returns the block's first parameter, if it has one.
LirInstr *lir_begin(LirFunction *f, LirBlock *block);

// Makes the block current and empty, and returns what it held, for a pass to append again.
LirInstrs lir_reopen(LirFunction *f, LirBlock *block);

LirInstr *lir_constant(LirFunction *f, LirType type, int64_t bits);
static inline LirInstr *lir_word(LirFunction *f, int64_t word) {
    return lir_constant(f, TYPE_WORD, word);
}
static inline LirInstr *lir_pointer(LirFunction *f, const void *pointer) {
    return lir_word(f, (int64_t)pointer);
}

// `lir_new` makes an instruction that is in no block, and `lir_emit` appends one.
LirInstr *lir_new(LirFunction *f, LirOp op, LirType type, LirInstr *const *args, uint32_t count);
LirInstr *lir_append(LirFunction *f, LirInstr *instr);
LirInstr *lir_emit(LirFunction *f, LirOp op, LirType type, LirInstr *const *args, uint32_t count);
void lir_set_args(LirFunction *f, LirInstr *instr, LirInstr *const *args, uint32_t count);

// The result of these has the type of `a`.
LirInstr *lir_binary(LirFunction *f, LirOp op, LirInstr *a, LirInstr *b);
LirInstr *lir_with(LirFunction *f, LirOp op, LirInstr *a, int64_t b);

LirInstr *lir_tag(LirFunction *f, LirInstr *integer);
LirInstr *lir_untag(LirFunction *f, LirInstr *tagged);
LirInstr *lir_as(LirFunction *f, LirType type, LirInstr *value); // reinterprets it if need be
LirInstr *lir_compare(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b);
LirInstr *lir_select(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b,
                     LirInstr *if_so, LirInstr *if_not);
LirInstr *lir_incoming(LirFunction *f, uint32_t index);

typedef struct {
    LirInstr *base, *index; // the index may be NULL
    int64_t displacement;
    uint8_t scale, width;
    LirRegion region;
} LirAddress;

// A member of the C structure that `base` points to, or one that is `bias` bytes below that.
// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-sizeof-expression)
#define BIASED_MEMBER(base, bias, Type, member)                                                    \
    (LirAddress) {                                                                                 \
        base, .displacement = (int64_t)offsetof(Type, member) - (bias),                            \
              .width = sizeof(((Type *)0)->member)                                                 \
    }
// NOLINTEND(bugprone-macro-parentheses,bugprone-sizeof-expression)
#define MEMBER(base, Type, member) BIASED_MEMBER(base, 0, Type, member)

static inline LirAddress lir_word_at(LirInstr *base, int64_t displacement) {
    return (LirAddress){base, .displacement = displacement, .width = sizeof(uint64_t)};
}

static inline LirAddress lir_indexed(LirAddress address, LirInstr *index, uint8_t scale) {
    address.index = index;
    address.scale = scale;
    return address;
}

static inline LirAddress lir_in(LirRegion region, LirAddress address) {
    address.region = region;
    return address;
}

// An instruction with an address, after `operand` unless that is NULL.
LirInstr *lir_access(LirFunction *f, LirOp op, LirType type, LirInstr *operand, LirAddress address);
LirInstr *lir_load(LirFunction *f, LirAddress address);
void lir_store(LirFunction *f, LirAddress address, LirInstr *value);
void lir_add_to(LirFunction *f, LirAddress address, int64_t amount);

// The call's counts of extras, references and cells say how many of `args` are not arguments.
LirInstr *lir_call(LirFunction *f, LirOp op, LirCall call, LirInstr *const *args, uint32_t count);

LirEdge *lir_add_edge(LirFunction *f, LirBlock *from, LirBlock *to, LirInstr *const *args,
                      uint32_t count);
void lir_jump_with(LirFunction *f, LirBlock *to, LirInstr *const *args, uint32_t count);
static inline void lir_jump(LirFunction *f, LirBlock *to) { lir_jump_with(f, to, NULL, 0); }

// These give the terminator just appended, or a new BRANCH, its first edge, and begin a new block
// at the end of its second.
void lir_fork(LirFunction *f, LirBlock *to, LirInstr *const *args, uint32_t count);
void lir_branch_with(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b, LirBlock *to,
                     LirInstr *const *args, uint32_t count);

static inline void lir_branch(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b,
                              LirBlock *to) {
    lir_branch_with(f, condition, a, b, to, NULL, 0);
}

static inline void lir_branch_on(LirFunction *f, LirCondition condition, LirInstr *a, int64_t b,
                                 LirBlock *to) {
    lir_branch(f, condition, a, lir_word(f, b), to);
}
