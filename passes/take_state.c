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
} Search;

static bool observes_state(const IrInstr *instr) {
    return instr->op == IR_GET_STATE || instr->op == IR_RESUME || instr->op == IR_ABORT ||
           (ir_is_call(instr) && instr->op != IR_CALL_DIRECT);
}

// A label's `scratch` is the load while its loop is being searched: going round proves nothing new.
static bool is_overwritten(Search *s, const IrInstr *instr) {
    for (; instr && s->fuel > 0; instr = instr->next) {
        s->fuel--;
        bool is_same_slot = instr->arg_count && instr->args[0] == s->load->args[0] &&
                            instr->index == s->load->index;
        if (instr->op == IR_SET_STATE && is_same_slot) return true;
        if (observes_state(instr) || instr->op == IR_RETURN) return false;
        if (instr->op == IR_CALL_DIRECT && s->may_observe[instr->target->id]) return false;
        if (instr->op == IR_JUMP)
            return instr->target->is_recursive ? instr->target->scratch == s->load
                                               : is_overwritten(s, instr->target->first);
        if (instr->op == IR_JOIN) continue;
        ir_each_block (block, instr) {
            block->scratch = (void *)s->load;
            bool is_safe = is_overwritten(s, block->first);
            block->scratch = NULL;
            if (!is_safe) return false;
        }
    }
    return !instr;
}

static void take(IrInstr *load, void *context) {
    Search *s = context;
    if (load->op != IR_GET_STATE || !ir_is_counted(load->result)) return;
    s->load = load;
    s->fuel = LONGEST_SEARCH;
    if (!is_overwritten(s, load->next)) return;
    IrBuilder b = {s->program, &load->next, load->span};
    IrValue *nothing = ir_integer(s->program, 0);
    ir_emit_on(&b, IR_SET_STATE, load->args[0], &nothing, 1)->index = load->index;
}

bool take_state(PassContext *context) {
    Arena arena = {0};
    Search search = {.program = context->program};
    search.may_observe = ir_find_reaching(context->program, &arena, observes_state);
    ir_walk_program(context->program, take, &search);
    arena_free(&arena);
    return false;
}
