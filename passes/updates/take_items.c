// take_items.c: take an item out of its array while it is updated.
//
//     row = array_get(grid, i)               row = array_get(grid, i)
//                                            rest = array_set(grid, i, 0)
//     new = array_set(row, j, x)      =>     new = array_set(row, j, x)
//     array_set(grid, i, new)                array_set(rest, i, new)
//
// The array then no longer shares the item. Nothing can see the gap, because `rest` has no other
// use. If `grid` is shared, the first store makes the copy that the second would have made, and a
// frame that is copied meanwhile shares `rest`, so each shot fills a gap of its own. The first
// store cannot fail, since the read did not.
//
// An item is also taken if it is opened and an object of its size is then built, in its cell.
//
// Several stores in a row, each the only use of the one before, count as one, so that two rows can
// be out at once.
//
// It goes after the last other use of the array, and only where the second store is sure to follow
// unless the program stops or a handler aborts, so that it causes no copy in vain. Such a stretch
// of code is a *line*: it runs on through a join that every path reaches, and through a switch
// whose other arms stop the program. Needs: borrowed parameters known.
#include "ir/rewrite.h"
#include "passes/pass.h"
#include "passes/updates/parts.h"

enum { DEEPEST_PART = 8, DEEPEST_INDEX = 4, GETS_SEARCHED = 8, LARGEST_REBUILT = 16 };

typedef struct {
    uint32_t time;
    IrPlace place;
} Point;

typedef VEC(Point) Line;

typedef struct Get {
    const IrInstr *instr;
    struct Get *earlier;
} Get;

// Stores in a row.
typedef struct {
    IrInstr *first;
    uint32_t first_at;
    uint32_t free_at; // the last other use of the array that they start from, or of its containers
} Stores;

typedef struct {
    Stores stores;         // that made it, if any
    uint32_t used_at;      // last
    uint32_t taken_at;     // when an instruction last took a reference to it or a part of it
    uint32_t opened_sizes; // of it and of its parts, a bit each
    Get *gets;             // of its items, that are in scope; latest first
} Variable;

typedef struct {
    IrProgram *program;
    Arena arena;
    uint32_t time;
    Variable *variables;
    uint32_t *declared_at;                  // by label
    uint32_t built_at[LARGEST_REBUILT + 1]; // last, by size
    IrValues arrays;                        // whose `gets` have grown, in order
    bool has_changed;
} Taker;

static void note_taken(Taker *t, const IrValue *value, uint32_t time) {
    for (uint32_t depth = 0; value && depth < DEEPEST_PART; depth++, value = container_of(value))
        t->variables[value->id].taken_at = MAX(t->variables[value->id].taken_at, time);
}

static void note_opened(Taker *t, const IrValue *value, uint32_t size) {
    for (uint32_t depth = 0; value && depth < DEEPEST_PART; depth++, value = container_of(value))
        t->variables[value->id].opened_sizes |= 1U << size;
}

static bool may_change_since(const Taker *t, const IrValue *item, uint32_t time) {
    const Variable *state = &t->variables[item->id];
    for (uint32_t size = 1; size <= LARGEST_REBUILT; size++)
        if (state->opened_sizes >> size & 1 && t->built_at[size] >= time) return true;
    return state->taken_at >= time;
}

// The first point of the line after `time`. The line ends at the instruction being visited.
static Point point_after(const Line *line, uint32_t time) {
    uint32_t low = 0;
    for (uint32_t high = line->count - 1; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (line->items[middle].time > time)
            high = middle;
        else
            low = middle + 1;
    }
    return line->items[low];
}

// A read of that item, whose result is handed on or rebuilt from `time` on; or NULL.
static const IrInstr *find_taken_item(const Taker *t, const IrValue *array, const IrValue *index,
                                      uint32_t time) {
    const Get *get = t->variables[array->id].gets;
    for (uint32_t i = 0; get && i < GETS_SEARCHED; i++, get = get->earlier)
        if (may_change_since(t, get->instr->result, time) &&
            are_equal(get->instr->args[1], index, DEEPEST_INDEX))
            return get->instr;
    return NULL;
}

static void take_item(Taker *t, const IrInstr *set, const IrValue *array, Stores *stores,
                      const Line *line) {
    Point point = point_after(line, stores->free_at);
    const IrInstr *get = find_taken_item(t, array, set->args[1], point.time);
    if (!get) return;
    IrBuilder b = ir_builder_for(t->program, point.place, set);
    IrValue *args[] = {stores->first->args[0], get->args[1], ir_integer(t->program, 0)};
    IrValue *rest = stores->first->args[0] = ir_raw_primitive(&b, PRIM_ARRAY_SET, args);
    *stores = (Stores){rest->definition, point.time, stores->free_at};
    t->has_changed = true;
}

// An array is shared for as long as what it was read from is needed.
static uint32_t last_needed(const Taker *t, const IrValue *value) {
    uint32_t time = 0;
    for (uint32_t depth = 0; value && depth < DEEPEST_PART; depth++, value = container_of(value))
        time = MAX(time, t->variables[value->id].used_at);
    return time;
}

// The new array has the same length, and but for one the same items.
static void visit_set(Taker *t, IrInstr *set, const Line *line) {
    const IrValue *array = set->args[0];
    const Variable *old = &t->variables[array->id];
    bool is_in_row =
        old->stores.first && array->uses == 1 && old->stores.first_at >= line->items[0].time;
    Stores stores = is_in_row ? old->stores : (Stores){set, t->time, last_needed(t, array)};
    if (old->used_at < t->time && stores.free_at < t->time) take_item(t, set, array, &stores, line);
    t->variables[set->result->id] = (Variable){stores, t->time, .gets = old->gets};
}

// Storing an item in an object updates nothing, nor does storing it in an array.
static bool may_update(const IrInstr *instr, uint32_t index) {
    if (!takes_reference(instr, index)) return false;
    if (instr->op == IR_PRIMITIVE) return index == 0;
    return instr->op != IR_CONSTRUCT && instr->op != IR_CLOSURE;
}

static void visit_instr(Taker *t, IrInstr *instr, const Line *line) {
    IrValue *array = instr->arg_count && ir_is_counted(instr->args[0]) ? instr->args[0] : NULL;
    ir_each_arg (arg, instr)
        if (arg_index > 0 && ir_is_variable(arg)) t->variables[arg->id].used_at = t->time;
    if (array && ir_is_primitive(instr, PRIM_ARRAY_SET)) visit_set(t, instr, line);
    if (array) t->variables[array->id].used_at = t->time;
    ir_each_arg (arg, instr)
        if (may_update(instr, arg_index)) note_taken(t, arg_index == 0 ? array : arg, t->time);
    if (array && instr->op == IR_FIELD && instr->constructor->arity <= LARGEST_REBUILT)
        note_opened(t, array, instr->constructor->arity);
    if (instr->op == IR_CONSTRUCT && instr->arg_count <= LARGEST_REBUILT)
        t->built_at[instr->arg_count] = t->time;
    if (array && ir_is_primitive(instr, PRIM_ARRAY_GET) && ir_is_counted(instr->result)) {
        Get get = {instr, t->variables[array->id].gets};
        t->variables[array->id].gets = arena_copy(&t->arena, &get, sizeof get);
        vec_push(&t->arena, &t->arrays, array);
    }
}

static void forget_gets(Taker *t, uint32_t count) {
    while (t->arrays.count > count) {
        Variable *array = &t->variables[vec_pop(&t->arrays)->id];
        array->gets = array->gets->earlier;
    }
}

// The only arm that does not stop the program, or NULL.
static const IrBlock *main_arm(const IrInstr *choice) {
    const IrBlock *main = NULL;
    ir_each_block (arm, choice) {
        if (ir_terminator(arm)->op == IR_UNREACHABLE) continue;
        if (main) return NULL;
        main = arm;
    }
    return main;
}

// Each gives when the oldest label that the code may jump to was declared; 0 if it may return, and
// UINT32_MAX if it does neither.
static uint32_t visit_chain(Taker *t, IrPlace place, Line *line);

static uint32_t visit_join(Taker *t, IrInstr *join, Line *line) {
    IrBlock *label = join->blocks[0];
    uint32_t declared_at = t->declared_at[label->id] = t->time, get_count = t->arrays.count;
    uint32_t length = line->count, oldest = visit_chain(t, &join->next, line);
    forget_gets(t, get_count);
    line->count = length;
    uint32_t after = visit_chain(t, &label->first, oldest < declared_at ? &(Line){0} : line);
    return oldest < declared_at ? MIN(oldest, after) : after;
}

static uint32_t visit_exit(Taker *t, IrInstr *exit, Line *line) {
    if (exit->op == IR_JUMP) return t->declared_at[exit->target->id];
    if (exit->op == IR_RETURN || exit->op == IR_ABORT || exit->op == IR_RESUME) return 0;
    if (exit->op == IR_LOOP) t->declared_at[exit->blocks[0]->id] = UINT32_MAX;
    const IrBlock *main = exit->op == IR_SWITCH ? main_arm(exit) : NULL;
    uint32_t oldest = UINT32_MAX, get_count = t->arrays.count;
    ir_each_block (block, exit) {
        uint32_t inner = visit_chain(t, &block->first, block == main ? line : &(Line){0});
        oldest = MIN(oldest, inner);
        forget_gets(t, get_count);
    }
    return oldest;
}

static uint32_t visit_chain(Taker *t, IrPlace place, Line *line) {
    for (;; place = &(*place)->next) {
        IrInstr *instr = *place;
        vec_push(&t->arena, line, (Point){++t->time, place});
        if (instr->op == IR_JOIN) return visit_join(t, instr, line);
        visit_instr(t, instr, line);
        if (!instr->next) return visit_exit(t, instr, line);
        while (*place != instr) place = &(*place)->next; // past a store that was put before it
    }
}

PassResult take_items(PassContext *context) {
    Taker t = {.program = context->program};
    t.variables = arena_array(&t.arena, Variable, t.program->value_count);
    t.declared_at = arena_array(&t.arena, uint32_t, t.program->block_count);
    vec_each (function, &t.program->functions) visit_chain(&t, &function->first, &(Line){0});
    arena_free(&t.arena);
    return (PassResult){.spoils_census = t.has_changed};
}
