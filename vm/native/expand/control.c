// control.c: finding a handler, capturing and resuming, as vm/control.h does them in C.
//
// The stores that switch fibers stand in one block with the instruction that leaves the stack,
// since the stack is checked only at the start of a block, and against the running fiber's limit.
#include "vm/control.h"

#include "vm/native/expand/expander.h"

// As `control_search`.
static LirInstr *search(LirFunction *f, int64_t clause) {
    LirBlock *on_fiber = lir_block(f, 1), *at_mark = lir_block(f, 1);
    LirBlock *exhausted = lir_block(f, 0), *found = lir_block(f, 0);
    lir_jump_with(f, on_fiber, LIST(lir_load(f, IN_MACHINE(f, fiber))));
    LirInstr *fiber = lir_begin(f, on_fiber);
    lir_jump_with(f, at_mark, LIST(lir_load(f, MEMBER(fiber, Fiber, last_mark))));

    LirInstr *depth = lir_begin(f, at_mark);
    lir_branch_on(f, IS_EQUAL, depth, 0, exhausted);
    LirInstr *mark = mark_at_depth(f, fiber, depth);
    LirInstr *instance = lir_load(f, MEMBER(mark, Mark, instance));
    LirInstr *layout = lir_load(f, MEMBER(instance, Instance, layout));
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, clause_of(layout, clause)), 0, found);
    lir_jump_with(f, at_mark, LIST(lir_load(f, MEMBER(mark, Mark, previous))));

    lir_begin(f, exhausted);
    lir_jump_with(f, on_fiber, LIST(lir_load(f, MEMBER(fiber, Fiber, parent))));
    lir_begin(f, found);
    return instance;
}

static Instance *find_outside(const Machine *m, Value inner, int64_t clause) {
    return control_find_outside(m, as_address(inner), (int32_t)clause);
}

// C searches, unless the fiber remembers the answer.
static LirInstr *search_outside(const Expander *e, LirInstr *inner, int64_t clause) {
    LirFunction *f = e->f;
    LirBlock *stale = lir_cold_block(f), *done = lir_block(f, 1);
    LirInstr *fiber = lir_load(f, IN_INSTANCE(inner, place));
    LirInstr *key = lir_with(f, LIR_ADD, lir_load(f, IN_MACHINE(f, epoch)), clause);
    lir_branch(f, IS_NOT_EQUAL, key, lir_load(f, BIASED_MEMBER(fiber, 1, Fiber, outside_key)),
               stale);
    lir_jump_with(f, done, LIST(lir_load(f, BIASED_MEMBER(fiber, 1, Fiber, outside))));
    lir_begin(f, stale);
    lir_jump_with(f, done, LIST(call_c(e, find_outside, LIST(inner, lir_word(f, clause)))));
    return lir_begin(f, done);
}

LirInstr *expand_find(const Expander *e, const LirInstr *instr) {
    LirInstr *instance = instr->arg_count ? search_outside(e, instr->args[0], instr->number)
                                          : search(e->f, instr->number);
    return lir_with(e->f, LIR_ADD, instance, 1);
}

LirInstr *switch_to_fiber(const Expander *e, LirInstr *fiber) {
    LirFunction *f = e->f;
    lir_store(f, IN_MACHINE(f, fiber), fiber);
    lir_store(f, IN_MACHINE(f, limit), lir_load(f, MEMBER(fiber, Fiber, limit)));
    return lir_load(f, MEMBER(fiber, Fiber, sp));
}

// As `control_capture`. The resumption takes the place of the instance among the arguments.
LirInstr *expand_capture(const Expander *e, LirInstr *instr) {
    LirFunction *f = e->f;
    LirBlock *unlink = lir_cold_block(f), *unlinked = lir_block(f, 0);
    count_statistic(e, IN_MACHINE(f, runtime.captures));
    LirInstr *resumption =
        lir_with(f, LIR_ADD, lir_load(f, IN_INSTANCE(instr->args[0], place)), -1);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, IN_MACHINE(f, linked_shared)), 0, unlink);
    lir_jump(f, unlinked);
    lir_begin(f, unlink);
    lir_call(f, LIR_CALL, call_of_stub(e->backend, (Stub){.kind = STUB_UNLINK}), LIST(resumption));
    lir_jump(f, unlinked);

    lir_begin(f, unlinked);
    LirInstr *running = lir_load(f, IN_MACHINE(f, fiber));
    lir_store(f, MEMBER(resumption, Fiber, innermost), running);
    LirInstr *sp = switch_to_fiber(e, lir_load(f, MEMBER(resumption, Fiber, parent)));
    LirInstrs args = {0};
    LirCall call = *instr->call;
    lir_each_arg (arg, instr) {
        vec_push(f->arena, &args, arg_index ? arg : resumption);
        if (arg_index + 1 != call.arg_count) continue;
        vec_push(f->arena, &args, running);
        vec_push(f->arena, &args, sp);
    }
    call.extra_count = 2;
    call.suspends = true;
    return lir_call(f, LIR_CALL, call, args.items, args.count);
}

// The end of `control_resume`, for a resumption that is unique and linked.
void continue_resumption(const Expander *e, LirInstr *value, LirInstr *resumption) {
    LirFunction *f = e->f;
    lir_add_to(f, IN_MACHINE(f, epoch), EPOCH_STEP);
    LirInstr *running = lir_load(f, IN_MACHINE(f, fiber));
    lir_store(f, MEMBER(running, Fiber, sp), lir_emit(f, LIR_GET_SP, TYPE_WORD, NULL, 0));
    lir_store(f, MEMBER(resumption, Fiber, parent), running);
    LirInstr *sp = switch_to_fiber(e, lir_load(f, MEMBER(resumption, Fiber, innermost)));
    lir_emit(f, LIR_CONTINUE, TYPE_NONE, LIST(value, sp));
}

void expand_resume(const Expander *e, LirInstr *value, LirInstr *resumption) {
    LirFunction *f = e->f;
    LirBlock *link = lir_cold_block(f);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, count_of(resumption)), 1, link);
    lir_branch_on(f, IS_NOT_EQUAL, lir_load(f, MEMBER(resumption, Fiber, unlinked_shared)), 0,
                  link);
    continue_resumption(e, value, resumption);
    lir_begin(f, link);
    lir_call(f, LIR_TAIL_CALL, call_of_stub(e->backend, (Stub){.kind = STUB_LINK}),
             LIST(value, resumption));
}
