// take_state.c: empty a state slot as it is read, when it is sure to be overwritten unseen.
//
//     s = get_state(i)                   s = get_state(i); set_state(i, 0)
//     t = call insert(x, s)        =>    t = call insert(x, s)
//     set_state(i, t)                    set_state(i, t)
//
// The slot then no longer shares the old state, so `insert` can update it in place.
#include "ir/builder.h"
#include "ir/ownership.h"
#include "ir/reach.h"
#include "passes/pass.h"

enum { LONGEST_SEARCH = 400 };

typedef struct {
    IrProgram *program;
    const bool *may_observe; // by function
    const IrInstr *load;
    uint32_t fuel;
    bool *is_open; // by block: the search is inside it
    bool has_changed;
} Search;

// Parking does, since the next command of a session runs under the same handlers.
static bool observes_state(const IrInstr *instr) {
    return instr->op == IR_GET_STATE || instr->op == IR_RESUME || instr->op == IR_ABORT ||
           ir_is_primitive(instr, PRIM_PARK) || (ir_is_call(instr) && instr->op != IR_CALL_DIRECT);
}

static bool may_observe(const Search *s, const IrInstr *instr) {
    return observes_state(instr) ||
           (instr->op == IR_CALL_DIRECT && s->may_observe[instr->target->id]);
}

static bool is_store_for(const Search *s, const IrInstr *instr) {
    return instr->op == IR_SET_STATE && instr->args[0] == s->load->args[0] &&
           instr->index == s->load->index;
}

// Going round a loop that the search has entered at its top meets nothing new.
static bool is_overwritten(Search *s, const IrInstr *instr) {
    for (; instr && s->fuel > 0; instr = instr->next) {
        s->fuel--;
        if (is_store_for(s, instr)) return true;
        if (may_observe(s, instr) || instr->op == IR_RETURN) return false;
        if (instr->op == IR_JUMP)
            return instr->target->is_recursive ? s->is_open[instr->target->id]
                                               : is_overwritten(s, instr->target->first);
        if (instr->op == IR_JOIN) continue;
        ir_each_block (block, instr) {
            s->is_open[block->id] = true;
            bool is_safe = is_overwritten(s, block->first);
            s->is_open[block->id] = false;
            if (!is_safe) return false;
        }
    }
    return !instr;
}

static void clear_slot(Search *s, IrPlace place, const IrInstr *access) {
    IrBuilder b = ir_builder_for(s->program, place, access);
    IrValue *nothing = ir_integer(s->program, 0);
    s->has_changed = true;
    ir_emit_on(&b, IR_SET_STATE, access->args[0], &nothing, 1)->index = access->index;
}

static void take(IrInstr *load, void *context) {
    Search *s = context;
    if (load->op != IR_GET_STATE || !ir_is_counted(load->result)) return;
    s->load = load;
    s->fuel = LONGEST_SEARCH;
    if (!is_store_for(s, load->next) && is_overwritten(s, load->next))
        clear_slot(s, &load->next, load);
}

static bool may_update_in_place(const IrInstr *instr) {
    return instr->result && ir_is_counted(instr->result) && !ir_result_is_borrowed(instr);
}

// Where a load was replaced with the value last stored, only the next store is left to go by.
static void clear_before_stores(Search *s, IrBlock *block) {
    IrPlace unseen = &block->first; // nothing observes the state from here on
    bool has_update = false;
    for (IrInstr *instr = block->first; instr; instr = instr->next) {
        ir_each_block (inner, instr) clear_before_stores(s, inner);
        bool is_store = instr->op == IR_SET_STATE;
        // An instance that is no parameter is loaded just before its use, so not in scope earlier.
        if (is_store && has_update && ir_is_counted(instr->args[1]) && !instr->args[0]->definition)
            clear_slot(s, unseen, instr);
        has_update |= may_update_in_place(instr);
        if (!is_store && !may_observe(s, instr)) continue;
        unseen = &instr->next;
        has_update = false;
    }
}

PassResult take_state(PassContext *context) {
    Arena arena = {0};
    Search search = {.program = context->program};
    search.is_open = arena_array(&arena, bool, context->program->block_count);
    search.may_observe = ir_find_reaching(context->program, &arena, observes_state);
    vec_each (function, &context->program->functions) clear_before_stores(&search, function);
    ir_walk_program(context->program, take, &search);
    arena_free(&arena);
    return (PassResult){.spoils_census = search.has_changed};
}
