// take_state.c: empty a state slot as it is read, when it is sure to be overwritten unseen.
//
//     s = get_state(i)                   s = take_state(i)
//     t = call insert(x, s)        =>    t = call insert(x, s)
//     set_state(i, t)                    set_state(i, t)
//
// The slot then no longer shares the old state, so `insert` can update it in place. Anything that
// may read that slot, leave the handler or run unknown code counts as seeing it.
//
// Where the handler is not known the load and the store are operations. Each layout therefore says
// which slots each of its clauses overwrites unseen, and `forget` empties those ahead of the call:
//
//     s = perform get(i)                 s = perform get(i); forget(i, put)
//     t = call insert(x, s)        =>    t = call insert(x, s)
//     perform put(i, t)                  perform put(i, t)
#include "ir/builder.h"
#include "ir/reach.h"
#include "passes/pass.h"
#include "passes/updates/parts.h"

enum { LONGEST_SEARCH = 400, DEEPEST_INSTANCE = 2, UNDECIDED = -1 };

// What must come, on every path, before anything sees the state.
typedef struct {
    IrOp op; // IR_SET_STATE or IR_PERFORM
    const IrValue *instance;
    int64_t index;     // of the slot or clause; UNDECIDED until the first is met
    bool holds_object; // so a load of an integer must be from another slot
} Overwrite;

typedef struct {
    IrProgram *program;
    Arena arena;
    const bool *may_observe, *may_observe_object; // by function
    VEC(bool) is_overwriter; // by clause index: in some layout it overwrites a slot
    bool *is_open;           // by block: the search is inside it
    uint32_t fuel;
    bool has_changed;
} Search;

// Parking does, since the next command of a session runs under the same handlers.
static bool observes_state(const IrInstr *instr) {
    return instr->op == IR_GET_STATE || instr->op == IR_TAKE_STATE || instr->op == IR_RESUME ||
           instr->op == IR_ABORT || ir_is_primitive(instr, PRIM_PARK) ||
           (ir_is_call(instr) && instr->op != IR_CALL_DIRECT);
}

static bool observes_object(const IrInstr *instr) {
    return observes_state(instr) && (instr->op != IR_GET_STATE || instr->result->rep != REP_IMM);
}

static bool may_observe(const Search *s, const IrInstr *instr, const Overwrite *wanted) {
    bool is_load = instr->op == IR_GET_STATE || instr->op == IR_TAKE_STATE;
    if (is_load && wanted->op == IR_SET_STATE && instr->index != wanted->index) return false;
    if (instr->op == IR_CALL_DIRECT)
        return (wanted->holds_object ? s->may_observe_object : s->may_observe)[instr->target->id];
    return (wanted->holds_object ? observes_object : observes_state)(instr);
}

static bool overwrites(const IrInstr *instr, Overwrite *wanted) {
    if (instr->op != wanted->op || !are_equal(instr->args[0], wanted->instance, DEEPEST_INSTANCE))
        return false;
    if (wanted->index == UNDECIDED) wanted->index = instr->index;
    return instr->index == wanted->index;
}

// Going round a loop that the search has entered at its top meets nothing new.
static bool leads_to(Search *s, const IrInstr *instr, Overwrite *wanted) {
    for (; instr && s->fuel > 0; instr = instr->next) {
        s->fuel--;
        if (overwrites(instr, wanted)) return true;
        if (may_observe(s, instr, wanted) || instr->op == IR_RETURN) return false;
        if (instr->op == IR_JUMP)
            return instr->target->is_recursive ? s->is_open[instr->target->id]
                                               : leads_to(s, instr->target->first, wanted);
        if (instr->op == IR_JOIN) continue;
        ir_each_block (block, instr) {
            s->is_open[block->id] = true;
            bool is_safe = leads_to(s, block->first, wanted);
            s->is_open[block->id] = false;
            if (!is_safe) return false;
        }
    }
    return !instr;
}

static bool is_overwritten(Search *s, const IrInstr *first, Overwrite *wanted) {
    s->fuel = LONGEST_SEARCH;
    return leads_to(s, first, wanted) && wanted->index != UNDECIDED;
}

static void describe_layout(IrInstr *instr, void *context) {
    Search *s = context;
    if (instr->op != IR_INSTANCE) return;
    IrLayout *layout = instr->layout;
    layout->overwritten = arena_array(s->program->lasting, uint8_t, layout->clauses.count);
    vec_reserve(&s->arena, &s->is_overwriter, layout->clauses.count);
    vec_each (clause, &layout->clauses) {
        for (uint32_t slot = 0; clause && slot < layout->state_count; slot++) {
            Overwrite store = {IR_SET_STATE, clause->params[0], slot, false};
            if (!is_overwritten(s, clause->first, &store)) continue;
            layout->overwritten[clause_index] |= 1U << slot;
            s->is_overwriter.items[clause_index] = true;
        }
    }
}

static void take(Search *s, IrInstr *load) {
    Overwrite store = {IR_SET_STATE, load->args[0], load->index, load->result->rep == REP_PTR};
    if (!is_overwritten(s, load->next, &store)) return;
    load->op = IR_TAKE_STATE;
    s->has_changed = true;
}

// A later command of a session may bring any handler.
static bool may_overwrite(const Search *s, int64_t clause) {
    return s->program->is_open ||
           (clause < s->is_overwriter.capacity && s->is_overwriter.items[clause]);
}

static void forget_after(Search *s, IrInstr *read) {
    Overwrite next = {IR_PERFORM, read->args[0], UNDECIDED, false};
    if (!is_overwritten(s, read->next, &next) || !may_overwrite(s, next.index)) return;
    IrBuilder b = ir_builder_for(s->program, &read->next, read);
    ir_raw_primitive(&b, PRIM_FORGET,
                     (IrValue *[]){read->args[0], ir_integer(s->program, next.index)});
    s->has_changed = true;
}

static void visit_read(IrInstr *instr, void *search) {
    if (!instr->result || !ir_is_counted(instr->result) || !instr->result->uses) return;
    if (instr->op == IR_GET_STATE) take(search, instr);
    if (instr->op == IR_GET_STATE || instr->op == IR_PERFORM) forget_after(search, instr);
}

static bool may_update_in_place(const IrInstr *instr) {
    ir_each_result (result, instr)
        if (ir_is_counted(result)) return !ir_result_is_borrowed(instr);
    return false;
}

static void clear_slot(Search *s, IrPlace place, const IrInstr *store) {
    IrBuilder b = ir_builder_for(s->program, place, store);
    IrValue *nothing = ir_integer(s->program, 0);
    ir_emit_on(&b, IR_SET_STATE, store->args[0], &nothing, 1)->index = store->index;
    s->has_changed = true;
}

// Where a load was replaced with the value last stored, only the next store is left to go by.
static void clear_before_stores(Search *s, IrBlock *block) {
    const Overwrite any = {.op = IR_PERFORM};
    IrPlace unseen = &block->first; // nothing observes the state from here on
    const IrInstr *last_seen = NULL;
    bool has_update = false;
    for (IrInstr *instr = block->first; instr; instr = instr->next) {
        ir_each_block (inner, instr) clear_before_stores(s, inner);
        bool is_store = instr->op == IR_SET_STATE;
        bool is_empty = is_store && last_seen && last_seen->op == IR_TAKE_STATE &&
                        last_seen->index == instr->index && last_seen->args[0] == instr->args[0];
        // An instance that is no parameter is loaded just before its use, so not in scope earlier.
        if (is_store && has_update && !is_empty && ir_is_counted(instr->args[1]) &&
            !instr->args[0]->definition)
            clear_slot(s, unseen, instr);
        has_update |= may_update_in_place(instr);
        if (!is_store && !may_observe(s, instr, &any)) continue;
        last_seen = instr;
        unseen = &instr->next;
        has_update = false;
    }
}

PassResult take_state(PassContext *context) {
    IrProgram *program = context->program;
    Search s = {.program = program};
    s.is_open = arena_array(&s.arena, bool, program->block_count);
    s.may_observe = ir_find_reaching(program, &s.arena, observes_state);
    s.may_observe_object = ir_find_reaching(program, &s.arena, observes_object);
    ir_walk_program(program, describe_layout, &s);
    ir_walk_program(program, visit_read, &s);
    vec_each (function, &program->functions) clear_before_stores(&s, function);
    arena_free(&s.arena);
    return (PassResult){.spoils_census = s.has_changed};
}
