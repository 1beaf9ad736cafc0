// The low-level IR's verifier and graph analysis, and the ordering of parallel moves.
// Criterion runs each test in a process of its own, so nothing is freed.
#include <criterion/criterion.h>
#include <stdlib.h>

#include "vm/native/allocate/allocate.h"
#include "vm/native/lir/builder.h"
#include "vm/native/lir/graph.h"
#include "vm/native/lir/verifier.h"

static LirFunction *new_function(void) {
    return lir_function(checked_memory(calloc(1, sizeof(Arena))), FUNCTION_FRAMED);
}

static void end_with_return(LirFunction *f, LirInstr *value) {
    lir_emit(f, LIR_RETURN, TYPE_NONE, LIST(value));
}

// Returns `x < 0 ? x + 1 : x * 3`.
typedef struct {
    LirFunction *f;
    LirBlock *left, *right, *join;
    LirInstr *x, *sum, *product;
} Diamond;

static Diamond new_diamond(void) {
    LirFunction *f = new_function();
    Diamond d = {f, .left = lir_block(f, 0), .join = lir_block(f, 1), .x = lir_incoming(f, 0)};
    lir_branch_on(f, IS_LESS, d.x, 0, d.left);
    d.right = f->block;
    d.product = lir_with(f, LIR_MUL, d.x, 3);
    lir_jump_with(f, d.join, LIST(d.product));
    lir_begin(f, d.left);
    d.sum = lir_with(f, LIR_ADD, d.x, 1);
    lir_jump_with(f, d.join, LIST(d.sum));
    end_with_return(f, lir_begin(f, d.join));
    lir_analyse(f);
    cr_assert_null(lir_verify(f, true));
    return d;
}

static void expect_fault(const Diamond *d, const char *text) {
    const char *fault = lir_verify(d->f, true);
    cr_expect(fault && strstr(fault, text), "'%s' lacks '%s'", fault ? fault : "no fault", text);
}

Test(lir_verifier, refuses_a_use_that_its_definition_does_not_dominate) {
    Diamond d = new_diamond();
    d.sum->args[0] = d.product;
    expect_fault(&d, "an operand's definition");
    d = new_diamond();
    d.sum->args[0] = d.sum;
    expect_fault(&d, "an operand's definition");
    d = new_diamond();
    d.left->edges.items[0]->args[0] = d.product;
    expect_fault(&d, "an argument's definition");
}

Test(lir_verifier, refuses_a_value_that_has_been_replaced) {
    Diamond d = new_diamond();
    d.x->replacement = lir_word(d.f, 1);
    expect_fault(&d, "an operand's definition");
}

Test(lir_verifier, refuses_a_float_for_a_word) {
    Diamond d = new_diamond();
    d.sum->args[1] = lir_constant(d.f, TYPE_FLOAT, 0);
    expect_fault(&d, "an operand has the wrong type");
    d = new_diamond();
    d.left->edges.items[0]->args[0] = lir_constant(d.f, TYPE_FLOAT, 0);
    expect_fault(&d, "an argument has the wrong type");
    d = new_diamond();
    lir_terminator(d.f->blocks.items[0])->condition = IS_FLOAT_LESS;
    expect_fault(&d, "an operand has the wrong type");
}

Test(lir_verifier, refuses_a_misshapen_block) {
    Diamond d = new_diamond();
    d.left->instrs.count--;
    expect_fault(&d, "terminator");
    d = new_diamond();
    end_with_return(d.f, d.x);
    expect_fault(&d, "terminator");
    d = new_diamond();
    d.join->instrs.count = 0;
    expect_fault(&d, "empty");
    d = new_diamond();
    lir_add_edge(d.f, d.left, d.join, LIST(d.sum));
    expect_fault(&d, "number of edges");
    d = new_diamond();
    d.sum->block = d.right;
    expect_fault(&d, "wrong block");
}

Test(lir_verifier, allows_an_abstract_instruction_only_before_expansion) {
    Diamond d = new_diamond();
    d.sum->op = LIR_UNSHARE;
    cr_expect_null(lir_verify(d.f, false));
    expect_fault(&d, "not expanded");
}

Test(lir_graph, neither_arm_dominates_their_join) {
    Diamond d = new_diamond();
    const LirBlock *entry = d.f->blocks.items[0];
    cr_expect_eq(d.join->dominator, entry);
    vec_each (a, &d.f->blocks)
        vec_each (b, &d.f->blocks) cr_expect_eq(lir_dominates(a, b), a == b || a == entry);
    cr_expect_eq(d.f->loops.count, 0);
}

Test(lir_graph, drops_what_cannot_be_reached) {
    Diamond d = new_diamond();
    d.f->blocks.items[0]->edges.count = 1;
    lir_analyse(d.f);
    cr_expect_eq(d.f->blocks.count, 3);
    cr_expect_eq(d.join->entries.count, 1);
    cr_expect_eq(d.join->dominator, d.left);
    cr_expect_eq(d.join->index, 2);
}

Test(lir_graph, a_block_is_cold_if_all_its_entries_are) {
    Diamond d = new_diamond();
    d.left->is_cold = true;
    lir_analyse(d.f);
    cr_expect_not(d.join->is_cold);
    d.right->is_cold = true;
    lir_analyse(d.f);
    cr_expect(d.join->is_cold);
}

// The way out of both loops stands among their blocks, but belongs to neither.
Test(lir_graph, finds_nested_loops) {
    LirFunction *f = new_function();
    LirBlock *outer = lir_block(f, 0), *inner = lir_block(f, 0), *body = lir_block(f, 0);
    LirInstr *x = lir_incoming(f, 0);
    lir_jump(f, outer);
    lir_begin(f, outer);
    lir_jump(f, inner);
    lir_begin(f, inner);
    lir_branch_on(f, IS_LESS, x, 0, body);
    LirBlock *out = f->block;
    end_with_return(f, x);
    lir_begin(f, body);
    lir_branch_on(f, IS_EQUAL, x, -1, inner);
    LirBlock *latch = f->block;
    lir_call(f, LIR_CALL, (LirCall){.kind = CALL_FUNCTION}, NULL, 0);
    lir_jump(f, outer);
    lir_analyse(f);

    cr_assert_eq(f->loops.count, 2);
    const LirLoop *small = f->loops.items[0], *large = f->loops.items[1];
    cr_expect(small->header == inner && small->parent == large && small->depth == 2);
    cr_expect(large->header == outer && !large->parent && large->has_inner_loop);
    cr_expect(body->loop == small && latch->loop == large && !out->loop);
    cr_expect(lir_loop_contains(large, body) && !lir_loop_contains(small, latch));
    cr_expect(small->last == body->index && large->last == latch->index);
    cr_expect(large->has_call && !small->has_call);
    cr_expect_eq(lir_loop_entry(small), outer->edges.items[0]);
}

// Places are numbered: the first few are registers, and the others slots.
enum { REGISTERS = 3, PLACES = REGISTERS + 3, CELLS = 64 + PLACES };

static Place place_numbered(LirInstr *const *values, int number) {
    return (Place){values[number], number < REGISTERS ? (Register)number : NO_MACHINE_REGISTER};
}

static int cell_of(Place place) { return is_in_slot(place) ? 64 + place.value->slot : place.reg; }

// Place i is to receive what place `sources[i]` holds.
static bool moves_at_once(Arena *arena, LirInstr *const *values, const int *sources) {
    Moves parallel = {0}, steps = {0};
    for (int i = 0; i < PLACES; i++)
        vec_push(arena, &parallel,
                 (Move){place_numbered(values, i), place_numbered(values, sources[i])});
    sequence_moves(arena, &parallel, &steps);

    int cells[CELLS];
    for (int i = 0; i < CELLS; i++) cells[i] = i;
    vec_each (step, &steps) {
        if (is_in_slot(step.to) && is_in_slot(step.from))
            cells[target_registers.scratch[TYPE_WORD]] = -1; // the value passes through it
        cells[cell_of(step.to)] = cells[cell_of(step.from)];
    }
    for (int i = 0; i < PLACES; i++)
        if (cells[cell_of(place_numbered(values, i))] !=
            cell_of(place_numbered(values, sources[i])))
            return false;
    return parallel.count == 0;
}

Test(lir_moves, every_assignment_of_six_places_is_made_as_if_at_once) {
    LirFunction *f = new_function();
    LirInstr *values[PLACES];
    int assignments = 1, wrong = 0;
    for (int i = 0; i < PLACES; i++, assignments *= PLACES) {
        values[i] = lir_incoming(f, 0);
        values[i]->slot = i;
    }
    Arena scratch = {0};
    for (int code = 0; code < assignments; code++) {
        int sources[PLACES];
        for (int i = 0, rest = code; i < PLACES; i++, rest /= PLACES) sources[i] = rest % PLACES;
        wrong += !moves_at_once(&scratch, values, sources);
        arena_reset(&scratch);
    }
    cr_expect_eq(wrong, 0);
}
