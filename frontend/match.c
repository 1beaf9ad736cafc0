// match.c: plans a match as a tree of decisions, then emits the tree.
//
// A decision tree tests nothing twice, at the price of copying each row that ignores a test into
// all of its branches, which can take exponential space. So copies come out of a budget. Once it
// is spent, the rows from the first that ignores the test on become a fallback: a label that the
// earlier rows jump to when they all fail.
//
// Taking a row's tests out of order can cost quadratic space, and is bounded in the same way.
#include "frontend/match.h"

#include "frontend/matrix.h"

enum { BASE_COPY_BUDGET = 64, COPIES_PER_PATTERN = 2 };
enum { BASE_OVERTAKING_BUDGET = 100000, OVERTAKINGS_PER_PATTERN = 16 };

typedef struct Decision Decision;

typedef struct {
    const MatchPattern *head; // NULL for the default
    Occurrence *fields;
    Decision *decision;
} Branch;

struct Decision {
    enum { DECIDE_ROW, DECIDE_FAILURE, DECIDE_SWITCH, DECIDE_FALLBACK } kind;
    union {
        MatrixRow row;
        struct {
            Occurrence *subject;
            VEC(Branch) branches;
        };
        struct {
            Decision *attempt, *fallback;
        };
    };
};

typedef struct {
    uint32_t leaf_count;
    IrBlock *label;                    // if several leaves share it
    VEC(const MatchPattern *) binders; // those of the label's parameters
} Body;

typedef struct {
    IrBuilder *b;
    Arena *arena;
    const MatchTable *table;
    size_t copy_budget, overtaking_budget;
    Body *bodies; // by row
    MatchBody *emit_body;
    void *context;
} Compiler;

// Planning

static Decision *plan(Compiler *m, Matrix matrix);

static void plan_switch(Compiler *m, Decision *decision, const Division *division) {
    decision->kind = DECIDE_SWITCH;
    decision->subject = division->subject;
    vec_each (chosen, &division->cases) {
        Branch branch = {.head = chosen.head};
        branch.decision = plan(m, matrix_of_case(m->arena, division, &chosen, &branch.fields));
        vec_push(m->arena, &decision->branches, branch);
    }
    if (division->is_complete) return;
    Branch rest = {.decision = plan(m, matrix_of_default(m->arena, division))};
    const MatchPattern *model = division->cases.items[0].head;
    if (model->kind == MATCH_CONSTRUCTOR && division->cases.count + 1 == model->family->count)
        rest.head = matrix_missing_head(m->arena, division);
    vec_push(m->arena, &decision->branches, rest);
}

static size_t copies_needed(const Division *division) {
    size_t extra_branches = division->cases.count - division->is_complete;
    size_t tests = 0;
    vec_each (position, &division->indifferent) {
        const Meeting *test = division->matrix.items[position].tests;
        for (; test && extra_branches > 0; test = test->next) tests++;
    }
    return extra_branches * tests;
}

// The first row with tests that cannot share the first test; or the number of rows.
static uint32_t first_row_apart(const Compiler *m, Matrix matrix) {
    const Occurrence *subject = matrix.items[0].tests->occurrence;
    vec_each (row, &matrix) {
        if (!row.tests || row.tests->occurrence == subject) continue;
        if (m->overtaking_budget == 0 || !matrix_row_test(&row, subject)) return row_index;
    }
    return matrix.count;
}

static void plan_test(Compiler *m, Decision *decision, Matrix matrix) {
    uint32_t cut = first_row_apart(m, matrix);
    if (cut == matrix.count || (m->copy_budget > 0 && m->overtaking_budget > 0)) {
        Division division = matrix_divide(m->arena, matrix);
        size_t copies = copies_needed(&division);
        if (copies <= m->copy_budget) {
            m->copy_budget -= copies;
            m->overtaking_budget -= MIN(m->overtaking_budget, division.overtaken);
            plan_switch(m, decision, &division);
            return;
        }
        m->copy_budget = 0;
    }
    decision->kind = DECIDE_FALLBACK;
    decision->attempt = plan(m, (Matrix){matrix.items, cut, 0});
    decision->fallback = plan(m, (Matrix){matrix.items + cut, matrix.count - cut, 0});
}

static Decision *plan(Compiler *m, Matrix matrix) {
    Decision *decision = arena_new(m->arena, Decision);
    if (matrix.count == 0) {
        decision->kind = DECIDE_FAILURE;
    } else if (matrix.items[0].tests) {
        plan_test(m, decision, matrix);
    } else {
        decision->kind = DECIDE_ROW;
        decision->row = matrix.items[0];
        m->bodies[decision->row.index].leaf_count++;
    }
    return decision;
}

// Emitting

static IrValue *load_field(IrBuilder *b, IrValue *object, const IrConstructor *constructor,
                           uint32_t index, const MatchPattern *use) {
    IrValue *field = ir_field(b, object, constructor, index);
    field->rep = use->rep;
    return field;
}

static void bind(MatchVariable *variable, IrValue *value) {
    variable->value = value;
    if (ir_is_variable(value) && !value->name) value->name = variable->name;
}

static void emit_leaf(Compiler *m, const MatrixRow *row) {
    for (const Meeting *binding = row->bindings; binding; binding = binding->next)
        bind(binding->pattern->variable, binding->occurrence->value);
    const Body *body = &m->bodies[row->index];
    if (!body->label) {
        m->emit_body(m->context, row->index);
        return;
    }
    IrValue **arguments = arena_array(m->arena, IrValue *, body->binders.count);
    vec_each (binder, &body->binders) arguments[binder_index] = binder->variable->value;
    ir_jump(m->b, body->label, arguments, body->binders.count);
}

// Failure jumps to `fallback`. Without one it cannot happen, since the table covers every value.
static void emit(Compiler *m, const Decision *decision, IrBlock *fallback);

static void emit_branch(Compiler *m, IrValue *subject, Branch branch, IrBlock *fallback) {
    bool has_fields = branch.fields && branch.head->kind == MATCH_CONSTRUCTOR;
    for (uint32_t i = 0; has_fields && i < branch.head->constructor->arity; i++) {
        Occurrence *field = &branch.fields[i];
        if (field->use)
            field->value = load_field(m->b, subject, branch.head->constructor, i, field->use);
    }
    emit(m, branch.decision, fallback);
}

static void emit_string_tests(Compiler *m, const Decision *decision, IrBlock *fallback) {
    vec_each (branch, &decision->branches) {
        if (!branch.head) {
            emit(m, branch.decision, fallback);
            break;
        }
        IrValue *operands[] = {decision->subject->value,
                               ir_string(m->b->program, branch.head->string)};
        IrInstr *choice = ir_switch(m->b, ir_primitive(m->b, PRIM_STRING_COMPARE, operands), 2);
        ir_begin(m->b, ir_integer_arm(m->b, choice, 0, 0));
        emit(m, branch.decision, fallback);
        ir_begin(m->b, ir_default_arm(m->b, choice));
    }
}

static IrBlock *add_arm(IrBuilder *b, IrInstr *choice, uint32_t index, const MatchPattern *head) {
    if (!head) return ir_default_arm(b, choice);
    if (head->kind == MATCH_CONSTRUCTOR)
        return ir_constructor_arm(b, choice, index, head->constructor);
    return ir_integer_arm(b, choice, index, head->integer);
}

static void emit_switch(Compiler *m, const Decision *decision, IrBlock *fallback) {
    IrValue *subject = decision->subject->value;
    if (decision->branches.count == 1) {
        emit_branch(m, subject, decision->branches.items[0], fallback);
    } else if (decision->branches.items[0].head->kind == MATCH_STRING) {
        emit_string_tests(m, decision, fallback);
    } else {
        IrInstr *choice = ir_switch(m->b, subject, decision->branches.count);
        vec_each (branch, &decision->branches) {
            ir_begin(m->b, add_arm(m->b, choice, branch_index, branch.head));
            emit_branch(m, subject, branch, fallback);
        }
    }
}

static void emit(Compiler *m, const Decision *decision, IrBlock *fallback) {
    Span span = m->b->span; // which bodies change
    switch (decision->kind) {
    case DECIDE_ROW: emit_leaf(m, &decision->row); break;
    case DECIDE_SWITCH: emit_switch(m, decision, fallback); break;
    case DECIDE_FAILURE:
        if (fallback)
            ir_jump(m->b, fallback, NULL, 0);
        else
            ir_unreachable(m->b);
        break;
    case DECIDE_FALLBACK: {
        IrBlock *label = ir_join(m->b, 0);
        emit(m, decision->attempt, label);
        ir_begin(m->b, label);
        emit(m, decision->fallback, fallback);
        break;
    }
    }
    m->b->span = span;
}

static void collect_binders(Compiler *m, Body *body, MatchPattern *const *patterns,
                            uint32_t count) {
    ARRAY_EACH (pattern, patterns, count) {
        if (pattern->variable) vec_push(m->arena, &body->binders, pattern);
        if (pattern->kind == MATCH_CONSTRUCTOR)
            collect_binders(m, body, pattern->fields, pattern->constructor->arity);
    }
}

static void declare_shared_body(Compiler *m, uint32_t row) {
    Body *body = &m->bodies[row];
    collect_binders(m, body, match_row(m->table, row), m->table->column_count);
    body->label = ir_join(m->b, body->binders.count);
}

static void emit_shared_body(Compiler *m, uint32_t row) {
    const Body *body = &m->bodies[row];
    ir_begin(m->b, body->label);
    vec_each (binder, &body->binders) {
        body->label->params[binder_index]->rep = binder->rep;
        bind(binder->variable, body->label->params[binder_index]);
    }
    m->emit_body(m->context, row);
}

void match_compile(IrBuilder *b, Arena *arena, const MatchTable *table, IrValue *const *subjects,
                   MatchBody *emit_body, void *context) {
    Compiler m = {
        .b = b, .arena = arena, .table = table, .emit_body = emit_body, .context = context};
    size_t size = match_table_size(table);
    m.copy_budget = BASE_COPY_BUDGET + COPIES_PER_PATTERN * size;
    m.overtaking_budget = BASE_OVERTAKING_BUDGET + OVERTAKINGS_PER_PATTERN * size;
    m.bodies = arena_array(arena, Body, table->row_count);
    Occurrence *columns = arena_array(arena, Occurrence, table->column_count);
    for (uint32_t i = 0; i < table->column_count; i++) columns[i].value = subjects[i];
    const Decision *tree = plan(&m, matrix_of(arena, table, columns));

    for (uint32_t row = 0; row < table->row_count; row++)
        if (m.bodies[row].leaf_count > 1) declare_shared_body(&m, row);
    emit(&m, tree, NULL);
    for (uint32_t row = 0; row < table->row_count; row++)
        if (m.bodies[row].label) emit_shared_body(&m, row);
}

void match_destructure(IrBuilder *b, const MatchPattern *pattern, IrValue *subject) {
    if (pattern->variable) bind(pattern->variable, subject);
    if (pattern->kind != MATCH_CONSTRUCTOR) return;
    ARRAY_EACH (field, pattern->fields, pattern->constructor->arity) {
        bool has_fields = field->kind == MATCH_CONSTRUCTOR && field->constructor->arity > 0;
        if (field->variable || has_fields)
            match_destructure(b, field,
                              load_field(b, subject, pattern->constructor, field_index, field));
    }
}
