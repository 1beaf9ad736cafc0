// perceus.c: make counting explicit, so that an object is freed as soon as nothing needs it.
//
// One rule says who owns what: a live variable owns a reference unless it is borrowed, or one of
// its keepers is live. Fields therefore cost nothing while their object lasts; when it dies, one
// `unpack` hands them its references, and touches their counts only if it was shared. As the rule
// depends on liveness alone, every jump to a label agrees with it.
#include "ir/liveness.h"
#include "ir/ownership.h"
#include "passes/pass.h"
#include "passes/perceus/cells.h"
#include "passes/perceus/keepers.h"

enum { WIDEST_UNPACK = 16 };

// What is known of a variable on the current path.
typedef struct {
    const IrConstructor *shape;
    bool is_immediate;
    IrValue *last_kept; // of those that it keeps; the others follow by `previous_kept`
} Knowledge;

typedef struct {
    Knowledge known;
    IrValue *previous_kept;
    bool is_live;
    bool is_lent, is_handed_over; // to the instruction at hand
} Variable;

typedef struct {
    Variable *variable;
    Knowledge known;
} Undo;

typedef struct {
    const PassContext *context;
    IrBuilder b;
    Arena arena;
    Variable *variables;  // by id
    uint64_t *label_bits; // by label: its bit in IrFlow.exits
    IrValues live;        // and some that no longer are
    IrValues owners;      // scratch for `let_die`
    VEC(Undo) undo;
} Counter;

static Variable *state_of(const Counter *c, const IrValue *variable) {
    return &c->variables[variable->id];
}

static bool is_counted(const Counter *c, const IrValue *value) {
    return ir_is_counted(value) && !state_of(c, value)->known.is_immediate;
}

// Also of a variable known to be immediate: it has no count, but what it keeps relies on it.
static bool owns(const Counter *c, const IrValue *variable) {
    if (!ir_is_counted(variable)) return false;
    for (; variable->keeper; variable = variable->keeper)
        if (!ir_is_variable(variable->keeper) || state_of(c, variable->keeper)->is_live)
            return false;
    return !variable->is_borrowed;
}

static Knowledge *learn_about(Counter *c, const IrValue *variable) {
    Variable *state = state_of(c, variable);
    vec_push(&c->arena, &c->undo, (Undo){state, state->known});
    return &state->known;
}

static void define(Counter *c, IrValue *variable) {
    if (variable->keeper && ir_is_variable(variable->keeper)) {
        Knowledge *keeper = learn_about(c, variable->keeper);
        state_of(c, variable)->previous_kept = keeper->last_kept;
        keeper->last_kept = variable;
    }
    state_of(c, variable)->is_live = true;
    if (ir_is_counted(variable)) vec_push(&c->arena, &c->live, variable);
}

#define each_kept(kept, c, keeper)                                                                 \
    for (IrValue *kept = state_of(c, keeper)->known.last_kept; kept;                               \
         kept = state_of(c, kept)->previous_kept)

static void count(Counter *c, IrOp op, IrValue *value) {
    if (!is_counted(c, value)) return;
    ir_emit(&c->b, op, &value, 1)->is_on_object =
        value->rep == REP_PTR || state_of(c, value)->known.shape;
}

static bool is_needed(const Counter *c, const IrValue *variable) {
    if (state_of(c, variable)->is_live) return is_counted(c, variable);
    each_kept (kept, c, variable)
        if (is_needed(c, kept)) return true;
    return false;
}

// Gives references to the live values that `variable` was keeping, if it is not live itself.
static void rescue(Counter *c, IrValue *variable) {
    if (state_of(c, variable)->is_live)
        count(c, IR_DUP, variable);
    else
        each_kept (kept, c, variable) rescue(c, kept);
}

static bool has_wanted_cell(const Counter *c, const IrValue *object, const Cells *cells,
                            const IrInstr *next) {
    const IrConstructor *shape = state_of(c, object)->known.shape;
    return shape && c->context->is_enabled[PASS_REUSE] && cells_want(cells, shape, next);
}

// Fills in which of the object's fields to take: those that are needed, if only for their cells.
// Anything else that it keeps is rescued.
static bool choose_fields(Counter *c, const IrValue *object, IrValue **fields, const Cells *cells,
                          const IrInstr *next) {
    bool takes_any = false;
    each_kept (kept, c, object) {
        const IrInstr *load = ir_made_by(kept, IR_FIELD);
        // An arm that never runs may have read the object by another, wider constructor.
        if (!load || load->index >= state_of(c, object)->known.shape->arity ||
            fields[load->index]) {
            rescue(c, kept);
        } else if (!is_counted(c, kept)) {
            fields[load->index] = ir_integer(c->b.program, 0);
            rescue(c, kept);
        } else if (is_needed(c, kept) || has_wanted_cell(c, kept, cells, next)) {
            fields[load->index] = kept;
            takes_any = true;
        }
    }
    return takes_any;
}

// Gives up the reference of an owner that is no longer live.
static void release(Counter *c, IrValue *object, Cells *cells, const IrInstr *next) {
    const IrConstructor *shape = state_of(c, object)->known.shape;
    IrValue *fields[WIDEST_UNPACK] = {0};
    if (!shape || shape->arity > WIDEST_UNPACK) {
        rescue(c, object);
        count(c, IR_DROP, object);
        return;
    }
    bool keeps_cell = has_wanted_cell(c, object, cells, next);
    if (!choose_fields(c, object, fields, cells, next) && !keeps_cell) {
        count(c, IR_DROP, object);
        return;
    }
    IrInstr *unpack = ir_emit_on(&c->b, IR_UNPACK, object, fields, shape->arity);
    if (keeps_cell)
        cells->items[cells->count++] = (Cell){ir_define(&c->b, unpack, REP_CELL), object, shape, 0};
    ARRAY_EACH (field, fields, shape->arity)
        if (field && ir_is_variable(field) && !state_of(c, field)->is_live)
            release(c, field, cells, next);
}

static void let_die(Counter *c, const IrValues *dying, Cells *cells, const IrInstr *next) {
    c->owners.count = 0;
    vec_each (variable, dying)
        if (state_of(c, variable)->is_live && owns(c, variable))
            vec_push(&c->arena, &c->owners, variable);
    vec_each (variable, dying) state_of(c, variable)->is_live = false;
    vec_each (owner, &c->owners) release(c, owner, cells, next);
}

// An argument that dies here and is not also lent gives the instruction its own reference.
static void supply_references(Counter *c, const IrInstr *instr) {
    ir_each_arg (arg, instr)
        if (ir_is_variable(arg) && !ir_consumes(instr, arg_index)) state_of(c, arg)->is_lent = true;
    c->owners.count = 0;
    vec_each (variable, &instr->flow->dying) {
        Variable *state = state_of(c, variable);
        state->is_handed_over = state->is_live && !state->is_lent && owns(c, variable);
        if (state->is_handed_over) vec_push(&c->arena, &c->owners, variable);
    }
    ir_each_arg (arg, instr) {
        if (!ir_is_variable(arg) || !ir_consumes(instr, arg_index)) continue;
        if (!state_of(c, arg)->is_handed_over) count(c, IR_DUP, arg);
        state_of(c, arg)->is_handed_over = false;
    }
    vec_each (variable, &instr->flow->dying)
        if (!state_of(c, variable)->is_lent) state_of(c, variable)->is_live = false;
    vec_each (owner, &c->owners) rescue(c, owner);
    ir_each_arg (arg, instr)
        if (ir_is_variable(arg)) state_of(c, arg)->is_lent = false;
}

static IrValues live_now(Counter *c) {
    IrValues all = c->live;
    c->live.count = 0;
    vec_each (variable, &all)
        if (state_of(c, variable)->is_live) c->live.items[c->live.count++] = variable;
    uint32_t count = c->live.count;
    return (IrValues){arena_copy(&c->arena, all.items, count * sizeof(IrValue *)), count, count};
}

static void assume_live(Counter *c, const IrValues *variables) {
    vec_each (variable, &c->live) state_of(c, variable)->is_live = false;
    c->live.count = 0;
    vec_each (variable, variables) {
        state_of(c, variable)->is_live = true;
        if (ir_is_counted(variable)) vec_push(&c->arena, &c->live, variable);
    }
}

static IrValues held_now(Counter *c, const Cells *cells) {
    IrValues held = {0}, live = live_now(c);
    vec_each (variable, &live)
        if (is_counted(c, variable) && owns(c, variable))
            vec_push(&c->b.program->arena, &held, variable);
    ARRAY_EACH (cell, cells->items, cells->count)
        vec_push(&c->b.program->arena, &held, cell.variable);
    return held;
}

static void count_block(Counter *c, IrBlock *block, const IrValues *dying, Cells cells);

static void undo_to(Counter *c, uint32_t count) {
    while (c->undo.count > count) {
        Undo undo = vec_pop(&c->undo);
        undo.variable->known = undo.known;
    }
}

// For a function or a label.
static void count_receiver(Counter *c, IrBlock *block, Cells cells) {
    uint32_t undo_count = c->undo.count;
    IrValues unused = {0};
    assume_live(c, &block->live);
    IrValues held = held_now(c, &cells);
    block->held = arena_copy(&c->b.program->arena, &held, sizeof held);
    ir_each_param (param, block) {
        define(c, param);
        if (!param->is_needed) vec_push(&c->arena, &unused, param);
    }
    count_block(c, block, &unused, cells);
    undo_to(c, undo_count);
}

static void count_arm(Counter *c, IrBlock *arm, const IrValue *subject, const IrValues *live,
                      Cells cells) {
    uint32_t undo_count = c->undo.count;
    // A known shape stands, even in an arm that it rules out: fields may have been read by it.
    if (ir_is_counted(subject) && !ir_is_default_arm(arm) && !state_of(c, subject)->known.shape) {
        Knowledge *known = learn_about(c, subject);
        known->is_immediate = arm->integer != NULL;
        known->shape = arm->integer ? NULL : arm->constructor;
    }
    IrValues dying = {0};
    assume_live(c, &arm->live);
    vec_each (variable, live)
        if (!state_of(c, variable)->is_live) vec_push(&c->arena, &dying, variable);
    assume_live(c, live);
    count_block(c, arm, &dying, cells);
    undo_to(c, undo_count);
}

static void count_join(Counter *c, const IrInstr *join, Cells *cells) {
    IrValues live = live_now(c);
    count_receiver(c, join->blocks[0], cells_reserve(cells, join->blocks[0], c->label_bits));
    assume_live(c, &live);
}

static void count_switch(Counter *c, const IrInstr *choice, const Cells *cells) {
    IrValues live = live_now(c);
    ir_each_block (arm, choice) count_arm(c, arm, choice->args[0], &live, *cells);
}

static void count_exit(Counter *c, IrInstr *exit, Cells *cells) {
    supply_references(c, exit);
    IrPlace place = c->b.place;
    const IrBlock *label = exit->op == IR_JUMP ? exit->target : NULL;
    if (exit->op == IR_LOOP) {
        label = exit->blocks[0];
        count_receiver(c, exit->blocks[0], cells_reserve(cells, label, c->label_bits));
    }
    ir_move(&c->b, place);
    c->b.span = exit->span;
    cells_free_except(cells, &c->b, label ? label->held : &(IrValues){0});
}

static void count_step(Counter *c, IrInstr *instr, Cells *cells) {
    const IrInstr *next = instr->next;
    if (ir_is_tail_call(instr)) cells_free_except(cells, &c->b, &(IrValues){0});
    supply_references(c, instr);
    bool exits = ir_is_primitive(instr, PRIM_EXIT); // unwinds this frame
    if (ir_is_call(instr) || exits) instr->flow->held = held_now(c, cells);
    if (instr->op == IR_FIELD && ir_is_variable(instr->args[0]))
        learn_about(c, instr->args[0])->shape = instr->constructor;
    if (instr->op == IR_CONSTRUCT) cells_reuse(cells, c->b.program, instr);

    ir_move(&c->b, &instr->next);
    IrValue *result = instr->result;
    ir_each_result (each, instr) define(c, each);
    if (result && ir_result_is_borrowed(instr) && !result->keeper && !result->is_borrowed)
        count(c, IR_DUP, result);
    let_die(c, &instr->flow->dying, cells, next);
}

static void count_block(Counter *c, IrBlock *block, const IrValues *dying, Cells cells) {
    const IrInstr *first = block->first;
    ir_begin(&c->b, block);
    c->b.span = first->span;
    cells_free_unwanted(&cells, &c->b, first);
    let_die(c, dying, &cells, first);
    IrInstr *instr;
    while ((instr = *c->b.place)->next) {
        c->b.span = instr->span;
        if (instr->op != IR_JOIN) {
            count_step(c, instr, &cells);
            continue;
        }
        count_join(c, instr, &cells);
        ir_move(&c->b, &instr->next);
    }
    if (instr->op == IR_SWITCH)
        count_switch(c, instr, &cells);
    else
        count_exit(c, instr, &cells);
}

PassResult insert_counting(PassContext *context) {
    IrProgram *program = context->program;
    Liveness liveness = {.program = program};
    Counter c = {.context = context, .b.program = program};
    c.variables = arena_array(&c.arena, Variable, program->value_count);
    c.label_bits = arena_array(&c.arena, uint64_t, program->block_count);
    Keepers keepers = {&c.arena, arena_array(&c.arena, IrInstrs, program->block_count),
                       context->is_enabled[PASS_BORROW]};
    vec_each (function, &program->functions) {
        ir_find_liveness(&liveness, function);
        find_keepers(&keepers, function);
        count_builds(&c.arena, function, c.label_bits);
        count_receiver(&c, function, (Cells){0});
    }
    program->stage = STAGE_COUNTED;
    arena_free(&c.arena);
    return (PassResult){.spoils_census = true};
}
