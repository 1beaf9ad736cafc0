#include "vm/cek/trace/stack.h"

#include <inttypes.h>

enum { SHOWN_HANDLERS = 8, SHOWN_FRAMES = 4 /* in each handler */, SHOWN_OPERATIONS = 3 };

// A searching handler is known by its operations.
static const char *signature_name(Arena *arena, const IrSignature *signature) {
    if (!signature->effects && signature->name) return signature->name->text;
    const char *names = "";
    ARRAY_EACH (operation, signature->operations, MIN(signature->operation_count, SHOWN_OPERATIONS))
        names = arena_printf(arena, "%s%s%s", names, operation_index ? "," : "", operation->text);
    return arena_printf(arena, "%s{%s%s}", signature->is_shallow ? "shallow " : "", names,
                        signature->operation_count > SHOWN_OPERATIONS ? ",..." : "");
}

const char *trace_handler_name(Arena *arena, Value handler) {
    const IrInstr *binder = cek_instr_of(handler);
    int64_t number = as_int(cek_peek(handler, 0)) + 1;
    if (binder->op == IR_LIFT)
        return arena_printf(arena, "lift %s#%" PRId64, binder->effect->name->text, number);
    return arena_printf(arena, "%s#%" PRId64, signature_name(arena, binder->signature), number);
}

static void add_handler(Arena *arena, TraceStack *stack, Value handler) {
    if (handler == CEK_NONE) return;
    vec_push(arena, stack,
             (TraceLayer){LAYER_HANDLER, trace_handler_name(arena, handler),
                          cek_instr_of(handler)->span});
}

// Frames are linked from the innermost, so each is added after the rest.
static void add_frames(Arena *arena, TraceStack *stack, Value frame, uint32_t room) {
    if (frame == CEK_NONE) return;
    TraceLayer layer = {.kind = room ? LAYER_FRAME : LAYER_MORE_FRAMES};
    if (room) add_frames(arena, stack, cek_peek(frame, 0), room - 1);
    if (room && as_object(frame)->tag == CEK_BIND_FRAME) layer.span = cek_instr_of(frame)->span;
    vec_push(arena, stack, layer);
}

static void add_segments(Arena *arena, TraceStack *stack, Value segment, uint32_t room) {
    if (segment == CEK_NONE) return;
    if (room == 0) {
        vec_push(arena, stack, (TraceLayer){.kind = LAYER_MORE_HANDLERS});
        return;
    }
    add_segments(arena, stack, cek_peek(segment, 0), room - 1);
    add_frames(arena, stack, cek_peek(segment, 2), SHOWN_FRAMES);
    add_handler(arena, stack, cek_peek(segment, 1));
}

TraceStack trace_machine_stack(Arena *arena, const Cek *machine) {
    TraceStack stack = {0};
    add_segments(arena, &stack, machine->segments, SHOWN_HANDLERS);
    add_frames(arena, &stack, machine->frames, SHOWN_FRAMES);
    return stack;
}

TraceStack trace_resumption_stack(Arena *arena, Value resumption) {
    TraceStack stack = {0};
    size_t remaining = 0;
    Value first = cek_peek(resumption, 0);
    for (Value segment = first; segment != CEK_NONE; segment = cek_peek(segment, 0)) remaining++;
    if (remaining > SHOWN_HANDLERS)
        vec_push(arena, &stack, (TraceLayer){.kind = LAYER_MORE_HANDLERS});
    for (Value segment = first; segment != CEK_NONE; segment = cek_peek(segment, 0)) {
        if (remaining-- > SHOWN_HANDLERS) continue;
        add_handler(arena, &stack, cek_peek(segment, 1));
        add_frames(arena, &stack, cek_peek(segment, 2), SHOWN_FRAMES);
    }
    return stack;
}
