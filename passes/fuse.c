// fuse.c: let a loop compute the items of a list, instead of walking one that was built for it.
//
//     fn from(i):                            loop(0):
//       if i < n                               go(i):
//       then Cons(i, from(i + 1))     =>         if i < n
//       else Nil                                 then ... i ...; jump go(i + 1)
//     loop(from(0)):                             else ...
//       go(xs): match xs with ...
//
// This is `foldl f x (range n)` and its like. The *producer* does only arithmetic and builds only
// constructors, so its steps can neither fail nor be observed, and give the same whenever they run,
// in any number of shots. The loop only opens the list and goes round with its tail. An endless
// list no longer runs out of memory. Needs: a census.
#include <string.h>

#include "ir/rewrite.h"
#include "passes/pass.h"

enum { LARGEST_PRODUCER = 40, LIST_ARMS = 2 };

typedef struct {
    const IrBlock *function;
    const IrInstr *test, *call, *cell;
    const IrBlock *more; // the arm of the test that builds the cell
    uint32_t tail;       // the cell's field that gets the call's result
} Producer;

// A parameter of a loop, and how many of its uses are accounted for.
typedef struct {
    const Producer *producer;
    IrBlock *loop;
    uint32_t index;
    IrInstr *test;
    IrBlock *more;
    uint32_t reads, tail_uses, jumps;
    IrValue *next[IR_MAX_ARITY]; // the producer's arguments for the next turn
} Consumer;

typedef struct {
    IrProgram *program;
    Arena arena;
    IrSubstitution copies, fields;
    const IrBlock **region_of; // by the result of a call: its innermost function or loop
    Consumer *consumer;
    bool has_changed;
} Fuser;

// ---- Producers

static bool only_computes(const IrInstr *instr) {
    if (instr->op == IR_CONSTRUCT || ir_is_primitive(instr, PRIM_UNBOX_FLOAT)) return true;
    if (instr->op != IR_PRIMITIVE || !ir_is_movable(instr)) return false;
    // A read would keep its operand alive, and perhaps shared, for the length of the loop.
    const char *letters = primitive_info[instr->primitive].parameters;
    return letters[strspn(letters, "if")] == '\0';
}

static const IrInstr *past_computation(const IrInstr *instr) {
    while (only_computes(instr) && !ir_is_returned(instr)) instr = instr->next;
    return instr;
}

static bool is_whole_call(const IrInstr *call, const IrBlock *function) {
    return call->op == IR_CALL && call->args[0] == function->self &&
           call->arg_count == function->param_count + 1;
}

static bool ends_list(const IrBlock *arm) {
    return arm->first->op == IR_RETURN && arm->first->args[0]->kind == IR_INTEGER;
}

static bool find_producer(const IrBlock *function, Producer *p) {
    if (!function->is_recursive || function->size > LARGEST_PRODUCER) return false;
    *p = (Producer){.function = function, .test = past_computation(function->first)};
    if (p->test->op != IR_SWITCH || p->test->block_count != LIST_ARMS) return false;
    bool ends_first = ends_list(p->test->blocks[0]);
    if (!ends_list(p->test->blocks[!ends_first])) return false;
    p->more = p->test->blocks[ends_first];
    p->call = past_computation(p->more->first);
    if (!is_whole_call(p->call, function) || p->call->result->uses != 1) return false;
    p->cell = past_computation(p->call->next);
    if (p->cell->op != IR_CONSTRUCT) return false;
    while (p->tail < p->cell->arg_count && p->cell->args[p->tail] != p->call->result) p->tail++;
    return p->tail < p->cell->arg_count;
}

// ---- Consumers

static bool is_cell(const Consumer *c, const IrConstructor *constructor) {
    const IrConstructor *built = c->producer->cell->constructor;
    return constructor && constructor->tag == built->tag && constructor->arity == built->arity;
}

static bool reads_cell(const Consumer *c, const IrInstr *instr) {
    return instr && instr->op == IR_FIELD && instr->args[0] == c->loop->params[c->index] &&
           is_cell(c, instr->constructor);
}

static bool reads_tail(const Consumer *c, const IrInstr *instr) {
    return reads_cell(c, instr) && instr->index == c->producer->tail;
}

static void find_test(IrInstr *instr, void *context) {
    Consumer *c = context;
    if (instr->op != IR_SWITCH || instr->args[0] != c->loop->params[c->index]) return;
    c->test = instr;
    ir_each_block (arm, instr)
        if (is_cell(c, arm->constructor)) c->more = arm;
}

static void count_use(IrInstr *instr, void *context) {
    Consumer *c = context;
    c->reads += reads_cell(c, instr);
    if (reads_tail(c, instr)) c->tail_uses += instr->result->uses;
    if (instr->op == IR_JUMP && instr->target == c->loop)
        c->jumps += reads_tail(c, ir_made_by(instr->args[c->index], IR_FIELD));
}

static bool only_walks(Consumer *c) {
    ir_walk_locally(c->loop, find_test, c);
    if (!c->more || c->test->block_count != LIST_ARMS) return false;
    ir_walk_locally(c->more, count_use, c);
    return c->loop->params[c->index]->uses == 1 + c->reads && c->jumps == c->loop->jumps &&
           c->jumps == c->tail_uses;
}

// ---- Fusing

// Copies what the producer computes from `first` up to `end`.
static void copy_steps(Fuser *f, IrBuilder *b, const IrInstr *first, const IrInstr *end) {
    for (const IrInstr *step = first; step != end; step = step->next) {
        if (step->op == IR_CALL) continue;
        IrInstr *copy = ir_emit(b, step->op, step->args, step->arg_count);
        ir_copy_details(copy, step);
        ir_substitute_args(&f->copies, copy);
        ir_replace(&f->copies, step->result, ir_define(b, copy, step->result->rep));
    }
}

// The first argument takes the list's place, and the others go last.
static void pass_instead(const Fuser *f, IrInstr *entry, IrValue *const *args) {
    entry->args[f->consumer->index] = args[0];
    ir_add_args(f->program, entry, args + 1, f->consumer->producer->function->param_count - 1);
}

static void rewrite_use(IrInstr *instr, void *context) {
    Fuser *f = context;
    const Consumer *c = f->consumer;
    if (instr->op == IR_JUMP && instr->target == c->loop) pass_instead(f, instr, c->next);
    if (!reads_cell(c, instr)) return;
    if (!reads_tail(c, instr)) {
        IrValue *field = ir_replaced(&f->copies, c->producer->cell->args[instr->index]);
        ir_replace(&f->fields, instr->result, ir_replaced(&f->fields, field));
    }
    ir_remove(instr);
}

static void replace_test(Fuser *f, IrInstr *test, IrBlock *more) {
    const Producer *p = f->consumer->producer;
    IrBlock *end = test->blocks[test->blocks[0] == more];
    IrBuilder b = ir_overwrite(f->program, test);
    copy_steps(f, &b, p->function->first, p->test);
    IrInstr *choice = ir_switch(&b, ir_replaced(&f->copies, p->test->args[0]), LIST_ARMS);
    ir_each_block (model, p->test) {
        IrBlock *arm = choice->blocks[model_index] = model == p->more ? more : end;
        arm->integer = model->integer;
        arm->constructor = model->constructor;
    }
    ir_begin(&b, more);
    copy_steps(f, &b, p->more->first, p->cell);
}

static void fuse(Fuser *f, IrInstr *entry, IrInstr *call) {
    Consumer *c = f->consumer;
    const Producer *p = c->producer;
    IrValue *params[IR_MAX_ARITY] = {0};
    ir_each_param (param, p->function) {
        params[param_index] = ir_variable(f->program, param->name, param->rep);
        ir_replace(&f->copies, param, params[param_index]);
    }
    replace_test(f, c->test, c->more);
    for (uint32_t i = 1; i < p->call->arg_count; i++)
        c->next[i - 1] = ir_replaced(&f->copies, p->call->args[i]);
    ir_walk_locally(c->more, rewrite_use, f);
    c->loop->params[c->index] = params[0];
    ir_add_params(f->program, c->loop, params + 1, p->function->param_count - 1);
    pass_instead(f, entry, call->args + 1);
    ir_remove(call);
}

// One list a round, since the census of the loop is then stale.
static void try_loop(Fuser *f, IrInstr *entry, const IrBlock *region) {
    ir_each_arg (list, entry) {
        IrInstr *call = ir_made_by(list, IR_CALL);
        const IrBlock *function = call ? call->args[0]->function : NULL;
        // In another region the loop could run many times, and repeat the producer's work.
        if (!function || list->uses != 1 || f->region_of[list->id] != region) continue;
        Producer producer;
        Consumer consumer = {.producer = &producer, .loop = entry->blocks[0], .index = list_index};
        if (!is_whole_call(call, function) || !find_producer(function, &producer) ||
            !only_walks(&consumer))
            continue;
        f->consumer = &consumer;
        fuse(f, entry, call);
        f->consumer = NULL;
        f->has_changed = true;
        return;
    }
}

static void visit(Fuser *f, IrBlock *block, const IrBlock *region) {
    ir_each_instr (instr, block) {
        if (instr->op == IR_CALL) f->region_of[instr->result->id] = region;
        if (instr->op == IR_LOOP) try_loop(f, instr, region);
        ir_each_block (inner, instr)
            visit(f, inner, inner->kind == BLOCK_FUNCTION || instr->op == IR_LOOP ? inner : region);
    }
}

PassResult fuse_lists(PassContext *context) {
    IrProgram *program = context->program;
    Fuser f = {.program = program, .copies.arena = &f.arena, .fields.arena = &f.arena};
    f.region_of = arena_array(&f.arena, const IrBlock *, program->value_count);
    visit(&f, program->main, program->main);
    if (f.has_changed) ir_substitute(&f.fields, program->main);
    arena_free(&f.arena);
    return pass_progress(f.has_changed);
}
