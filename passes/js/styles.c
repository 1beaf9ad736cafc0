// The call graph has a node for each function, one for all closures, and one for all the clauses
// that have the same index in their layouts.
#include "passes/js/styles.h"

enum { FRAME_OVERHEAD = 12, MOST_UNCHECKED_WORDS = 2000, UNBOUNDED = 1 << 30 };

typedef struct Node {
    Style style;
    VEC(struct Node *) callers, callees;
    uint32_t height; // in words; 0 until it is measured
} Node;

struct Styles {
    Arena *arena;
    Node *functions; // by id
    Node closures;
    VEC(Node *) clauses;
    Node *current;
    bool *is_surveyed; // by static object
    bool has_capture;
};

static void connect(Styles *s, Node *caller, Node *callee) {
    vec_push(s->arena, &caller->callees, callee);
    vec_push(s->arena, &callee->callers, caller);
}

static Node *clauses_at(Styles *s, uint32_t index) {
    while (s->clauses.count <= index) vec_push(s->arena, &s->clauses, arena_new(s->arena, Node));
    return s->clauses.items[index];
}

static void find_closures(Styles *s, const IrInstr *instr) {
    if (instr->op == IR_CLOSURE) connect(s, &s->closures, &s->functions[instr->target->id]);
    ir_each_arg (arg, instr) {
        if (arg->kind != IR_STATIC || s->is_surveyed[arg->id]) continue;
        s->is_surveyed[arg->id] = true;
        find_closures(s, arg->definition);
    }
}

static void survey(IrInstr *instr, void *context) {
    Styles *s = context;
    Style *style = &s->current->style;
    style->words += instr->result != NULL;
    ir_each_block (block, instr) style->words += block->param_count;
    style->captures |= instr->op == IR_CAPTURE || instr->op == IR_RESUME;
    style->aborts |= instr->op == IR_ABORT;
    s->has_capture |= instr->op == IR_CAPTURE;
    find_closures(s, instr);
    if (instr->op == IR_CALL) {
        connect(s, s->current, &s->closures);
    } else if (instr->op == IR_PERFORM) {
        connect(s, s->current, clauses_at(s, instr->index));
    } else if (instr->op == IR_INSTANCE) {
        vec_each (clause, &instr->layout->clauses)
            if (clause) connect(s, clauses_at(s, clause_index), &s->functions[clause->id]);
    } else if (ir_is_call(instr) || instr->op == IR_ABORT) {
        connect(s, s->current, &s->functions[instr->target->id]);
    }
}

static void spread_to_callers(const Node *node) {
    vec_each (caller, &node->callers) {
        Style old = caller->style;
        caller->style.captures |= node->style.captures;
        caller->style.aborts |= node->style.aborts;
        if (caller->style.captures != old.captures || caller->style.aborts != old.aborts)
            spread_to_callers(caller);
    }
}

static uint32_t measure(Node *node) {
    if (node->height) return node->height;
    node->height = UNBOUNDED; // which is what a cycle finds
    uint32_t tallest = 0;
    vec_each (callee, &node->callees) {
        uint32_t height = measure(callee);
        tallest = MAX(tallest, height);
    }
    node->style.is_bounded = tallest <= MOST_UNCHECKED_WORDS;
    return node->height = MIN(tallest + node->style.words + 1, UNBOUNDED);
}

Styles *js_find_styles(Arena *arena, const IrProgram *program) {
    Styles *s = arena_new(arena, Styles);
    s->arena = arena;
    s->is_surveyed = arena_array(arena, bool, program->static_count);
    s->functions = arena_array(arena, Node, program->block_count);
    vec_each (function, &program->functions) {
        s->current = &s->functions[function->id];
        s->current->style.words = FRAME_OVERHEAD + 2 * function->param_count;
        ir_walk(function, survey, s);
        s->current->style.words =
            MIN(s->current->style.words, JS_MOST_LOCALS + 2 * function->param_count);
    }
    ARRAY_EACH (mismatch, program->support.mismatch, COUNT_OF(program->support.mismatch))
        if (mismatch) connect(s, &s->closures, &s->functions[mismatch->id]);
    if (s->has_capture) connect(s, &s->closures, &s->functions[program->support.resume->id]);
    vec_each (function, &program->functions) spread_to_callers(&s->functions[function->id]);
    vec_each (function, &program->functions) measure(&s->functions[function->id]);
    return s;
}

Style js_style_of(const Styles *styles, const IrBlock *function) {
    return styles->functions[function->id].style;
}

Style js_style_of_call(const Styles *styles, const IrInstr *call) {
    if (call->op == IR_CAPTURE) return (Style){.captures = true};
    if (call->op == IR_CALL) return styles->closures.style;
    if (call->op == IR_PERFORM) return styles->clauses.items[call->index]->style;
    return js_style_of(styles, call->target);
}
