// long_lists.c: gather the items of a long list as they are computed.
//
//     a = call f(); b = call g(); ...             a = call f(); s = new Link(a, 0)
//     ...                                   =>    b = call g(); t = new Link(b, s); ...
//     y = new Cons(b, z); x = new Cons(a, y)      x = a loop that turns the links into conses
//
// Otherwise every item is live during the calls for all later ones, and the maps of those calls
// take quadratic space. Building is total and silent, so it can move. Needs: a census.
#include "ir/rewrite.h"
#include "passes/pass.h"

enum { SHORTEST_GATHERED = 256 };

// Where a variable comes into scope. Of two that are in scope together, the inner is later.
typedef struct {
    IrPlace place;
    uint32_t time;
} Birth;

typedef struct {
    IrProgram *program;
    Arena arena;
    Birth *births; // by variable
    uint32_t time;
    IrInstrs conses; // of the list at hand, from its end
    IrConstructor *link;
    bool has_changed;
} Gatherer;

static bool is_cons(const IrInstr *instr) {
    return instr->op == IR_CONSTRUCT && instr->arg_count == 2;
}

static bool is_extended_next(const IrInstr *cons) {
    const IrInstr *next = cons->next;
    return is_cons(next) && next->constructor == cons->constructor &&
           next->args[1] == cons->result && cons->result->uses == 1;
}

static bool is_only_for_list(const IrValue *item) {
    return ir_is_variable(item) && item->uses == 1;
}

// Returns the links, with the last item first.
static IrValue *link_items(Gatherer *g, Birth latest) {
    IrValue *links = ir_integer(g->program, 0);
    IrBuilder b = ir_builder_for(g->program, latest.place, vec_last(&g->conses));
    for (uint32_t i = g->conses.count; i-- > 0;) {
        IrValue *item = g->conses.items[i]->args[0];
        if (ir_is_variable(item) && g->births[item->id].time > latest.time) {
            latest = g->births[item->id];
            ir_move(&b, latest.place);
        }
        links = ir_construct(&b, g->link, (IrValue *[]){item, links});
    }
    return links;
}

// Replaces the conses with a loop. Returns the label that has the code after them.
static IrBlock *unlink_items(Gatherer *g, IrValue *links) {
    const IrInstr innermost = *g->conses.items[0], outermost = *vec_last(&g->conses);
    IrBuilder b = ir_overwrite(g->program, g->conses.items[0]);
    IrBlock *after = ir_join(&b, 1);
    after->params[0] = outermost.result;
    after->params[0]->definition = NULL;
    after->first = outermost.next;

    IrBlock *loop = ir_loop(&b, (IrValue *[]){links, innermost.args[1]}, 2);
    IrValue *rest = loop->params[0], *list = loop->params[1];
    ir_begin(&b, loop);
    IrInstr *choice = ir_switch(&b, rest, 2);
    ir_begin(&b, ir_integer_arm(&b, choice, 0, 0));
    ir_jump(&b, after, &list, 1);
    ir_begin(&b, ir_constructor_arm(&b, choice, 1, g->link));
    IrValue *item = ir_field(&b, rest, g->link, 0);
    rest = ir_field(&b, rest, g->link, 1);
    list = ir_construct(&b, innermost.constructor, (IrValue *[]){item, list});
    ir_jump(&b, loop, (IrValue *[]){rest, list}, 2);
    return after;
}

// Returns the label that has the code after the list, or NULL if the list stays as it is.
static IrBlock *gather(Gatherer *g) {
    uint32_t count = 0;
    Birth first = {0};
    vec_each (cons, &g->conses) {
        if (!is_only_for_list(cons->args[0])) continue;
        first = g->births[cons->args[0]->id];
        count++;
    }
    if (count < SHORTEST_GATHERED) return NULL;
    g->has_changed = true;
    return unlink_items(g, link_items(g, first));
}

static void visit_block(Gatherer *g, IrBlock *block) {
    Birth entry = {&block->first, ++g->time};
    ir_each_param (param, block) g->births[param->id] = entry;
    ir_each_instr (instr, block) {
        if (is_cons(instr)) vec_push(&g->arena, &g->conses, instr);
        if (is_cons(instr) && is_extended_next(instr)) continue;
        IrBlock *after = gather(g);
        g->conses.count = 0;
        if (after) {
            visit_block(g, after);
            return;
        }
        ir_each_block (inner, instr) visit_block(g, inner);
        if (instr->result) g->births[instr->result->id] = (Birth){&instr->next, ++g->time};
    }
}

PassResult gather_long_lists(PassContext *context) {
    IrProgram *program = context->program;
    Gatherer g = {.program = program, .link = arena_new(program->lasting, IrConstructor)};
    *g.link = (IrConstructor){.name = symbol_of(program->symbols, "Link"), .arity = 2};
    g.births = arena_array(&g.arena, Birth, program->value_count);
    vec_each (function, &program->functions) visit_block(&g, function);
    arena_free(&g.arena);
    return (PassResult){.spoils_census = g.has_changed};
}
