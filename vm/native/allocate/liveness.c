// liveness.c: finds which values are live where, and how soon each is needed again.
//
// The allocator evicts the value whose next use is furthest off, which is optimal in straight-line
// code (Belady). To carry that over to a graph, as Braun and Hack do, liveness is computed with
// distances: a value's is the least over all paths. How often a block runs comes in through the
// lengths of edges. Leaving a loop, or going to a cold block, is a long way, so a value that only a
// slow path or the code after a loop needs is the first to go. Passing a call is a long way too,
// since the value will be in memory by then whatever is done now.
#include "vm/native/allocate/allocate.h"
#include "vm/native/lir/graph.h"

enum { FURTHEST = 1 << 29 };

typedef struct {
    Arena *arena;
    // The values that are live at the point which the backward sweep has reached.
    LirInstrs live;
    uint32_t *place_in_live; // by value: an index plus one, or 0
    int32_t *next;           // by live value: the position of its next use
    uint32_t count[TYPE_FLOAT + 1];
} Liveness;

static int32_t next_use(const Liveness *l, const LirInstr *value) {
    return l->place_in_live[value->id] ? l->next[value->id] : NEVER;
}

static void note_use(Liveness *l, LirInstr *value, int32_t position) {
    if (!lir_is_variable(value) || position >= next_use(l, value)) return;
    l->next[value->id] = position;
    if (l->place_in_live[value->id]) return;
    vec_push(l->arena, &l->live, value);
    l->place_in_live[value->id] = l->live.count;
    l->count[value->type]++;
}

static void forget(Liveness *l, const LirInstr *value) {
    uint32_t place = l->place_in_live[value->id];
    if (!place) return;
    LirInstr *last = vec_pop(&l->live);
    l->live.items[place - 1] = last;
    l->place_in_live[last->id] = place;
    l->place_in_live[value->id] = 0;
    l->count[value->type]--;
}

static void note_edge(Liveness *l, const LirEdge *edge) {
    const LirBlock *to = edge->to;
    int32_t length = to->is_cold && !edge->from->is_cold ? FAR : 0;
    for (const LirLoop *loop = edge->from->loop; loop && !lir_loop_contains(loop, to);
         loop = loop->parent)
        length = MAX(length, exit_length(loop));
    uint32_t count = MAX(to->params.count, to->live.count); // a loop's header may be unswept yet
    for (uint32_t i = 0; i < count; i++) {
        LirInstr *value = i < to->params.count ? edge->args[i] : to->live.items[i].place.value;
        value->outlives_block = true;
        note_use(l, value, length + (i < to->live.count ? to->live.items[i].distance : 0));
    }
}

// Steps back over an instruction, and returns its position.
static int32_t note_instr(Liveness *l, LirInstr *instr, int32_t position) {
    instr->first_use = next_use(l, instr);
    forget(l, instr);
    if (!instr->uses) instr->uses = arena_array(l->arena, Use, instr->arg_count);
    lir_each_arg (arg, instr) instr->uses[arg_index] = (Use){next_use(l, arg), NO_MACHINE_REGISTER};
    uint32_t first_owned = lir_first_owned(instr);
    for (uint32_t i = first_owned; i < instr->arg_count; i++)
        if (instr->uses[i].next == NEVER) note_use(l, instr->args[i], position);
    if (lir_is_call(instr)) {
        vec_each (value, &l->live) value->crosses_call = true;
        position = MAX(position - FAR, -FURTHEST);
    }
    ARRAY_EACH (arg, instr->args, first_owned) note_use(l, arg, position - 1);
    return position - 1;
}

static void note_pressure(const Liveness *l, const LirBlock *block) {
    if (!block->loop || block->is_cold) return;
    for (LirType type = TYPE_WORD; type <= TYPE_FLOAT; type++)
        block->loop->pressure[type] = MAX(block->loop->pressure[type], l->count[type]);
}

static void add_live(Liveness *l, LirBlock *block, LirInstr *value) {
    int32_t next = next_use(l, value);
    int32_t distance = next == NEVER ? FURTHEST : MIN(next - block->start, FURTHEST);
    block->live.items[block->live.count++] =
        (LiveValue){{value, NO_MACHINE_REGISTER}, .distance = distance};
    forget(l, value);
}

// Returns whether more is live on entry than was thought.
static bool sweep(Liveness *l, LirBlock *block) {
    vec_each (edge, &block->edges) note_edge(l, edge);
    int32_t position = 0;
    for (uint32_t i = block->instrs.count; i-- > 0;) {
        position = note_instr(l, block->instrs.items[i], position);
        note_pressure(l, block);
    }
    block->start = position;
    uint32_t old_count = block->live.count, most = block->params.count + l->live.count;
    if (most > block->live.capacity) block->live.items = arena_array(l->arena, LiveValue, most);
    block->live.capacity = MAX(block->live.capacity, most);
    block->live.count = 0;
    vec_each (param, &block->params) add_live(l, block, param);
    while (l->live.count) add_live(l, block, vec_last(&l->live));
    return block->live.count > old_count;
}

// What lives round a loop lives round those inside it. Saying so at once spares a sweep for each
// level of nesting; the next sweep finds the distances.
static void inherit_live(Liveness *l, LirBlock *header) {
    const LirBlock *outer = header->loop->parent->header;
    for (uint32_t i = outer->params.count; i < outer->live.count; i++)
        note_use(l, outer->live.items[i].place.value, FURTHEST);
    vec_each (live, &header->live) forget(l, live.place.value);
    while (l->live.count) {
        LirInstr *value = vec_last(&l->live);
        vec_push(l->arena, &header->live,
                 (LiveValue){{value, NO_MACHINE_REGISTER}, .distance = FURTHEST});
        forget(l, value);
    }
}

// The shortest run of blocks before `end` that cuts no loop in two starts here.
static uint32_t start_of_loops(const LirFunction *f, uint32_t end) {
    uint32_t start = end - 1;
    for (uint32_t i = end; i-- > start;)
        for (const LirLoop *loop = f->blocks.items[i]->loop; loop; loop = loop->parent)
            start = MIN(start, loop->header->index);
    return start;
}

void find_liveness(LirFunction *f) {
    Liveness l = {f->arena, .place_in_live = arena_array(f->arena, uint32_t, f->value_count),
                  .next = arena_array(f->arena, int32_t, f->value_count)};
    // A sweep is repeated only within loops, and then only until no header learns of a new value.
    for (uint32_t end = f->blocks.count; end > 0;) {
        uint32_t start = start_of_loops(f, end);
        for (bool goes_on = true; goes_on;) {
            goes_on = false;
            for (uint32_t i = end; i-- > start;)
                goes_on |= sweep(&l, f->blocks.items[i]) && lir_is_header(f->blocks.items[i]);
            ARRAY_EACH (block, f->blocks.items + start, goes_on ? end - start : 0)
                if (lir_is_header(block) && block->loop->parent) inherit_live(&l, block);
        }
        end = start;
    }
    vec_each (loop, &f->loops)
        for (LirType type = TYPE_WORD; loop->parent && type <= TYPE_FLOAT; type++)
            loop->parent->pressure[type] = MAX(loop->parent->pressure[type], loop->pressure[type]);
}
