#include "passes/explain.h"

#include "support/table.h"

typedef struct {
    Span where;
    const char *reason;
} Obstacle;

// A handler, or one of its clauses.
typedef struct Subject {
    uint32_t start;
    const Symbol *name;
    unsigned outcomes; // of HandlerFate or ClausePath
    uint32_t slot_count;
    VEC(Obstacle) obstacles;
    VEC(struct Subject *) clauses;
    UT_hash_handle hh;
} Subject;

struct Explanation {
    Arena *arena;
    Subject *handlers;
};

Explanation *explanation_new(Arena *arena) {
    Explanation *e = arena_new(arena, Explanation);
    e->arena = arena;
    return e;
}

static Subject *subject_of(Explanation *e, const IrInstr *handler, const IrBlock *clause) {
    Arena *table_arena = e->arena;
    Subject *subject;
    HASH_FIND(hh, e->handlers, &handler->span.start, sizeof subject->start, subject);
    if (!subject) {
        subject = arena_new(e->arena, Subject);
        *subject = (Subject){.start = handler->span.start, .name = handler->signature->name};
        HASH_ADD(hh, e->handlers, start, sizeof subject->start, subject);
    }
    if (!clause) return subject;
    vec_each (known, &subject->clauses)
        if (known->name == clause->name) return known;
    Subject *added = arena_new(e->arena, Subject);
    *added = (Subject){.start = clause->span.start, .name = clause->name};
    vec_push(e->arena, &subject->clauses, added);
    return added;
}

void explain_fate(Explanation *e, const IrInstr *handler, HandlerFate fate) {
    if (e && !handler->signature->is_built_in) subject_of(e, handler, NULL)->outcomes |= fate;
}

void explain_state(Explanation *e, const IrInstr *handler, uint32_t slot_count) {
    if (e) subject_of(e, handler, NULL)->slot_count = slot_count;
}

void explain_path(Explanation *e, const IrInstr *handler, const IrBlock *clause, ClausePath path) {
    if (e) subject_of(e, handler, clause)->outcomes |= path;
}

void explain_obstacle(Explanation *e, const IrInstr *handler, const IrBlock *clause, Span where,
                      const char *reason) {
    if (!e) return;
    Subject *subject = subject_of(e, handler, clause);
    vec_each (known, &subject->obstacles)
        if (known.reason == reason && known.where.start == where.start) return;
    vec_push(e->arena, &subject->obstacles, (Obstacle){where, reason});
}

static void print_position(const SourceMap *sources, uint32_t offset, int indent, FILE *out) {
    Position at = source_position(sources, offset);
    fprintf(out, "%*s", indent, "");
    if (at.source) fprintf(out, "%s:%u:%u: ", at.source->path, at.line, at.column);
}

static void print_outcomes(unsigned outcomes, const char *const *names, const char *between,
                           FILE *out) {
    for (unsigned i = 0; outcomes >> i; i++)
        if (outcomes >> i & 1) fprintf(out, "%s%s", names[i], outcomes >> (i + 1) ? between : "");
}

static void print_obstacles(const Subject *subject, const SourceMap *sources, int indent,
                            FILE *out) {
    vec_each (obstacle, &subject->obstacles) {
        print_position(sources, obstacle.where.start, indent, out);
        fprintf(out, "because %s\n", obstacle.reason);
    }
}

static void print_handler(const Subject *handler, const SourceMap *sources, FILE *out) {
    static const char *const fates[] = {"eliminated", "a mark on the stack", "a fiber",
                                        "eliminated, with closures as its resumptions"};
    static const char *const paths[] = {"runs in place", "aborts", "captures its resumption"};
    print_position(sources, handler->start, 0, out);
    fprintf(out, "handler of %s: ", handler->name->text);
    print_outcomes(handler->outcomes, fates, " in some uses, in others ", out);
    if (handler->slot_count)
        fprintf(out, ", with its state in %u %s%s", handler->slot_count,
                handler->outcomes & (FATE_MARK | FATE_FIBER) ? "slot" : "variable",
                handler->slot_count == 1 ? "" : "s");
    fputc('\n', out);
    print_obstacles(handler, sources, 2, out);
    vec_each (clause, &handler->clauses) {
        print_position(sources, clause->start, 2, out);
        fprintf(out, "clause %s: ", clause->name->text);
        print_outcomes(clause->outcomes, paths, " on one path, and on another ", out);
        fputc('\n', out);
        print_obstacles(clause, sources, 4, out);
    }
}

static int by_position(const Subject *a, const Subject *b) {
    return (a->start > b->start) - (a->start < b->start);
}

void explanation_print(Explanation *e, const SourceMap *sources, FILE *out) {
    if (!e) return;
    bool is_empty = true;
    HASH_SORT(e->handlers, by_position);
    for (const Subject *handler = e->handlers; handler; handler = handler->hh.next) {
        if (!handler->outcomes) continue; // it turned out never to be installed
        print_handler(handler, sources, out);
        is_empty = false;
    }
    if (is_empty) fputs("The program installs no handler.\n", out);
}
