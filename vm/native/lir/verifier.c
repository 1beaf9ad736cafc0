#include "vm/native/lir/verifier.h"

#include "vm/native/lir/graph.h"

typedef struct {
    const LirFunction *f;
    bool is_expanded;
    bool *is_defined; // by value: its definition has been passed
} Verifier;

static bool is_available(const Verifier *v, const LirInstr *value, const LirBlock *block) {
    if (!lir_is_variable(value)) return true;
    return v->is_defined[value->id] && !value->replacement && lir_dominates(value->block, block);
}

// TYPE_NONE stands for either.
static LirType operand_type(const LirInstr *instr, uint32_t index) {
    if (index >= instr->arg_count - instr->address_count) return TYPE_WORD;
    if (lir_is_binary(instr->op)) return instr->type;
    switch (instr->op) {
    case LIR_COPY:
    case LIR_FSQRT: return instr->type;
    case LIR_TRUNCATE:
    case LIR_PACK_FLOAT: return TYPE_FLOAT;
    case LIR_REINTERPRET: return instr->type == TYPE_WORD ? TYPE_FLOAT : TYPE_WORD;
    case LIR_STORE:
    case LIR_PRIMITIVE: return TYPE_NONE;
    case LIR_COMPARE:
    case LIR_SELECT:
    case LIR_BRANCH:
        return index < 2 && instr->condition >= IS_FLOAT_EQUAL ? TYPE_FLOAT : TYPE_WORD;
    default: return TYPE_WORD;
    }
}

static const char *verify_instr(const Verifier *v, const LirBlock *block, const LirInstr *instr) {
    if (instr->block != block) return "an instruction names the wrong block";
    if ((lir_class(instr) == LIR_ENDS) != (instr == lir_terminator(block)))
        return "a block does not end in its only terminator";
    if (v->is_expanded && lir_is_abstract(instr->op)) return "an instruction was not expanded";
    lir_each_arg (arg, instr) {
        LirType type = operand_type(instr, arg_index);
        if (!is_available(v, arg, block)) return "an operand's definition does not dominate it";
        if (arg->type == TYPE_NONE || (type != TYPE_NONE && arg->type != type))
            return "an operand has the wrong type";
    }
    return NULL;
}

static const char *verify_edges(const Verifier *v, const LirBlock *block) {
    LirOp op = lir_terminator(block)->op;
    uint32_t wanted = op == LIR_JUMP ? 1 : op == LIR_BRANCH || op == LIR_INCREMENT ? 2 : 0;
    if (op == LIR_SWITCH ? block->edges.count == 0 : block->edges.count != wanted)
        return "a terminator has the wrong number of edges";
    vec_each (edge, &block->edges) {
        vec_each (param, &edge->to->params) {
            const LirInstr *arg = edge->args[param_index];
            if (!is_available(v, arg, block))
                return "an argument's definition does not dominate it";
            if (arg->type != param->type) return "an argument has the wrong type";
        }
    }
    return NULL;
}

static const char *verify_block(const Verifier *v, const LirBlock *block) {
    if (!block->instrs.count) return "a block is empty";
    vec_each (param, &block->params) v->is_defined[param->id] = true;
    vec_each (instr, &block->instrs) {
        const char *fault = verify_instr(v, block, instr);
        if (fault) return fault;
        v->is_defined[instr->id] = true;
    }
    return verify_edges(v, block);
}

const char *lir_verify(const LirFunction *f, bool is_expanded) {
    Verifier v = {f, is_expanded, arena_array(f->arena, bool, f->value_count)};
    vec_each (block, &f->blocks) {
        const char *fault = verify_block(&v, block);
        if (fault) return fault;
    }
    return NULL;
}
