// An integer is a number while a number holds it exactly, and otherwise a BigInt. Arithmetic on
// numbers is written out where it stands, so that the engine learns each place's own types.
#include "passes/js/operations.h"

#include <string.h>

#define LARGEST_NUMBER "9007199254740991"

enum { OBJECT_OVERHEAD = 4, PRIMITIVE_RESULT_WORDS = 10 };

typedef enum { CALLED, COMPARISON, PLAIN, IDENTITY, GROWING, DIVIDING, BITWISE } Shape;

static const struct {
    Shape shape;
    const char *operator;
} inlined[PRIM_COUNT] = {
    [PRIM_EQ] = {COMPARISON, "==="},       [PRIM_NE] = {COMPARISON, "!=="},
    [PRIM_LT] = {COMPARISON, "<"},         [PRIM_LE] = {COMPARISON, "<="},
    [PRIM_GT] = {COMPARISON, ">"},         [PRIM_GE] = {COMPARISON, ">="},
    [PRIM_FLOAT_EQ] = {COMPARISON, "==="}, [PRIM_FLOAT_LT] = {COMPARISON, "<"},
    [PRIM_FLOAT_LE] = {COMPARISON, "<="},  [PRIM_BOOL_AND] = {PLAIN, "&"},
    [PRIM_BOOL_OR] = {PLAIN, "|"},         [PRIM_FLOAT_ADD] = {PLAIN, "+"},
    [PRIM_FLOAT_SUB] = {PLAIN, "-"},       [PRIM_FLOAT_MUL] = {PLAIN, "*"},
    [PRIM_FLOAT_DIV] = {PLAIN, "/"},       [PRIM_CHAR_CODE] = {IDENTITY, NULL},
    [PRIM_BOX_FLOAT] = {IDENTITY, NULL},   [PRIM_UNBOX_FLOAT] = {IDENTITY, NULL},
    [PRIM_COERCE] = {IDENTITY, NULL},      [PRIM_ADD] = {GROWING, "+"},
    [PRIM_SUB] = {GROWING, "-"},           [PRIM_MUL] = {GROWING, "*"},
    [PRIM_DIV] = {DIVIDING, "/"},          [PRIM_MOD] = {DIVIDING, "%"},
    [PRIM_AND] = {BITWISE, "&"},           [PRIM_OR] = {BITWISE, "|"},
    [PRIM_XOR] = {BITWISE, "^"},
};

static const char *infix(JsScript *js, const IrInstr *instr) {
    return js_text(js, "%s %s %s", js_value(js, instr->args[0]), inlined[instr->primitive].operator,
                   js_value(js, instr->args[1]));
}

const char *js_comparison(JsScript *js, const IrInstr *instr) {
    bool compares = instr->op == IR_PRIMITIVE && inlined[instr->primitive].shape == COMPARISON;
    return compares ? infix(js, instr) : NULL;
}

static const char *library_call(JsScript *js, const IrInstr *instr) {
    const char *args = js_more_values(js, instr->args, instr->arg_count);
    const char *call = js_text(js, "%s(%s)", js_primitive(js, instr->primitive, instr->span),
                               *args ? args + 2 : "");
    return ir_is_pure(instr) ? call
                             : js_text(js, "(site = %u, %s)", js_site(js, instr->span), call);
}

// What must hold of an operand for the operator to serve, followed by " && "; or NULL if it cannot.
static const char *guard(JsScript *js, const IrInstr *instr, uint32_t index) {
    IrValue *operand = instr->args[index];
    Shape shape = inlined[instr->primitive].shape;
    bool is_divisor = shape == DIVIDING && index == 1;
    if (operand->kind == IR_INTEGER) {
        int64_t n = operand->integer;
        bool fits = shape == BITWISE ? n == (int32_t)n : js_is_number(n);
        return fits && (n != 0 || !is_divisor) ? "" : NULL;
    }
    const char *x = js_value(js, operand), *is_number = js_text(js, "typeof %s === \"number\"", x);
    if (shape == BITWISE) return js_text(js, "%s && (%s | 0) === %s && ", is_number, x, x);
    return is_divisor ? js_text(js, "%s && %s !== 0 && ", is_number, x)
                      : js_text(js, "%s && ", is_number);
}

static void write_arithmetic(JsScript *js, const IrInstr *instr) {
    const char *left = guard(js, instr, 0), *right = guard(js, instr, 1);
    const char *slow = library_call(js, instr), *fast = infix(js, instr);
    if (!left || !right || (!*left && !*right)) {
        js_declare(js, instr->result, slow);
    } else if (inlined[instr->primitive].shape == GROWING) {
        js_declare(js, instr->result, NULL);
        const char *result = js_value(js, instr->result);
        js_line(js,
                "if (!(%s%s(%s = %s) <= " LARGEST_NUMBER " && %s >= -" LARGEST_NUMBER ")) %s = %s;",
                left, right, result, fast, result, result, slow);
    } else {
        if (instr->primitive == PRIM_DIV) fast = js_text(js, "Math.trunc(%s) + 0", fast);
        const char *holds = js_text(js, "%s%s", left, right);
        int length = (int)(strlen(holds) - strlen(" && "));
        js_declare(js, instr->result, js_text(js, "%.*s ? %s : %s", length, holds, fast, slow));
    }
}

static const char *primitive_expression(JsScript *js, const IrInstr *instr) {
    switch (instr->primitive) {
    case PRIM_BOOL_NOT: return js_text(js, "%s ^ 1", js_value(js, instr->args[0]));
    case PRIM_FLOAT_SQRT: return js_text(js, "Math.sqrt(%s)", js_value(js, instr->args[0]));
    case PRIM_STRING_LENGTH: return js_text(js, "(%s).length", js_value(js, instr->args[0]));
    default: break;
    }
    switch (inlined[instr->primitive].shape) {
    case COMPARISON: return js_text(js, "%s ? 1 : 0", infix(js, instr));
    case PLAIN: return infix(js, instr);
    case IDENTITY: return js_value(js, instr->args[0]);
    default: return library_call(js, instr);
    }
}

static const char *new_instance(JsScript *js, const IrInstr *instr) {
    uint32_t count = instr->layout->state_count;
    const char *state =
        count ? js_text(js, "[%s]", js_more_values(js, instr->args, count) + 2) : "null";
    return js_text(js, "{clauses: %s, frame: null, state: %s, bundle: null, exposures: 0%s}",
                   js_layout(js, instr->layout), state,
                   js_fields(js, instr->args + count, instr->arg_count - count, count));
}

// Code that cannot be reached may take a field of a literal, which needs its brackets.
static const char *subject(JsScript *js, const IrInstr *instr) {
    const char *text = js_value(js, instr->args[0]);
    return ir_is_variable(instr->args[0]) ? text : js_text(js, "(%s)", text);
}

// An instance has no state at hand while it is hidden in a bundle (runtime/bundles.js).
static const char *state_slot(JsScript *js, const IrInstr *instr) {
    const char *instance = subject(js, instr);
    return js_text(js, "(%s.state || expose(%s).state)[%u]", instance, instance, instr->index);
}

static const char *expression(JsScript *js, const IrInstr *instr) {
    switch (instr->op) {
    case IR_PRIMITIVE: return primitive_expression(js, instr);
    case IR_CONSTRUCT:
    case IR_CLOSURE: return js_object(js, instr);
    case IR_INSTANCE: return new_instance(js, instr);
    case IR_FIELD:
    case IR_CLAUSE_VALUE: return js_text(js, "%s._%u", subject(js, instr), instr->index);
    case IR_ARITY: return js_text(js, "%s.c.arity", subject(js, instr));
    case IR_GET_STATE:
    case IR_SET_STATE: return state_slot(js, instr);
    case IR_GET_GLOBAL:
    case IR_SET_GLOBAL: return js_text(js, "global$$$%u", instr->index);
    case IR_FIND: return js_text(js, "findHandler(%u)", instr->index);
    case IR_FIND_OUTSIDE:
        return js_text(js, "findOutside(%s, %u)", subject(js, instr), instr->index);
    default: internal_error("'%s' reached the JavaScript back end", ir_op_name(instr->op));
    }
}

void js_write_operation(JsScript *js, const IrInstr *instr) {
    if (!instr->result)
        js_line(js, "%s = %s;", expression(js, instr),
                js_value(js, instr->args[instr->arg_count - 1]));
    else if (instr->op == IR_PRIMITIVE && inlined[instr->primitive].shape >= GROWING)
        write_arithmetic(js, instr);
    else
        js_declare(js, instr->result, expression(js, instr));
}

uint32_t js_allocated_words(const IrInstr *instr) {
    if (instr->op == IR_CONSTRUCT || instr->op == IR_CLOSURE || instr->op == IR_INSTANCE)
        return OBJECT_OVERHEAD + instr->arg_count;
    bool gives_object = instr->op == IR_PRIMITIVE && inlined[instr->primitive].shape == CALLED &&
                        primitive_info[instr->primitive].result == 'p';
    return gives_object ? PRIMITIVE_RESULT_WORDS : 0;
}
