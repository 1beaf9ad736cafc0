#include "frontend/helium/check/records.h"

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/unbound.h"
#include "support/table.h"

// The type that a record's fields are bound with, taken apart once, so that using one field takes
// no longer in a record that has many.
typedef struct RecordScheme {
    const Type *whole;
    VariableList parameters;
    Type *record, **fields;
    UT_hash_handle hh; // by `whole`
} RecordScheme;

static const IrConstructor *layout_of(const RecordType *record) {
    return record->definition->family.constructors;
}

static const RecordScheme *scheme_of(Checker *c, const Binding *field) {
    RecordScheme *scheme = NULL;
    HASH_FIND_PTR(c->records, &field->value.type, scheme);
    if (scheme) return scheme;
    const Definition *definition = field->member.definition;
    Arena *table_arena = c->arena;
    Scope outer = c->t->scope;
    scheme = arena_new(c->arena, RecordScheme);
    scheme->whole = field->value.type;
    scheme->record = type_open(c->t, field->value.type, TYPE_FORALL, definition->parameter_count,
                               &scheme->parameters);
    scheme->fields = he_open_arguments(c, &scheme->record, definition->family.constructors->arity);
    c->t->scope = outer;
    HASH_ADD_PTR(c->records, whole, scheme);
    return scheme;
}

// `part` is a part of the record's scheme.
static Type *with_arguments(Checker *c, const RecordType *record, Type *part) {
    if (record->scheme->parameters.count == 0) return part;
    Substitution s = substitution_new(c->t);
    vec_each (parameter, &record->scheme->parameters)
        substitution_set(s, parameter, record->arguments[parameter_index]);
    return he_substitute(s, part);
}

// Leaves `given` NULL.
static RecordType record_with(Checker *c, const Binding *field) {
    RecordType record = {.definition = field->member.definition, .scheme = scheme_of(c, field)};
    record.arguments = arena_array(c->arena, Type *, record.scheme->parameters.count);
    vec_each (parameter, &record.scheme->parameters)
        record.arguments[parameter_index] = type_unknown_for(c->t, parameter);
    record.type = with_arguments(c, &record, record.scheme->record);
    return record;
}

bool he_find_record(Checker *c, Name field, RecordType *record) {
    const Binding *binding = he_find_or_report(c, SPACE_FIELD, field);
    if (!binding) return false;
    *record = record_with(c, binding);
    record->given = arena_array(c->arena, Span, layout_of(record)->arity);
    return true;
}

Type *he_field_type(Checker *c, const RecordType *record, int position) {
    if (position == NO_MEMBER) return c->t->error;
    return with_arguments(c, record, record->scheme->fields[position]);
}

static int field_position(const Checker *c, const RecordType *record, const Symbol *field) {
    const Binding *binding = scope_find(c, SPACE_FIELD, field);
    if (binding && binding->member.definition == record->definition)
        return (int)binding->member.index;
    ARRAY_EACH (name, record->definition->fields, layout_of(record)->arity) // it may be hidden
        if (name == field) return (int)name_index;
    return NO_MEMBER;
}

static void report_stray_field(Checker *c, const RecordType *record, Name field) {
    report_error(c->diagnostics, field.span, "the record `%s` has no field `%s`",
                 layout_of(record)->name->text, field.symbol->text);
    const Binding *other = scope_find(c, SPACE_FIELD, field.symbol);
    if (other)
        report_note(c->diagnostics, other->member.span,
                    "it belongs to `%s`, but the first field decides which record is meant",
                    other->member.definition->family.constructors->name->text);
}

int he_claim_field(Checker *c, RecordType *record, Name field) {
    int position = field_position(c, record, field.symbol);
    if (position == NO_MEMBER) {
        report_stray_field(c, record, field);
    } else if (record->given[position].start) {
        he_report_repeated(c, "field", field, record->given[position]);
        return NO_MEMBER;
    } else {
        record->given[position] = field.span;
    }
    return position;
}

static Typed field_of(Checker *c, const RecordType *record, Core *value, uint32_t position,
                      Span span) {
    return he_typed(c, core_select(c->arena, value, layout_of(record), position, span),
                    he_field_type(c, record, (int)position));
}

Typed he_select_field(Checker *c, Typed value, Span value_span, Name field) {
    const Binding *binding = he_find_or_report(c, SPACE_FIELD, field);
    if (!binding) return he_typed_error(c);
    uint32_t position = binding->member.index;
    RecordType record = record_with(c, binding);
    value = he_coerce(c, value, record.type, value_span,
                      arena_printf(c->arena, "the selection of `%s`", field.symbol->text));
    return field_of(c, &record, value.core, position, span_cover(value_span, field.span));
}

static void report_missing_fields(Checker *c, const RecordType *record, Span span) {
    NameList missing = {0};
    ARRAY_EACH (name, record->definition->fields, layout_of(record)->arity)
        if (!record->given[name_index].start) he_list_name(c, &missing, name);
    if (missing.count > 0)
        report_error(c->diagnostics, span, "this `%s` record lacks the field%s %s",
                     layout_of(record)->name->text, plural(missing.count), missing.text);
}

Typed he_check_record(Checker *c, const Expr *expr, Type *expected) {
    RecordType record;
    if (!he_find_record(c, expr->record.fields.items[0].name, &record)) {
        vec_each (field, &expr->record.fields) he_elaborate(c, field.value, c->t->error);
        return he_typed_error(c);
    }
    if (expected && type_resolve(c->t, expected)->tag == TYPE_RIGID)
        he_try_unify(c->t, record.type, expected);
    CoreChain chain = {0}; // evaluates the fields in written order
    Core *base = NULL;
    if (expr->record.base)
        base = core_chain_let(c->arena, &chain, NULL,
                              he_elaborate(c, expr->record.base, record.type).core);
    Core **values = arena_array(c->arena, Core *, layout_of(&record)->arity);
    bool has_stray_field = false;
    vec_each (field, &expr->record.fields) {
        int position = he_claim_field(c, &record, field.name);
        has_stray_field |= position == NO_MEMBER;
        Typed value = he_elaborate(c, field.value, he_field_type(c, &record, position));
        if (position != NO_MEMBER)
            values[position] = core_chain_let(c->arena, &chain, field.name.symbol, value.core);
    }
    if (!base && !has_stray_field) report_missing_fields(c, &record, expr->span);
    Core *core = core_constructor(c->arena, layout_of(&record));
    ARRAY_EACH (value, values, layout_of(&record)->arity)
        core = core_call(c->arena, core,
                         value ? value : field_of(c, &record, base, value_index, expr->span).core,
                         expr->span);
    return (Typed){core_chain_close(&chain, core), record.type};
}
