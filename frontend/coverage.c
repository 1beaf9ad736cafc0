// coverage.c: two searches of the match's decision tree, neither of which builds it. One looks for
// a leaf without rows, and the other marks the rows that are first in some leaf.
#include "frontend/coverage.h"

#include "frontend/matrix.h"

// Budgets count the rows of the matrices that are divided and, when marking, overtaken tests too.
enum { BASE_BUDGET = 200000, BUDGET_PER_PATTERN = 40 };

typedef struct {
    Arena scratch;
    size_t budget;
    bool gave_up;
    bool *is_reached; // by row
} Search;

static bool spend(Search *search, size_t cost) {
    if (cost > search->budget) search->gave_up = true;
    if (!search->gave_up) search->budget -= cost;
    return !search->gave_up;
}

// If some value escapes every row, returns true and leaves it in the occurrences' heads.
static bool find_gap(Search *search, Matrix matrix) {
    if (matrix.count == 0) return true;
    if (!vec_last(&matrix).tests || !spend(search, matrix.count)) return false;
    Division division = matrix_divide(&search->scratch, matrix);
    Occurrence *subject = division.subject;
    if (!division.is_complete) {
        // The rows of the default are in every case too, so if they have no gap, no case has one.
        subject->head = matrix_missing_head(&search->scratch, &division);
        subject->fields = NULL;
        if (find_gap(search, matrix_of_default(&search->scratch, &division))) return true;
    }
    for (uint32_t i = 0; division.is_complete && i < division.cases.count && !search->gave_up;
         i++) {
        const MatrixCase *chosen = &division.cases.items[i];
        subject->head = chosen->head;
        if (find_gap(search, matrix_of_case(&search->scratch, &division, chosen, &subject->fields)))
            return true;
    }
    subject->head = NULL;
    return false;
}

// A NULL `occurrences` stands for wildcards.
static MatchPattern **example_of(Arena *arena, const Occurrence *occurrences, uint32_t count) {
    MatchPattern **patterns = arena_array(arena, MatchPattern *, count);
    for (uint32_t i = 0; i < count; i++) {
        MatchPattern *pattern = patterns[i] = arena_new(arena, MatchPattern);
        if (!occurrences || !occurrences[i].head) continue;
        *pattern = *occurrences[i].head;
        pattern->variable = NULL;
        if (pattern->kind == MATCH_CONSTRUCTOR)
            pattern->fields = example_of(arena, occurrences[i].fields, pattern->constructor->arity);
    }
    return patterns;
}

static bool are_all_reached(const Search *search, Matrix matrix) {
    vec_each (row, &matrix)
        if (!search->is_reached[row.index]) return false;
    return true;
}

static void mark_reached(Search *search, Matrix matrix) {
    if (!spend(search, matrix.count) || are_all_reached(search, matrix)) return;
    if (!matrix.items[0].tests) {
        search->is_reached[matrix.items[0].index] = true;
        return;
    }
    Division division = matrix_divide(&search->scratch, matrix);
    if (!spend(search, division.overtaken)) return;
    if (!division.is_complete) mark_reached(search, matrix_of_default(&search->scratch, &division));
    for (uint32_t i = 0; i < division.cases.count && !search->gave_up; i++) {
        Occurrence *fields;
        const MatrixCase *chosen = &division.cases.items[i];
        mark_reached(search, matrix_of_case(&search->scratch, &division, chosen, &fields));
    }
}

Coverage coverage_of(Arena *arena, const MatchTable *table) {
    size_t budget = BASE_BUDGET + BUDGET_PER_PATTERN * match_table_size(table);
    Search search = {.budget = budget};
    Occurrence *subjects = arena_array(&search.scratch, Occurrence, table->column_count);
    Matrix matrix = matrix_of(&search.scratch, table, subjects);

    Coverage coverage = {.verdict = COVERAGE_COMPLETE};
    if (find_gap(&search, matrix)) {
        coverage.verdict = COVERAGE_INCOMPLETE;
        coverage.example = example_of(arena, subjects, table->column_count);
    } else if (search.gave_up) {
        coverage.verdict = COVERAGE_UNDECIDED;
    }

    search.budget = budget;
    search.is_reached = arena_array(&search.scratch, bool, table->row_count);
    mark_reached(&search, matrix);
    for (uint32_t row = 0; row < table->row_count && !search.gave_up; row++)
        if (!search.is_reached[row]) vec_push(arena, &coverage.unreachable, row);
    arena_free(&search.scratch);
    return coverage;
}
