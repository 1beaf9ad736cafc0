#include "frontend/matrix.h"

#include <stdlib.h>

enum { CHARACTER_COUNT = 256 };

static Meeting *prepend(Arena *arena, Occurrence *occurrence, const MatchPattern *pattern,
                        Meeting *next) {
    Meeting *meeting = arena_new(arena, Meeting);
    *meeting = (Meeting){occurrence, pattern, next};
    return meeting;
}

// Puts the tests of `patterns` in front of the row's others, leftmost first.
static void meet(Arena *arena, MatrixRow *row, Occurrence *occurrences,
                 MatchPattern *const *patterns, uint32_t count) {
    for (uint32_t i = count; i-- > 0;) {
        const MatchPattern *pattern = patterns[i];
        Occurrence *occurrence = &occurrences[i];
        if (pattern->variable) row->bindings = prepend(arena, occurrence, pattern, row->bindings);
        if (pattern->kind != MATCH_ANY)
            row->tests = prepend(arena, occurrence, pattern, row->tests);
        bool is_used = pattern->variable || pattern->kind != MATCH_ANY;
        if (is_used && !occurrence->use) occurrence->use = pattern;
    }
}

static bool ends_in_match(const Matrix *matrix) {
    return matrix->count > 0 && !vec_last(matrix).tests;
}

Matrix matrix_of(Arena *arena, const MatchTable *table, Occurrence *subjects) {
    Matrix matrix = {0};
    for (uint32_t i = 0; i < table->row_count && !ends_in_match(&matrix); i++) {
        MatrixRow row = {.index = i};
        meet(arena, &row, subjects, match_row(table, i), table->column_count);
        vec_push(arena, &matrix, row);
    }
    return matrix;
}

const MatchPattern *matrix_row_test(const MatrixRow *row, const Occurrence *occurrence) {
    for (const Meeting *test = row->tests; test; test = test->next)
        if (test->occurrence == occurrence) return test->pattern;
    return NULL;
}

static int64_t key_of(const MatchPattern *head) {
    if (head->kind == MATCH_CONSTRUCTOR) return head->constructor->tag;
    return head->kind == MATCH_STRING ? head->string->index : head->integer;
}

typedef struct {
    const MatchPattern *head;
    uint32_t position;
} TestingRow;

static int by_key_then_position(const void *left, const void *right) {
    const TestingRow *a = left, *b = right;
    if (key_of(a->head) != key_of(b->head)) return key_of(a->head) < key_of(b->head) ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

static bool covers_every_value(const MatchPattern *head, uint32_t case_count) {
    if (head->kind == MATCH_CONSTRUCTOR) return case_count == head->family->count;
    return head->kind == MATCH_CHARACTER && case_count == CHARACTER_COUNT;
}

static size_t tests_before(const MatrixRow *row, const Occurrence *occurrence) {
    size_t count = 0;
    for (const Meeting *test = row->tests; test->occurrence != occurrence; test = test->next)
        count++;
    return count;
}

Division matrix_divide(Arena *arena, Matrix matrix) {
    const Meeting *first = matrix.items[0].tests;
    Division division = {.matrix = matrix, .subject = first->occurrence};
    TestingRow *testing = arena_array(arena, TestingRow, matrix.count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < matrix.count; i++) {
        const MatchPattern *head = matrix_row_test(&matrix.items[i], division.subject);
        if (head)
            testing[count++] = (TestingRow){head, i};
        else
            vec_push(arena, &division.indifferent, i);
    }
    qsort(testing, count, sizeof *testing, by_key_then_position);
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || key_of(testing[i].head) != key_of(testing[i - 1].head))
            vec_push(arena, &division.cases, (MatrixCase){.head = testing[i].head});
        vec_push(arena, &vec_last(&division.cases).rows, testing[i].position);
        division.overtaken += tests_before(&matrix.items[testing[i].position], division.subject);
    }
    division.is_complete = covers_every_value(first->pattern, division.cases.count);
    return division;
}

// Replaces the row's test of `subject` by those of its subpatterns.
static MatrixRow pass_test(Arena *arena, MatrixRow row, const Occurrence *subject,
                           Occurrence *fields) {
    const Meeting *test = row.tests;
    Meeting **link = &row.tests;
    for (; test->occurrence != subject; test = test->next) {
        *link = prepend(arena, test->occurrence, test->pattern, NULL);
        link = &(*link)->next;
    }
    *link = test->next;
    const MatchPattern *head = test->pattern;
    if (head->kind == MATCH_CONSTRUCTOR)
        meet(arena, &row, fields, head->fields, head->constructor->arity);
    return row;
}

static uint32_t position_at(const RowPositions *positions, uint32_t index) {
    return index < positions->count ? positions->items[index] : UINT32_MAX;
}

Matrix matrix_of_case(Arena *arena, const Division *division, const MatrixCase *chosen,
                      Occurrence **fields) {
    uint32_t arity = chosen->head->kind == MATCH_CONSTRUCTOR ? chosen->head->constructor->arity : 0;
    *fields = arena_array(arena, Occurrence, arity);
    Matrix matrix = {0};
    uint32_t next_testing = 0, next_indifferent = 0;
    while (!ends_in_match(&matrix)) {
        uint32_t testing = position_at(&chosen->rows, next_testing);
        uint32_t indifferent = position_at(&division->indifferent, next_indifferent);
        if (testing == indifferent) break; // both have run out
        MatrixRow row = division->matrix.items[MIN(testing, indifferent)];
        if (testing < indifferent) {
            row = pass_test(arena, row, division->subject, *fields);
            next_testing++;
        } else {
            next_indifferent++;
        }
        vec_push(arena, &matrix, row);
    }
    return matrix;
}

Matrix matrix_of_default(Arena *arena, const Division *division) {
    Matrix matrix = {0};
    vec_each (position, &division->indifferent)
        vec_push(arena, &matrix, division->matrix.items[position]);
    return matrix;
}

MatchPattern *matrix_missing_head(Arena *arena, const Division *division) {
    const MatchPattern *model = division->cases.items[0].head;
    MatchPattern *missing = arena_new(arena, MatchPattern);
    if (model->kind == MATCH_STRING) return missing;
    int64_t key = 0;
    vec_each (known, &division->cases)
        if (key_of(known.head) == key) key++;
    missing->kind = model->kind;
    if (model->kind == MATCH_CONSTRUCTOR) {
        missing->family = model->family;
        missing->constructor = &model->family->constructors[key];
    } else {
        missing->integer = key;
    }
    return missing;
}

static size_t total_size(MatchPattern *const *patterns, size_t count) {
    size_t size = count;
    for (size_t i = 0; i < count; i++)
        if (patterns[i]->kind == MATCH_CONSTRUCTOR)
            size += total_size(patterns[i]->fields, patterns[i]->constructor->arity);
    return size;
}

size_t match_table_size(const MatchTable *table) {
    return total_size(table->cells, (size_t)table->row_count * table->column_count);
}
