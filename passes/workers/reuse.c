// Along each path it counts the objects of each size that are opened, each of which may leave a
// cell, and those that are built. A cell does not go round a loop, so a path ends at one.
#include "passes/workers/reuse.h"

typedef struct {
    int32_t opened, built;
    Node *last_opened, *last_built;
} Count;

// By size: the objects that will stay, and the boxes that will go.
typedef struct {
    Count staying[WIDEST_BOX + 1], going[WIDEST_BOX + 1];
} Path;

// A loop that the walk is inside. The cells from before it wait for whatever follows it.
typedef struct Loop {
    Path entry;
    const struct Loop *outer;
} Loop;

typedef struct {
    Path path; // the greatest counts of those that lead there
    const Loop *loop;
} Label;

typedef struct {
    Flows *flows;
    Arena arena;
    const Loop *loop;
    Label **labels; // by id
    bool *is_open;  // by block: the walk is inside it
} Estimate;

static bool is_going(const Node *node) {
    return (node->is_split || node->kind == NODE_MADE) && !node->needs_box;
}

static void end_path(const Estimate *e, const Path *path) {
    for (uint32_t size = 1; size <= WIDEST_BOX; size++) {
        Count staying = path->staying[size], going = path->going[size];
        int32_t spare = staying.opened - staying.built;
        if (going.opened > going.built && spare < 0) going.last_opened->gives_cell = true;
        if (going.built == 0) continue;
        going.last_built->takes_cell |= going.built > going.opened && spare > 0;
        going.last_built->may_reuse |= spare > 0;
        if (going.opened) vec_push(&e->flows->arena, &going.last_opened->heirs, going.last_built);
    }
}

static void merge_count(Count *into, const Count *other) {
    if (other->opened > into->opened) into->last_opened = other->last_opened;
    if (other->built > into->built) into->last_built = other->last_built;
    into->opened = MAX(into->opened, other->opened);
    into->built = MAX(into->built, other->built);
}

static void merge(Path *into, const Path *path) {
    for (uint32_t size = 1; size <= WIDEST_BOX; size++) {
        merge_count(&into->staying[size], &path->staying[size]);
        merge_count(&into->going[size], &path->going[size]);
    }
}

static void count_instr(const Estimate *e, const IrBlock *block, const IrInstr *instr, Path *path) {
    if (instr->op != IR_FIELD && instr->op != IR_CONSTRUCT) return;
    Node *node = node_of(e->flows, instr->op == IR_FIELD ? instr->args[0] : instr->result);
    if (!node || instr->constructor->arity > WIDEST_BOX) return;
    Count *count = &(is_going(node) ? path->going : path->staying)[instr->constructor->arity];
    if (instr->op == IR_CONSTRUCT) {
        count->built++;
        count->last_built = node;
    } else if (!node->first_read_in || !e->is_open[node->first_read_in->id]) {
        node->first_read_in = block;
        count->opened++;
        count->last_opened = node;
    }
}

// The path is judged here too, since a box that it built and the label opens would cancel.
static void jump_to(const Estimate *e, Label *label, const Path *path) {
    end_path(e, path);
    merge(&label->path, path);
    for (const Loop *loop = e->loop; loop != label->loop; loop = loop->outer)
        merge(&label->path, &loop->entry);
}

static void walk(Estimate *e, const IrBlock *block, Path *path);

static void walk_loop(Estimate *e, const IrBlock *body, const Path *entry) {
    Loop loop = {*entry, e->loop};
    e->loop = &loop;
    walk(e, body, &(Path){0});
    e->loop = loop.outer;
}

static void walk(Estimate *e, const IrBlock *block, Path *path) {
    IrBlocks labels = {0};
    e->is_open[block->id] = true;
    ir_each_instr (instr, block) {
        count_instr(e, block, instr, path);
        if (instr->op == IR_JOIN) {
            e->labels[instr->blocks[0]->id] =
                arena_copy(&e->arena, &(Label){*path, e->loop}, sizeof(Label));
            vec_push(&e->arena, &labels, instr->blocks[0]);
        } else if (instr->op == IR_SWITCH) {
            ir_each_block (arm, instr) {
                Path own = *path;
                walk(e, arm, &own);
            }
        } else if (instr->op == IR_JUMP && !instr->target->is_recursive) {
            jump_to(e, e->labels[instr->target->id], path);
        } else if (!instr->next && instr->op != IR_UNREACHABLE) {
            end_path(e, path);
            if (instr->op == IR_LOOP) walk_loop(e, instr->blocks[0], path);
        }
    }
    while (labels.count) {
        const IrBlock *label = vec_pop(&labels);
        walk(e, label, &e->labels[label->id]->path);
    }
    e->is_open[block->id] = false;
}

void find_reuse(Flows *flows) {
    Estimate e = {.flows = flows};
    e.labels = arena_array(&e.arena, Label *, flows->program->block_count);
    e.is_open = arena_array(&e.arena, bool, flows->program->block_count);
    bool *is_concerned = arena_array(&e.arena, bool, flows->program->block_count);
    vec_each (node, &flows->nodes) {
        node->takes_cell = node->may_reuse = node->gives_cell = false;
        node->heirs.count = 0;
        node->first_read_in = NULL;
        if (node->function && is_going(node)) is_concerned[node->function->id] = true;
    }
    vec_each (function, &flows->program->functions)
        if (is_concerned[function->id]) walk(&e, function, &(Path){0});
    arena_free(&e.arena);
}
