#include "vm/interp/threader.h"

#include "vm/interp/shapes.h"
#include "vm/primitives/primitives.h"

enum { LONGEST_SIZED_LIST = 6 };

// A word that is to hold the distance from `origin` to a label or a function.
typedef struct {
    uint32_t at, origin;
    int32_t target;
} Reference;

typedef VEC(Reference) References;

typedef struct {
    Machine *m;
    const void *const *handlers;
    Arena scratch;
    Words code;
    References labels, calls;
    References allocations; // each `target` is a map
    const Routine *routine;
    Form previous_form; // FORM_COUNT if nothing may be fused with it
    uint32_t previous_start;
    uint16_t sized[OP_COUNT][LONGEST_SIZED_LIST + 1];
} Threader;

static void put(Threader *t, int32_t word) { vec_push(&t->scratch, &t->code, word); }

static void put_wide(Threader *t, uint64_t bits) {
    put(t, (int32_t)(uint32_t)bits);
    put(t, (int32_t)(uint32_t)(bits >> 32));
}

static Form fusion_of(Form first, Form second) {
#define AS_CASE(a, b)                                                                              \
    case FORM_##a *FORM_COUNT + FORM_##b: return FORM_##a##_THEN_##b;
    switch (first * FORM_COUNT + second) {
        FUSED_FORMS(AS_CASE)
    default: return FORM_COUNT;
    }
#undef AS_CASE
}

// Pairs may overlap: whichever instruction control arrives at, it runs with its successor.
static void put_form(Threader *t, Form form) {
    Form fused = fusion_of(t->previous_form, form);
    if (fused != FORM_COUNT)
        memcpy(&t->code.items[t->previous_start], &t->handlers[fused], sizeof(void *));
    t->previous_form = form;
    t->previous_start = t->code.count;
    put_wide(t, (uint64_t)t->handlers[form]);
}

static void put_reference(Threader *t, References *references, int32_t target) {
    vec_push(&t->scratch, references, (Reference){t->code.count, t->previous_start, target});
    put(t, 0);
}

static void put_operand(Threader *t, char role, int32_t word) {
    Machine *m = t->m;
    switch (role) {
    case 'i': put(t, word); break;
    case 'l': put_reference(t, &t->labels, word); break;
    case 'k': put_wide(t, m->constants[word]); break;
    case 'g': put_wide(t, (uint64_t)&m->globals[word]); break;
    case 'c': put_wide(t, from_address(&m->routines[word])); break;
    case 'p': put_wide(t, (uint64_t)primitive_functions[m->primitives[word]]); break;
    case 'y': put_wide(t, from_address(m->layouts[word])); break;
    case 'f':
        put_reference(t, &t->calls, word);
        put(t, (int32_t)m->routines[word].frame_bytes);
        break;
    case 's':
        put(t, (int32_t)t->routine->frame_bytes);
        put(t, machine_add_map(m, machine_map_of(m, t->routine->function, word,
                                                 t->routine->frame_bytes / sizeof(Value))));
        break;
    default: put(t, (-1 - word) * (int32_t)sizeof(Value));
    }
}

static Form form_of(const Threader *t, const Instruction *instruction) {
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count) {
        bool is_short_list =
            operand.is_list && operand.role != 'd' && operand.count <= LONGEST_SIZED_LIST;
        if (is_short_list && t->sized[instruction->op][operand.count])
            return t->sized[instruction->op][operand.count];
    }
    return (Form)instruction->op;
}

static void put_counter(Threader *t, const Instruction *instruction) {
    Opcode op = instruction->op;
    if (op == OP_NEW || op == OP_CLOSURE || op == OP_BOX || op == OP_INSTANCE)
        put_form(t, FORM_COUNT_ALLOCATION);
    if (op == OP_REBUILD) {
        put_form(t, FORM_COUNT_REUSE);
        put_operand(t, 'u', instruction->operands[0].items[0]);
    }
}

static void note_allocation(Threader *t, Opcode op, uint32_t at) {
    if (op != OP_NEW && op != OP_CLOSURE && op != OP_BOX && op != OP_PACK_FLOAT &&
        op != OP_INSTANCE && op != OP_RECLAIM)
        return;
    const Function *function = t->routine->function;
    int32_t map =
        machine_add_map(t->m, machine_map_of(t->m, function, allocation_site(function, at), 0));
    vec_push(&t->scratch, &t->allocations, (Reference){.at = t->code.count, .target = map});
}

static void put_shape_check(Threader *t, const Instruction *instruction, uint32_t at) {
    const ShapeCheck *check = shape_check_for(t->m, t->routine->function, at, instruction);
    if (!check) return;
    put_form(t, FORM_CHECK_SHAPES);
    put_wide(t, (uint64_t)check);
}

// `at` is where the instruction is in the bytecode.
static void put_instruction(Threader *t, const Instruction *instruction, uint32_t at) {
    if (t->m->runtime.options.checks_shapes) put_shape_check(t, instruction, at);
    if (t->m->runtime.options.wants_statistics) put_counter(t, instruction);
    put_form(t, form_of(t, instruction));
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count) {
        if (operand.is_list) put(t, (int32_t)operand.count);
        ARRAY_EACH (word, operand.items, operand.count) put_operand(t, operand.role, word);
    }
}

static bool invert_branch(Opcode *op, bool *swaps) {
    static const Opcode opposites[][2] = {{OP_JEQ, OP_JNE},    {OP_JLT, OP_JLE},
                                          {OP_JEQI, OP_JNEI},  {OP_JLTI, OP_JGEI},
                                          {OP_JTAG, OP_JNTAG}, {OP_JIMM, OP_JPTR}};
    *swaps = *op == OP_JLT || *op == OP_JLE;
    for (size_t i = 0; i < 2 * COUNT_OF(opposites); i++) {
        if (opposites[i / 2][i % 2] != *op) continue;
        *op = opposites[i / 2][1 - i % 2];
        return true;
    }
    return false;
}

// A jump back to a loop's test becomes the opposite test, which saves a dispatch each time round.
static void put_jump(Threader *t, const Instruction *jump, uint32_t at) {
    int32_t target = jump->operands[0].items[0];
    Instruction test = decode(&t->routine->function->code, (uint32_t)target), leave = *jump;
    bool swaps;
    if ((uint32_t)target < at && invert_branch(&test.op, &swaps)) {
        int32_t body = target + (int32_t)test.length;
        Operand *label = &test.operands[test.operand_count - 1], first = test.operands[0];
        leave.operands[0] = *label;
        label->items = &body;
        if (swaps) {
            test.operands[0] = test.operands[1];
            test.operands[1] = first;
        }
        put_instruction(t, &test, (uint32_t)target);
    }
    put_instruction(t, &leave, at);
}

static void resolve(Threader *t, References *references, const uint32_t *positions) {
    vec_each (reference, references) {
        int32_t words = (int32_t)positions[reference.target] - (int32_t)reference.origin;
        t->code.items[reference.at] = words * (int32_t)sizeof(int32_t);
    }
    references->count = 0;
}

static void thread_function(Threader *t, const Routine *routine) {
    const Words *code = &routine->function->code;
    uint32_t *positions = arena_array(&t->scratch, uint32_t, code->count);
    t->routine = routine;
    for (uint32_t at = 0; at < code->count;) {
        Instruction instruction = decode(code, at);
        positions[at] = t->code.count;
        note_allocation(t, instruction.op, at);
        if (instruction.op == OP_JUMP)
            put_jump(t, &instruction, at);
        else
            put_instruction(t, &instruction, at);
        at += instruction.length;
    }
    resolve(t, &t->labels, positions);
}

// What a call would leave before its return address. With an empty frame and a destination of 0,
// a return stores its value over the return address, where `form` picks it up.
static uint32_t put_landing(Threader *t, int32_t map, Form form) {
    put(t, 0);
    put(t, 0);
    put(t, map);
    put_form(t, form);
    return t->previous_start;
}

void thread_module(Machine *m, const void *const handlers[FORM_COUNT]) {
    Threader t = {.m = m, .handlers = handlers, .previous_form = FORM_COUNT};
#define AS_ENTRY(op, count) t.sized[OP_##op][count] = FORM_##op##_##count;
    SIZED_FORMS(AS_ENTRY)
#undef AS_ENTRY
    uint32_t count = m->module->functions.count;
    uint32_t *entries = arena_array(&t.scratch, uint32_t, count);
    vec_each (function, &m->module->functions)
        m->routines[function_index].frame_bytes = frame_words(&function) * sizeof(Value);
    for (uint32_t i = 0; i < count; i++) {
        entries[i] = t.code.count;
        thread_function(&t, &m->routines[i]);
    }
    resolve(&t, &t.calls, entries);
    uint32_t leave = put_landing(&t, MAP_OF_MARK, FORM_LEAVE);
    uint32_t thaw = put_landing(&t, MAP_OF_LINK, FORM_THAW);
    uint32_t halt = put_landing(&t, MAP_OF_HALT, FORM_HALT);

    const int32_t *code = arena_copy(&m->arena, t.code.items, t.code.count * sizeof(int32_t));
    for (uint32_t i = 0; i < count; i++) m->routines[i].entry = code + entries[i];
    vec_each (allocation, &t.allocations)
        vec_push(&m->arena, &m->allocations, (Allocation){code + allocation.at, allocation.target});
    m->leave = code + leave;
    m->thaw = code + thaw;
    m->halt = code + halt;
    m->map_offset = -(ptrdiff_t)sizeof(int32_t);
    arena_free(&t.scratch);
}
