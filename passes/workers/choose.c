// Every node that a box reaches starts out split, and is ruled out if that proves unsafe, or no
// gain. That may rule out its neighbours: what it is passed needs its box after all, and what it
// passes on is no longer known to be a box.
#include "passes/workers/choose.h"

#include <math.h>

#include "passes/workers/reuse.h"

enum {
    MOST_PARAMS = 10,       // of a function, so that they fit in machine registers
    MOST_LABEL_PARAMS = 16, // beyond which no more are split
    MOST_SWEEPS = 16,
};

// What may be true of the boxes that pass through a node. All but the last spread forwards.
enum {
    IS_FRESH = 1,     // one is built only to be passed along, so splitting saves that
    IS_SPENT = 2,     // one costs no allocation of its own, so building it again would add one
    CARRIES_CELL = 4, // one is in a cell that splitting would free
    IS_OPENED = 8,    // one is only taken apart, here or further on
};

typedef struct {
    Flows *flows;
    Nodes pending;
    bool has_changed;
} Chooser;

static void enqueue(Chooser *c, Node *node) { vec_push(&c->flows->arena, &c->pending, node); }

static bool can_split(const Node *node) { return node->kind >= NODE_PARAMETER; }

static uint16_t fields_of(const IrConstructor *shape) { return (1U << shape->arity) - 1; }

// ---- Shapes and types

static void spread_shapes(Chooser *c) {
    vec_each (node, &c->flows->nodes) {
        const IrInstr *maker = node->kind == NODE_RESULT ? NULL : maker_of(node->value);
        if (!maker || maker->arg_count > WIDEST_BOX) continue;
        node->shape = shape_in(maker);
        enqueue(c, node);
    }
    while (c->pending.count) {
        const Node *node = vec_pop(&c->pending);
        vec_each (target, &node->targets) {
            if (target->shape || !can_split(target)) continue;
            target->shape = node->shape;
            target->is_split = true;
            enqueue(c, target);
        }
    }
}

static bool is_opened_as(const Node *node, const IrConstructor *shape) {
    return shape->is_only && is_same_shape(node->opened_as, shape);
}

// To pass a value is a use of it, which only the receiver's type allows. A function may give each
// call a result of another type, so all its calls must agree.
static void spread_types(Chooser *c) {
    vec_each (node, &c->flows->nodes) {
        node->is_typed = node->is_split && is_opened_as(node, node->shape);
        if (node->is_typed) enqueue(c, node);
    }
    while (c->pending.count) {
        const Node *node = vec_pop(&c->pending);
        if (node->kind == NODE_COERCED) continue;
        vec_each (source, &node->sources) {
            if (!source->is_split || source->is_typed || !is_same_shape(source->shape, node->shape))
                continue;
            if (source->kind == NODE_RESULT && ++source->typed_calls < source->targets.count)
                continue;
            source->is_typed = true;
            enqueue(c, source);
        }
    }
}

// ---- What is safe

static bool can_give_parts(const Chooser *c, const Node *source, const Node *target) {
    if (source->is_split || (source->shape && !can_split(source)))
        return is_same_shape(source->shape, target->shape);
    if (target->kind == NODE_RETURNED || target->kind == NODE_COERCED) return false;
    if (source->kind == NODE_CONSTANT) {
        const IrValue *constant = source->value;
        return constant == c->flows->absent ||
               (constant->kind == IR_INTEGER && constant->integer != TAG_OF_BOX &&
                !target->shape->is_only);
    }
    if (source->value->rep == REP_IMM || source->value->rep == REP_F64) return false;
    return target->is_typed || is_opened_as(source, target->shape);
}

static bool reads_own_parts(const Node *node) {
    if (node->opened_as && !is_same_shape(node->opened_as, node->shape)) return false;
    return !(node->shape->is_only && node->reads >> TAG_PART);
}

// A call has all its function's results, split or not.
static void rule_out(Chooser *c, Node *node) {
    if (!node->is_split) return;
    node->is_split = false;
    c->has_changed = true;
    enqueue(c, node);
    if (node->kind == NODE_RETURNED) rule_out(c, node->sources.items[0]);
}

// Only a call's result is ever built again. That is no way for recursion under a constructor to go,
// which is to become a loop.
static void need_box(Chooser *c, Node *node) {
    node->needs_box = true;
    if (!node->is_split || node->kind == NODE_RESULT) return;
    bool can_rebuild = node->kind == NODE_RETURNED && node->shape->is_only &&
                       (!node->is_recursion || node->shape == &float_box);
    if (!can_rebuild) rule_out(c, node);
}

static void settle(Chooser *c) {
    while (c->pending.count) {
        const Node *node = vec_pop(&c->pending);
        vec_each (source, &node->sources) need_box(c, source);
        vec_each (target, &node->targets)
            if (target->is_split && !can_give_parts(c, node, target)) rule_out(c, target);
    }
}

static void rule_out_unsafe(Chooser *c) {
    vec_each (node, &c->flows->nodes) {
        if (!node->is_split) enqueue(c, node);
        if (node->needs_box) need_box(c, node);
        if (node->is_split && !reads_own_parts(node)) rule_out(c, node);
        vec_each (source, &node->sources)
            if (node->is_split && !can_give_parts(c, source, node)) rule_out(c, node);
        // A box that is opened where it is built must be built.
        if (node->kind == NODE_MADE && (node->reads || node->opened_as)) node->needs_box = true;
    }
    settle(c);
}

// ---- What pays

// Such a float is sure to be packed, so it costs no allocation to box it again.
static bool is_everyday_float(const Node *constant) {
    if (constant->shape != &float_box) return false;
    double size = fabs(maker_of(constant->value)->args[0]->real);
    return size == 0 || (size > 1e-30 && size < 1e30);
}

static bool has_one_target(const Node *node) {
    vec_each (target, &node->targets)
        if (target != node->targets.items[0]) return false;
    return true;
}

static uint8_t own_traits(const Node *node) {
    if (node->kind == NODE_RESULT) return 0;
    if (node->kind == NODE_CONSTANT) return is_everyday_float(node) ? 0 : IS_SPENT;
    bool is_made = node->kind == NODE_MADE;
    if (node->needs_box || !(node->is_split || is_made)) return IS_SPENT | CARRIES_CELL;
    bool is_spent = node->may_reuse || node->kind == NODE_PARAMETER || !has_one_target(node);
    return (is_made ? IS_FRESH : 0) | (is_spent ? IS_SPENT : 0) |
           (node->takes_cell ? CARRIES_CELL : 0);
}

static void add_traits(Chooser *c, Node *node, uint8_t traits) {
    if ((node->traits | traits) == node->traits) return;
    node->traits |= traits;
    enqueue(c, node);
}

static void spread_forwards(Chooser *c) {
    vec_each (node, &c->flows->nodes) {
        node->traits = 0;
        add_traits(c, node, own_traits(node));
    }
    while (c->pending.count) {
        const Node *node = vec_pop(&c->pending);
        uint8_t traits = node->traits & (node->needs_box ? ~IS_FRESH : ~0);
        vec_each (target, &node->targets)
            if (target->is_split) add_traits(c, target, traits);
        vec_each (heir, &node->heirs) add_traits(c, heir, traits & ~IS_FRESH);
    }
}

static void spread_backwards(Chooser *c) {
    vec_each (node, &c->flows->nodes) {
        if (!node->is_split) continue;
        node->parts = node->needs_box ? fields_of(node->shape) : node->reads;
        if (node->reads && !node->needs_box) node->traits |= IS_OPENED;
        enqueue(c, node);
    }
    while (c->pending.count) {
        const Node *node = vec_pop(&c->pending);
        vec_each (source, &node->sources) {
            if (!source->is_split) continue;
            if (!source->needs_box) add_traits(c, source, node->traits & IS_OPENED);
            if ((source->parts | node->parts) == source->parts) continue;
            source->parts |= node->parts;
            enqueue(c, source);
        }
    }
}

static uint32_t width_of(const Node *node) { return (uint32_t)__builtin_popcount(node->parts); }

// Otherwise each level of the recursion would hold all the parts, to save one box at the top.
static bool is_fresh_in_recursion(const Node *parameter) {
    vec_each (source, &parameter->sources)
        if (source->traits & IS_FRESH && source->kind != NODE_PARAMETER &&
            source->function->is_recursive)
            return true;
    return false;
}

static bool pays(const Node *node) {
    if (node->traits & CARRIES_CELL && node->gives_cell) return false;
    if (node->kind == NODE_RETURNED)
        return !(node->needs_box && node->sources.items[0]->traits & IS_SPENT);
    if (!(node->traits & IS_FRESH)) return false;
    if (node->kind == NODE_RESULT) return node->traits & IS_OPENED;
    return node->kind != NODE_PARAMETER || !node->function->is_recursive || width_of(node) <= 1 ||
           is_fresh_in_recursion(node);
}

// Counts a node's parts towards `width`, or rules it out if there would be more than `most`.
static void make_fit(Chooser *c, Node *node, uint32_t *width, uint32_t most) {
    if (!node || !node->is_split) return;
    if (width_of(node) > 1 && *width + width_of(node) - 1 > most)
        rule_out(c, node);
    else
        *width += width_of(node) - 1;
}

static void rule_out_wide(Chooser *c) {
    vec_each (block, &c->flows->receivers) {
        uint32_t width = block->param_count;
        uint32_t most = block->kind == BLOCK_LABEL ? MOST_LABEL_PARAMS : MOST_PARAMS;
        ir_each_param (param, block) make_fit(c, node_of(c->flows, param), &width, most);
        const Nodes *results = &c->flows->signatures[block->id].results;
        width = results->count;
        vec_each (result, results) make_fit(c, result, &width, IR_MAX_RESULTS);
    }
}

static bool has_split(const Flows *flows) {
    vec_each (node, &flows->nodes)
        if (node->is_split) return true;
    return false;
}

// What saves nothing goes first, since it would mislead the estimate of reuse.
static void sweep(Chooser *c, bool weighs_reuse) {
    c->has_changed = false;
    if (weighs_reuse) find_reuse(c->flows);
    spread_forwards(c);
    spread_backwards(c);
    vec_each (node, &c->flows->nodes)
        if (node->is_split && !pays(node)) rule_out(c, node);
    if (!c->has_changed) rule_out_wide(c);
    settle(c);
}

bool choose_splits(Flows *flows) {
    Chooser c = {.flows = flows};
    spread_shapes(&c);
    spread_types(&c);
    rule_out_unsafe(&c);
    bool weighs_reuse = false;
    for (int i = 0; i < MOST_SWEEPS && has_split(flows); i++) {
        sweep(&c, weighs_reuse);
        if (!c.has_changed && weighs_reuse) return true;
        weighs_reuse |= !c.has_changed;
    }
    return false;
}
