#include "frontend/helium/check/exhaustive.h"

#include "frontend/coverage.h"
#include "frontend/helium/types/print_pattern.h"

static bool cannot_fail(const MatchPattern *pattern) {
    if (pattern->kind != MATCH_CONSTRUCTOR) return pattern->kind == MATCH_ANY;
    ARRAY_EACH (field, pattern->fields, pattern->constructor->arity)
        if (!cannot_fail(field)) return false;
    return pattern->family->count == 1;
}

bool he_check_irrefutable(Checker *c, MatchPattern *pattern, Span span) {
    if (cannot_fail(pattern)) return true;
    Coverage coverage = coverage_of(c->arena, &(MatchTable){&pattern, 1, 1});
    report_error(c->diagnostics, span, "this pattern is not exhaustive: `%s` is not matched",
                 coverage.example ? he_print_patterns(c->arena, NULL, coverage.example, 1) : "_");
    report_help(c->diagnostics, "use `match`, with a clause for each case");
    return false;
}

void he_check_coverage(Checker *c, const CoreClauses *clauses, const Span *heads,
                       const char *prefix, uint32_t written_columns) {
    const char *what = prefix ? "handler" : "match";
    Coverage coverage = coverage_of(c->arena, &clauses->table);
    if (coverage.verdict == COVERAGE_INCOMPLETE)
        report_error(c->diagnostics, clauses->span,
                     "this %s is not exhaustive: `%s` is not matched", what,
                     he_print_patterns(c->arena, prefix, coverage.example, written_columns));
    if (coverage.verdict == COVERAGE_UNDECIDED) {
        report_error(c->diagnostics, clauses->span,
                     "this %s is too intricate to be proved exhaustive", what);
        report_help(c->diagnostics, "end it with a clause that matches anything");
    }
    vec_each (row, &coverage.unreachable)
        report_warning(c->diagnostics, heads[row],
                       "this clause is never reached: earlier clauses match all that it does");
}
