#include "frontend/helium/check/patterns.h"

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/exhaustive.h"
#include "frontend/helium/check/paths.h"
#include "frontend/helium/check/records.h"

PatternScope he_pattern_scope(const Checker *c, Visibility visibility) {
    return (PatternScope){.first_binding = c->bindings.count, .visibility = visibility};
}

static void bind_pattern_variable(Checker *c, Name name, Type *type, PatternScope *scope,
                                  MatchPattern *result) {
    he_report_if_rebound(c, scope->first_binding, SPACE_VALUE, "variable", name);
    CoreVariable *variable = core_new_variable(c->arena, name.symbol);
    result->variable = &variable->run_time;
    Typed value = {core_variable(c->arena, variable), he_open_abstract(c, type, name.symbol)};
    he_bind_value(c, name, value, scope->visibility);
}

// Checks that a pattern for values of `own` can meet `subject`. After an error, returns false.
static bool meet_subject(Checker *c, Span span, Type *own, Type *subject, PatternScope *scope) {
    subject = type_instantiate(c->t, he_open_abstract(c, subject, NULL), TYPE_FORALL, ALL_BINDERS);
    bool agree = he_unify(c->t, own, subject);
    if (!agree) he_report_mismatch(c, span, "the pattern", own, subject);
    agree &= subject->tag != TYPE_ERROR;
    scope->is_broken |= !agree;
    return agree;
}

static void check_literal_pattern(Checker *c, const Pattern *pattern, Type *type,
                                  PatternScope *scope, MatchPattern *result) {
    const Literal *literal = &pattern->literal;
    meet_subject(c, pattern->span, he_literal_type(c, literal), type, scope);
    if (literal->kind == LITERAL_STRING) {
        result->kind = MATCH_STRING;
        result->string = literal->string;
    } else {
        result->kind = literal->kind == LITERAL_CHAR ? MATCH_CHARACTER : MATCH_INTEGER;
        result->integer = literal->integer;
    }
}

static void become_constructor(Checker *c, MatchPattern *result, const Definition *definition,
                               uint32_t tag) {
    result->kind = MATCH_CONSTRUCTOR;
    result->family = &definition->family;
    result->constructor = &definition->family.constructors[tag];
    result->fields = arena_array(c->arena, MatchPattern *, result->constructor->arity);
}

// An unbound constructor that meets a type or a module was surely meant to name it.
static void recover_as_variable(Checker *c, Name name, Type *subject) {
    subject = type_resolve(c->t, subject);
    if (c->lacks_names || (subject->tag != TYPE_DENOTES && subject->tag != TYPE_STRUCTURE)) return;
    report_help(c->diagnostics, "to bind a capitalised name in a pattern, write `%s %s`",
                subject->tag == TYPE_DENOTES ? "type" : "module", name.symbol->text);
    he_bind_value(c, name, (Typed){core_erased(c->arena, 0), subject}, BIND_LOCAL);
}

// Returns the types of the arguments, or NULL after an error.
static Type **meet_constructor(Checker *c, const Pattern *pattern, Type *subject,
                               PatternScope *scope, MatchPattern *result) {
    const Path *path = &pattern->constructor.path;
    Binding binding;
    if (!he_resolve_path(c, path, SPACE_CONSTRUCTOR, &binding)) {
        if (!path->module && pattern->constructor.arguments.count == 0)
            recover_as_variable(c, path->name, subject);
        return NULL;
    }
    const Definition *definition = binding.member.definition;
    become_constructor(c, result, definition, binding.member.index);
    uint32_t arity = result->constructor->arity, given = pattern->constructor.arguments.count;
    if (given != arity) {
        report_error(c->diagnostics, pattern->span,
                     "the constructor `%s` takes %u argument%s, but the pattern has %u",
                     he_print_name(c->arena, path->name.symbol), arity, plural(arity), given);
        report_note(c->diagnostics, binding.member.span, "it is defined here");
        return NULL;
    }
    Type *type =
        type_instantiate(c->t, binding.value.type, TYPE_FORALL, definition->parameter_count);
    Type **arguments = he_open_arguments(c, &type, arity);
    type = type_open(c->t, type, TYPE_FORALL, ALL_BINDERS, &c->abstract);
    return meet_subject(c, pattern->span, type, subject, scope) ? arguments : NULL;
}

static void check_constructor_pattern(Checker *c, const Pattern *pattern, Type *subject,
                                      PatternScope *scope, MatchPattern *result) {
    Type **types = meet_constructor(c, pattern, subject, scope, result);
    if (!types) {
        result->kind = MATCH_ANY;
        scope->is_broken = true;
    }
    vec_each (argument, &pattern->constructor.arguments) {
        MatchPattern *field =
            he_check_pattern(c, argument, types ? types[argument_index] : c->t->error, scope);
        if (types) result->fields[argument_index] = field;
    }
}

static void check_record_pattern(Checker *c, const Pattern *pattern, Type *subject,
                                 PatternScope *scope, MatchPattern *result) {
    RecordType record;
    bool is_known = he_find_record(c, pattern->record.items[0].name, &record) &&
                    meet_subject(c, pattern->span, record.type, subject, scope);
    scope->is_broken |= !is_known;
    if (is_known) {
        become_constructor(c, result, record.definition, 0);
        MatchPattern *wildcard = core_binder(c->arena, NULL);
        for (uint32_t i = 0; i < result->constructor->arity; i++) result->fields[i] = wildcard;
    }
    vec_each (field, &pattern->record) {
        int position = is_known ? he_claim_field(c, &record, field.name) : NO_MEMBER;
        MatchPattern *checked =
            he_check_pattern(c, field.pattern, he_field_type(c, &record, position), scope);
        if (position != NO_MEMBER) result->fields[position] = checked;
    }
}

// The annotation's abstract parts are found from the subject and stay visible. If the value has to
// be converted, that happens after the match, and so what it is then matched with must not fail.
static MatchPattern *check_annotated_pattern(Checker *c, const Pattern *pattern, Type *subject,
                                             PatternScope *scope) {
    subject = he_open_abstract(c, subject, NULL);
    Type *annotation = he_denotation(c, pattern->annotated.type, &kind_type);
    annotation = type_instantiate(c->t, annotation, TYPE_EXISTS, ALL_BINDERS);
    CoreVariable *whole = core_new_variable(c->arena, NULL);
    Typed value = {core_variable(c->arena, whole), subject};
    Core *converted = he_try_coerce(c, value, annotation);
    if (!converted) {
        he_report_mismatch(c, pattern->span, "the pattern", annotation, subject);
        scope->is_broken = true;
    }
    if (!converted || converted == value.core)
        return he_check_pattern(c, pattern->annotated.pattern, annotation, scope);
    CoreClauses *clauses = core_clauses(c->arena, 1, 1, pattern->span);
    core_chain_add(&scope->conversions, core_match(c->arena, converted, clauses),
                   &clauses->bodies[0]);
    clauses->table.cells[0] =
        he_check_total_pattern(c, pattern->annotated.pattern, annotation, scope);
    return core_binder(c->arena, whole);
}

MatchPattern *he_check_pattern(Checker *c, const Pattern *pattern, Type *type,
                               PatternScope *scope) {
    if (pattern->kind == PATTERN_ANNOTATED) return check_annotated_pattern(c, pattern, type, scope);
    MatchPattern *result = arena_new(c->arena, MatchPattern);
    he_request_rep(c, &result->rep, type);
    switch (pattern->kind) {
    case PATTERN_VARIABLE: bind_pattern_variable(c, pattern->variable, type, scope, result); break;
    case PATTERN_LITERAL: check_literal_pattern(c, pattern, type, scope, result); break;
    case PATTERN_CONSTRUCTOR: check_constructor_pattern(c, pattern, type, scope, result); break;
    case PATTERN_RECORD: check_record_pattern(c, pattern, type, scope, result); break;
    default: break;
    }
    checker_refuel(c, pattern->span);
    return result;
}

MatchPattern *he_check_total_pattern(Checker *c, const Pattern *pattern, Type *type,
                                     PatternScope *scope) {
    MatchPattern *result = he_check_pattern(c, pattern, type, scope);
    if (!scope->is_broken) scope->is_broken = !he_check_irrefutable(c, result, pattern->span);
    return result;
}
