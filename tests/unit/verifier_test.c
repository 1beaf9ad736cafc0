#include "ir/verifier.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "ir/builder.h"
#include "ir/census.h"

static const IrConstructor box = {.arity = 1, .is_only = true};

// A builder at the start of an empty `main`. Criterion runs each test in a process of its own, so
// nothing is freed.
static IrBuilder *program_at(IrStage stage) {
    struct {
        Arena arena;
        SymbolTable symbols;
        IrProgram program;
        IrBuilder builder;
    } *all = checked_memory(calloc(1, sizeof *all));
    IrProgram *program = &all->program;
    all->symbols.arena = &all->arena;
    ir_program_init(program, &all->arena, &all->symbols);
    program->stage = stage;
    if (stage >= STAGE_CLOSED) vec_push(&program->arena, &program->functions, program->main);
    all->builder.program = program;
    ir_begin(&all->builder, program->main);
    return &all->builder;
}

static IrValue *zero(IrBuilder *b) { return ir_integer(b->program, 0); }
static IrValue *new_box(IrBuilder *b) { return ir_construct(b, &box, (IrValue *[]){zero(b)}); }
static void drop(IrBuilder *b, IrValue *value) { ir_emit(b, IR_DROP, &value, 1); }

// Ends the block in a switch, and continues in its first arm. Returns the second.
static IrBlock *branch(IrBuilder *b) {
    IrInstr *choice = ir_switch(b, zero(b), 2);
    ir_begin(b, ir_integer_arm(b, choice, 0, 0));
    return ir_default_arm(b, choice);
}

static void expect_fault(const IrBuilder *b, const char *expected) {
    const char *fault = ir_find_fault(b->program);
    cr_assert_not_null(fault, "accepted, though something %s", expected);
    cr_expect_not_null(strstr(fault, expected), "%s", fault);
}

Test(verifier, refuses_a_result_too_many) {
    IrBuilder *b = program_at(STAGE_CLOSED);
    ir_emit(b, IR_RETURN, (IrValue *[]){zero(b), zero(b)}, 2);
    expect_fault(b, "mistakes the results");
}

Test(verifier, refuses_a_call_that_takes_a_float_for_a_value) {
    IrBuilder *b = program_at(STAGE_CLOSED);
    b->program->main->float_results = 1;
    ir_call_direct(b, b->program->main, NULL);
    ir_return(b, ir_float(b->program, 0));
    expect_fault(b, "mistakes the results");
}

Test(verifier, accepts_a_reference_given_up_once_on_each_path) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    IrValue *object = new_box(b);
    IrBlock *other = branch(b);
    ir_emit(b, IR_DUP, &object, 1);
    drop(b, object);
    ir_return(b, object);
    ir_begin(b, other);
    drop(b, object);
    ir_return(b, zero(b));
    cr_expect_null(ir_find_fault(b->program));
}

Test(verifier, rejects_a_variable_of_another_arm) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    IrBlock *other = branch(b);
    IrValue *object = new_box(b);
    ir_return(b, object);
    ir_begin(b, other);
    ir_return(b, object);
    expect_fault(b, "is used out of scope");
}

Test(verifier, rejects_a_jump_out_of_a_function) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    IrBlock *label = ir_join(b, 0), *function = ir_function(b, NULL, 1);
    ir_return(b, function->self);
    ir_begin(b, label);
    ir_return(b, zero(b));
    ir_begin(b, function);
    ir_jump(b, label, NULL, 0);
    expect_fault(b, "is out of scope");
}

Test(verifier, rejects_a_jump_with_too_few_arguments) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    IrBlock *label = ir_join(b, 2);
    ir_jump(b, label, (IrValue *[]){zero(b)}, 1);
    ir_begin(b, label);
    ir_return(b, zero(b));
    expect_fault(b, "wrong arity");
}

Test(verifier, rejects_a_field_past_the_last) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    ir_return(b, ir_field(b, new_box(b), &box, 1));
    expect_fault(b, "wrong arity");
}

Test(verifier, rejects_a_block_without_a_terminator) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    new_box(b);
    expect_fault(b, "ends wrongly");
}

Test(verifier, rejects_an_unboxed_float_in_an_object) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    ir_return(b, ir_construct(b, &box, (IrValue *[]){ir_float(b->program, 1.5)}));
    expect_fault(b, "confuses a float with a value");
}

Test(verifier, rejects_an_instruction_of_a_later_stage) {
    IrBuilder *b = program_at(STAGE_CLAUSES);
    drop(b, new_box(b));
    ir_return(b, zero(b));
    expect_fault(b, "has 'drop' at the wrong stage");
}

Test(verifier, rejects_an_instruction_of_an_earlier_stage) {
    IrBuilder *b = program_at(STAGE_CLOSED);
    IrBlock *function = ir_function(b, NULL, 1);
    ir_return(b, zero(b));
    ir_begin(b, function);
    ir_return(b, zero(b));
    expect_fault(b, "has 'functions' at the wrong stage");
}

Test(verifier, rejects_a_use_that_the_census_has_not_seen) {
    IrBuilder *b = program_at(STAGE_SOURCE);
    IrValue *object = new_box(b);
    IrPlace end = b->place;
    ir_return(b, object);
    ir_census(b->program);
    cr_expect_null(ir_find_fault(b->program));
    ir_move(b, end);
    ir_field(b, object, &box, 0);
    expect_fault(b, "has a stale count of uses");
}

Test(verifier, rejects_a_leak_on_one_path) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    IrValue *object = new_box(b);
    IrBlock *other = branch(b);
    ir_return(b, object);
    ir_begin(b, other);
    ir_return(b, zero(b));
    expect_fault(b, "is leaked");
}

Test(verifier, rejects_a_double_drop) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    IrValue *object = new_box(b);
    drop(b, object);
    drop(b, object);
    ir_return(b, zero(b));
    expect_fault(b, "is used after it may have been freed");
}

Test(verifier, rejects_returning_a_field_without_a_dup) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    ir_return(b, ir_field(b, new_box(b), &box, 0));
    expect_fault(b, "is consumed but not owned");
}

static IrValue *cell_of(IrBuilder *b, IrValue *object) {
    IrInstr *unpack = ir_emit(b, IR_UNPACK, &object, 1);
    unpack->constructor = &box;
    return ir_define(b, unpack, REP_CELL);
}

static IrValue *rebuild(IrBuilder *b, IrValue *cell) {
    IrInstr *instr = ir_emit(b, IR_REBUILD, (IrValue *[]){cell, zero(b)}, 2);
    instr->constructor = &box;
    return ir_define(b, instr, REP_PTR);
}

Test(verifier, accepts_a_cell_reused_once) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    ir_return(b, rebuild(b, cell_of(b, new_box(b))));
    cr_expect_null(ir_find_fault(b->program));
}

Test(verifier, rejects_a_cell_reused_twice) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    IrValue *cell = cell_of(b, new_box(b));
    drop(b, rebuild(b, cell));
    ir_return(b, rebuild(b, cell));
    expect_fault(b, "is used after it may have been freed");
}

Test(verifier, rejects_an_object_reclaimed_twice) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    IrValue *object = new_box(b);
    drop(b, rebuild(b, cell_of(b, object)));
    ir_return(b, rebuild(b, cell_of(b, object)));
    expect_fault(b, "is used after it may have been freed");
}

Test(verifier, rejects_a_forgotten_cell) {
    IrBuilder *b = program_at(STAGE_COUNTED);
    cell_of(b, new_box(b));
    ir_return(b, zero(b));
    expect_fault(b, "is leaked");
}
