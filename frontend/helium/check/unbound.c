#include "frontend/helium/check/unbound.h"

#include <ctype.h>

#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/habits.h"
#include "frontend/helium/loader.h"

enum {
    NEAR_NAME_LIMIT = 48,    // longer names get no suggestion
    SUGGESTION_BUDGET = 100, // each takes a search, so only the first errors get one
};

// Insertions, deletions, changes and swaps of neighbours; a change of case is free.
static uint32_t edit_distance(const Symbol *a, const Symbol *b) {
    uint8_t cost[NEAR_NAME_LIMIT + 1][NEAR_NAME_LIMIT + 1];
    for (uint32_t i = 0; i <= a->length; i++)
        for (uint32_t j = 0; j <= b->length; j++) {
            uint32_t best = i + j;
            if (i > 0 && j > 0) {
                bool differs = tolower((unsigned char)a->text[i - 1]) !=
                               tolower((unsigned char)b->text[j - 1]);
                best = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differs);
            }
            if (i > 1 && j > 1 && a->text[i - 1] == b->text[j - 2] &&
                a->text[i - 2] == b->text[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (uint8_t)best;
        }
    return cost[a->length][b->length];
}

typedef struct {
    const Symbol *written, *best;
    uint32_t distance; // of `best`, or the least that is too far
} NearName;

static NearName near_name(const Symbol *written) {
    return (NearName){written, NULL, written->length / 3 + 1};
}

static void consider(NearName *near, const Symbol *name) {
    uint32_t longer = MAX(name->length, near->written->length);
    if (longer > NEAR_NAME_LIMIT ||
        longer - MIN(name->length, near->written->length) >= near->distance)
        return;
    uint32_t distance = edit_distance(near->written, name);
    if (distance < near->distance) *near = (NearName){near->written, name, distance};
}

static void suggest(Checker *c, const Symbol *name) {
    report_help(c->diagnostics, name->text[0] == '`' ? "did you mean %s?" : "did you mean `%s`?",
                he_print_name(c->arena, name));
}

static bool is_library_module(Checker *c, const Symbol *name) {
    return he_library_file(c->context, arena_printf(c->arena, "%s.he", name->text)) != NULL;
}

// The type of the structure's `this` if that is a structure too, where selection also looks.
static const Type *inner_structure(Checker *c, const Type *structure) {
    int position = he_structure_find(structure, SPACE_VALUE, c->this_name);
    if (position == NO_MEMBER) return NULL;
    const Type *inner = type_resolve(c->t, structure->parts[position]);
    return inner->tag == TYPE_STRUCTURE ? inner : NULL;
}

static bool has_member(Checker *c, const Type *type, Namespace space, const Symbol *name) {
    for (; type && type->tag == TYPE_STRUCTURE; type = inner_structure(c, type))
        if (he_structure_find(type, space, name) != NO_MEMBER) return true;
    return false;
}

static void suggest_from_scope(Checker *c, Namespace space, const Symbol *name) {
    NearName near = near_name(name);
    const Symbol *owner = NULL;
    for (uint32_t i = c->bindings.count; i-- > 0;) {
        const Binding *binding = &c->bindings.items[i];
        if (binding->member.space == space) consider(&near, binding->member.name);
        if (!owner && has_member(c, binding->value.type, space, name)) owner = binding->member.name;
    }
    if (space == SPACE_VALUE && is_library_module(c, name))
        report_help(c->diagnostics, "add `import %s` at the top of the file", name->text);
    else if (owner)
        report_help(c->diagnostics, "did you mean `%s.%s`?", owner->text,
                    he_print_name(c->arena, name));
    else if (near.best)
        suggest(c, near.best);
    else if (space == SPACE_CONSTRUCTOR && isupper((unsigned char)name->text[0]))
        report_help(c->diagnostics, "to bind a capitalised name, write `type %s` or `module %s`",
                    name->text, name->text);
}

void he_suggest_import(Checker *c, const Symbol *name) {
    // Only the type of that name is in scope if the Prelude defines it.
    const Binding *binding = scope_find(c, SPACE_VALUE, name);
    const Source *origin = source_containing(c->context->sources, binding->member.span.start);
    if (origin && origin->is_library && is_library_module(c, name))
        report_help(c->diagnostics, "add `import %s` at the top of the file", name->text);
}

static void report_unbound(Checker *c, Namespace space, Name name) {
    if (c->lacks_names && space != SPACE_INSTANCE) return;
    report_error(c->diagnostics, name.span,
                 space == SPACE_INSTANCE ? "unbound %s %s" : "unbound %s `%s`", he_name_noun(space),
                 he_print_name(c->arena, name.symbol));
    if (space == SPACE_VALUE && he_explain_unbound(c, name.symbol)) return;
    if (c->diagnostics->error_count <= SUGGESTION_BUDGET) suggest_from_scope(c, space, name.symbol);
}

const Binding *he_find_or_report(Checker *c, Namespace space, Name name) {
    const Binding *binding = scope_find(c, space, name.symbol);
    if (!binding) report_unbound(c, space, name);
    return binding;
}

void he_report_no_member(Checker *c, Span owner, Type *structure, Namespace space, Name name) {
    report_error(c->diagnostics, name.span, "%s has no %s `%s`",
                 he_quote_source(c, owner, "the structure"), he_member_noun(space),
                 he_print_name(c->arena, name.symbol));
    if (c->diagnostics->error_count > SUGGESTION_BUDGET) return;
    NearName near = near_name(name.symbol);
    for (const Type *layer = structure; layer; layer = inner_structure(c, layer))
        ARRAY_EACH (member, layer->shape->members, layer->count)
            if (member.space == space) consider(&near, member.name);
    if (near.best) suggest(c, near.best);
}
