#include "ir/ir.h"

#include <string.h>

typedef enum { OP_PURE, OP_ACTS, OP_ENDS } OpClass;

#define AS_INFO(name, text, class, first, last) {text, OP_##class, STAGE_##first, STAGE_##last},
static const struct {
    const char *name;
    OpClass class;
    IrStage first, last;
} op_info[IR_OP_COUNT] = {IR_OPS(AS_INFO)};

void ir_program_init(IrProgram *program, Arena *lasting, SymbolTable *symbols) {
    *program = (IrProgram){.lasting = lasting, .symbols = symbols};
    program->main = ir_block(program, BLOCK_FUNCTION, 0, (Span){0});
    program->main->name = symbol_of(symbols, "main");
}

void ir_program_free(IrProgram *program) { arena_free(&program->arena); }

IrValue *ir_variable(IrProgram *program, const Symbol *name, IrRep rep) {
    IrValue *value = arena_new(&program->arena, IrValue);
    value->rep = rep;
    value->id = program->value_count++;
    value->name = name;
    return value;
}

static IrValue *constant(IrProgram *program, IrValueKind kind, IrRep rep) {
    IrValue *value = arena_new(program->lasting, IrValue);
    value->kind = kind;
    value->rep = rep;
    return value;
}

IrValue *ir_integer(IrProgram *program, int64_t integer) {
    IrValue *value = constant(program, IR_INTEGER, REP_IMM);
    value->integer = integer;
    return value;
}

IrValue *ir_float(IrProgram *program, double real) {
    IrValue *value = constant(program, IR_FLOAT, REP_F64);
    value->real = real;
    return value;
}

IrValue *ir_string(IrProgram *program, const Symbol *string) {
    IrValue *value = constant(program, IR_STRING, REP_PTR);
    value->string = string;
    return value;
}

IrValue *ir_static(IrProgram *program, const IrInstr *maker) {
    IrValue *value = constant(program, IR_STATIC, maker->op == IR_PRIMITIVE ? REP_ANY : REP_PTR);
    IrInstr *copy = arena_copy(program->lasting, maker, sizeof *maker);
    copy->args = arena_copy(program->lasting, maker->args, maker->arg_count * sizeof(IrValue *));
    copy->result = value;
    copy->next = NULL;
    value->definition = copy;
    value->id = program->static_count++;
    return value;
}

IrBlock *ir_block(IrProgram *program, IrBlockKind kind, uint32_t param_count, Span span) {
    IrBlock *block = arena_new(&program->arena, IrBlock);
    block->kind = kind;
    block->id = program->block_count++;
    block->span = span;
    block->param_count = param_count;
    block->params = arena_array(&program->arena, IrValue *, param_count);
    for (uint32_t i = 0; i < param_count; i++)
        block->params[i] = ir_variable(program, NULL, REP_ANY);
    return block;
}

IrInstr *ir_instr(IrProgram *program, IrOp op, uint32_t arg_count, uint32_t block_count,
                  Span span) {
    size_t pointer_count = (size_t)arg_count + block_count;
    IrInstr *instr = arena_alloc(&program->arena, sizeof *instr + pointer_count * sizeof(void *));
    instr->op = op;
    instr->span = span;
    instr->args = (IrValue **)(instr + 1);
    instr->arg_count = arg_count;
    instr->blocks = (IrBlock **)(instr->args + arg_count);
    instr->block_count = block_count;
    return instr;
}

static IrValue **append(IrProgram *program, IrValue **values, uint32_t *count,
                        IrValue *const *extra, uint32_t extra_count) {
    if (extra_count == 0) return values;
    IrValue **longer = arena_array(&program->arena, IrValue *, *count + extra_count);
    memcpy(longer, values, *count * sizeof(IrValue *));
    memcpy(longer + *count, extra, extra_count * sizeof(IrValue *));
    *count += extra_count;
    return longer;
}

void ir_add_params(IrProgram *program, IrBlock *block, IrValue *const *params, uint32_t count) {
    block->params = append(program, block->params, &block->param_count, params, count);
}

void ir_add_args(IrProgram *program, IrInstr *instr, IrValue *const *args, uint32_t count) {
    instr->args = append(program, instr->args, &instr->arg_count, args, count);
}

void ir_remove(IrInstr *instr) { *instr = (IrInstr){.op = IR_NOTHING, .next = instr->next}; }

IrInstr *ir_terminator(const IrBlock *block) {
    IrInstr *instr = block->first;
    while (instr->next) instr = instr->next;
    return instr;
}

const char *ir_op_name(IrOp op) { return op_info[op].name; }

bool ir_op_occurs_in(IrOp op, IrStage stage) {
    return op_info[op].first <= stage && stage <= op_info[op].last;
}

bool ir_is_terminator(const IrInstr *instr) { return op_info[instr->op].class == OP_ENDS; }

bool ir_is_returned(const IrInstr *instr) {
    const IrInstr *exit = instr->next;
    if (exit->op != IR_RETURN || exit->arg_count != ir_result_count(instr)) return false;
    ir_each_result (result, instr)
        if (exit->args[result_index] != result) return false;
    return true;
}

bool ir_is_tail_call(const IrInstr *instr) {
    bool may_be = instr->op == IR_CALL || instr->op == IR_CALL_DIRECT || instr->op == IR_PERFORM ||
                  instr->op == IR_RAISE || instr->op == IR_ENTER;
    return may_be && ir_is_returned(instr);
}

static bool is_pure_primitive(const IrInstr *instr) {
    if (instr->primitive == PRIM_DIV || instr->primitive == PRIM_MOD)
        return instr->args[1]->kind == IR_INTEGER && instr->args[1]->integer != 0;
    return primitive_info[instr->primitive].effect == EFFECT_NONE;
}

bool ir_is_partial_call(const IrInstr *instr) {
    return instr->op == IR_CALL && instr->args[0]->function &&
           instr->arg_count <= instr->args[0]->function->param_count;
}

bool ir_is_pure(const IrInstr *instr) {
    if (instr->op == IR_PRIMITIVE) return is_pure_primitive(instr);
    return op_info[instr->op].class == OP_PURE || ir_is_partial_call(instr);
}

bool ir_is_movable(const IrInstr *instr) {
    return instr->op != IR_GET_STATE && instr->op != IR_GET_GLOBAL && instr->op != IR_FIND &&
           instr->op != IR_FIND_OUTSIDE && instr->op != IR_JOIN && ir_is_pure(instr);
}

bool ir_uses_only_mark(const IrInstr *instr) {
    return instr->op == IR_GET_STATE || instr->op == IR_SET_STATE || instr->op == IR_ABORT;
}

bool ir_is_call(const IrInstr *instr) {
    switch (instr->op) {
    case IR_CALL:
    case IR_CALL_DIRECT:
    case IR_HANDLE:
    case IR_PERFORM:
    case IR_RAISE:
    case IR_LIFT:
    case IR_INSTALL:
    case IR_ENTER:
    case IR_CAPTURE: return true;
    default: return false;
    }
}

bool ir_same_value(const IrValue *a, const IrValue *b) {
    return a == b || (a->kind == IR_INTEGER && b->kind == IR_INTEGER && a->integer == b->integer);
}

IrRep ir_letter_rep(char letter) {
    return letter == 'i' ? REP_IMM : letter == 'f' ? REP_F64 : letter == 'p' ? REP_PTR : REP_ANY;
}

void ir_walk(IrBlock *block, IrVisitor *visit, void *context) {
    ir_each_instr (instr, block) {
        ir_each_block (inner, instr) ir_walk(inner, visit, context);
        visit(instr, context);
    }
}

void ir_walk_locally(IrBlock *block, IrVisitor *visit, void *context) {
    ir_each_instr (instr, block) {
        ir_each_block (inner, instr)
            if (inner->kind != BLOCK_FUNCTION) ir_walk_locally(inner, visit, context);
        visit(instr, context);
    }
}

void ir_walk_program(IrProgram *program, IrVisitor *visit, void *context) {
    if (program->stage < STAGE_CLOSED) ir_walk(program->main, visit, context);
    vec_each (function, &program->functions) ir_walk(function, visit, context);
}

bool ir_has_target(const IrInstr *instr) {
    switch (instr->op) {
    case IR_JUMP:
    case IR_CLOSURE:
    case IR_CALL_DIRECT:
    case IR_ENTER: return true;
    case IR_CAPTURE:
    case IR_ABORT: return instr->block_count == 0;
    default: return false;
    }
}

int ir_clause_for(const IrSignature *signature, const IrEffect *effect) {
    for (uint32_t i = 0; signature->effects && i < signature->operation_count; i++)
        if (signature->effects[i]->id == effect->id) return (int)i;
    return -1;
}
