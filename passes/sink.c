// sink.c: move a pure instruction into the one arm of a switch that uses it.
//
// Strict `&&` computes both tests first, and unboxing leaves boxes at the top of loops; afterwards
// each runs only where it is needed. A test also moves next to its switch, where the two become
// one branch.
//
// Moving past an effect or a call could keep an operand shared, and so turn an update into a copy.
// Only the making of a string goes that far, and into labels too: it costs as much as a copy of its
// operands would, and it is often a message for a failure that does not come.
#include "passes/pass.h"

// An instruction and its position in a walk of the program. A block covers a range of positions.
typedef struct {
    IrInstr *instr;
    uint32_t position;
} Node;

typedef struct {
    VEC(Node *) nodes; // last first, so that one can be added in front
    uint32_t start, end;
} Extent;

typedef VEC(const Node *) Users;

typedef struct {
    Arena arena;
    Users *users;    // by variable
    Extent *extents; // by block
    uint32_t position;
} Sinker;

static void reverse(Extent *extent) {
    for (uint32_t i = 0, j = extent->nodes.count; i + 1 < j; i++, j--) {
        Node *node = extent->nodes.items[i];
        extent->nodes.items[i] = extent->nodes.items[j - 1];
        extent->nodes.items[j - 1] = node;
    }
}

static void survey(Sinker *s, IrBlock *block) {
    Extent *extent = &s->extents[block->id];
    extent->start = s->position++;
    ir_each_instr (instr, block) {
        Node *node = arena_new(&s->arena, Node);
        *node = (Node){instr, s->position++};
        vec_push(&s->arena, &extent->nodes, node);
        ir_each_arg (arg, instr)
            if (ir_is_variable(arg)) vec_push(&s->arena, &s->users[arg->id], node);
        ir_each_block (inner, instr) survey(s, inner);
    }
    extent->end = s->position;
    reverse(extent);
}

static const IrValue *defined_by(const IrInstr *instr) {
    if (instr->op == IR_FUNCTIONS)
        return instr->block_count == 1 && !instr->blocks[0]->is_recursive ? instr->blocks[0]->self
                                                                          : NULL;
    return ir_is_movable(instr) ? instr->result : NULL;
}

static bool covers(const Extent *extent, const Users *users) {
    vec_each (user, users)
        if (user->position < extent->start || user->position >= extent->end) return false;
    return true;
}

// Arms lie in order of position, so the only candidate is found by bisection.
static IrBlock *only_using_arm(const Sinker *s, const IrInstr *choice, const Users *users) {
    if (users->count == 0 || choice->block_count == 0) return NULL;
    uint32_t low = 0;
    for (uint32_t high = choice->block_count; high - low > 1;) {
        uint32_t middle = (low + high) / 2;
        const Extent *extent = &s->extents[choice->blocks[middle]->id];
        *(users->items[0]->position < extent->start ? &high : &low) = middle;
    }
    return covers(&s->extents[choice->blocks[low]->id], users) ? choice->blocks[low] : NULL;
}

static bool makes_string(const IrInstr *instr) {
    return ir_is_primitive(instr, PRIM_STRING_APPEND) || ir_is_primitive(instr, PRIM_STRING_OF_INT);
}

static void move_to_start(Sinker *s, Node **node, const IrBlock *block) {
    Extent *target = &s->extents[block->id];
    (*node)->position = target->start;
    vec_push(&s->arena, &target->nodes, *node);
    *node = NULL;
}

static void sink_into_arms(Sinker *s, Extent *extent) {
    Node **nodes = extent->nodes.items;
    const IrInstr *choice = nodes[0]->instr;
    bool is_past_effect = false;
    for (uint32_t i = 1; i < extent->nodes.count; i++) {
        is_past_effect |= !ir_is_pure(nodes[i]->instr);
        if (is_past_effect && !makes_string(nodes[i]->instr)) continue;
        const IrValue *value = defined_by(nodes[i]->instr);
        IrBlock *arm = value ? only_using_arm(s, choice, &s->users[value->id]) : NULL;
        if (arm) move_to_start(s, &nodes[i], arm);
    }
}

// The label of a join runs at most once for each time that the join is passed.
static void sink_into_labels(Sinker *s, Extent *extent) {
    VEC(const IrBlock *) labels = {0};
    for (uint32_t i = 1; i < extent->nodes.count; i++) {
        Node **node = &extent->nodes.items[i];
        if (!*node) continue;
        const IrInstr *instr = (*node)->instr;
        if (instr->op == IR_JOIN) vec_push(&s->arena, &labels, instr->blocks[0]);
        if (!makes_string(instr)) continue;
        const Users *users = &s->users[instr->result->id];
        vec_each (label, &labels)
            if (*node && users->count && covers(&s->extents[label->id], users))
                move_to_start(s, node, label);
    }
}

static void move_test_last(const Sinker *s, Extent *extent) {
    Node **nodes = extent->nodes.items;
    const IrInstr *test = ir_made_by(nodes[0]->instr->args[0], IR_PRIMITIVE);
    if (!test || !ir_is_movable(test) || s->users[test->result->id].count != 1) return;
    if (primitive_info[test->primitive].parameters[0] != 'i') return;
    for (uint32_t i = 1; i < extent->nodes.count; i++) {
        if (!nodes[i] || nodes[i]->instr != test) continue;
        Node *found = nodes[i];
        for (; i > 1; i--) nodes[i] = nodes[i - 1];
        nodes[1] = found;
        return;
    }
}

static void sink_in(Sinker *s, IrBlock *block) {
    Extent *extent = &s->extents[block->id];
    if (extent->nodes.items[0]->instr->op == IR_SWITCH) {
        sink_into_arms(s, extent);
        move_test_last(s, extent);
    }
    sink_into_labels(s, extent);
    block->first = NULL;
    vec_each (node, &extent->nodes) {
        if (!node) continue;
        node->instr->next = block->first;
        block->first = node->instr;
    }
    ir_each_instr (instr, block)
        ir_each_block (inner, instr) sink_in(s, inner);
}

PassResult sink_instructions(PassContext *context) {
    Sinker s = {0};
    s.users = arena_array(&s.arena, Users, context->program->value_count);
    s.extents = arena_array(&s.arena, Extent, context->program->block_count);
    survey(&s, context->program->main);
    sink_in(&s, context->program->main);
    arena_free(&s.arena);
    return (PassResult){0};
}
