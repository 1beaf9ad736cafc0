#include "vm/native/flow.h"

#include <string.h>

#define each_word(word, instruction, condition)                                                    \
    ARRAY_EACH (operand, (instruction)->operands, (instruction)->operand_count)                    \
        ARRAY_EACH (word, operand.items, (condition) ? operand.count : 0)

static void set_add(uint64_t *set, int32_t number) {
    if (number != NO_REGISTER) set[number / 64] |= (uint64_t)1 << number % 64;
}

int32_t set_next(const Flow *flow, RegisterSet set, int32_t number) {
    for (uint32_t word = (uint32_t)number / 64; word < flow->set_words; word++, number = 0) {
        uint64_t rest = set[word] & UINT64_MAX << number % 64;
        if (rest) return (int32_t)(64 * word) + __builtin_ctzll(rest);
    }
    return -1;
}

// Whether other code runs during the instruction, so that no machine register survives it.
static bool is_call_opcode(Opcode op) {
    return op == OP_CALL || op == OP_CALL_SEVERAL || op == OP_APPLY || op == OP_PERFORM ||
           op == OP_ENTER || op == OP_CAPTURE;
}

// What a frame owns during a call must reach its slot, even if no instruction reads it again.
static void add_owned(uint64_t *set, const Site *site) {
    vec_each (number, &site->references) set_add(set, number);
    vec_each (number, &site->cells) set_add(set, number);
}

static bool falls_through(const FlowStep *step) { return !op_info[step->instruction.op].ends; }

static void count_entries(Flow *flow) {
    flow->steps.items[0].entry_count = 1;
    for (uint32_t i = 0; i < flow->steps.count; i++) {
        const FlowStep *step = &flow->steps.items[i];
        if (falls_through(step)) flow->steps.items[i + 1].entry_count++;
        each_word (label, &step->instruction, operand.role == 'l') {
            FlowStep *target = &flow->steps.items[flow->step_at[label]];
            target->jump_count++;
            target->entry_count++;
            target->back_jump_count += target <= step;
            if (target <= step) target->loop_end = i + 1;
        }
    }
}

static void include(const Flow *flow, uint64_t *set, RegisterSet other) {
    for (uint32_t i = 0; i < flow->set_words; i++) set[i] |= other[i];
}

// Returns whether a loop's start needs more than was thought.
static bool update_liveness(const Flow *flow, FlowStep *step, uint64_t *needed) {
    size_t bytes = flow->set_words * sizeof(uint64_t);
    if (falls_through(step)) include(flow, step->live_out, step[1].live_in);
    each_word (label, &step->instruction, operand.role == 'l')
        include(flow, step->live_out, flow->steps.items[flow->step_at[label]].live_in);
    memcpy(needed, step->live_out, bytes);
    each_word (written, &step->instruction, operand.role == 'd')
        needed[written / 64] &= ~((uint64_t)1 << written % 64);
    each_word (read, &step->instruction, role_reads(operand.role)) set_add(needed, read);
    each_word (site, &step->instruction, operand.role == 's')
        add_owned(needed, &flow->module->sites.items[site]);
    bool has_grown = step->loop_end && memcmp(needed, step->live_in, bytes) != 0;
    memcpy(step->live_in, needed, bytes);
    return has_grown;
}

// Code that merely lies between a loop's start and its last jump back is no part of it. A jump
// back to another loop counts as going round, which errs on the safe side.
static bool goes_round(const Flow *flow, const bool *is_inside, uint32_t index) {
    const FlowStep *step = &flow->steps.items[index];
    each_word (label, &step->instruction, operand.role == 'l')
        if (flow->step_at[label] <= index || is_inside[flow->step_at[label]]) return true;
    return falls_through(step) && is_inside[index + 1];
}

static Loop *survey_loop(Arena *arena, const Flow *flow, uint32_t start, bool *is_inside) {
    Loop *loop = arena_new(arena, Loop);
    loop->read = arena_array(arena, uint64_t, flow->set_words);
    loop->written = arena_array(arena, uint64_t, flow->set_words);
    uint32_t last = start;
    for (uint32_t i = start; i <= last; i++)
        if (flow->steps.items[i].loop_end > last) last = flow->steps.items[i].loop_end - 1;
    for (uint32_t i = last + 1; i-- > start;) {
        const Instruction *instruction = &flow->steps.items[i].instruction;
        is_inside[i] = goes_round(flow, is_inside, i);
        if (!is_inside[i]) continue;
        loop->has_call |= is_call_opcode(instruction->op);
        each_word (written, instruction, operand.role == 'd') set_add(loop->written, written);
        each_word (read, instruction, role_reads(operand.role)) set_add(loop->read, read);
    }
    memset(is_inside + start, false, last + 1 - start);
    return loop;
}

static void decode_all(Arena *arena, Flow *flow, const Words *code) {
    flow->step_at = arena_array(arena, uint32_t, code->count);
    for (uint32_t at = 0; at < code->count; at += vec_last(&flow->steps).instruction.length) {
        flow->step_at[at] = flow->steps.count;
        uint64_t *sets = arena_array(arena, uint64_t, 2 * (size_t)flow->set_words);
        vec_push(
            arena, &flow->steps,
            (FlowStep){decode(code, at), at, .live_in = sets, .live_out = sets + flow->set_words});
    }
}

Flow flow_of(Arena *arena, const Module *module, const Function *function) {
    Flow flow = {.module = module, .set_words = (uint32_t)function->register_count / 64 + 1};
    decode_all(arena, &flow, &function->code);
    count_entries(&flow);
    uint64_t *needed = arena_array(arena, uint64_t, flow.set_words);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (uint32_t i = flow.steps.count; i-- > 0;)
            has_grown |= update_liveness(&flow, &flow.steps.items[i], needed);
    }
    bool *is_inside = arena_array(arena, bool, flow.steps.count + 2);
    for (uint32_t i = 0; i < flow.steps.count; i++)
        if (flow.steps.items[i].loop_end)
            flow.steps.items[i].loop = survey_loop(arena, &flow, i, is_inside);
    return flow;
}
