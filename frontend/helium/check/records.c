#include "frontend/helium/check/records.h"

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/elaborate.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/unbound.h"

static const IrConstructor *layout_of(const RecordType *record) {
    return record->definition->family.constructors;
}

bool find_record(Checker *c, Name field, RecordType *record) {
    const Binding *binding = scope_find(c, SPACE_FIELD, field.symbol);
    if (!binding) {
        report_unbound(c, SPACE_FIELD, field);
        return false;
    }
    record->definition = binding->member.definition;
    record->type = type_instantiate(c->t, binding->value.type, TYPE_FORALL,
                                    record->definition->parameter_count);
    record->fields = open_arguments(c, &record->type, layout_of(record)->arity);
    record->given = arena_array(c->arena, Span, layout_of(record)->arity);
    return true;
}

int claim_field(Checker *c, RecordType *record, Name field) {
    ARRAY_EACH (name, record->definition->fields, layout_of(record)->arity) {
        if (name != field.symbol) continue;
        if (record->given[name_index].start) {
            report_repeated(c, "field", field, record->given[name_index]);
            return NO_MEMBER;
        }
        record->given[name_index] = field.span;
        return (int)name_index;
    }
    report_error(c->diagnostics, field.span, "the record `%s` has no field `%s`",
                 layout_of(record)->name->text, field.symbol->text);
    const Binding *other = scope_find(c, SPACE_FIELD, field.symbol);
    if (other)
        report_note(c->diagnostics, other->member.span,
                    "it belongs to `%s`, but the first field decides which record is meant",
                    other->member.definition->family.constructors->name->text);
    return NO_MEMBER;
}

static Typed field_of(Checker *c, const RecordType *record, Core *value, uint32_t position,
                      Span span) {
    return typed(c, core_select(c->arena, value, layout_of(record), position, span),
                 record->fields[position]);
}

Typed select_field(Checker *c, Typed value, Span value_span, Name field) {
    RecordType record;
    if (!find_record(c, field, &record)) return typed_error(c);
    value = coerce(c, value, record.type, value_span,
                   arena_printf(c->arena, "the selection of `%s`", field.symbol->text));
    return field_of(c, &record, value.core, claim_field(c, &record, field),
                    span_cover(value_span, field.span));
}

static void report_missing_fields(Checker *c, const RecordType *record, Span span) {
    const char *names = NULL;
    uint32_t count = 0;
    ARRAY_EACH (name, record->definition->fields, layout_of(record)->arity)
        if (!record->given[name_index].start)
            names = count++ ? arena_printf(c->arena, "%s, `%s`", names, name->text)
                            : arena_printf(c->arena, "`%s`", name->text);
    if (count > 0)
        report_error(c->diagnostics, span, "this `%s` record lacks the field%s %s",
                     layout_of(record)->name->text, plural(count), names);
}

Typed check_record(Checker *c, const Expr *expr, Type *expected) {
    RecordType record;
    if (!find_record(c, expr->record.fields.items[0].name, &record)) {
        vec_each (field, &expr->record.fields) elaborate(c, field.value, c->t->error);
        return typed_error(c);
    }
    if (expected && type_resolve(c->t, expected)->tag == TYPE_RIGID)
        try_unify(c->t, record.type, expected);
    CoreChain chain = {0}; // evaluates the fields in written order
    Core *base = NULL;
    if (expr->record.base)
        base = core_chain_let(c->arena, &chain, NULL,
                              elaborate(c, expr->record.base, record.type).core);
    Core **values = arena_array(c->arena, Core *, layout_of(&record)->arity);
    bool has_stray_field = false;
    vec_each (field, &expr->record.fields) {
        int position = claim_field(c, &record, field.name);
        has_stray_field |= position == NO_MEMBER;
        Typed value = elaborate(c, field.value,
                                position == NO_MEMBER ? c->t->error : record.fields[position]);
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
