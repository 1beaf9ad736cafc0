#include "passes/js/pieces.h"

#include "ir/liveness.h"

// Every pure frame has this many slots, so that all have one shape. The last may hold the rest.
enum { FRAME_SLOTS = 3 };

// The twin of a direct function runs when the stack is nearly spent.
bool js_takes_continuation(const JsTranslator *t, const IrInstr *instr) {
    if (t->form == JS_DIRECT || !ir_is_call(instr)) return false;
    Style callee = js_style_of_call(t->js->styles, instr);
    return callee.captures || (!t->style.captures && !callee.is_bounded);
}

static const char *add_piece(JsTranslator *t, JsPiece piece) {
    piece.name = js_text(t->js, "%s%u", t->name, t->pieces.count + 1);
    vec_push(&t->js->arena, &t->pieces, piece);
    return piece.name;
}

static void make_piece(JsTranslator *t, const IrBlock *label) {
    t->layouts[label->id].piece = add_piece(t, (JsPiece){.label = label, .live = label->live});
}

bool js_lay_out(JsTranslator *t, const IrBlock *block) {
    IrBlocks labels = {0}; // declared so far, and not yet pieces
    JsBlockLayout layout = {0};
    bool is_split = false;
    ir_each_instr (instr, block) {
        bool splits = js_takes_continuation(t, instr) && !ir_is_returned(instr);
        layout.size++;
        ir_each_block (inner, instr) {
            splits |= js_lay_out(t, inner);
            layout.size += t->layouts[inner->id].size;
        }
        if (splits && instr->op == IR_LOOP) make_piece(t, instr->blocks[0]);
        while (splits && labels.count) make_piece(t, vec_pop(&labels));
        if (instr->op == IR_JOIN) vec_push(&t->js->arena, &labels, instr->blocks[0]);
        is_split |= splits;
    }
    t->layouts[block->id] = layout;
    return is_split;
}

IrValues js_live_after(JsTranslator *t, IrValues known, const IrInstr *first, const IrInstr *call) {
    Arena *arena = &t->js->arena;
    uint32_t stamp = ++t->stamp;
    for (const IrInstr *instr = first; instr != call->next; instr = instr->next)
        vec_each (variable, &instr->flow->dying) t->died_at[variable->id] = stamp;
    IrValues live = {0};
    vec_each (variable, &known)
        if (t->died_at[variable->id] != stamp) vec_push(arena, &live, variable);
    for (const IrInstr *instr = first; instr != call; instr = instr->next)
        if (instr->result && t->died_at[instr->result->id] != stamp)
            vec_push(arena, &live, instr->result);
    return live;
}

static bool is_in_last_slot(IrValues live, uint32_t index) {
    return live.count > FRAME_SLOTS && index >= FRAME_SLOTS - 1;
}

const char *js_push_frame(JsTranslator *t, const IrInstr *call, IrValues live) {
    JsScript *js = t->js;
    const char *frame =
        js_text(js, "{run: %s, next: k", add_piece(t, (JsPiece){.call = call, .live = live}));
    for (uint32_t i = 0; i < FRAME_SLOTS; i++) {
        const char *slot = i < live.count ? js_value(js, live.items[i]) : "0";
        if (is_in_last_slot(live, i))
            slot = js_text(js, "{%s}", js_fields(js, live.items + i, live.count - i, i) + 2);
        frame = js_text(js, "%s, _%u: %s", frame, i, slot);
    }
    return js_text(js, "%s}", frame);
}

void js_pop_frame(JsScript *js, IrValues live) {
    js_line(js, "const k = frame.next;");
    vec_each (variable, &live) {
        const char *holder = is_in_last_slot(live, variable_index)
                                 ? js_text(js, "frame._%d", FRAME_SLOTS - 1)
                                 : "frame";
        js_declare(js, variable, js_text(js, "%s._%u", holder, variable_index));
    }
}
