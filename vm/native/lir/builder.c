#include "vm/native/lir/builder.h"

#include <string.h>

#define AS_INFO(op, name, class) {name, LIR_##class},
const LirOpInfo lir_op_info[LIR_OP_COUNT] = {LIR_MACHINE_OPS(AS_INFO) LIR_ABSTRACT_OPS(AS_INFO)};

LirFunction *lir_function(Arena *arena, LirFunctionKind kind) {
    LirFunction *f = arena_new(arena, LirFunction);
    f->arena = arena;
    f->kind = kind;
    f->at = -1;
    f->machine = lir_new(f, LIR_MACHINE, TYPE_WORD, NULL, 0);
    lir_begin(f, lir_block(f, 0));
    return f;
}

LirInstr *lir_add_param(LirFunction *f, LirBlock *block, LirType type) {
    LirInstr *param = lir_new(f, LIR_PARAMETER, type, NULL, 0);
    param->block = block;
    param->number = block->params.count;
    vec_push(f->arena, &block->params, param);
    return param;
}

LirBlock *lir_block(LirFunction *f, uint32_t param_count) {
    LirBlock *block = arena_new(f->arena, LirBlock);
    block->id = f->block_count++;
    for (uint32_t i = 0; i < param_count; i++) lir_add_param(f, block, TYPE_WORD);
    return block;
}

LirBlock *lir_cold_block(LirFunction *f) {
    LirBlock *block = lir_block(f, 0);
    block->is_cold = true;
    return block;
}

LirInstr *lir_begin(LirFunction *f, LirBlock *block) {
    vec_push(f->arena, &f->blocks, block);
    f->block = block;
    return block->params.count ? block->params.items[0] : NULL;
}

LirInstrs lir_reopen(LirFunction *f, LirBlock *block) {
    LirInstrs old = block->instrs;
    block->instrs = (LirInstrs){arena_array(f->arena, LirInstr *, old.count), 0, old.count};
    f->block = block;
    return old;
}

// The modulus is prime, since tagged integers and addresses have few patterns in their low bits.
LirInstr *lir_constant(LirFunction *f, LirType type, int64_t bits) {
    LirInstr **cached = &f->constants[(uint64_t)bits % (COUNT_OF(f->constants) - 3)];
    if (*cached && (*cached)->number == bits && (*cached)->type == type) return *cached;
    *cached = lir_new(f, LIR_CONSTANT, type, NULL, 0);
    (*cached)->number = bits;
    return *cached;
}

LirInstr *lir_new(LirFunction *f, LirOp op, LirType type, LirInstr *const *args, uint32_t count) {
    LirInstr *instr = arena_alloc(f->arena, sizeof *instr + count * sizeof(LirInstr *));
    instr->op = op;
    instr->type = type;
    instr->reg = NO_MACHINE_REGISTER;
    instr->id = f->value_count++;
    instr->arg_count = count;
    instr->args = (LirInstr **)(instr + 1);
    instr->at = f->at;
    instr->slot = NO_SLOT;
    for (uint32_t i = 0; i < count; i++) instr->args[i] = args[i];
    return instr;
}

LirInstr *lir_append(LirFunction *f, LirInstr *instr) {
    instr->block = f->block;
    vec_push(f->arena, &f->block->instrs, instr);
    return instr;
}

LirInstr *lir_emit(LirFunction *f, LirOp op, LirType type, LirInstr *const *args, uint32_t count) {
    return lir_append(f, lir_new(f, op, type, args, count));
}

void lir_set_args(LirFunction *f, LirInstr *instr, LirInstr *const *args, uint32_t count) {
    instr->args = arena_copy(f->arena, args, count * sizeof(LirInstr *));
    instr->arg_count = count;
}

LirInstr *lir_binary(LirFunction *f, LirOp op, LirInstr *a, LirInstr *b) {
    return lir_emit(f, op, a->type, LIST(a, b));
}

LirInstr *lir_with(LirFunction *f, LirOp op, LirInstr *a, int64_t b) {
    return lir_binary(f, op, a, lir_word(f, b));
}

LirInstr *lir_tag(LirFunction *f, LirInstr *integer) {
    return lir_emit(f, LIR_TAG, TYPE_WORD, &integer, 1);
}

LirInstr *lir_untag(LirFunction *f, LirInstr *tagged) { return lir_with(f, LIR_SAR, tagged, 1); }

LirInstr *lir_as(LirFunction *f, LirType type, LirInstr *value) {
    if (value->type == type) return value;
    if (lir_is_constant(value)) return lir_constant(f, type, value->number);
    return lir_emit(f, LIR_REINTERPRET, type, &value, 1);
}

LirInstr *lir_compare(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b) {
    LirInstr *comparison = lir_emit(f, LIR_COMPARE, TYPE_WORD, LIST(a, b));
    comparison->condition = condition;
    return comparison;
}

LirInstr *lir_select(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b,
                     LirInstr *if_so, LirInstr *if_not) {
    LirInstr *select = lir_emit(f, LIR_SELECT, TYPE_WORD, LIST(a, b, if_so, if_not));
    select->condition = condition;
    return select;
}

LirInstr *lir_incoming(LirFunction *f, uint32_t index) {
    LirInstr *incoming = lir_emit(f, LIR_INCOMING, TYPE_WORD, NULL, 0);
    incoming->number = index;
    return incoming;
}

LirInstr *lir_access(LirFunction *f, LirOp op, LirType type, LirInstr *operand,
                     LirAddress address) {
    LirInstr *args[] = {operand, address.base, address.index};
    uint8_t address_count = address.index ? 2 : 1;
    LirInstr *instr = operand ? lir_emit(f, op, type, args, 1 + address_count)
                              : lir_emit(f, op, type, args + 1, address_count);
    instr->address_count = address_count;
    instr->number = address.displacement;
    instr->scale = address.scale;
    instr->width = address.width;
    instr->region = address.region;
    return instr;
}

LirInstr *lir_load(LirFunction *f, LirAddress address) {
    return lir_access(f, LIR_LOAD, TYPE_WORD, NULL, address);
}

void lir_store(LirFunction *f, LirAddress address, LirInstr *value) {
    lir_access(f, LIR_STORE, TYPE_NONE, value, address);
}

void lir_add_to(LirFunction *f, LirAddress address, int64_t amount) {
    lir_access(f, LIR_ADD_TO, TYPE_NONE, lir_word(f, amount), address);
}

LirInstr *lir_call(LirFunction *f, LirOp op, LirCall call, LirInstr *const *args, uint32_t count) {
    LirInstr *instr = lir_emit(f, op, op == LIR_TAIL_CALL ? TYPE_NONE : TYPE_WORD, args, count);
    call.arg_count = count - call.extra_count - call.reference_count - call.cell_count;
    instr->call = arena_copy(f->arena, &call, sizeof call);
    return instr;
}

LirEdge *lir_add_edge(LirFunction *f, LirBlock *from, LirBlock *to, LirInstr *const *args,
                      uint32_t count) {
    LirEdge *edge = arena_new(f->arena, LirEdge);
    edge->from = from;
    edge->to = to;
    if (count) edge->args = arena_copy(f->arena, args, count * sizeof(LirInstr *));
    vec_push(f->arena, &from->edges, edge);
    return edge;
}

void lir_jump_with(LirFunction *f, LirBlock *to, LirInstr *const *args, uint32_t count) {
    lir_emit(f, LIR_JUMP, TYPE_NONE, NULL, 0);
    lir_add_edge(f, f->block, to, args, count);
}

void lir_fork(LirFunction *f, LirBlock *to, LirInstr *const *args, uint32_t count) {
    LirBlock *next = lir_block(f, 0);
    lir_add_edge(f, f->block, to, args, count);
    lir_add_edge(f, f->block, next, NULL, 0);
    lir_begin(f, next);
}

void lir_branch_with(LirFunction *f, LirCondition condition, LirInstr *a, LirInstr *b, LirBlock *to,
                     LirInstr *const *args, uint32_t count) {
    lir_emit(f, LIR_BRANCH, TYPE_NONE, LIST(a, b))->condition = condition;
    lir_fork(f, to, args, count);
}
