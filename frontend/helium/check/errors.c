#include "frontend/helium/check/errors.h"

#include <ctype.h>
#include <string.h>

#include "frontend/helium/check/habits.h"

enum {
    QUOTE_LIMIT = 32,
    NEAR_NAME_LIMIT = 48,    // longer names get no suggestion
    SUGGESTION_BUDGET = 100, // each scans the scope, so only the first errors get one
};

static const char *const space_nouns[SPACE_COUNT] = {"name", "constructor", "operation", "field",
                                                     "instance"};

const char *quote_source(Checker *c, Span span, const char *fallback) {
    const Source *source = source_position(c->context->sources, span.start).source;
    uint32_t length = span.end - span.start;
    if (!source || length > QUOTE_LIMIT) return fallback;
    const char *text = source_at(source, span.start);
    if (memchr(text, '\n', length)) return fallback;
    return arena_printf(c->arena, "`%.*s`", (int)length, text);
}

const char *describe_type(TypePrinter *printer, Type *type) {
    static const char *const nouns[] = {"type", "effect", "signature"};
    Types *t = printer->t;
    type = type_resolve(t, type);
    if (type->tag != TYPE_DENOTES) return arena_printf(t->arena, "`%s`", print_type(printer, type));
    Type *denoted = type_resolve(t, type->parts[0]);
    const char *noun = nouns[type_kind(t, denoted)->tag];
    if (denoted->tag == TYPE_UNKNOWN && !denoted->variable->name)
        return arena_printf(t->arena, "%s %s", noun[0] == 'e' ? "an" : "a", noun);
    return arena_printf(t->arena, "the %s `%s`", noun, print_type(printer, denoted));
}

// Mismatches

// "`a", or "the `State Int` instance" for one without a name.
static const char *describe_instance(Checker *c, const Variable *instance) {
    if (instance->name) return arena_printf(c->arena, "instance %s", instance->name);
    return arena_printf(c->arena, "`%s` instance",
                        print_type(&(TypePrinter){.t = c->t}, instance->signature));
}

static void explain_escape(Checker *c, const Variable *variable) {
    if (variable->signature) {
        report_note(c->diagnostics, variable->span,
                    "the instance exists only here, so no type or effect outside may mention it");
    } else {
        report_note(c->diagnostics, variable->span,
                    "it is introduced here, and no type from outside its scope may mention it");
    }
}

void report_escape(Checker *c, Span span, const Variable *variable) {
    if (variable->signature)
        report_error(c->diagnostics, span, "the %s escapes its scope",
                     describe_instance(c, variable));
    else
        report_error(c->diagnostics, span, "the type `%s` escapes its scope",
                     print_type(&(TypePrinter){.t = c->t}, variable->type));
    explain_escape(c, variable);
}

static const char *describe_effect(Checker *c, TypePrinter *printer, Type *item) {
    if (item->variable->signature)
        return arena_printf(c->arena, "uses the %s", describe_instance(c, item->variable));
    return arena_printf(c->arena, "has the effect `%s`", print_type(printer, item));
}

static const char *describe_row(Checker *c, TypePrinter *printer, Type *row) {
    const char *text = NULL;
    TypeList items = effect_items(c->t, row);
    vec_each (item, &items) {
        if (item->tag == TYPE_UNKNOWN && item->variable->limit)
            return describe_row(c, printer, item->variable->limit);
        if (item->tag == TYPE_RIGID)
            text = arena_printf(c->arena, "%s%s%s", text ? text : "", text ? ", " : "",
                                print_type(printer, item));
    }
    return text ? arena_printf(c->arena, "only [%s] is allowed", text) : "no effect is allowed";
}

static const char *likely_remedy(TypeTag found, TypeTag expected) {
    if (found == TYPE_INSTANCE_ARROW && expected == TYPE_ARROW)
        return "an instance is supplied only to a function that is applied; write `fn x => f x`";
    if (found == TYPE_ARROW && expected == TYPE_INSTANCE_ARROW)
        return "give the function an instance parameter, as in: fn `a x => ...";
    if (found == TYPE_ARROW && expected == TYPE_RIGID) return "is an argument missing?";
    return NULL;
}

static void explain_difference(Checker *c, TypePrinter *printer, Mismatch why, Type *found,
                               Type *expected) {
    bool is_whole =
        why.found == type_resolve(c->t, found) && why.expected == type_resolve(c->t, expected);
    if (!is_whole)
        report_note(c->diagnostics, (Span){0}, "%s does not match %s",
                    describe_type(printer, why.found), describe_type(printer, why.expected));
    const char *remedy = likely_remedy(why.found->tag, why.expected->tag);
    if (remedy && why.expected == type_resolve(c->t, expected))
        report_help(c->diagnostics, "%s", remedy);
    if (why.found->tag != TYPE_RIGID || why.expected->tag != TYPE_RIGID) return;
    const Variable *a = why.found->variable, *b = why.expected->variable;
    if (!a->name || !b->name || strcmp(a->name, b->name) != 0) return;
    report_note(c->diagnostics, b->span, "`%s` is introduced here", print_type(printer, b->type));
    report_note(c->diagnostics, a->span, "`%s` stands for another type of the same name",
                print_type(printer, a->type));
}

static void explain_mismatch(Checker *c, TypePrinter *printer, Mismatch why, Type *found,
                             Type *expected) {
    Diagnostics *d = c->diagnostics;
    switch (why.reason) {
    case MISMATCH_SHAPE: explain_difference(c, printer, why, found, expected); break;
    case MISMATCH_CYCLE: {
        const char *unknown = print_type(printer, why.expected);
        report_note(d, (Span){0}, "`%s` would have to be `%s`, which contains it", unknown,
                    print_type(printer, why.found));
        report_help(d, "a type can contain itself only through `data rec`");
        break;
    }
    case MISMATCH_ESCAPE:
        report_note(d, (Span){0}, "`%s` would escape its scope", print_type(printer, why.found));
        explain_escape(c, why.found->variable);
        break;
    case MISMATCH_LARGE:
        report_note(d, (Span){0}, "a %s type is never inferred and is never a type argument",
                    why.found->tag == TYPE_FORALL ? "polymorphic" : "module");
        report_help(d, "annotate the parameter or expression that should have this type");
        break;
    case MISMATCH_EFFECT: {
        const char *effect = describe_effect(c, printer, why.found);
        report_note(d, (Span){0}, "a function here %s, where %s", effect,
                    describe_row(c, printer, why.expected));
        break;
    }
    case MISMATCH_DEFINITION:
        report_note(d, why.expected->variable->span,
                    "the type must be defined as it is declared here, in the same order");
        break;
    case MISMATCH_MEMBER: break;
    }
}

static void report_missing_member(Checker *c, Span span, const Member *member) {
    report_error(c->diagnostics, span, "the structure lacks the %s `%s`",
                 member->space == SPACE_VALUE ? "member" : space_nouns[member->space],
                 print_name(c->arena, member->name));
    report_note(c->diagnostics, member->span, "it is required here");
}

static void report_types(Checker *c, Span span, const char *subject, Mismatch why, Type *found,
                         Type *expected) {
    TypePrinter printer = {.t = c->t};
    const char *wanted = describe_type(&printer, expected);
    report_error(c->diagnostics, span, "type mismatch%s%s: expected %s, found %s",
                 subject ? " in " : "", subject ? subject : "", wanted,
                 describe_type(&printer, found));
    explain_mismatch(c, &printer, why, found, expected);
    suggest_operator(c, span, found, expected);
}

// Points at the member's definition if that is part of `span`; an empty span is a whole file.
static void report_member_mismatch(Checker *c, Span span, Mismatch why) {
    Span defined = why.defined_at;
    bool is_inside =
        span.start == span.end || (span.start <= defined.start && defined.end <= span.end);
    if (is_inside && defined.start) span = defined;
    const char *name = print_name(c->arena, why.member->name);
    if (why.reason == MISMATCH_DEFINITION) {
        report_error(c->diagnostics, span, "the type `%s` is not defined as it is declared", name);
        report_help(
            c->diagnostics,
            "its constructors, fields or operations must be the same, and in the same order");
    } else {
        report_types(c, span, arena_printf(c->arena, "the member `%s`", name), why,
                     why.member_found, why.member_expected);
    }
    if (!is_inside) report_note(c->diagnostics, defined, "the member is defined here");
    report_note(c->diagnostics, why.member->span, "the member is declared here");
}

void report_mismatch(Checker *c, Span span, const char *subject, Type *found, Type *expected) {
    Mismatch why = c->t->mismatch;
    if (why.reason == MISMATCH_MEMBER)
        report_missing_member(c, span, why.member);
    else if (why.member)
        report_member_mismatch(c, span, why);
    else if (why.reason == MISMATCH_ESCAPE)
        report_escape(c, span, why.found->variable);
    else
        report_types(c, span, subject, why, found, expected);
}

void report_effect_mismatch(Checker *c, Span span, Span callee) {
    Mismatch why = c->t->mismatch;
    if (why.reason == MISMATCH_ESCAPE) {
        report_escape(c, span, why.found->variable);
        report_note(c->diagnostics, (Span){0},
                    "this code is in a function that could be called outside that scope");
        return;
    }
    TypePrinter printer = {.t = c->t};
    const char *culprit = quote_source(c, callee, "this");
    if (why.reason != MISMATCH_EFFECT) {
        report_error(c->diagnostics, span, "effect mismatch: the effect of %s would contain itself",
                     culprit);
        return;
    }
    const char *effect = describe_effect(c, &printer, why.found);
    report_error(c->diagnostics, span, "effect mismatch: %s %s, but %s here", culprit, effect,
                 describe_row(c, &printer, why.expected));
    if (c->effect.reason) report_note(c->diagnostics, (Span){0}, "%s", c->effect.reason);
}

bool report_misuse(Checker *c, Span span, Type *found, const char *role) {
    found = type_resolve(c->t, found);
    if (found->tag == TYPE_ERROR) return false;
    report_error(c->diagnostics, span, "%s is not %s: it %s %s",
                 quote_source(c, span, "this expression"), role,
                 found->tag == TYPE_DENOTES ? "is" : "has type",
                 describe_type(&(TypePrinter){.t = c->t}, found));
    return true;
}

// Names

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
                print_name(c->arena, name));
}

static bool is_library_module(Checker *c, const Symbol *name) {
    const char *path = arena_printf(c->arena, "helium/%s.he", name->text);
    for (const LibraryFile *file = c->context->library; file && file->path; file++)
        if (strcmp(file->path, path) == 0) return true;
    return false;
}

// The type of the structure's `this` if that is a structure too, where selection also looks.
static const Type *inner_structure(Checker *c, const Type *structure) {
    int position = structure_find(structure, SPACE_VALUE, c->this_name);
    if (position == NO_MEMBER) return NULL;
    const Type *inner = type_resolve(c->t, structure->parts[position]);
    return inner->tag == TYPE_STRUCTURE ? inner : NULL;
}

static bool has_member(Checker *c, const Type *type, Namespace space, const Symbol *name) {
    for (; type && type->tag == TYPE_STRUCTURE; type = inner_structure(c, type))
        if (structure_find(type, space, name) != NO_MEMBER) return true;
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
                    print_name(c->arena, name));
    else if (near.best)
        suggest(c, near.best);
    else if (space == SPACE_CONSTRUCTOR && isupper((unsigned char)name->text[0]))
        report_help(c->diagnostics, "to bind a capitalised name, write `type %s` or `module %s`",
                    name->text, name->text);
}

void suggest_import(Checker *c, const Symbol *name) {
    // Only the type of that name is in scope if the Prelude defines it.
    const Binding *binding = scope_find(c, SPACE_VALUE, name);
    const Source *origin = source_position(c->context->sources, binding->member.span.start).source;
    if (origin && origin->is_library && is_library_module(c, name))
        report_help(c->diagnostics, "add `import %s` at the top of the file", name->text);
}

void report_unbound(Checker *c, Namespace space, Name name) {
    if (c->lacks_names && space != SPACE_INSTANCE) return;
    report_error(c->diagnostics, name.span,
                 space == SPACE_INSTANCE ? "unbound %s %s" : "unbound %s `%s`", space_nouns[space],
                 print_name(c->arena, name.symbol));
    if (space == SPACE_VALUE && explain_unbound(c, name.symbol)) return;
    if (c->diagnostics->error_count <= SUGGESTION_BUDGET) suggest_from_scope(c, space, name.symbol);
}

void report_no_member(Checker *c, Span owner, Type *structure, Namespace space, Name name) {
    report_error(
        c->diagnostics, name.span, "%s has no %s `%s`", quote_source(c, owner, "the structure"),
        space == SPACE_VALUE ? "member" : space_nouns[space], print_name(c->arena, name.symbol));
    NearName near = near_name(name.symbol);
    for (const Type *layer = structure; layer; layer = inner_structure(c, layer))
        ARRAY_EACH (member, layer->shape->members, layer->count)
            if (member.space == space) consider(&near, member.name);
    if (near.best) suggest(c, near.best);
}

void report_repeated(Checker *c, const char *what, Name name, Span first) {
    report_error(c->diagnostics, name.span, "the %s `%s` is given twice", what,
                 print_name(c->arena, name.symbol));
    report_note(c->diagnostics, first, "it is first given here");
}
