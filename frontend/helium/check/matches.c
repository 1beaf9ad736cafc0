#include "frontend/helium/check/matches.h"

#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/exhaustive.h"
#include "frontend/helium/check/patterns.h"
#include "frontend/helium/check/structures.h"

static void check_empty_match(Checker *c, Type *subject, Span span) {
    if (subject->tag == TYPE_ERROR) return;
    const Definition *definition = type_definition(subject);
    if (definition && definition->sort == DEFINES_DATA && definition->family.count == 0) return;
    if (subject->tag == TYPE_UNKNOWN) {
        report_error(c->diagnostics, span,
                     "a match without clauses needs a subject whose type is known");
        report_help(c->diagnostics, "annotate the subject");
    } else {
        report_error(c->diagnostics, span,
                     "a match without clauses needs a type without constructors, not %s",
                     he_describe_type(&(TypePrinter){.t = c->t}, subject));
    }
}

static bool inspects_subject(const Expr *match) {
    vec_each (clause, &match->match.clauses)
        if (clause.pattern->kind == PATTERN_CONSTRUCTOR ||
            clause.pattern->kind == PATTERN_LITERAL || clause.pattern->kind == PATTERN_RECORD)
            return true;
    return false;
}

static Typed infer_subject(Checker *c, const Expr *match) {
    const Expr *expr = match->match.subject;
    Typed subject = he_elaborate(c, expr, NULL);
    if (match->match.clauses.count == 0) {
        subject = he_expose(c, subject, EXPOSE_ANYTHING, expr->span);
        check_empty_match(c, subject.type, match->span);
    } else if (inspects_subject(match)) {
        subject = he_expose(c, subject, EXPOSE_INSTANCE_ARROW, expr->span);
    }
    subject.type = he_open_abstract(c, subject.type, NULL);
    return subject;
}

Typed he_check_match(Checker *c, const Expr *expr, Type *expected) {
    Typed subject = infer_subject(c, expr);
    expected = he_expected_or_unknown(c, expected);
    uint32_t count = expr->match.clauses.count;
    CoreClauses *clauses = core_clauses(c->arena, count, 1, expr->span);
    Span *heads = arena_array(c->arena, Span, count);
    bool is_broken = false;
    vec_each (clause, &expr->match.clauses) {
        ScopeMark mark = scope_enter(c);
        PatternScope scope = he_pattern_scope(c, BIND_LOCAL);
        heads[clause_index] = clause.pattern->span;
        clauses->table.cells[clause_index] =
            he_check_pattern(c, clause.pattern, subject.type, &scope);
        Core *body = he_elaborate(c, clause.body, expected).core;
        clauses->bodies[clause_index] = core_chain_close(&scope.conversions, body);
        is_broken |= scope.is_broken;
        scope_leave(c, mark);
    }
    if (count > 0 && !is_broken) he_check_coverage(c, clauses, heads, NULL, 1);
    return he_typed(c, core_match(c->arena, subject.core, clauses), expected);
}

static MatchPattern *check_truth_pattern(Checker *c, const Symbol *name, Span span, Type *type,
                                         PatternScope *scope) {
    Pattern pattern = {.kind = PATTERN_CONSTRUCTOR, .span = span};
    pattern.constructor.path.name = (Name){name, span};
    return he_check_pattern(c, &pattern, type, scope);
}

// The missing branch goes first, so that the blame falls on the one that is written.
static void check_without_else(Checker *c, const Expr *expr, Type *expected, Core **bodies) {
    Diagnostics *diagnostics = c->diagnostics;
    uint32_t errors = diagnostics->error_count;
    bodies[1] = he_elaborate(c, expr->conditional.else_branch, expected).core;
    bodies[0] = he_elaborate(c, expr->conditional.then_branch, expected).core;
    if (diagnostics->error_count == errors) return;
    uint32_t blamed = vec_last(&diagnostics->reported).span.start;
    if (blamed == expr->span.start || blamed == expr->conditional.then_branch->span.start)
        report_note(diagnostics, (Span){0}, "an `if` without `else` has type `Unit`");
}

Typed he_check_conditional(Checker *c, const Expr *expr, Type *expected) {
    // `True` and `False` mean whatever they mean here, and so they decide the condition's type.
    Span span = expr->conditional.condition->span;
    Type *truth = type_unknown(c->t, &kind_type);
    CoreClauses *clauses = core_clauses(c->arena, 2, 1, expr->span);
    PatternScope scope = he_pattern_scope(c, BIND_LOCAL);
    MatchPattern **cells = clauses->table.cells;
    cells[0] = check_truth_pattern(c, c->true_name, span, truth, &scope);
    if (!scope.is_broken) cells[1] = check_truth_pattern(c, c->false_name, span, truth, &scope);
    if (!scope.is_broken && cells[0]->family->count != 2)
        he_check_coverage(c, clauses, (Span[]){span, span}, NULL, 1);
    Core *condition = he_elaborate(c, expr->conditional.condition, truth).core;

    expected = he_expected_or_unknown(c, expected);
    if (expr->conditional.has_else) {
        clauses->bodies[0] = he_elaborate(c, expr->conditional.then_branch, expected).core;
        clauses->bodies[1] = he_elaborate(c, expr->conditional.else_branch, expected).core;
    } else {
        check_without_else(c, expr, expected, clauses->bodies);
    }
    return he_typed(c, core_match(c->arena, condition, clauses), expected);
}
