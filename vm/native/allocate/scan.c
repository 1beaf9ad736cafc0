// scan.c: linear-scan register allocation, in the form known as second-chance binpacking (Traub,
// Holloway and Smith).
//
// The blocks are walked once, with a table of what each register holds. An operand that is in no
// register is loaded into one; if none is free, the value whose next use is furthest off is
// evicted. So a live range is split wherever pressure demands, and gets a second chance at its next
// use. A value is stored at most once on a path, and only when it is evicted or a call is about to
// destroy it. A path with neither touches no memory.
//
// Each block chooses where its live values are on entry, and each edge records where they were.
// `resolve_edges` later moves them from the one to the other. The choice decides who pays:
//
//   - Cold blocks are walked last, so they take the state as they find it and must restore it.
//     That is why a slow path costs the fast one nothing, even if it calls a function.
//   - A join follows the entry that has the most of what it needs in registers.
//   - A loop's header loads what the loop uses. If the loop calls, or is short of registers, it
//   also
//     stores its invariants first, so that evicting them inside costs nothing.
//
// A call preserves no register, so that a frame can be dropped or copied from its map alone.
#include "vm/native/allocate/allocate.h"
#include "vm/native/lir/graph.h"

// Registers that a loop which is short of them keeps free on entry, for its temporaries.
enum { TEMPORARIES = 2 };

// Where a value is at the point that the walk has reached.
typedef struct {
    int32_t next; // the position of its next use
    Register reg, hint;
    bool is_stored;
} State;

typedef struct {
    LirFunction *f;
    RegisterSet allowed[TYPE_FLOAT + 1], volatiles;
    RegisterSet occupied;
    LirInstr *holder[64];
    State *states;   // by value
    LirInstr *instr; // the one that moves are made for
    Moves parallel;
} Scan;

#define each_register(reg, set)                                                                    \
    for (RegisterSet reg##_rest = set, reg = 0;                                                    \
         reg##_rest && ((reg) = (RegisterSet)__builtin_ctzll(reg##_rest), true);                   \
         reg##_rest &= reg##_rest - 1)

static State *state_of(const Scan *s, const LirInstr *value) { return &s->states[value->id]; }

static bool has(RegisterSet set, Register reg) {
    return reg != NO_MACHINE_REGISTER && set & register_bit(reg);
}

static Place place_of(const Scan *s, LirInstr *value) {
    if (lir_is_variable(value)) return (Place){value, state_of(s, value)->reg};
    return (Place){value, lir_is_constant(value) ? NO_MACHINE_REGISTER : target_registers.machine};
}

static void occupy(Scan *s, LirInstr *value, Register reg) {
    s->holder[reg] = value;
    s->occupied |= register_bit(reg);
    state_of(s, value)->reg = reg;
}

static void vacate(Scan *s, const LirInstr *value) {
    State *state = state_of(s, value);
    if (state->reg != NO_MACHINE_REGISTER) s->occupied &= ~register_bit(state->reg);
    state->reg = NO_MACHINE_REGISTER;
}

static void move_to(Scan *s, LirInstr *value, Register reg) {
    vec_push(s->f->arena, &s->instr->moves, (Move){{value, reg}, place_of(s, value)});
}

static void store(Scan *s, LirInstr *value) {
    if (!lir_is_variable(value) || state_of(s, value)->is_stored) return;
    move_to(s, value, NO_MACHINE_REGISTER);
    state_of(s, value)->is_stored = value->is_spilled = true;
}

// Where the value is wanted later, or else where it is least in the way: a value that lasts keeps
// clear of the volatile registers, and of those that the first arguments go in.
static Register choose(const Scan *s, const LirInstr *value, RegisterSet free, RegisterSet handy) {
    if (value->partner && has(free, value->partner->reg)) return value->partner->reg;
    if (has(free, state_of(s, value)->hint)) return state_of(s, value)->hint;
    if (free & handy) return (Register)__builtin_ctzll(free & handy);
    if (value->type == TYPE_FLOAT) return (Register)__builtin_ctzll(free);
    RegisterSet suited = free & (value->outlives_block ? ~s->volatiles : s->volatiles);
    return (Register)(63 - __builtin_clzll(suited ? suited : free));
}

// The free registers among `candidates`, after an eviction if there are none.
static RegisterSet make_room(Scan *s, RegisterSet candidates) {
    if (candidates & ~s->occupied) return candidates & ~s->occupied;
    LirInstr *victim = s->holder[__builtin_ctzll(candidates)];
    each_register (reg, candidates)
        if (state_of(s, s->holder[reg])->next > state_of(s, victim)->next) victim = s->holder[reg];
    store(s, victim);
    vacate(s, victim);
    return candidates & ~s->occupied;
}

static void load_operands(Scan *s, LirInstr *instr) {
    RegisterSet pinned = 0;
    lir_each_arg (arg, instr)
        if (place_of(s, arg).reg != NO_MACHINE_REGISTER)
            pinned |= register_bit(place_of(s, arg).reg);
    lir_each_arg (arg, instr) {
        if (is_in_slot(place_of(s, arg))) {
            Register reg = choose(s, arg, make_room(s, s->allowed[arg->type] & ~pinned), 0);
            move_to(s, arg, reg);
            occupy(s, arg, reg);
            pinned |= register_bit(reg);
        }
        instr->uses[arg_index].reg = place_of(s, arg).reg;
    }
}

// Takes what outlasts the instruction out of the registers that it destroys.
static void evacuate(Scan *s, RegisterSet clobbered) {
    each_register (reg, s->occupied & clobbered) {
        LirInstr *value = s->holder[reg];
        if (state_of(s, value)->next == NEVER) continue;
        RegisterSet free = s->allowed[value->type] & ~s->occupied & ~clobbered;
        Register refuge = free ? choose(s, value, free, 0) : NO_MACHINE_REGISTER;
        if (free)
            move_to(s, value, refuge);
        else
            store(s, value);
        vacate(s, value);
        if (free) occupy(s, value, refuge);
    }
}

// The operands must keep their registers until the others have been evacuated.
static void pass_over(Scan *s, const LirInstr *instr, RegisterSet clobbered) {
    lir_each_arg (arg, instr) state_of(s, arg)->next = instr->uses[arg_index].next;
    if (clobbered) evacuate(s, clobbered);
    lir_each_arg (arg, instr)
        if (lir_is_variable(arg) && state_of(s, arg)->next == NEVER) vacate(s, arg);
}

static void define(Scan *s, LirInstr *instr, Register reg) {
    *state_of(s, instr) =
        (State){instr->first_use, NO_MACHINE_REGISTER, state_of(s, instr)->hint, false};
    instr->reg = reg;
    if (instr->first_use != NEVER) occupy(s, instr, reg);
}

static RegisterSet operand_bit(const LirInstr *instr, uint32_t index) {
    bool has_one = index < instr->arg_count && instr->uses[index].reg != NO_MACHINE_REGISTER;
    return has_one ? register_bit(instr->uses[index].reg) : 0;
}

// A processor with two-address instructions overwrites the first operand, so it suits that if the
// result takes the register of the first, and not that of the second.
static Register result_register(Scan *s, const LirInstr *instr) {
    RegisterSet free = make_room(s, s->allowed[instr->type]), handy = 0;
    if (instr->op == LIR_SELECT) handy = operand_bit(instr, 2) | operand_bit(instr, 3);
    if (lir_is_binary(instr->op) || instr->op == LIR_FSQRT || instr->op == LIR_REVERSE) {
        RegisterSet second = operand_bit(instr, 1) & ~operand_bit(instr, 0);
        handy = operand_bit(instr, 0) | (lir_commutes(instr->op) ? second : 0);
        if (free & ~second && !lir_commutes(instr->op)) free &= ~second;
    }
    return choose(s, instr, free, handy);
}

static void scan_plain(Scan *s, LirInstr *instr) {
    load_operands(s, instr);
    pass_over(s, instr, target_clobbers(instr));
    if (instr->type != TYPE_NONE) define(s, instr, result_register(s, instr));
}

static bool has_fixed_operands(LirOp op) {
    return op == LIR_CALL || op == LIR_TAIL_CALL || op == LIR_RETURN || op == LIR_CONTINUE;
}

static Register fixed_register(const LirInstr *instr, uint32_t index) {
    uint32_t in_arguments = instr->op == LIR_RETURN              ? instr->arg_count
                            : instr->op == LIR_CONTINUE          ? 1
                            : instr->call->kind == CALL_FUNCTION ? instr->call->arg_count
                                                                 : 0;
    return index < in_arguments ? target_registers.arguments[index]
                                : target_registers.volatiles[index - in_arguments];
}

// Stores and evacuations write only what is free, so the operands are still where they were noted.
static void scan_transfer(Scan *s, LirInstr *instr) {
    lir_each_arg (arg, instr) {
        if (arg_index >= lir_first_owned(instr))
            store(s, arg);
        else
            vec_push(s->f->arena, &s->parallel,
                     (Move){{arg, fixed_register(instr, arg_index)}, place_of(s, arg)});
    }
    pass_over(s, instr, instr->op != LIR_CALL ? 0 : lir_is_call(instr) ? UINT64_MAX : s->volatiles);
    sequence_moves(s->f->arena, &s->parallel, &instr->moves);
    if (instr->op != LIR_CALL) return;
    // A helper cannot know which floats its caller keeps.
    instr->call->live_floats = target_registers.allocatable[TYPE_FLOAT] &
                               (s->f->kind == FUNCTION_HELPER ? UINT64_MAX : s->occupied);
    define(s, instr,
           lir_is_call(instr) ? target_registers.arguments[0] : target_registers.volatiles[0]);
}

static Register incoming_register(const LirFunction *f, int64_t index) {
    if (f->kind == FUNCTION_HELPER) return target_registers.volatiles[index];
    return index < REGISTER_ARGUMENTS ? target_registers.arguments[index]
                                      : target_registers.volatiles[index - REGISTER_ARGUMENTS];
}

// The first edge to pass a parameter suggests its register to the others.
static void record_edge(const Scan *s, LirEdge *edge) {
    const LirBlock *to = edge->to;
    edge->sources = arena_array(s->f->arena, LiveValue, to->live.count);
    vec_each (live, &to->live) {
        bool is_param = live_index < to->params.count;
        LirInstr *value = is_param ? edge->args[live_index] : live.place.value;
        edge->sources[live_index] =
            (LiveValue){place_of(s, value), .is_stored = state_of(s, value)->is_stored};
        if (is_param && live.place.value->reg == NO_MACHINE_REGISTER)
            live.place.value->reg = place_of(s, value).reg;
    }
}

// Whether a value is used before any call, and before the block's loop is left.
static bool is_wanted_soon(const LirBlock *block, const LiveValue *live) {
    return live->distance < (block->loop ? exit_length(block->loop) : FAR);
}

static const LirEdge *best_entry(const LirBlock *block) {
    const LirEdge *best = block->entries.items[0];
    int best_score = -1;
    if (block->entries.count == 1) return best;
    vec_each (entry, &block->entries) {
        if (!entry->sources) continue;
        int score = 0;
        vec_each (live, &block->live)
            score += is_wanted_soon(block, &live) && !is_in_slot(entry->sources[live_index].place);
        if (score > best_score) best = entry;
        best_score = MAX(best_score, score);
    }
    return best;
}

static bool is_short_of_registers(const Scan *s, const LirBlock *block, LirType type) {
    return lir_is_header(block) &&
           (block->loop->has_call ||
            block->loop->pressure[type] > (uint32_t)__builtin_popcountll(s->allowed[type]));
}

// Leaves a value where the best entry has it, unless holding it there would only cost a load.
static void inherit(Scan *s, const LirBlock *block, const LirEdge *best, uint32_t index) {
    const LiveValue *live = &block->live.items[index];
    LirInstr *value = live->place.value;
    bool is_param = index < block->params.count, is_always_stored = !is_param;
    bool is_tight = is_short_of_registers(s, block, value->type), is_ever_out = is_tight;
    vec_each (entry, &block->entries) {
        if (!entry->sources) continue;
        is_always_stored &= entry->sources[index].is_stored;
        is_ever_out |= is_in_slot(entry->sources[index].place);
    }
    State *state = state_of(s, value);
    *state = (State){block->start + live->distance, NO_MACHINE_REGISTER, state->hint,
                     is_always_stored || (is_tight && !is_param)};
    Register reg = best->sources[index].place.reg;
    if (has(~s->occupied, reg) && (!is_ever_out || is_wanted_soon(block, live)))
        occupy(s, value, reg);
}

// The value that most deserves a register on entry and has none: a parameter, or at a loop's header
// whatever the loop uses soonest.
static LirInstr *next_to_load(const Scan *s, const LirBlock *block) {
    const LiveValue *nearest = NULL;
    uint32_t count = lir_is_header(block) ? block->live.count : block->params.count;
    for (const LiveValue *live = block->live.items; live < block->live.items + count; live++) {
        const LirInstr *value = live->place.value;
        if (state_of(s, value)->reg != NO_MACHINE_REGISTER) continue;
        bool is_tight = is_short_of_registers(s, block, value->type);
        bool is_new = value->block == block && !is_tight;
        int free = __builtin_popcountll(s->allowed[value->type] & ~s->occupied);
        if (free <= (is_tight ? TEMPORARIES : 0) || !(is_wanted_soon(block, live) || is_new))
            continue;
        if (!nearest || live->distance < nearest->distance) nearest = live;
    }
    return nearest ? nearest->place.value : NULL;
}

// What lives round a loop should not have to make way for each helper and division in it.
static void leave_volatiles(Scan *s) {
    each_register (reg, s->occupied & s->volatiles) {
        RegisterSet free = s->allowed[TYPE_WORD] & ~s->occupied & ~s->volatiles;
        LirInstr *value = s->holder[reg];
        if (!free) return;
        vacate(s, value);
        occupy(s, value, choose(s, value, free, 0));
    }
}

static void enter_block(Scan *s, LirBlock *block) {
    s->occupied = 0;
    if (!block->entries.count) return;
    const LirEdge *best = best_entry(block);
    // Parameters go last, since one that copies a live value must not take its register.
    for (uint32_t i = block->live.count; i-- > 0;) inherit(s, block, best, i);
    if (lir_is_header(block)) leave_volatiles(s);
    for (LirInstr *value; (value = next_to_load(s, block));)
        occupy(s, value, choose(s, value, s->allowed[value->type] & ~s->occupied, 0));
    for (LiveValue *live = block->live.items; live < block->live.items + block->live.count;
         live++) {
        LirInstr *value = live->place.value;
        State *state = state_of(s, value);
        state->is_stored |= state->reg == NO_MACHINE_REGISTER;
        value->is_spilled |= state->is_stored;
        live->place.reg = state->reg;
        live->is_stored = state->is_stored;
        if (value->block == block) value->reg = state->reg;
    }
}

static void scan_block(Scan *s, LirBlock *block) {
    enter_block(s, block);
    vec_each (instr, &block->instrs) {
        s->instr = instr;
        if (instr->op == LIR_INCOMING)
            define(s, instr, incoming_register(s->f, instr->number));
        else if (has_fixed_operands(instr->op))
            scan_transfer(s, instr);
        else
            scan_plain(s, instr);
    }
    vec_each (edge, &block->edges) record_edge(s, edge);
}

static void pass_hints(const Scan *s, LirInstr *to, const LirInstr *from, LirInstr *partner) {
    if (!lir_is_variable(to) || to->type != from->type) return;
    if (partner) to->partner = partner;
    if (state_of(s, from)->hint != NO_MACHINE_REGISTER)
        state_of(s, to)->hint = state_of(s, from)->hint;
}

// A value would best be made in the register that a call, or the parameter that it is passed to,
// will want it in. So would the dying operand that it is made from.
static void find_hints(const Scan *s, const LirBlock *block) {
    vec_each (edge, &block->edges)
        vec_each (param, &edge->to->params)
            if (edge->args[param_index] != param)
                pass_hints(s, edge->args[param_index], param, param);
    for (uint32_t i = block->instrs.count; i-- > 0;) {
        LirInstr *instr = block->instrs.items[i];
        if (has_fixed_operands(instr->op))
            ARRAY_EACH (arg, instr->args, lir_first_owned(instr))
                state_of(s, arg)->hint = fixed_register(instr, arg_index);
        else if (lir_is_binary(instr->op) && instr->uses[0].next == NEVER)
            pass_hints(s, instr->args[0], instr, instr->args[0]->partner ? NULL : instr->partner);
    }
}

static RegisterSet first_registers(RegisterSet set, uint32_t limit) {
    while (limit && (uint32_t)__builtin_popcountll(set) > limit)
        set &= ~register_bit((Register)(63 - __builtin_clzll(set)));
    return set;
}

void allocate_registers(LirFunction *f, uint32_t limit) {
    Scan s = {f, .states = arena_array(f->arena, State, f->value_count)};
    ARRAY_EACH (reg, target_registers.volatiles, VOLATILE_REGISTERS)
        s.volatiles |= register_bit(reg);
    for (LirType type = TYPE_WORD; type <= TYPE_FLOAT; type++)
        s.allowed[type] = first_registers(target_registers.allocatable[type], limit);
    if (f->kind == FUNCTION_HELPER) s.allowed[TYPE_WORD] = s.volatiles;
    for (uint32_t i = 0; i < f->value_count; i++) s.states[i].hint = NO_MACHINE_REGISTER;
    for (uint32_t i = f->blocks.count; i-- > 0;)
        if (!f->blocks.items[i]->is_cold) find_hints(&s, f->blocks.items[i]);
    each_hot_then_cold (block, f) scan_block(&s, block);
}
