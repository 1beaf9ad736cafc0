#include "passes/js/functions.h"

#include "ir/liveness.h"
#include "passes/js/blocks.h"

// Calls in continuation-passing style never return, so the stack is emptied whenever fuel has run
// out. Any fuel at all is enough to start, or a large function never would.
static void spend_fuel(const JsTranslator *t, const char *name, const char *params) {
    js_line(t->js, "if ((fuel -= %u) < -%u) return bounce(%s, %s);", t->style.words, t->style.words,
            name, params);
}

static void write_label_piece(JsTranslator *t, JsPiece piece) {
    JsScript *js = t->js;
    const IrBlock *label = piece.label;
    const char *params = js_text(js, "k%s%s", js_more_values(js, label->params, label->param_count),
                                 js_more_values(js, piece.live.items, piece.live.count));
    js_open_function(js, piece.name, params, t->style.words);
    spend_fuel(t, piece.name, params);
    t->open_loop = label;
    (label->is_recursive ? js_write_loop_body : js_write_block)(t, label);
    t->open_loop = NULL;
    js_close_function(js);
}

static void write_frame_piece(JsTranslator *t, JsPiece piece) {
    JsScript *js = t->js;
    const char *params = js_text(js, "frame, %s", js_value(js, piece.call->result));
    js_open_function(js, piece.name, params, t->style.words);
    spend_fuel(t, piece.name, params);
    js_pop_frame(js, piece.live);
    bool is_needed = true;
    vec_each (variable, &piece.call->flow->dying) is_needed &= variable != piece.call->result;
    if (is_needed) vec_push(&js->arena, &piece.live, piece.call->result);
    js_write_chain(t, piece.call->next, piece.live);
    js_close_function(js);
}

// Returns whether the function has a body of its own in this form.
static bool write_entry(const JsTranslator *t, IrBlock *function, const char *params) {
    JsScript *js = t->js;
    if (t->form == JS_DIRECT) {
        if (!t->style.is_bounded && function != js->program->main)
            js_line(js, "if ((room -= %u) < 0) return runDeep(%s%s);", t->style.words,
                    js_function(js, function, JS_CPS), params);
        return true;
    }
    spend_fuel(t, t->name, js_text(js, "k%s", params));
    if (!t->style.captures)
        js_line(js, "%sreturn give(k, %s(STACK_WORDS%s));",
                t->style.is_bounded ? "" : "if (!isDeep) ", js_function(js, function, JS_DIRECT),
                params);
    return t->style.captures || !t->style.is_bounded;
}

static void write_function(JsTranslator *t, Liveness *liveness, IrBlock *function, JsForm form) {
    JsScript *js = t->js;
    t->form = form;
    t->style = js_style_of(js->styles, function);
    t->name = js_function(js, function, form);
    t->pieces.count = 0;
    const char *params = js_more_values(js, function->params, function->param_count);
    js_open_function(js, t->name, js_text(js, "%s%s", form == JS_CPS ? "k" : "room", params),
                     t->style.words);
    if (write_entry(t, function, params)) {
        ir_find_liveness(liveness, function);
        js_lay_out(t, function);
        js_write_block(t, function);
    }
    js_close_function(js);
    vec_each (piece, &t->pieces) (piece.label ? write_label_piece : write_frame_piece)(t, piece);
}

void js_write_functions(JsScript *js) {
    JsTranslator t = {.js = js};
    Liveness liveness = {.program = js->program};
    t.layouts = arena_array(&js->arena, JsBlockLayout, js->program->block_count);
    t.died_at = arena_array(&js->arena, uint32_t, js->program->value_count);
    vec_each (wanted, &js->functions) write_function(&t, &liveness, wanted.function, wanted.form);
}
