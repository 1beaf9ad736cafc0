#include "vm/check.h"

#include "ir/primitives.h"
#include "vm/results.h"

enum { MOST_REGISTERS = 1 << 26 };

typedef struct {
    const Module *module;
    const Function *function;
    const bool *starts; // which words begin an instruction
} Checker;

static bool is_below(int64_t index, int64_t count) { return index >= 0 && index < count; }

static bool are_below(const Words *indices, int64_t count) {
    vec_each (index, indices)
        if (!is_below(index, count)) return false;
    return true;
}

static bool is_valid_location(const Module *module, Location at) {
    return at.line == 0 || is_below(at.file, module->files.count);
}

static bool is_origin_below(int32_t index, int64_t count) {
    return index == NO_ORIGIN || is_below(index, count);
}

static bool is_valid_site(const Checker *c, int32_t index) {
    if (!is_below(index, c->module->sites.count)) return false;
    const Site *site = &c->module->sites.items[index];
    return is_valid_location(c->module, site->at) &&
           is_origin_below(site->origin, c->module->origins.count) &&
           are_below(&site->references, c->function->register_count) &&
           are_below(&site->cells, c->function->register_count);
}

static bool is_valid_operand(const Checker *c, char role, int32_t word) {
    const Module *module = c->module;
    switch (role) {
    case 'i': return word >= -LARGEST_IMMEDIATE && word <= LARGEST_IMMEDIATE;
    case 'k': return is_below(word, module->constants.count);
    case 'l': return is_below(word, c->function->code.count) && c->starts[word];
    case 'g': return is_below(word, module->global_count);
    case 'f':
    case 'c': return is_below(word, module->functions.count);
    case 'p': return is_below(word, module->primitives.count);
    case 'y': return is_below(word, module->layouts.count);
    case 's': return is_valid_site(c, word);
    default: return is_below(word, c->function->register_count);
    }
}

static bool are_several(const Operand *results) {
    return results->count >= 2 && results->count <= MOST_RESULTS;
}

static bool are_distinct(const Operand *registers) {
    ARRAY_EACH (number, registers->items, registers->count)
        ARRAY_EACH (earlier, registers->items, number_index)
            if (earlier == number) return false;
    return true;
}

static bool has_valid_shape(const Module *module, const Instruction *instruction) {
    const Operand *operands = instruction->operands;
    if (instruction->op == OP_CALL_SEVERAL &&
        !(are_several(&operands[2]) && are_distinct(&operands[2])))
        return false;
    if (instruction->operand_count && operands[0].role == 'f')
        return operands[1].count ==
               (uint32_t)module->functions.items[operands[0].items[0]].param_count;
    switch (instruction->op) {
    case OP_APPLY:
    case OP_TAIL_APPLY: return operands[0].count >= 2 && operands[0].count <= LARGEST_APPLY + 1;
    case OP_RETURN_SEVERAL: return are_several(&operands[0]);
    case OP_PERFORM:
    case OP_TAIL_PERFORM: return operands[1].count >= 1 && operands[1].count <= LARGEST_APPLY;
    case OP_NEW:
    case OP_CLOSURE:
    case OP_INSTANCE: return operands[1].count <= MOST_FIELDS;
    case OP_DIVI:
    case OP_MODI: return operands[2].items[0] >= 2;
    case OP_PRIMITIVE: {
        Primitive primitive = primitive_find(module->primitives.items[operands[0].items[0]].bytes);
        return primitive != PRIM_COUNT && operands[1].count == primitive_info[primitive].arity;
    }
    default: return true;
    }
}

static bool is_valid_instruction(const Checker *c, const Instruction *instruction) {
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count) {
        ARRAY_EACH (word, operand.items, operand.count) {
            bool keeps_field = instruction->op == OP_REBUILD && operand.is_list;
            if (keeps_field && word == NO_REGISTER) continue;
            if (!is_valid_operand(c, operand.role, word)) return false;
        }
    }
    return has_valid_shape(c->module, instruction);
}

static bool is_valid_function(const Module *module, const Function *function, Arena *scratch) {
    if (!is_below(function->param_count, function->register_count) ||
        function->register_count > MOST_REGISTERS)
        return false;
    bool *starts = arena_array(scratch, bool, function->code.count), ends = false;
    for (uint32_t at = 0; at < function->code.count;) {
        Instruction instruction = decode(&function->code, at);
        if (instruction.length == 0) return false;
        starts[at] = true;
        ends = op_info[instruction.op].ends;
        at += instruction.length;
    }
    Checker checker = {module, function, starts};
    vec_each (word, &function->allocations)
        if (word_index % 2 && !is_valid_site(&checker, word)) return false;
    for (uint32_t at = 0; at < function->code.count;) {
        Instruction instruction = decode(&function->code, at);
        if (!is_valid_instruction(&checker, &instruction)) return false;
        at += instruction.length;
    }
    return ends;
}

static bool has_valid_tables(const Module *module) {
    uint32_t function_count = module->functions.count;
    vec_each (constant, &module->constants) {
        if (!is_below(constant.kind, CONSTANT_PACKED_FLOAT + 1) ||
            constant.fields.count > MOST_FIELDS || !are_below(&constant.fields, constant_index))
            return false;
        if (constant.kind == CONSTANT_CLOSURE && !is_below(constant.number, function_count))
            return false;
    }
    vec_each (layout, &module->layouts) {
        if (!is_below(layout.state_count, MOST_FIELDS) || !is_valid_location(module, layout.at))
            return false;
        vec_each (clause, &layout.clauses)
            if (clause != NO_CLAUSE && !is_below(clause, function_count)) return false;
        if (!are_below(&layout.overwritten, (int64_t)1 << MIN(layout.state_count, 31)))
            return false;
    }
    vec_each (origin, &module->origins)
        if (!is_origin_below(origin.inner, origin_index) ||
            !is_origin_below(origin.outer, origin_index) || !is_valid_location(module, origin.at))
            return false;
    ARRAY_EACH (function, module->mismatch, COUNT_OF(module->mismatch))
        if (!is_below(function, function_count)) return false;
    return is_below(module->resume, function_count) &&
           is_below(module->global_count, MOST_REGISTERS);
}

bool module_is_well_formed(const Module *module) {
    Arena scratch = {0};
    bool is_valid = has_valid_tables(module);
    for (uint32_t i = 0; is_valid && i < module->functions.count; i++)
        is_valid = is_valid_function(module, &module->functions.items[i], &scratch);
    is_valid = is_valid && count_results(module, &scratch) != NULL;
    arena_free(&scratch);
    return is_valid;
}
