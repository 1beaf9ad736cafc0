#include "passes/js/calls.h"

static const char *closure_code(JsScript *js, const IrInstr *call) {
    uint32_t count = call->arg_count - 1;
    const char *code = js_text(js, "(%s).c", js_value(js, call->args[0]));
    IrBlock *mismatch = js->program->support.mismatch[count];
    if (!mismatch) return code;
    return js_text(js, "(%s.arity === %u ? %s : %s)", code, count, code,
                   js_code(js, mismatch, count));
}

// A closure follows its arguments.
static const char *invocation(JsScript *js, const IrInstr *call, JsForm form, const char *first) {
    const char *property = form == JS_CPS ? "cps" : "direct";
    if (call->op == IR_CALL)
        return js_text(js, "%s.%s(%s%s, %s)", closure_code(js, call), property, first,
                       js_more_values(js, call->args + 1, call->arg_count - 1),
                       js_value(js, call->args[0]));
    const char *callee =
        call->op == IR_PERFORM
            ? js_text(js, "(%s).clauses[%u].%s", js_value(js, call->args[0]), call->index, property)
            : js_function(js, call->target, form);
    return js_text(js, "%s(%s%s)", callee, first, js_more_values(js, call->args, call->arg_count));
}

const char *js_direct_call(JsScript *js, const IrInstr *call, const char *room) {
    const char *text = invocation(js, call, JS_DIRECT, room);
    if (call->op != IR_ENTER) return text;
    return js_text(js, "(pushHandler(%s, null), leaveDirectly(%s, %s))",
                   js_value(js, call->args[0]), room, text);
}

void js_write_cps_call(JsScript *js, const IrInstr *call, const char *k) {
    if (call->op == IR_CAPTURE) {
        js_line(js, "const resumption = capture(%s, %s);", js_value(js, call->args[0]), k);
        js_line(js, "return %s(outside, resumption%s);", js_function(js, call->target, JS_CPS),
                js_more_values(js, call->args + 1, call->arg_count - 1));
        return;
    }
    if (call->op == IR_ENTER) js_line(js, "pushHandler(%s, %s);", js_value(js, call->args[0]), k);
    js_line(js, "return %s;", invocation(js, call, JS_CPS, call->op == IR_ENTER ? "LEAVE" : k));
}

const char *js_abort(JsScript *js, const IrInstr *abort) {
    return js_text(js, "beginAbort(%s%s)", js_code(js, abort->target, abort->arg_count),
                   js_more_values(js, abort->args, abort->arg_count));
}
