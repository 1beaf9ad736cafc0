// Functions that are joined by tail calls form a set, by union-find, and share one number.
#include "vm/results.h"

typedef struct {
    int32_t *parents; // by function
    uint8_t *counts;  // by the root of a set; 0 until something shows it
    bool agrees;
} Census;

static int32_t root_of(const Census *c, int32_t function) {
    while (c->parents[function] != function)
        function = c->parents[function] = c->parents[c->parents[function]];
    return function;
}

static void require(Census *c, int32_t function, uint32_t count) {
    uint8_t *known = &c->counts[root_of(c, function)];
    c->agrees &= *known == 0 || *known == count;
    *known = (uint8_t)count;
}

static void unite(Census *c, int32_t caller, int32_t callee) {
    int32_t root = root_of(c, caller);
    if (c->counts[root]) require(c, callee, c->counts[root]);
    c->parents[root] = root_of(c, callee);
}

static void survey(Census *c, int32_t function, const Instruction *instruction) {
    const Operand *operands = instruction->operands;
    switch (instruction->op) {
    case OP_TAIL_CALL: unite(c, function, operands[0].items[0]); return;
    case OP_CALL_SEVERAL: require(c, operands[0].items[0], operands[2].count); return;
    case OP_RETURN_SEVERAL: require(c, function, operands[0].count); return;
    case OP_RETURN:
    case OP_RESUME:
    case OP_TAIL_APPLY:
    case OP_TAIL_PERFORM:
    case OP_TAIL_ENTER: require(c, function, 1); break;
    default: break;
    }
    if (operands[0].role == 'f' || operands[0].role == 'c') require(c, operands[0].items[0], 1);
}

static void survey_tables(Census *c, const Module *module) {
    require(c, 0, 1);
    require(c, module->resume, 1);
    ARRAY_EACH (function, module->mismatch, COUNT_OF(module->mismatch)) require(c, function, 1);
    vec_each (constant, &module->constants)
        if (constant.kind == CONSTANT_CLOSURE) require(c, (int32_t)constant.number, 1);
    vec_each (layout, &module->layouts)
        vec_each (clause, &layout.clauses)
            if (clause != NO_CLAUSE) require(c, clause, 1);
}

const uint8_t *count_results(const Module *module, Arena *arena) {
    int32_t count = (int32_t)module->functions.count;
    Census c = {arena_array(arena, int32_t, count), arena_array(arena, uint8_t, count), true};
    for (int32_t i = 0; i < count; i++) c.parents[i] = i;
    survey_tables(&c, module);
    vec_each (function, &module->functions) {
        for (uint32_t at = 0; at < function.code.count;) {
            Instruction instruction = decode(&function.code, at);
            survey(&c, (int32_t)function_index, &instruction);
            at += instruction.length;
        }
    }
    for (int32_t i = 0; i < count; i++) c.counts[i] = MAX(c.counts[root_of(&c, i)], 1);
    return c.agrees ? c.counts : NULL;
}
