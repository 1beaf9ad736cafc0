// calls.h: the steps that call, return and work handlers.
#pragma once

#include "vm/interp/step.h"
#include "vm/segments.h"

typedef struct {
    const int32_t *code;
    ptrdiff_t frame_bytes;
} Callee;

// A list of arguments starts at word `list`, with its length.
typedef struct {
    int list, count;
} Arguments;

enum { MOST_LOCAL_ARGUMENTS = 6 };

ALWAYS_INLINE Callee direct_callee(const Interp *s) { return (Callee){label_at(s, 0), WORD(1)}; }

ALWAYS_INLINE Callee callee_of(const Routine *routine) {
    return (Callee){routine->entry, routine->frame_bytes};
}

ALWAYS_INLINE Callee closure_callee(const Interp *s, int count) {
    const Routine *routine = routine_of(REG(count));
    if (UNLIKELY(routine->arity != (uint32_t)count - 1)) routine = s->m->mismatch[count - 1];
    return callee_of(routine);
}

ALWAYS_INLINE Callee clause_callee(const Interp *s) {
    return callee_of(layout_of(as_address(REG(2)))->clauses[WORD(0)]);
}

// Returns `sp`, moved if the callee's frame did not fit below it.
ALWAYS_INLINE Value *make_room(Interp *s, Value *sp, Callee callee) {
    if (LIKELY(below(sp, callee.frame_bytes) >= s->m->limit)) return sp;
    return fiber_grow(s->m, sp, (size_t)callee.frame_bytes / sizeof(Value));
}

// The new frame lies clear of this one, so arguments go straight to their registers.
ALWAYS_INLINE bool call_at(Interp *s, Callee callee, Arguments args, int site) {
    Value *sp = push_return(s, site), *top = make_room(s, sp, callee);
    if (UNLIKELY(top != sp)) s->top = below(top, -WORD(site));
    UNROLLED for (int i = 0; i < args.count; i++) top[-1 - i] = REG(args.list + 1 + i);
    s->top = top;
    s->pc = callee.code;
    return true;
}

ALWAYS_INLINE bool call(Interp *s, Callee callee, Arguments args) {
    return call_at(s, callee, args, args.list + args.count + 2);
}

// Reads the arguments out of a frame that is about to be overwritten, moved or freed.
#define SET_ASIDE(values, args)                                                                    \
    Value local_[MOST_LOCAL_ARGUMENTS];                                                            \
    Value *values = known == ANY_LENGTH ? s->m->arguments : local_;                                \
    UNROLLED for (int i = 0; i < (args).count; i++)(values)[i] = REG((args).list + 1 + i)

ALWAYS_INLINE bool start(Interp *s, Callee callee, Value *sp, const Value *values, int count) {
    s->top = make_room(s, sp, callee);
    UNROLLED for (int i = 0; i < count; i++) s->top[-1 - i] = values[i];
    s->pc = callee.code;
    return true;
}

ALWAYS_INLINE bool tail_call(Interp *s, Callee callee, Arguments args, int known) {
    SET_ASIDE(values, args);
    return start(s, callee, s->top, values, args.count);
}

ALWAYS_INLINE bool return_to(Interp *s, Value *sp, Value value) {
    s->pc = (const int32_t *)*sp;
    s->top = below(sp, -s->pc[-2]);
    *below(s->top, -s->pc[-3]) = value;
    return true;
}

#define ARGUMENTS(list) ((Arguments){list, LENGTH(list)})

STEP(CALL) { return call(s, direct_callee(s), ARGUMENTS(2)); }
STEP(APPLY) { return call(s, closure_callee(s, LENGTH(0)), ARGUMENTS(0)); }
STEP(PERFORM) { return call(s, clause_callee(s), ARGUMENTS(1)); }
STEP(TAIL_CALL) { return tail_call(s, direct_callee(s), ARGUMENTS(2), known); }
STEP(TAIL_APPLY) { return tail_call(s, closure_callee(s, LENGTH(0)), ARGUMENTS(0), known); }
STEP(TAIL_PERFORM) { return tail_call(s, clause_callee(s), ARGUMENTS(1), known); }
STEP(RETURN) { return return_to(s, s->top, REG(0)); }

STEP(CALL_SEVERAL) {
    Arguments args = ARGUMENTS(2);
    int results = args.list + args.count + 1;
    return call_at(s, direct_callee(s), args, results + WORD(results) + 1);
}

// The caller's registers for the results lie just before its site. A landing can take only one
// result, so a link is thawed here; no mark lies under a function that has several.
STEP(RETURN_SEVERAL) {
    Arguments results = ARGUMENTS(0);
    SET_ASIDE(values, results);
    Value *sp = s->top;
    while (UNLIKELY(*sp == (Value)s->m->thaw)) sp = segment_thaw(s->m, sp);
    s->pc = (const int32_t *)*sp;
    s->top = below(sp, -s->pc[-2]);
    const int32_t *registers = s->pc - 2 - results.count;
    UNROLLED for (int i = 0; i < results.count; i++) * below(s->top, -registers[i]) = values[i];
    return true;
}

STEP(ENTER) {
    Arguments args = ARGUMENTS(2);
    SET_ASIDE(values, args);
    Value *sp = control_enter(s->m, push_return(s, args.count + 4), as_address(values[0]));
    return start(s, direct_callee(s), sp, values, args.count);
}

STEP(TAIL_ENTER) {
    Arguments args = ARGUMENTS(2);
    SET_ASIDE(values, args);
    Value *sp = control_enter(s->m, s->top, as_address(values[0]));
    return start(s, direct_callee(s), sp, values, args.count);
}

STEP(LEAVE) {
    Value result = *s->top;
    return return_to(s, control_leave(s->m, s->top), result);
}

STEP(THAW) {
    Value result = *s->top;
    return return_to(s, segment_thaw(s->m, s->top), result);
}

STEP(CAPTURE) {
    Arguments args = ARGUMENTS(2);
    SET_ASIDE(values, args);
    Value *sp = push_return(s, args.count + 4);
    values[0] = from_object(control_capture(s->m, sp, as_address(REG(3))));
    return start(s, direct_callee(s), s->m->fiber->sp, values, args.count);
}

STEP(ABORT) {
    Arguments args = ARGUMENTS(2);
    SET_ASIDE(values, args);
    Value *sp = control_abort(s->m, s->top, as_address(values[0]));
    return start(s, direct_callee(s), sp, values, args.count);
}

STEP(RESUME) {
    Value value = REG(1);
    return return_to(s, control_resume(s->m, s->top, (Fiber *)as_object(REG(0))), value);
}
