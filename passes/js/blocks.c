#include "passes/js/blocks.h"

#include "ir/liveness.h"
#include "passes/js/calls.h"
#include "passes/js/operations.h"

static void write_direct_call(JsTranslator *t, const IrInstr *call) {
    JsScript *js = t->js;
    js_declare(js, call->result,
               js_direct_call(js, call, t->form == JS_CPS ? "STACK_WORDS" : "room"));
    if (js_style_of_call(js->styles, call).aborts && (t->form == JS_CPS || !ir_is_returned(call)))
        js_line(js, "if (%s === undefined) return%s;", js_value(js, call->result),
                t->form == JS_CPS ? " unwind()" : "");
}

static void write_arm(JsTranslator *t, const char *head, const IrBlock *arm) {
    js_open(t->js, "%s", head);
    js_write_block(t, arm);
    js_close(t->js);
}

static const char *arm_key(JsScript *js, const IrBlock *arm) {
    return arm->integer ? js_value(js, arm->integer) : js_text(js, "%u", arm->constructor->tag);
}

// The larger arm is not nested, so that a long chain of tests stays flat.
static void write_branch(JsTranslator *t, const IrInstr *choice, const char *comparison) {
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
    js_write_block(t, is_swapped ? tested : other);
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
static void write_switch(JsTranslator *t, const IrInstr *choice) {
    JsScript *js = t->js;
    if (choice->block_count == 2) {
        write_branch(t, choice, NULL);
        return;
    }
    js_open(js, "switch (%s)", switch_key(js, choice));
    for (uint32_t i = 0; i + 1 < choice->block_count; i++)
        write_arm(t, js_text(js, "case %s:", arm_key(js, choice->blocks[i])), choice->blocks[i]);
    js_close(js);
    if (choice->block_count) js_write_block(t, choice->blocks[choice->block_count - 1]);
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

static void write_jump(JsTranslator *t, const IrBlock *label, IrValue *const *args) {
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

void js_write_loop_body(JsTranslator *t, const IrBlock *label) {
    write_arm(t, js_text(t->js, "label%u: for (;;)", label->id), label);
}

static void write_loop(JsTranslator *t, const IrInstr *loop) {
    const IrBlock *label = loop->blocks[0];
    if (t->layouts[label->id].piece) {
        write_jump(t, label, loop->args);
        return;
    }
    ir_each_param (param, label) js_declare(t->js, param, js_value(t->js, loop->args[param_index]));
    js_write_loop_body(t, label);
}

static void write_terminator(JsTranslator *t, const IrInstr *instr) {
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

// Once for the whole chain, since a check at each object would slow it (runtime/heap.js).
static void reserve_heap(const JsTranslator *t, const IrInstr *first) {
    uint32_t words = 0;
    for (const IrInstr *i = first; i && !js_takes_continuation(t, i); i = i->next)
        words += js_allocated_words(i);
    if (words) js_line(t->js, "reserve(%u);", words);
}

// A label that is a statement encloses the rest of the block, and its own code follows.
void js_write_chain(JsTranslator *t, const IrInstr *first, IrValues live) {
    JsScript *js = t->js;
    IrBlocks labels = {0};
    reserve_heap(t, first);
    for (const IrInstr *instr = first; instr; instr = instr->next) {
        if (js_takes_continuation(t, instr)) {
            js_write_cps_call(js, instr,
                              ir_is_returned(instr)
                                  ? "k"
                                  : js_push_frame(t, instr, js_live_after(t, live, first, instr)));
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
        js_write_block(t, vec_pop(&labels));
    }
}

void js_write_block(JsTranslator *t, const IrBlock *block) {
    IrValues live = {0};
    vec_each (variable, &block->live) vec_push(&t->js->arena, &live, variable);
    ir_each_param (param, block)
        if (param->is_needed) vec_push(&t->js->arena, &live, param);
    js_write_chain(t, block->first, live);
}
