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

static int64_t handler_number(const Dialect *dialect, Value handler) {
    return as_int(cek_peek(handler, 0)) + (dialect->has_top_level ? 0 : 1);
}

bool trace_is_top_level(const Dialect *dialect, Value handler) {
    return handler_number(dialect, handler) == 0;
}

const char *trace_handler_name(Arena *arena, const Dialect *dialect, Value handler) {
    if (trace_is_top_level(dialect, handler)) return "the top level";
    const IrInstr *binder = cek_instr_of(handler);
    int64_t number = handler_number(dialect, handler);
    if (binder->op == IR_LIFT)
        return arena_printf(arena, "lift %s#%" PRId64, binder->effect->name->text, number);
    return arena_printf(arena, "%s#%" PRId64, signature_name(arena, binder->signature), number);
}

typedef struct {
    Arena *arena;
    const Dialect *dialect;
    TraceStack stack;
} Builder;

static void add_layer(Builder *b, TraceLayer layer) { vec_push(b->arena, &b->stack, layer); }

static bool is_shown(const Builder *b, Value handler) {
    return handler != CEK_NONE && !trace_is_top_level(b->dialect, handler);
}

static void add_handler(Builder *b, Value handler) {
    if (!is_shown(b, handler)) return;
    add_layer(b, (TraceLayer){LAYER_HANDLER, trace_handler_name(b->arena, b->dialect, handler),
                              cek_instr_of(handler)->span});
}

// Frames are linked from the innermost, so each is added after the rest.
static void add_frames(Builder *b, Value frame, uint32_t room) {
    if (frame == CEK_NONE) return;
    TraceLayer layer = {.kind = room ? LAYER_FRAME : LAYER_MORE_FRAMES};
    if (room) add_frames(b, cek_peek(frame, 0), room - 1);
    if (room && as_object(frame)->tag == CEK_BIND_FRAME) layer.span = cek_instr_of(frame)->span;
    add_layer(b, layer);
}

static void add_segments(Builder *b, Value segment, uint32_t room) {
    if (segment == CEK_NONE) return;
    if (room == 0) {
        if (is_shown(b, cek_peek(segment, 1)))
            add_layer(b, (TraceLayer){.kind = LAYER_MORE_HANDLERS});
        return;
    }
    add_segments(b, cek_peek(segment, 0), room - 1);
    add_frames(b, cek_peek(segment, 2), SHOWN_FRAMES);
    add_handler(b, cek_peek(segment, 1));
}

TraceStack trace_machine_stack(Arena *arena, const Dialect *dialect, const Cek *machine) {
    Builder b = {.arena = arena, .dialect = dialect};
    add_segments(&b, machine->segments, SHOWN_HANDLERS);
    add_frames(&b, machine->frames, SHOWN_FRAMES);
    return b.stack;
}

TraceStack trace_resumption_stack(Arena *arena, const Dialect *dialect, Value resumption) {
    Builder b = {.arena = arena, .dialect = dialect};
    size_t remaining = 0;
    Value first = cek_peek(resumption, 0);
    for (Value segment = first; segment != CEK_NONE; segment = cek_peek(segment, 0)) remaining++;
    if (remaining > SHOWN_HANDLERS) add_layer(&b, (TraceLayer){.kind = LAYER_MORE_HANDLERS});
    for (Value segment = first; segment != CEK_NONE; segment = cek_peek(segment, 0)) {
        if (remaining-- > SHOWN_HANDLERS) continue;
        add_handler(&b, cek_peek(segment, 1));
        add_frames(&b, cek_peek(segment, 2), SHOWN_FRAMES);
    }
    return b.stack;
}
