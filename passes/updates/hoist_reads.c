// hoist_reads.c: read an old value before it is updated, not after.
//
//     a = field 0(t)                       a = field 0(t)
//     b = array_set(a, i, x)        =>     n = field 1(t)
//     n = field 1(t)                       b = array_set(a, i, x)
//
// On the left `t` outlives the update and keeps `a` shared, so the array is copied. On the right
// `t` is dead by then. A value and all that is read from it form a *family*. An instruction that
// takes a reference to one member is a *threat* to the family, and later reads of any member move
// up to just before it.
//
// Building an object is a lesser threat, to whatever holds a part of that size which has just been
// opened: the part's cell can be reused only once that is dead. Only its fields move, and not far.
//
// Fields and lengths are total, and their operand's type shows that they are safe anywhere in its
// scope. A field of one constructor among several moves no higher than the arm that matched it.
// An item may be out of range, so its read is split. `array_peek`, which cannot fail, moves up with
// the length, and `check_index` stays to fail in the right order with the right message. Out of
// range, the peek gives the array itself: that may be counted, measured and peeked into, and
// anything else waits for the check. In range it must find an item of the right type, so library
// code that keeps placeholders in an array must not update it between choosing an index and testing
// whether that holds one. Needs: borrowed parameters known.
#include "ir/rewrite.h"
#include "passes/pass.h"
#include "passes/updates/parts.h"

enum { LARGEST_INDEX = 6 }; // instructions that may move along to compute an index

enum { RECENT_PARTS = 8, DEEPEST_PART = 4 };

// What moves up stays live meanwhile, and past this many values one copy is cheaper.
enum { MOST_HOISTED = 256 };

// Just before an instruction. Time rises along every path.
typedef struct {
    uint32_t time;
    IrPlace place;
    uint32_t hoisted; // instructions that have been put here
} Point;

typedef struct Threat {
    Point *point;
    struct Threat *earlier;
} Threat;

typedef struct {
    const IrValue *root; // of its family; NULL if it is its own
    uint32_t defined_at;
    uint32_t checked_at; // from when it is what its type says; later only for a peeked item

    const IrConstructor *matched; // by the arm that is being visited, if any
    uint32_t matched_at;

    Point *rebuilt_at; // where a part of it may be built anew

    // Of a root.
    uint32_t grown_at; // when its newest member was defined
    Threat *threats;   // those that every path here may have met, latest first
} Variable;

// A field of an owned value, which has been read from in its turn.
typedef struct {
    const IrValue *part;
    uint32_t size;
} Opened;

typedef struct {
    IrProgram *program;
    Arena arena;
    uint32_t time;
    VEC(Variable) variables;
    VEC(const IrValue *) threatened; // the roots, in the order of their threats
    VEC(const IrValue *) history;    // the same, with those of arms that have been left
    uint32_t straight_since;         // the time from which the code has had no branch or label
    Opened opened[RECENT_PARTS];     // a ring of the latest
    uint32_t opened_count;
    bool has_changed;
} Hoister;

static Variable *state_of(Hoister *h, const IrValue *variable) {
    vec_reserve(&h->arena, &h->variables, h->program->value_count);
    return &h->variables.items[variable->id];
}

static const IrValue *root_of(Hoister *h, const IrValue *variable) {
    const IrValue *root = state_of(h, variable)->root;
    return root ? root : variable;
}

static void define(Hoister *h, const IrValue *variable, uint32_t time) {
    const IrValue *container = container_of(variable);
    const IrValue *root = container ? root_of(h, container) : NULL;
    Variable *state = state_of(h, variable);
    state->root = root;
    state->defined_at = state->checked_at = time;
    state = state_of(h, root_of(h, variable));
    state->grown_at = MAX(state->grown_at, time);
}

// A threat adds nothing unless the family has grown since the last.
static void threaten(Hoister *h, const IrValue *root, Point *point) {
    Variable *state = state_of(h, root);
    const Point *last = state->threats ? state->threats->point : NULL;
    if (root->is_borrowed || last == point || (last && last->time > state->grown_at)) return;
    vec_push(&h->arena, &h->history, root);
    Threat *threat = arena_new(&h->arena, Threat);
    *threat = (Threat){point, state->threats};
    state->threats = threat;
    vec_push(&h->arena, &h->threatened, root);
}

static void forget_threats(Hoister *h, uint32_t count) {
    while (h->threatened.count > count) {
        Variable *state = state_of(h, vec_pop(&h->threatened));
        state->threats = state->threats->earlier;
    }
}

// The first threat to the variable's family after `time`, or NULL.
static Point *first_threat(Hoister *h, const IrValue *variable, uint32_t time) {
    Point *first = NULL;
    const Threat *threat = state_of(h, root_of(h, variable))->threats;
    for (; threat && threat->point->time > time; threat = threat->earlier) first = threat->point;
    return first;
}

static IrInstr *put_before(Hoister *h, Point *point, IrInstr *instr) {
    IrBuilder b = ir_builder_for(h->program, point->place, instr);
    ir_insert(&b, instr);
    point->place = b.place;
    point->hoisted++;
    instr->result->definition = instr;
    define(h, instr->result, point->time - 1);
    h->has_changed = true;
    return instr;
}

static void move_up(Hoister *h, Point *point, IrInstr *instr) {
    IrInstr *moved = arena_copy(&h->program->arena, instr, sizeof *instr);
    ir_remove(instr);
    put_before(h, point, moved);
}

static bool is_length(const IrInstr *instr) {
    return ir_is_primitive(instr, PRIM_ARRAY_LENGTH) || ir_is_primitive(instr, PRIM_STRING_LENGTH);
}

static bool is_total_read(const IrInstr *instr) {
    return is_length(instr) || (instr->op == IR_FIELD && instr->constructor->is_only);
}

static bool is_there(Hoister *h, const IrValue *value, const Point *point) {
    return !ir_is_variable(value) || state_of(h, value)->checked_at < point->time;
}

static bool can_compute(Hoister *h, const IrValue *value, const Point *point, uint32_t *fuel) {
    if (is_there(h, value, point)) return true;
    const IrInstr *maker = value->definition;
    if (!maker || *fuel == 0) return false;
    --*fuel;
    bool is_arithmetic = maker->op == IR_PRIMITIVE && maker->primitive <= PRIM_CHAR_CODE;
    if (!is_total_read(maker) && !(is_arithmetic && ir_is_pure(maker))) return false;
    ir_each_arg (arg, maker)
        if (!can_compute(h, arg, point, fuel)) return false;
    return true;
}

static void compute(Hoister *h, const IrValue *value, Point *point) {
    if (is_there(h, value, point)) return;
    ir_each_arg (arg, value->definition) compute(h, arg, point);
    move_up(h, point, value->definition);
}

static IrInstr *primitive_like(Hoister *h, const IrInstr *model, Primitive primitive) {
    IrInstr *instr = NULL;
    IrBuilder b = ir_builder_for(h->program, &instr, model);
    ir_raw_primitive(&b, primitive, model->args);
    return instr;
}

static void split_get(Hoister *h, Point *point, IrInstr *get) {
    IrValue *item = get->result, *index = get->args[1];
    compute(h, index, point);
    IrValue *length = put_before(h, point, primitive_like(h, get, PRIM_ARRAY_LENGTH))->result;
    IrInstr *peek = primitive_like(h, get, PRIM_ARRAY_PEEK);
    peek->result = item;
    put_before(h, point, peek);
    state_of(h, item)->checked_at = h->time;

    get->primitive = PRIM_CHECK_INDEX;
    get->args[0] = index;
    get->args[1] = length;
    ir_define(&(IrBuilder){.program = h->program}, get, REP_IMM);
}

// From when the read would be safe; UINT32_MAX if the instruction is no read that could move.
static uint32_t safe_since(Hoister *h, const IrInstr *instr) {
    bool is_read =
        instr->op == IR_FIELD || is_length(instr) || ir_is_primitive(instr, PRIM_ARRAY_GET);
    if (!is_read || !ir_is_counted(instr->args[0])) return UINT32_MAX;
    const Variable *subject = state_of(h, instr->args[0]);
    if (instr->op != IR_FIELD) return subject->defined_at;
    if (instr->constructor->is_only) return subject->checked_at;
    return subject->matched == instr->constructor ? subject->matched_at : UINT32_MAX;
}

static void hoist(Hoister *h, IrInstr *instr) {
    uint32_t since = safe_since(h, instr);
    Point *point = since == UINT32_MAX ? NULL : first_threat(h, instr->args[0], since);
    if (!point && instr->op == IR_FIELD && since != UINT32_MAX) {
        point = state_of(h, instr->args[0])->rebuilt_at;
        if (point && point->time <= MAX(since, h->straight_since)) return;
    }
    if (!point || point->hoisted >= MOST_HOISTED) return;
    if (!ir_is_primitive(instr, PRIM_ARRAY_GET))
        move_up(h, point, instr);
    else if (can_compute(h, instr->args[1], point, &(uint32_t){LARGEST_INDEX}))
        split_get(h, point, instr);
}

static Point *point_at(Hoister *h, IrPlace place) {
    return arena_copy(&h->arena, &(Point){.time = h->time, .place = place}, sizeof(Point));
}

static void note_opened(Hoister *h, const IrInstr *read) {
    const IrValue *part = read->args[0];
    if (!ir_made_by(part, IR_FIELD) || !container_of(part) || root_of(h, part)->is_borrowed) return;
    ARRAY_EACH (earlier, h->opened, MIN(h->opened_count, RECENT_PARTS))
        if (earlier.part == part) return;
    h->opened[h->opened_count++ % RECENT_PARTS] = (Opened){part, read->constructor->arity};
}

static void note_built(Hoister *h, const IrInstr *construct, Point *point) {
    ARRAY_EACH (opened, h->opened, MIN(h->opened_count, RECENT_PARTS)) {
        if (opened.size != construct->arg_count) continue;
        const IrValue *holder = container_of(opened.part);
        for (uint32_t i = 0; holder && i < DEEPEST_PART; i++, holder = container_of(holder)) {
            Point **rebuilt_at = &state_of(h, holder)->rebuilt_at;
            if (!*rebuilt_at || (*rebuilt_at)->time <= h->straight_since) *rebuilt_at = point;
        }
    }
}

static void visit_block(Hoister *h, IrBlock *block);

static void visit_arm(Hoister *h, IrBlock *arm, const IrValue *subject) {
    Variable *state = state_of(h, subject), outer = *state;
    state->matched = arm->constructor;
    state->matched_at = h->time + 1;
    state_of(h, root_of(h, subject))->grown_at = h->time + 1;
    visit_block(h, arm);
    state = state_of(h, subject);
    state->matched = outer.matched;
    state->matched_at = outer.matched_at;
}

// The label's code comes after the rest of the block, whose threats it meets as one, at the join.
// A threat straight after a join, such as a loop, is placed at the join too, so that what moves up
// is in scope in the label. `point` is then the join's.
static void visit_chain(Hoister *h, IrPlace place, Point *point) {
    for (IrInstr *instr; (instr = *place); place = &instr->next, point = NULL) {
        h->time += 2;
        if (instr->op == IR_JOIN) {
            if (!point) point = point_at(h, place);
            uint32_t threat_count = h->threatened.count, start = h->history.count;
            visit_chain(h, &instr->next, point);
            forget_threats(h, threat_count);
            uint32_t end = h->history.count;
            h->history.count = start;
            for (uint32_t i = start; i < end; i++)
                if (state_of(h, h->history.items[i])->defined_at < point->time)
                    threaten(h, h->history.items[i], point);
            visit_block(h, instr->blocks[0]);
            return;
        }
        hoist(h, instr);
        ir_each_result (result, instr) define(h, result, h->time + 1);
        if (instr->op == IR_FIELD) note_opened(h, instr);
        if (instr->op == IR_CONSTRUCT && h->opened_count) {
            if (!point) point = point_at(h, place);
            note_built(h, instr, point);
        }
        ir_each_arg (arg, instr) {
            if (!takes_reference(instr, arg_index)) continue;
            if (!point) point = point_at(h, place);
            threaten(h, root_of(h, arg), point);
        }
        ir_each_block (inner, instr) {
            if (inner->kind == BLOCK_ARM && inner->constructor && ir_is_counted(instr->args[0]))
                visit_arm(h, inner, instr->args[0]);
            else
                visit_block(h, inner);
        }
    }
}

static void visit_block(Hoister *h, IrBlock *block) {
    uint32_t threat_count = h->threatened.count;
    h->time += 2;
    h->straight_since = h->time;
    ir_each_param (param, block) define(h, param, h->time);
    visit_chain(h, &block->first, NULL);
    forget_threats(h, threat_count);
}

// Whether one of the instructions before `end`, at the top of the block, defines the value.
static bool is_defined_before(const IrBlock *block, const IrInstr *end, const IrValue *value) {
    for (const IrInstr *instr = block->first; instr != end; instr = instr->next)
        if (instr->result == value) return true;
    ir_each_param (param, block)
        if (param == value) return true;
    return false;
}

static void hoist_out_of_captures(IrBlock *block) {
    for (IrPlace place = &block->first; *place; place = &(*place)->next) {
        IrInstr *capture = *place;
        ir_each_block (inner, capture) hoist_out_of_captures(inner);
        if (capture->op != IR_CAPTURE) continue;
        IrBlock *clause = capture->blocks[0];
        for (IrPlace from = &clause->first; *from;) {
            IrInstr *read = *from;
            if (!is_total_read(read) || is_defined_before(clause, read, read->args[0])) {
                from = &read->next;
                continue;
            }
            *from = read->next;
            read->next = capture;
            *place = read;
            place = &read->next;
        }
    }
}

// What follows a capture in a clause is about to become a function of its own, where its reads of
// the old state would be out of reach.
PassResult hoist_reads_of_clauses(PassContext *context) {
    hoist_out_of_captures(context->program->main);
    return (PassResult){.spoils_census = true};
}

PassResult hoist_reads(PassContext *context) {
    Hoister h = {.program = context->program};
    vec_each (function, &h.program->functions) {
        h.history.count = h.opened_count = 0;
        visit_block(&h, function);
    }
    arena_free(&h.arena);
    return (PassResult){.spoils_census = h.has_changed};
}
