#include "frontend/eff/check/patterns.h"

#include "frontend/coverage.h"
#include "frontend/eff/check/declarations.h"
#include "frontend/eff/check/sizes.h"
#include "frontend/eff/table.h"

void eff_expect_type(Checker *c, Span span, const char *what, Type *actual, Type *expected) {
    Unification outcome = eff_unify(actual, expected);
    if (outcome == UNIFIED) return;
    if (outcome == UNIFY_TOO_LARGE || eff_is_too_large(actual) || eff_is_too_large(expected))
        eff_refuse_large_type(c, span);
    TypeNamer namer = {.arena = c->arena};
    const char *has = eff_type_text(&namer, actual), *needs = eff_type_text(&namer, expected);
    FAIL(&c->failure, span, "this %s has type `%s`, but `%s` is expected%s", what, has, needs,
         outcome == UNIFY_CYCLE ? ", and a type cannot contain itself" : "");
}

Types eff_expect_tuple(Checker *c, Span span, const char *what, uint32_t count, Type *expected) {
    if (count > IR_MAX_FIELDS)
        FAIL(&c->failure, span, "a tuple has at most %d components", IR_MAX_FIELDS);
    Types components = {0};
    while (components.count < count) vec_push(c->arena, &components, fresh_type(c));
    eff_expect_type(c, span, what, eff_compound_type(c->arena, TYPE_TUPLE, components), expected);
    return components;
}

Type *eff_literal_type(Checker *c, Literal literal) {
    static const char *const names[] = {
        [LITERAL_INTEGER] = "int", [LITERAL_FLOAT] = "float", [LITERAL_STRING] = "string"};
    return eff_built_in_type(c, names[literal.kind]);
}

const Member *eff_find_constructor(Checker *c, Name name, bool has_argument) {
    const Member *constructor = meanings_of(c, name.symbol)->constructor;
    if (!constructor) FAIL(&c->failure, name.span, "unknown constructor `%s`", name.symbol->text);
    if (has_argument != (constructor->type != NULL))
        FAIL(&c->failure, name.span, "the constructor `%s` %s argument", name.symbol->text,
             has_argument ? "takes no" : "needs an");
    return constructor;
}

const Member *eff_find_field(Checker *c, Name label, const Member *first, bool **is_given) {
    const Member *field = meanings_of(c, label.symbol)->field;
    const char *name = label.symbol->text;
    if (!field) FAIL(&c->failure, label.span, "unknown field `%s`", name);
    if (first && field->owner != first->owner)
        FAIL(&c->failure, label.span, "the record `%s` has no field `%s`",
             first->owner->name.symbol->text, name);
    if (!*is_given) *is_given = arena_array(c->arena, bool, field->owner->members.count);
    if ((*is_given)[field->index])
        FAIL(&c->failure, label.span, "the field `%s` is given twice", name);
    (*is_given)[field->index] = true;
    return field;
}

Type *eff_instantiate_declaration(Checker *c, TypeDeclaration *owner, Substitution *instance) {
    *instance = (Substitution){.level = c->level};
    return eff_substitute(c->arena, instance, eff_named_type(c->arena, owner, owner->parameters));
}

static void check_binder(Checker *c, Pattern *pattern, Variables *bound) {
    eff_check_pattern(c, pattern->items.items[0], pattern->type, bound);
    const Symbol *name = pattern->name.symbol;
    vec_each (earlier, bound)
        if (earlier->run_time.name == name)
            FAIL(&c->failure, pattern->span, "`%s` is bound twice", name->text);
    pattern->variable = arena_new(c->arena, Variable);
    *pattern->variable = (Variable){.run_time.name = name, .type = pattern->type};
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
    Substitution instance;
    expect(c, record, eff_instantiate_declaration(c, first->field->owner, &instance));
    vec_each (item, &record->items)
        eff_check_pattern(c, item, eff_substitute(c->arena, &instance, item->field->type), bound);
}

static void check_constructor(Checker *c, Pattern *pattern, Variables *bound) {
    const Member *constructor = eff_find_constructor(c, pattern->name, pattern->items.count > 0);
    pattern->constructor = constructor;
    Substitution instance;
    expect(c, pattern, eff_instantiate_declaration(c, constructor->owner, &instance));
    vec_each (item, &pattern->items)
        eff_check_pattern(c, item, eff_substitute(c->arena, &instance, constructor->type), bound);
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
