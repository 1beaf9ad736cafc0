#include "frontend/algeff/term.h"

#define AS_INFO(name, ...) {__VA_ARGS__},
const BuiltinInfo algeff_builtins[BUILTIN_COUNT] = {ALGEFF_BUILTINS(AS_INFO)};

Term *algeff_term(Arena *arena, TermKind kind, Span span, uint32_t part_count) {
    Term *term = arena_new(arena, Term);
    *term = (Term){.kind = kind, .span = span, .part_count = part_count};
    if (part_count) term->parts = arena_array(arena, Term *, part_count);
    return term;
}

Term *algeff_copy_term(Arena *arena, const Term *term) {
    Term *copy = arena_copy(arena, term, sizeof *term);
    if (term->part_count)
        copy->parts = arena_copy(arena, term->parts, term->part_count * sizeof(Term *));
    return copy;
}
