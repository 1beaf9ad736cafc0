#include "ir/reach.h"

typedef struct {
    Arena *arena;
    IrPredicate *is_wanted;
    IrBlock *function;
    bool *reaches;
    IrBlocks *callers; // by id
    IrBlocks found;
} Search;

static void mark(Search *s, IrBlock *function) {
    if (s->reaches[function->id]) return;
    s->reaches[function->id] = true;
    vec_push(s->arena, &s->found, function);
}

static void survey(IrInstr *instr, void *context) {
    Search *s = context;
    if (s->is_wanted(instr)) mark(s, s->function);
    if (ir_has_target(instr) && instr->op != IR_JUMP && instr->op != IR_CLOSURE)
        vec_push(s->arena, &s->callers[instr->target->id], s->function);
}

bool *ir_find_reaching(const IrProgram *program, Arena *arena, IrPredicate *is_wanted) {
    Search s = {.arena = arena, .is_wanted = is_wanted};
    s.reaches = arena_array(arena, bool, program->block_count);
    s.callers = arena_array(arena, IrBlocks, program->block_count);
    vec_each (function, &program->functions) {
        s.function = function;
        ir_walk(function, survey, &s);
    }
    vec_each (function, &s.found)
        vec_each (caller, &s.callers[function->id]) mark(&s, caller);
    return s.reaches;
}
