// selects.c: replaces a branch that only chooses between cheap values with selects.
//
//     branch a < b -> done(a), other          n = add b, 2
//     other: n = add b, 2; jump done(n)  =>   jump done(select a < b, a, n)
//
// Both arms then always run, so they must be pure. That costs an instruction or two, where a branch
// on data, as in `min` or `max`, is often mispredicted and costs twenty.
#include "vm/native/lir/graph.h"
#include "vm/native/optimise/optimise.h"

enum { LONGEST_ARM = 2, MOST_SELECTS = 2 };

static bool is_cheap(const LirInstr *instr) {
    return instr->op == LIR_TAG ||
           (lir_is_binary(instr->op) && instr->type == TYPE_WORD && instr->op != LIR_MUL);
}

// The edge by which the arm that starts with `edge` reaches a join. It may be that one itself.
static LirEdge *end_of_arm(LirEdge *edge) {
    const LirBlock *arm = edge->to;
    if (arm->entries.count > 1) return edge;
    if (lir_terminator(arm)->op != LIR_JUMP || arm->params.count ||
        arm->instrs.count > LONGEST_ARM + 1)
        return NULL;
    ARRAY_EACH (instr, arm->instrs.items, arm->instrs.count - 1)
        if (!is_cheap(instr)) return NULL;
    return arm->edges.items[0];
}

static bool are_alike(const LirEdge *if_so, const LirEdge *if_not) {
    if (!if_so || !if_not || if_so->to != if_not->to) return false;
    uint32_t count = 0;
    vec_each (param, &if_so->to->params) {
        if (lir_same(if_so->args[param_index], if_not->args[param_index])) continue;
        if (param->type != TYPE_WORD || ++count > MOST_SELECTS) return false;
    }
    return true;
}

static bool convert(LirFunction *f, LirBlock *block) {
    if (lir_terminator(block)->op != LIR_BRANCH) return false;
    LirEdge *if_so = end_of_arm(block->edges.items[0]), *if_not = end_of_arm(block->edges.items[1]);
    if (!are_alike(if_so, if_not)) return false;
    const LirInstr *branch = vec_pop(&block->instrs);
    f->block = block;
    f->at = branch->at;
    vec_each (edge, &block->edges)
        if (edge != if_so && edge != if_not)
            ARRAY_EACH (instr, edge->to->instrs.items, edge->to->instrs.count - 1)
                lir_append(f, instr);
    LirInstr **args = if_so->args;
    for (uint32_t i = 0; i < if_so->to->params.count; i++)
        if (!lir_same(args[i], if_not->args[i]))
            args[i] = lir_select(f, branch->condition, branch->args[0], branch->args[1], args[i],
                                 if_not->args[i]);
    block->edges.count = 0;
    lir_jump_with(f, if_so->to, args, if_so->to->params.count);
    return true;
}

void lir_convert_branches(LirFunction *f) {
    bool has_changed = false;
    vec_each (block, &f->blocks) has_changed |= convert(f, block);
    if (!has_changed) return;
    lir_analyse(f);
    lir_simplify_parameters(f);
    lir_merge_blocks(f);
}
