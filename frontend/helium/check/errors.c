#include "frontend/helium/check/errors.h"

#include <string.h>

#include "frontend/helium/check/habits.h"

enum { QUOTE_LIMIT = 32, LISTED_NAME_LIMIT = 12 };

const char *he_name_noun(Namespace space) {
    static const char *const nouns[SPACE_COUNT] = {"name", "constructor", "operation", "field",
                                                   "instance"};
    return nouns[space];
}

const char *he_member_noun(Namespace space) {
    return space == SPACE_VALUE ? "member" : he_name_noun(space);
}

const char *he_quote_source(Checker *c, Span span, const char *fallback) {
    const Source *source = source_containing(c->context->sources, span.start);
    uint32_t length = span.end - span.start;
    if (!source || length > QUOTE_LIMIT) return fallback;
    const char *text = source_at(source, span.start);
    if (memchr(text, '\n', length)) return fallback;
    return arena_printf(c->arena, "`%.*s`", (int)length, text);
}

const char *he_describe_type(TypePrinter *printer, Type *type) {
    static const char *const nouns[] = {"type", "effect", "signature"};
    Types *t = printer->t;
    type = type_resolve(t, type);
    if (type->tag != TYPE_DENOTES)
        return arena_printf(t->arena, "`%s`", he_print_type(printer, type));
    Type *denoted = type_resolve(t, type->parts[0]);
    const char *noun = nouns[type_kind(t, denoted)->tag];
    if (denoted->tag == TYPE_UNKNOWN && !denoted->variable->name)
        return arena_printf(t->arena, "%s %s", noun[0] == 'e' ? "an" : "a", noun);
    return arena_printf(t->arena, "the %s `%s`", noun, he_print_type(printer, denoted));
}

static void list_text(Checker *c, NameList *list, const char *text) {
    if (list->count == 0)
        list->text = text;
    else if (list->count <= LISTED_NAME_LIMIT)
        list->text = arena_printf(c->arena, "%s, %s", list->text,
                                  list->count < LISTED_NAME_LIMIT ? text : "...");
    list->count++;
}

void he_list_name(Checker *c, NameList *list, const Symbol *name) {
    list_text(c, list, arena_printf(c->arena, "`%s`", he_print_name(c->arena, name)));
}

// Mismatches

// "`a", or "the `State Int` instance" for one without a name.
static const char *describe_instance(Checker *c, const Variable *instance) {
    if (instance->name) return arena_printf(c->arena, "instance %s", instance->name);
    return arena_printf(c->arena, "`%s` instance",
                        he_print_type(&(TypePrinter){.t = c->t}, instance->signature));
}

static void explain_escape(Checker *c, const Variable *variable) {
    report_note(c->diagnostics, variable->span, "%s",
                variable->signature
                    ? "the instance exists only here, so no type or effect outside may mention it"
                    : "it is introduced here, and no type from outside its scope may mention it");
}

void he_report_escape(Checker *c, Span span, const Variable *variable) {
    if (variable->signature)
        report_error(c->diagnostics, span, "the %s escapes its scope",
                     describe_instance(c, variable));
    else
        report_error(c->diagnostics, span, "the type `%s` escapes its scope",
                     he_print_type(&(TypePrinter){.t = c->t}, variable->type));
    explain_escape(c, variable);
}

static const char *describe_effect(Checker *c, TypePrinter *printer, Type *item) {
    if (item->variable->signature)
        return arena_printf(c->arena, "uses the %s", describe_instance(c, item->variable));
    return arena_printf(c->arena, "has the effect `%s`", he_print_type(printer, item));
}

static const char *describe_row(Checker *c, TypePrinter *printer, Type *row) {
    NameList allowed = {0};
    TypeList items = he_effect_items(c->t, row);
    vec_each (item, &items) {
        if (item->tag == TYPE_UNKNOWN && item->variable->limit)
            return describe_row(c, printer, item->variable->limit);
        if (item->tag == TYPE_RIGID) list_text(c, &allowed, he_print_type(printer, item));
    }
    if (allowed.count == 0) return "no effect is allowed";
    return arena_printf(c->arena, "only [%s] is allowed", allowed.text);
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
                    he_describe_type(printer, why.found), he_describe_type(printer, why.expected));
    const char *remedy = likely_remedy(why.found->tag, why.expected->tag);
    if (remedy && why.expected == type_resolve(c->t, expected))
        report_help(c->diagnostics, "%s", remedy);
    if (why.found->tag != TYPE_RIGID || why.expected->tag != TYPE_RIGID) return;
    const Variable *a = why.found->variable, *b = why.expected->variable;
    if (!a->name || !b->name || strcmp(a->name, b->name) != 0) return;
    report_note(c->diagnostics, b->span, "`%s` is introduced here",
                he_print_type(printer, b->type));
    report_note(c->diagnostics, a->span, "`%s` stands for another type of the same name",
                he_print_type(printer, a->type));
}

static void explain_mismatch(Checker *c, TypePrinter *printer, Mismatch why, Type *found,
                             Type *expected) {
    Diagnostics *d = c->diagnostics;
    switch (why.reason) {
    case MISMATCH_SHAPE: explain_difference(c, printer, why, found, expected); break;
    case MISMATCH_CYCLE: {
        const char *unknown = he_print_type(printer, why.expected);
        report_note(d, (Span){0}, "`%s` would have to be `%s`, which contains it", unknown,
                    he_print_type(printer, why.found));
        report_help(d, "a type can contain itself only through `data rec`");
        break;
    }
    case MISMATCH_ESCAPE:
        report_note(d, (Span){0}, "`%s` would escape its scope", he_print_type(printer, why.found));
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
                 he_member_noun(member->space), he_print_name(c->arena, member->name));
    report_note(c->diagnostics, member->span, "it is required here");
}

static void report_types(Checker *c, Span span, const char *subject, Mismatch why, Type *found,
                         Type *expected) {
    TypePrinter printer = {.t = c->t};
    const char *wanted = he_describe_type(&printer, expected);
    report_error(c->diagnostics, span, "type mismatch%s%s: expected %s, found %s",
                 subject ? " in " : "", subject ? subject : "", wanted,
                 he_describe_type(&printer, found));
    explain_mismatch(c, &printer, why, found, expected);
    he_suggest_operator(c, span, found, expected);
}

// Points at the member's definition if that is part of `span`; an empty span is a whole file.
static void report_member_mismatch(Checker *c, Span span, Mismatch why) {
    Span defined = why.defined_at;
    bool is_inside =
        span.start == span.end || (span.start <= defined.start && defined.end <= span.end);
    if (is_inside && defined.start) span = defined;
    const char *name = he_print_name(c->arena, why.member->name);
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

void he_report_mismatch(Checker *c, Span span, const char *subject, Type *found, Type *expected) {
    Mismatch why = c->t->mismatch;
    if (why.reason == MISMATCH_MEMBER)
        report_missing_member(c, span, why.member);
    else if (why.member)
        report_member_mismatch(c, span, why);
    else if (why.reason == MISMATCH_ESCAPE)
        he_report_escape(c, span, why.found->variable);
    else
        report_types(c, span, subject, why, found, expected);
}

void he_report_effect_mismatch(Checker *c, Span span, Span callee) {
    Mismatch why = c->t->mismatch;
    if (why.reason == MISMATCH_ESCAPE) {
        he_report_escape(c, span, why.found->variable);
        report_note(c->diagnostics, (Span){0},
                    "this code is in a function that could be called outside that scope");
        return;
    }
    TypePrinter printer = {.t = c->t};
    const char *culprit = he_quote_source(c, callee, "this");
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

bool he_report_misuse(Checker *c, Span span, Type *found, const char *role) {
    found = type_resolve(c->t, found);
    if (found->tag == TYPE_ERROR) return false;
    report_error(c->diagnostics, span, "%s is not %s: it %s %s",
                 he_quote_source(c, span, "this expression"), role,
                 found->tag == TYPE_DENOTES ? "is" : "has type",
                 he_describe_type(&(TypePrinter){.t = c->t}, found));
    return true;
}

void he_report_repeated(Checker *c, const char *what, Name name, Span first) {
    report_error(c->diagnostics, name.span, "the %s `%s` is given twice", what,
                 he_print_name(c->arena, name.symbol));
    report_note(c->diagnostics, first, "it is first given here");
}

void he_report_if_rebound(Checker *c, uint32_t first, Namespace space, const char *what,
                          Name name) {
    const Binding *earlier = scope_find(c, space, name.symbol);
    if (earlier && earlier - c->bindings.items >= first)
        he_report_repeated(c, what, name, earlier->member.span);
}

void he_drop_repeated_diagnostics(Diagnostics *diagnostics) {
    uint32_t kept = 0;
    vec_each (diagnostic, &diagnostics->reported) {
        const Diagnostic *previous = kept > 0 ? &diagnostics->reported.items[kept - 1] : NULL;
        if (previous && previous->span.start == diagnostic.span.start &&
            strcmp(previous->text, diagnostic.text) == 0)
            diagnostics->error_count -= diagnostic.severity == SEVERITY_ERROR;
        else
            diagnostics->reported.items[kept++] = diagnostic;
    }
    diagnostics->reported.count = kept;
}
