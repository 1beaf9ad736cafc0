// matches.c: lowers cases through the shared match compiler.
//
// That compiler tests no floats. So cases are matched in runs that end at a case with a float in
// its pattern; the floats are tested last, and a run that fails jumps to the next.
#include "frontend/eff/lower/matches.h"

#include "frontend/eff/lower/tuples.h"
#include "frontend/match.h"

typedef struct {
    Lowering *l;
    Case *const *cases;
    VEC(RowWork) rows; // the table has one more, of wildcards
    IrBlock *label, *otherwise;
    Variables passed; // to `label`, by a case without a body
} Run;

bool eff_is_irrefutable(const Pattern *pattern) {
    if (pattern->kind == PATTERN_LITERAL) return false;
    if (pattern->constructor && pattern->constructor->owner->members.count > 1) return false;
    vec_each (item, &pattern->items)
        if (!eff_is_irrefutable(item)) return false;
    return true;
}

static void finish_row(Lowering *l, const RowWork *work, IrBlock *otherwise) {
    vec_each (test, &work->float_tests) {
        IrValue *operands[] = {test.variable->value, ir_boxed_float(&l->b, test.real)};
        IrInstr *choice = ir_switch(&l->b, ir_primitive(&l->b, PRIM_FLOAT_EQ, operands), 2);
        ir_begin(&l->b, ir_integer_arm(&l->b, choice, 0, 0));
        ir_jump(&l->b, otherwise, NULL, 0);
        ir_begin(&l->b, ir_default_arm(&l->b, choice));
    }
    vec_each (alias, &work->aliases) alias.variable->value = alias.original->value;
    vec_each (tuple, &work->regroupings) {
        IrValue **components = arena_array(l->arena, IrValue *, tuple.count);
        ARRAY_EACH (field, tuple.fields, tuple.count)
            components[field_index] = field->variable->value;
        tuple.variable->value = eff_tuple(l, components, tuple.count);
    }
}

static void emit_row(void *context, uint32_t row) {
    const Run *run = context;
    Lowering *l = run->l;
    if (row == run->rows.count) {
        ir_jump(&l->b, run->otherwise, NULL, 0);
        return;
    }
    finish_row(l, &run->rows.items[row], run->otherwise);
    if (run->cases[row]->body) {
        l->lower_to(l, run->cases[row]->body, run->label);
        return;
    }
    IrValue **values = arena_array(l->arena, IrValue *, run->passed.count);
    vec_each (variable, &run->passed) values[variable_index] = variable->run_time.value;
    ir_jump(&l->b, run->label, values, run->passed.count);
}

// Matches the first run of `cases`, and returns its length. The builder is left where it fails.
static uint32_t lower_run(Run run, Cases cases, IrValue *const *subjects) {
    Lowering *l = run.l;
    run.cases = cases.items;
    run.otherwise = ir_join(&l->b, 0);
    VEC(MatchPattern *) cells = {0};
    uint32_t columns = cases.items[0]->continuation ? 2 : 1;
    vec_each (row, &cases) {
        RowWork work = {0};
        const Pattern *patterns[] = {row->pattern, row->continuation};
        ARRAY_EACH (pattern, patterns, columns)
            vec_push(l->arena, &cells, eff_translate_pattern(l->symbols, pattern, &work));
        vec_push(l->arena, &run.rows, work);
        if (work.float_tests.count > 0) break;
    }
    for (uint32_t i = 0; i < columns; i++)
        vec_push(l->arena, &cells, arena_new(l->arena, MatchPattern));
    MatchTable table = {cells.items, run.rows.count + 1, columns};
    match_compile(&l->b, l->arena, &table, subjects, emit_row, &run);
    ir_begin(&l->b, run.otherwise);
    return run.rows.count;
}

static void fail_to_match(Lowering *l, Mismatch mismatch) {
    const char *message = mismatch == MISMATCH_CASES ? "No branches succeeded in a pattern match."
                                                     : "Pattern match failure.";
    // The library's matches are complete, and some come before its `_fail`.
    if (library_function(l, "_fail")) call_library(l, "_fail", text_value(l, message));
    ir_unreachable(&l->b);
}

void eff_lower_cases(Lowering *l, Cases cases, IrValue *const *subjects, Mismatch mismatch,
                     IrBlock *label) {
    const Case *first = cases.count == 1 ? cases.items[0] : NULL;
    if (first && eff_is_irrefutable(first->pattern)) {
        eff_lower_pattern(l, first->pattern, subjects[0]);
        if (first->continuation) eff_lower_pattern(l, first->continuation, subjects[1]);
        l->lower_to(l, first->body, label);
        return;
    }
    Span span = l->b.span;
    while (cases.count > 0) {
        uint32_t length = lower_run((Run){l, .label = label}, cases, subjects);
        cases = (Cases){cases.items + length, cases.count - length, 0};
        at(l, span);
    }
    fail_to_match(l, mismatch);
}

static void collect_variables(Lowering *l, const Pattern *pattern, Variables *variables) {
    if (pattern->variable) vec_push(l->arena, variables, pattern->variable);
    vec_each (item, &pattern->items) collect_variables(l, item, variables);
}

// The variables reach the code that follows as the parameters of a label.
static void lower_refutable(Lowering *l, const Pattern *pattern, IrValue *subject) {
    Run run = {.l = l};
    collect_variables(l, pattern, &run.passed);
    run.label = ir_join(&l->b, run.passed.count);
    Case *only = &(Case){.pattern = (Pattern *)pattern};
    lower_run(run, (Cases){&only, 1, 1}, &subject);
    fail_to_match(l, MISMATCH_PATTERN);
    ir_begin(&l->b, run.label);
    vec_each (variable, &run.passed)
        variable->run_time.value = typed(run.label->params[variable_index], variable->type);
}

void eff_lower_pattern(Lowering *l, const Pattern *pattern, IrValue *subject) {
    if (!eff_is_irrefutable(pattern)) {
        lower_refutable(l, pattern, subject);
        return;
    }
    RowWork work = {0};
    match_destructure(&l->b, eff_translate_pattern(l->symbols, pattern, &work), subject);
    finish_row(l, &work, NULL);
}
