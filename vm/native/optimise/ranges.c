#include "vm/native/optimise/ranges.h"

#include "vm/native/lir/graph.h"

// How far definitions and dominators are followed. It bounds the cost, and ends cycles.
enum { DEEPEST = 5, MOST_DOMINATORS = 32 };

// The only loads that lifting tags are lengths, bytes and arities: all small, and none negative.
// Any other load that needs tagging must be left to expansion, which comes after the optimiser.
static bool is_tagged_load(const LirInstr *value) {
    return value->op == LIR_TAG && value->args[0]->op == LIR_LOAD;
}

bool is_tagged_narrow(const LirInstr *value) {
    return is_tagged_load(value) || (value->op == LIR_TAG && value->args[0]->op == LIR_COMPARE);
}

bool is_odd(const LirInstr *value) {
    if (lir_is_constant(value)) return value->number & 1;
    return value->op == LIR_TAG || (value->op == LIR_OR && lir_is_number(value->args[1], 1));
}

LirInstr *without_addend(LirInstr *value, int64_t *addend) {
    bool has_one = value->op == LIR_ADD && lir_is_constant(value->args[1]);
    *addend = has_one ? value->args[1]->number : 0;
    return has_one ? value->args[0] : value;
}

LirInstr *length_above(LirInstr *value) {
    int64_t addend;
    LirInstr *length = without_addend(value, &addend);
    return addend < 0 && is_tagged_load(length) ? length : NULL;
}

bool edge_implies(const LirEdge *edge, LirCondition *condition, LirInstr **a, LirInstr **b) {
    // The block that is being numbered has no terminator for now.
    const LirInstr *branch = edge->from->instrs.count ? lir_terminator(edge->from) : NULL;
    if (!branch || branch->op != LIR_BRANCH) return false;
    bool is_taken = edge == edge->from->edges.items[0];
    *condition = is_taken ? branch->condition : lir_opposite(branch->condition);
    *a = branch->args[0];
    *b = branch->args[1];
    return true;
}

// Whether the edge is taken only when `counter` is less than something.
static bool bounds_from_above(const LirEdge *edge, const LirInstr *counter) {
    LirCondition condition;
    LirInstr *a, *b;
    if (!edge_implies(edge, &condition, &a, &b) || (a != counter && b != counter)) return false;
    if (b == counter) {
        condition = lir_mirror(condition);
        b = a;
    }
    return condition == IS_LESS || (condition == IS_NOT_GREATER && length_above(b));
}

// A tagged counter that is less than another tagged integer can take one step without wrapping.
static bool steps_safely(const LirEdge *back, LirInstr *next, const LirInstr *counter) {
    int64_t step;
    if (without_addend(next, &step) != counter || (step != 0 && step != 2)) return false;
    if (bounds_from_above(back, counter)) return true;
    const LirBlock *block = back->from;
    for (int i = 0; i < MOST_DOMINATORS && block != counter->block; i++, block = block->dominator)
        if (block->entries.count == 1 && bounds_from_above(block->entries.items[0], counter))
            return true;
    return false;
}

static bool is_non_negative_within(const LirInstr *value, int depth);

static bool is_non_negative_parameter(const LirInstr *param, int depth) {
    if (param->block->entries.count > DEEPEST) return false;
    vec_each (entry, &param->block->entries) {
        LirInstr *arg = lir_resolve(entry->args[param->number]);
        if (lir_goes_back(entry) ? !steps_safely(entry, arg, param)
                                 : !is_non_negative_within(arg, depth))
            return false;
    }
    return true;
}

static bool is_non_negative_within(const LirInstr *value, int depth) {
    if (depth-- == 0) return false;
    switch (value->op) {
    case LIR_CONSTANT: return value->number >= 0;
    case LIR_TAG: return is_tagged_narrow(value);
    case LIR_AND:
        return is_non_negative_within(value->args[1], depth) ||
               is_non_negative_within(value->args[0], depth);
    case LIR_OR:
        return is_non_negative_within(value->args[1], depth) &&
               is_non_negative_within(value->args[0], depth);
    case LIR_SAR:
    case LIR_SHR: return is_non_negative_within(value->args[0], depth);
    case LIR_PARAMETER: return is_non_negative_parameter(value, depth);
    default: return false;
    }
}

bool is_non_negative(const LirInstr *value) { return is_non_negative_within(value, DEEPEST); }
