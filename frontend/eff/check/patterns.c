#include "frontend/eff/check/patterns.h"

#include "frontend/coverage.h"
#include "frontend/eff/check/shapes.h"
#include "frontend/eff/check/written.h"
#include "frontend/eff/table.h"

static void check_binder(Checker *c, Pattern *pattern, Variables *bound) {
    eff_check_pattern(c, pattern->items.items[0], pattern->type, bound);
    pattern->variable = arena_new(c->arena, Variable);
    *pattern->variable = (Variable){
        .run_time.name = pattern->name.symbol, .span = pattern->span, .type = pattern->type};
    vec_push(c->arena, bound, pattern->variable);
}

static void expect(Checker *c, const Pattern *pattern, Type *actual) {
    eff_expect_type(c, pattern->span, "pattern", actual, pattern->type);
}

static void check_tuple(Checker *c, const Pattern *tuple, Variables *bound) {
    Types components = eff_expect_tuple(c, tuple->span, "pattern", tuple->items.count, tuple->type);
    vec_each (item, &tuple->items) eff_check_pattern(c, item, components.items[item_index], bound);
}

static void check_record(Checker *c, const Pattern *record, Variables *bound) {
    bool *is_given = NULL;
    const Pattern *first = record->items.items[0];
    vec_each (item, &record->items)
        item->field = eff_find_field(c, item->label, first->field, &is_given);
    vec_each (item, &record->items)
        eff_check_pattern(c, item,
                          eff_expect_member(c, record->span, "pattern", item->field, record->type),
                          bound);
}

static void check_constructor(Checker *c, Pattern *pattern, Variables *bound) {
    pattern->constructor = eff_find_constructor(c, pattern->name, pattern->items.count > 0);
    Type *argument =
        eff_expect_member(c, pattern->span, "pattern", pattern->constructor, pattern->type);
    if (argument) eff_check_pattern(c, pattern->items.items[0], argument, bound);
}

void eff_check_pattern(Checker *c, Pattern *pattern, Type *expected, Variables *bound) {
    pattern->type = expected;
    switch (pattern->kind) {
    case PATTERN_ANY: break;
    case PATTERN_BIND: check_binder(c, pattern, bound); break;
    case PATTERN_LITERAL: expect(c, pattern, eff_literal_type(c, pattern->literal)); break;
    case PATTERN_TUPLE: check_tuple(c, pattern, bound); break;
    case PATTERN_RECORD: check_record(c, pattern, bound); break;
    case PATTERN_CONSTRUCTOR: check_constructor(c, pattern, bound); break;
    case PATTERN_ANNOTATED:
        expect(c, pattern, eff_annotation_type(c, pattern->annotation));
        eff_check_pattern(c, pattern->items.items[0], expected, bound);
        break;
    }
}

// A case that tests a float is left out: no number of those covers anything in full.
void eff_warn_about_coverage(Checker *c, Span span, Cases cases) {
    if (c->is_in_library || cases.count == 0) return;
    VEC(MatchPattern *) cells = {0};
    Cases rows = {0};
    vec_each (row, &cases) {
        RowWork work = {0};
        MatchPattern *cell = eff_translate_pattern(c->context->symbols, row->pattern, &work);
        if (work.float_tests.count > 0) continue;
        vec_push(c->arena, &cells, cell);
        vec_push(c->arena, &rows, row);
    }
    Coverage coverage = coverage_of(c->arena, &(MatchTable){cells.items, rows.count, 1});
    if (coverage.verdict == COVERAGE_INCOMPLETE)
        report_warning(c->context->diagnostics, span, "some values match no pattern here");
    vec_each (row, &coverage.unreachable)
        report_warning(c->context->diagnostics, rows.items[row]->pattern->span,
                       "this case is never reached");
}
