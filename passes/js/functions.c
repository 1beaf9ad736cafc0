// What follows an instruction is known while it is translated, so it is written straight after it.
// Only at a call that takes a continuation does it become a function: a *piece*, which runs as a
// pure frame that holds exactly the variables it needs. A tail call passes on `k` itself. So there
// are no administrative redexes, and no identity frames to pile up.
//
// A label is a labelled statement, unless a piece may have to reach it; then it is a piece too.
#include "passes/js/functions.h"

#include "ir/liveness.h"
#include "passes/js/calls.h"
#include "passes/js/operations.h"

// Every pure frame has this many slots, so that all have one shape. The last may hold the rest.
enum { FRAME_SLOTS = 3 };

// Either the code of a label, or what follows a call.
typedef struct {
    const IrBlock *label;
    const IrInstr *call;
    IrValues live;
    const char *name;
} Piece;

typedef struct {
    const char *piece; // NULL if it is only a statement
    uint32_t size;     // of any block
} Layout;

typedef struct {
    JsScript *js;
    Liveness liveness;
    Layout *layouts;   // by block
    uint32_t *died_at; // by variable: equal to `stamp` once `live_after` has seen it die
    uint32_t stamp;

    JsForm form;
    Style style;
    const char *name;
    VEC(Piece) pieces;
    const IrBlock *open_loop; // the label whose piece is being written
} Translator;

// The twin of a direct function runs when the stack is nearly spent.
static bool takes_continuation(const Translator *t, const IrInstr *instr) {
    if (t->form == JS_DIRECT || !ir_is_call(instr)) return false;
    Style callee = js_style_of_call(t->js->styles, instr);
    return callee.captures || (!t->style.captures && !callee.is_bounded);
}

static const char *add_piece(Translator *t, Piece piece) {
    piece.name = js_text(t->js, "%s%u", t->name, t->pieces.count + 1);
    vec_push(&t->js->arena, &t->pieces, piece);
    return piece.name;
}

static void make_piece(Translator *t, const IrBlock *label) {
    t->layouts[label->id].piece = add_piece(t, (Piece){.label = label, .live = label->live});
}

// Decides which labels are pieces. Returns whether some call in the block makes one.
static bool lay_out(Translator *t, const IrBlock *block) {
    IrBlocks labels = {0}; // declared so far, and not yet pieces
    Layout layout = {0};
    bool is_split = false;
    ir_each_instr (instr, block) {
        bool splits = takes_continuation(t, instr) && !ir_is_returned(instr);
        layout.size++;
        ir_each_block (inner, instr) {
            splits |= lay_out(t, inner);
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

// ---- Calls

// `known` holds what was live at `first`, which `call` follows in its block.
static IrValues live_after(Translator *t, IrValues known, const IrInstr *first,
                           const IrInstr *call) {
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

static const char *push_frame(Translator *t, const IrInstr *call, IrValues live) {
    JsScript *js = t->js;
    const char *frame =
        js_text(js, "{run: %s, next: k", add_piece(t, (Piece){.call = call, .live = live}));
    for (uint32_t i = 0; i < FRAME_SLOTS; i++) {
        const char *slot = i < live.count ? js_value(js, live.items[i]) : "0";
        if (is_in_last_slot(live, i))
            slot = js_text(js, "{%s}", js_fields(js, live.items + i, live.count - i, i) + 2);
        frame = js_text(js, "%s, _%u: %s", frame, i, slot);
    }
    return js_text(js, "%s}", frame);
}

static void write_direct_call(Translator *t, const IrInstr *call) {
    JsScript *js = t->js;
    js_declare(js, call->result,
               js_direct_call(js, call, t->form == JS_CPS ? "STACK_WORDS" : "room"));
    if (js_style_of_call(js->styles, call).aborts && (t->form == JS_CPS || !ir_is_returned(call)))
        js_line(js, "if (%s === undefined) return%s;", js_value(js, call->result),
                t->form == JS_CPS ? " unwind()" : "");
}

// ---- Control flow

static void write_block(Translator *t, const IrBlock *block);

static void write_arm(Translator *t, const char *head, const IrBlock *arm) {
    js_open(t->js, "%s", head);
    write_block(t, arm);
    js_close(t->js);
}

static const char *arm_key(JsScript *js, const IrBlock *arm) {
    return arm->integer ? js_value(js, arm->integer) : js_text(js, "%u", arm->constructor->tag);
}

// The larger arm is not nested, so that a long chain of tests stays flat.
static void write_branch(Translator *t, const IrInstr *choice, const char *comparison) {
    JsScript *js = t->js;
    uint32_t index = !choice->blocks[0]->integer && choice->blocks[1]->integer;
    const IrBlock *tested = choice->blocks[index], *other = choice->blocks[1 - index];
    bool is_swapped = t->layouts[tested->id].size > t->layouts[other->id].size;
    const char *test;
    if (comparison)
        test = (tested->integer->integer == 0) == is_swapped ? comparison
                                                             : js_text(js, "!(%s)", comparison);
    else
        test =
            js_text(js, tested->integer ? "%s %s %s" : "(%s).t %s %s",
                    js_value(js, choice->args[0]), is_swapped ? "!==" : "===", arm_key(js, tested));
    write_arm(t, js_text(js, "if (%s)", test), is_swapped ? other : tested);
    write_block(t, is_swapped ? tested : other);
}

static const char *switch_key(JsScript *js, const IrInstr *choice) {
    bool has_integers = false, has_objects = false;
    for (uint32_t i = 0; i + 1 < choice->block_count; i++)
        *(choice->blocks[i]->integer ? &has_integers : &has_objects) = true;
    const char *x = js_value(js, choice->args[0]);
    if (!has_objects) return x;
    return has_integers ? js_text(js, "typeof %s === \"number\" ? %s : (%s).t", x, x, x)
                        : js_text(js, "(%s).t", x);
}

// The last arm needs no test.
static void write_switch(Translator *t, const IrInstr *choice) {
    JsScript *js = t->js;
    if (choice->block_count == 2) {
        write_branch(t, choice, NULL);
        return;
    }
    js_open(js, "switch (%s)", switch_key(js, choice));
    for (uint32_t i = 0; i + 1 < choice->block_count; i++)
        write_arm(t, js_text(js, "case %s:", arm_key(js, choice->blocks[i])), choice->blocks[i]);
    js_close(js);
    if (choice->block_count) write_block(t, choice->blocks[choice->block_count - 1]);
}

// Whether the next instruction is a two-way switch on the result, and nothing else needs that.
static bool only_decides_branch(const IrInstr *instr) {
    const IrInstr *choice = instr->next;
    return choice && choice->op == IR_SWITCH && choice->block_count == 2 &&
           choice->args[0] == instr->result && choice->flow->dying.count == 1;
}

// The arguments of a loop may be its own parameters, so all are read before any is written.
static void assign_params(JsScript *js, const IrBlock *label, IrValue *const *args) {
    uint32_t count = label->param_count;
    bool needs_copies = label->is_recursive && count > 1;
    for (uint32_t i = 0; needs_copies && i < count; i++)
        js_line(js, "const next%u = %s;", i, js_value(js, args[i]));
    ir_each_param (param, label)
        js_line(js, "%s = %s;", js_value(js, param),
                needs_copies ? js_text(js, "next%u", param_index)
                             : js_value(js, args[param_index]));
}

static void write_jump(Translator *t, const IrBlock *label, IrValue *const *args) {
    JsScript *js = t->js;
    const char *piece = t->layouts[label->id].piece;
    if (piece && label != t->open_loop) {
        js_line(js, "return %s(k%s%s);", piece, js_more_values(js, args, label->param_count),
                js_more_values(js, label->live.items, label->live.count));
        return;
    }
    assign_params(js, label, args);
    js_line(js, "%s label%u;", label->is_recursive ? "continue" : "break", label->id);
}

static void write_loop_body(Translator *t, const IrBlock *label) {
    write_arm(t, js_text(t->js, "label%u: for (;;)", label->id), label);
}

static void write_loop(Translator *t, const IrInstr *loop) {
    const IrBlock *label = loop->blocks[0];
    if (t->layouts[label->id].piece) {
        write_jump(t, label, loop->args);
        return;
    }
    ir_each_param (param, label) js_declare(t->js, param, js_value(t->js, loop->args[param_index]));
    write_loop_body(t, label);
}

static void write_terminator(Translator *t, const IrInstr *instr) {
    JsScript *js = t->js;
    bool is_cps = t->form == JS_CPS;
    switch (instr->op) {
    case IR_SWITCH: write_switch(t, instr); break;
    case IR_LOOP: write_loop(t, instr); break;
    case IR_JUMP: write_jump(t, instr->target, instr->args); break;
    case IR_RETURN:
        js_line(js, is_cps ? "return k.run(k, %s);" : "return %s;", js_value(js, instr->args[0]));
        break;
    case IR_ABORT:
        js_line(js, is_cps ? "return %s, unwind();" : "return %s;", js_abort(js, instr));
        break;
    default: js_line(js, "throw new Error(\"unreachable\");");
    }
}

// Writes from `first`, where `live` is live, to the end of its block or to a call that ends the
// piece. A label that is a statement encloses the rest of the block, and its own code follows.
static void write_chain(Translator *t, const IrInstr *first, IrValues live) {
    JsScript *js = t->js;
    IrBlocks labels = {0};
    for (const IrInstr *instr = first; instr; instr = instr->next) {
        if (takes_continuation(t, instr)) {
            js_write_cps_call(js, instr,
                              ir_is_returned(instr)
                                  ? "k"
                                  : push_frame(t, instr, live_after(t, live, first, instr)));
            break;
        }
        if (only_decides_branch(instr) && js_comparison(js, instr)) {
            write_branch(t, instr->next, js_comparison(js, instr));
            break;
        }
        if (ir_is_call(instr)) {
            write_direct_call(t, instr);
        } else if (ir_is_terminator(instr)) {
            write_terminator(t, instr);
        } else if (instr->op != IR_JOIN) {
            js_write_operation(js, instr);
        } else if (!t->layouts[instr->blocks[0]->id].piece) {
            ir_each_param (param, instr->blocks[0]) js_declare(js, param, NULL);
            js_open(js, "label%u:", instr->blocks[0]->id);
            vec_push(&js->arena, &labels, instr->blocks[0]);
        }
    }
    while (labels.count) {
        js_close(js);
        write_block(t, vec_pop(&labels));
    }
}

static void write_block(Translator *t, const IrBlock *block) {
    IrValues live = {0};
    vec_each (variable, &block->live) vec_push(&t->js->arena, &live, variable);
    ir_each_param (param, block)
        if (param->uses) vec_push(&t->js->arena, &live, param);
    write_chain(t, block->first, live);
}

// ---- Functions

// Calls in continuation-passing style never return, so the stack is emptied whenever fuel has run
// out. Any fuel at all is enough to start, or a large function never would.
static void spend_fuel(const Translator *t, const char *name, const char *params) {
    js_line(t->js, "if ((fuel -= %u) < -%u) return bounce(%s, %s);", t->style.words, t->style.words,
            name, params);
}

static void write_label_piece(Translator *t, Piece piece) {
    JsScript *js = t->js;
    const IrBlock *label = piece.label;
    const char *params = js_text(js, "k%s%s", js_more_values(js, label->params, label->param_count),
                                 js_more_values(js, piece.live.items, piece.live.count));
    js_open_function(js, piece.name, params, t->style.words);
    spend_fuel(t, piece.name, params);
    t->open_loop = label;
    (label->is_recursive ? write_loop_body : write_block)(t, label);
    t->open_loop = NULL;
    js_close_function(js);
}

static void write_frame_piece(Translator *t, Piece piece) {
    JsScript *js = t->js;
    const char *params = js_text(js, "frame, %s", js_value(js, piece.call->result));
    js_open_function(js, piece.name, params, t->style.words);
    spend_fuel(t, piece.name, params);
    js_line(js, "const k = frame.next;");
    vec_each (variable, &piece.live) {
        const char *holder = is_in_last_slot(piece.live, variable_index)
                                 ? js_text(js, "frame._%d", FRAME_SLOTS - 1)
                                 : "frame";
        js_declare(js, variable, js_text(js, "%s._%u", holder, variable_index));
    }
    bool is_needed = true;
    vec_each (variable, &piece.call->flow->dying) is_needed &= variable != piece.call->result;
    if (is_needed) vec_push(&js->arena, &piece.live, piece.call->result);
    write_chain(t, piece.call->next, piece.live);
    js_close_function(js);
}

// Returns whether the function has a body of its own in this form.
static bool write_entry(const Translator *t, IrBlock *function, const char *params) {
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

static void write_function(Translator *t, IrBlock *function, JsForm form) {
    JsScript *js = t->js;
    t->form = form;
    t->style = js_style_of(js->styles, function);
    t->name = js_function(js, function, form);
    t->pieces.count = 0;
    const char *params = js_more_values(js, function->params, function->param_count);
    js_open_function(js, t->name, js_text(js, "%s%s", form == JS_CPS ? "k" : "room", params),
                     t->style.words);
    if (write_entry(t, function, params)) {
        ir_find_liveness(&t->liveness, function);
        lay_out(t, function);
        write_block(t, function);
    }
    js_close_function(js);
    vec_each (piece, &t->pieces) (piece.label ? write_label_piece : write_frame_piece)(t, piece);
}

void js_write_functions(JsScript *js) {
    Translator t = {.js = js, .liveness.program = js->program};
    t.layouts = arena_array(&js->arena, Layout, js->program->block_count);
    t.died_at = arena_array(&js->arena, uint32_t, js->program->value_count);
    vec_each (wanted, &js->functions) write_function(&t, wanted.function, wanted.form);
}
