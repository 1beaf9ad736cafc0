// emit.c: writes a function's blocks, with their branches, calls and checks of the stack.
//
// Calls and returns pair up wherever they can, so that the processor predicts them. A capture and
// a resume, which cannot, use plain jumps, and leave the pairs around them intact.
#include "vm/native/allocate/allocate.h"
#include "vm/native/x64/instructions.h"

// Code that is written after the blocks of its section.
typedef struct {
    enum { DETOUR_EDGE, DETOUR_GROW, DETOUR_FIRST_CALL } kind;
    CodeLabel *label;
    union {
        const LirEdge *edge;
        CodeLabel *back;
        const void *routine;
    };
} Detour;

typedef struct {
    uint8_t *address;
    CodeLabel **labels;
    uint32_t count;
} JumpTable;

typedef struct {
    Writer w;
    CodeLabel *labels;    // by block
    const LirBlock *next; // the block that follows in the same section, or NULL
    VEC(Detour) detours[SECTION_COLD + 1];
    VEC(JumpTable) tables;
} Emitter;

static CodeLabel *add_detour(Emitter *e, int section, Detour detour) {
    detour.label = label_new(e->w.a);
    vec_push(e->w.f->arena, &e->detours[section], detour);
    return detour.label;
}

static void set_depth(Emitter *e, uint32_t depth) {
    int64_t rise = (int64_t)sizeof(Value) * ((int64_t)e->w.depth - depth);
    if (rise) ASM(e->w.a, ADD, reg(RSP), imm(rise));
    e->w.depth = depth;
}

static int64_t words_to_check(const Emitter *e) { return e->w.f->frame_words + SPARE_WORDS; }

static void check_stack(Emitter *e) {
    Assembler *a = e->w.a;
    CodeLabel *back = label_new(a);
    ASM(a, LEA, reg(SCRATCH), mem(RSP, -(int64_t)sizeof(Value) * words_to_check(e)));
    ASM(a, CMP, reg(SCRATCH), MACHINE(limit));
    branch(a, IF_BELOW, add_detour(e, SECTION_COLD, (Detour){DETOUR_GROW, .back = back}));
    place_label(a, back);
}

static void take_edge(Emitter *e, const LirEdge *edge, const LirBlock *next) {
    e->w.depth = edge->from->exit_depth;
    if (edge->checks_stack) check_stack(e);
    write_moves(&e->w, &edge->moves);
    set_depth(e, edge->to->depth);
    if (edge->to != next) branch(e->w.a, ALWAYS, &e->labels[edge->to->id]);
}

static CodeLabel *label_for(Emitter *e, const LirEdge *edge) {
    if (!edge_has_work(edge)) return &e->labels[edge->to->id];
    bool is_cold = edge->from->is_cold || edge->to->is_cold;
    return add_detour(e, is_cold ? SECTION_COLD : SECTION_HOT, (Detour){DETOUR_EDGE, .edge = edge});
}

// How much it gains an edge to be the one that is not jumped along. One that goes back is likely,
// and is best the conditional jump itself, unless it has work and would need a detour.
static int claim_to_follow(const Emitter *e, const LirEdge *edge) {
    if (edge->to->is_cold && !edge->from->is_cold) return 0;
    if (e->labels[edge->to->id].address) return edge_has_work(edge) ? 5 : 1;
    return edge->to == e->next ? 4 : edge_has_work(edge) ? 3 : 2;
}

static void write_fork(Emitter *e, Condition condition, const LirEdges *edges) {
    bool follows_first = claim_to_follow(e, edges->items[0]) > claim_to_follow(e, edges->items[1]);
    branch(e->w.a, condition ^ follows_first, label_for(e, edges->items[follows_first]));
    take_edge(e, edges->items[!follows_first], e->next);
}

static void write_switch(Emitter *e, Reg key, const LirEdges *edges) {
    Assembler *a = e->w.a;
    JumpTable table = {.count = edges->count - 1};
    table.address = put_data(a->space, NULL, table.count * sizeof(void *));
    table.labels = arena_array(a->arena, CodeLabel *, table.count);
    for (uint32_t i = 0; i < table.count; i++) table.labels[i] = label_for(e, edges->items[i + 1]);
    vec_push(a->arena, &e->tables, table);
    ASM(a, CMP, reg(key), imm(table.count));
    branch(a, IF_NOT_BELOW, label_for(e, edges->items[0]));
    ASM(a, LEA, reg(SCRATCH), at_address(table.address));
    ASM(a, JMP, indexed(SCRATCH, key, sizeof(void *), 0));
}

// A callee that has no code yet is reached through cold code that has it translated, and the
// instruction is listed to be redirected. A stub will have code before this runs.
static void transfer(Emitter *e, const LirInstr *instr, bool is_jump) {
    Assembler *a = e->w.a;
    const LirCall *call = instr->call;
    if (!call->label) {
        ASM_AS(
            a, is_jump ? ZYDIS_MNEMONIC_JMP : ZYDIS_MNEMONIC_CALL,
            mem(target_registers.volatiles[0], instr->number + (int64_t)offsetof(Routine, entry)));
        return;
    }
    CodeLabel *label = call->label;
    if (!label->address)
        label = call->function ? add_detour(e, SECTION_COLD,
                                            (Detour){DETOUR_FIRST_CALL, .routine = call->function})
                               : label_new(a);
    if (is_jump)
        branch(a, ALWAYS, label);
    else
        call_label(a, label);
    if (!call->label->address)
        vec_push(&e->w.target->m->arena, &call->label->uses, a->section->next);
}

static void write_suspension(Emitter *e, const LirInstr *instr) {
    Assembler *a = e->w.a;
    CodeLabel *resumed = label_new(a);
    load_address(a, SCRATCH, resumed);
    ASM(a, PUSH, reg(SCRATCH));
    ASM(a, MOV, mem(target_registers.volatiles[0], offsetof(Fiber, sp)), reg(RSP));
    move(a, RSP, target_registers.volatiles[1]);
    transfer(e, instr, true);
    place_label(a, resumed);
}

static void write_call(Emitter *e, const LirInstr *instr) {
    const LirCall *call = instr->call;
    set_depth(e, call->depth);
    if (call->kind >= CALL_C) {
        load_integer(e->w.a, SCRATCH, (int64_t)call->function);
        call_label(e->w.a, stub_for(e->w.target, call));
    } else if (call->suspends) {
        write_suspension(e, instr);
    } else {
        transfer(e, instr, false);
    }
    if (call->map != NO_MAP) put_map_marker(e->w.a, call->map);
}

static void write_control(Emitter *e, const LirInstr *instr) {
    Assembler *a = e->w.a;
    const LirEdges *edges = &instr->block->edges;
    switch (instr->op) {
    case LIR_CALL: write_call(e, instr); break;
    case LIR_JUMP: take_edge(e, edges->items[0], e->next); break;
    case LIR_BRANCH: write_fork(e, write_comparison(&e->w, instr), edges); break;
    case LIR_SWITCH: write_switch(e, instr->uses[0].reg, edges); break;
    case LIR_TRAP: ASM_BARE(a, UD2); break;
    case LIR_INCREMENT:
        ASM(a, ADD, address_of(instr), imm(1));
        write_fork(e, IF_EQUAL, edges);
        break;
    case LIR_TAIL_CALL:
        set_depth(e, 0);
        transfer(e, instr, true);
        break;
    case LIR_RETURN:
        set_depth(e, 0);
        ASM_BARE(a, RET);
        break;
    case LIR_CONTINUE:
        ASM(a, LEA, reg(RSP), mem(target_registers.volatiles[0], sizeof(Value)));
        ASM(a, JMP, mem(target_registers.volatiles[0], 0));
        break;
    default: write_instr(&e->w, instr);
    }
}

static void write_block(Emitter *e, const LirBlock *block, const uint8_t **starts) {
    Assembler *a = e->w.a;
    if (block->is_aligned) align(a, 32);
    place_label(a, &e->labels[block->id]);
    e->w.depth = block->depth;
    vec_each (instr, &block->instrs) {
        if (starts) starts[instr->id] = a->section->next;
        if (instr_index == 0 && block->checks_stack) check_stack(e);
        write_moves(&e->w, &instr->moves);
        write_control(e, instr);
    }
}

static void write_detour(Emitter *e, const Detour *detour) {
    Assembler *a = e->w.a;
    place_label(a, detour->label);
    switch (detour->kind) {
    case DETOUR_EDGE: take_edge(e, detour->edge, NULL); break;
    case DETOUR_GROW:
        load_integer(a, SCRATCH, words_to_check(e));
        call_label(a, &e->w.target->grow);
        branch(a, ALWAYS, detour->back);
        break;
    case DETOUR_FIRST_CALL:
        load_integer(a, target_registers.volatiles[0], (int64_t)detour->routine);
        branch(a, ALWAYS, e->w.target->first_call);
        break;
    }
}

void target_emit(Target *target, const LirFunction *f, CodeLabel *entry, int32_t map,
                 const uint8_t **starts) {
    Assembler a = {target->space, &target->space->sections[SECTION_HOT], f->arena};
    Emitter e = {{target, f, &a, 0}, .labels = arena_array(f->arena, CodeLabel, f->block_count)};
    align(&a, 32);
    place_label(&a, entry);
    if (map != NO_MAP) put_map_marker(&a, map);
    LirBlock **block = f->blocks.items, **end = block + f->blocks.count;
    for (int section = SECTION_HOT; section <= SECTION_COLD; section++) {
        a.section = &target->space->sections[section];
        for (; block < end && (*block)->is_cold == (section == SECTION_COLD); block++) {
            e.next = block + 1 < end && block[1]->is_cold == block[0]->is_cold ? block[1] : NULL;
            write_block(&e, *block, starts);
        }
        vec_each (detour, &e.detours[section]) write_detour(&e, &detour);
    }
    vec_each (table, &e.tables)
        ARRAY_EACH (label, table.labels, table.count)
            memcpy(table.address + label_index * sizeof(void *), &label->address, sizeof(void *));
}
