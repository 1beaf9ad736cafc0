#include "vm/cek/unwind.h"

#include "ir/origins.h"

typedef struct {
    Backtrace backtrace;
    const IrProgram *program;
    const SourceMap *sources;
} Unwinder;

static void add_line(Unwinder *u, BacktraceKind kind, const Symbol *name, Span span) {
    Position at = source_position(u->sources, span.start);
    bool is_shown = at.source && !at.source->is_library;
    backtrace_add(&u->backtrace,
                  (BacktraceLine){kind, name ? name->text : NULL, is_shown ? at.source->path : NULL,
                                  at.line, at.column, 1});
}

static void add_frame(Unwinder *u, const IrInstr *instr) {
    add_line(u, LINE_FUNCTION, u->program->origins.items[instr->origin].name, instr->span);
}

static void add_frames(Unwinder *u, Value frame) {
    for (; frame != CEK_NONE; frame = cek_peek(frame, 0))
        if (as_object(frame)->tag == CEK_BIND_FRAME) add_frame(u, cek_instr_of(frame));
}

static void add_handler(Unwinder *u, Value handler) {
    const IrInstr *binder = cek_instr_of(handler);
    const Symbol *name = binder->op == IR_LIFT ? symbol_of(u->program->symbols, "lift")
                                               : ir_handler_name(binder->signature);
    add_line(u, LINE_HANDLER, name, binder->span);
}

// A resumption lists its segments from the outside in.
static void add_resumption(Unwinder *u, Value resumption) {
    Arena arena = {0};
    VEC(Value) segments = {0};
    for (Value segment = cek_peek(resumption, 0); segment != CEK_NONE;
         segment = cek_peek(segment, 0))
        vec_push(&arena, &segments, segment);
    while (segments.count) {
        Value segment = vec_pop(&segments);
        add_frames(u, cek_peek(segment, 2));
        add_handler(u, cek_peek(segment, 1));
    }
    arena_free(&arena);
}

Backtrace cek_backtrace(const Cek *m, const IrProgram *program, const SourceMap *sources) {
    Unwinder u = {.program = program, .sources = sources};
    if (m->running) add_frame(&u, m->running);
    if (m->served != CEK_NONE)
        add_resumption(&u, m->served);
    else
        add_frames(&u, m->frames);
    for (Value segment = m->segments; segment != CEK_NONE; segment = cek_peek(segment, 0)) {
        add_handler(&u, cek_peek(segment, 1));
        add_frames(&u, cek_peek(segment, 2));
    }
    return u.backtrace;
}
