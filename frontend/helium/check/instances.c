#include "frontend/helium/check/instances.h"

#include <string.h>

#include "frontend/helium/check/errors.h"
#include "frontend/helium/types/generalise.h"

Typed he_apply_to_instance(Checker *c, Typed function, Typed instance, Span span) {
    return he_typed(c, core_call(c->arena, function.core, instance.core, span),
                    type_enter(c->t, function.type, instance.type));
}

static void add_fitting(Checker *c, const InstanceList *candidates, Type *signature,
                        InstanceList *fitting) {
    vec_each (candidate, candidates) {
        Attempt attempt = he_attempt_begin(c->t);
        bool fits = he_unify(c->t, candidate.variable->signature, signature);
        he_attempt_end(c->t, attempt, false);
        if (fits) vec_push(c->arena, fitting, candidate);
    }
}

static void note_instance(Checker *c, TypePrinter *printer, const Variable *instance,
                          const char *remark) {
    const char *what = instance->name             ? instance->name
                       : instance->pending_number ? "the implicit instance first needed here"
                                                  : "the instance of this handler";
    if (type_resolve(c->t, instance->signature)->tag == TYPE_UNKNOWN)
        report_note(c->diagnostics, instance->span, "%s fits, since it has no signature yet", what);
    else
        report_note(c->diagnostics, instance->span, "%s %s `%s`", what, remark,
                    he_print_type(printer, instance->signature));
}

static void report_ambiguous(Checker *c, Span span, Type *signature, const InstanceList *fitting) {
    enum { SHOWN_LIMIT = 4 };
    TypePrinter printer = {.t = c->t};
    report_error(
        c->diagnostics, span, "ambiguous instance: %s needs an instance of `%s`, and %u fit",
        he_quote_source(c, span, "this"), he_print_type(&printer, signature), fitting->count);
    const char *name = NULL;
    ARRAY_EACH (candidate, fitting->items, MIN(fitting->count, SHOWN_LIMIT)) {
        note_instance(c, &printer, candidate.variable, "fits, with signature");
        if (candidate.variable->name) name = candidate.variable->name;
    }
    const char *function = he_quote_source(c, span, "`f`") + 1;
    int length = (int)strlen(function) - 1;
    if (name)
        report_help(c->diagnostics, "pass the one you mean, as in: %.*s %s", length, function,
                    name);
    else
        report_help(c->diagnostics,
                    "name one and pass it, as in: handle `a in ... %.*s `a ... with", length,
                    function);
}

static void note_operations(Checker *c, const Variable *signature) {
    const ConstructorFamily *operations = &signature->definition->family;
    NameList names = {0};
    ARRAY_EACH (operation, operations->constructors, operations->count)
        he_list_name(c, &names, operation.name);
    if (names.count > 0)
        report_note(c->diagnostics, (Span){0}, "nothing here handles the operation%s %s",
                    plural(names.count), names.text);
}

static void report_unhandled(Checker *c, Span span, Type *signature) {
    TypePrinter printer = {.t = c->t};
    report_error(c->diagnostics, span, "unhandled effect: %s needs a handler for `%s`",
                 he_quote_source(c, span, "this"), he_print_type(&printer, signature));
    const Type *wanted = type_resolve(c->t, signature);
    if (wanted->tag == TYPE_RIGID && wanted->variable->definition)
        note_operations(c, wanted->variable);
    vec_each (other, &c->instances) {
        const Type *known = type_resolve(c->t, other.variable->signature);
        if (known->tag == TYPE_RIGID && known->variable == wanted->variable)
            note_instance(c, &printer, other.variable, "does not fit: its signature is");
    }
    report_help(c->diagnostics, "put it in the body of a `handle`, or in a function defined with "
                                "`let`, whose callers then supply the handler");
}

static void report_local_signature(Checker *c, Span span, Type *signature) {
    const Variable *local = c->t->mismatch.found->variable;
    TypePrinter printer = {.t = c->t};
    report_error(c->diagnostics, span,
                 "the implicit instance of `%s` that %s needs escapes its scope",
                 he_print_type(&printer, signature), he_quote_source(c, span, "this"));
    report_note(
        c->diagnostics, local->span,
        "it would be a parameter of the enclosing definition, but `%s` exists only inside that",
        he_print_type(&printer, local->type));
    report_help(c->diagnostics, "handle it here, or take the instance as a written parameter");
}

// Returns no variable after an error.
static Instance find_instance(Checker *c, Type *signature, Span span) {
    if (type_resolve(c->t, signature)->tag == TYPE_ERROR) return (Instance){0};
    InstanceList fitting = {0};
    add_fitting(c, &c->instances, signature, &fitting);
    add_fitting(c, &c->pending, signature, &fitting);
    if (fitting.count == 1) {
        he_unify(c->t, fitting.items[0].variable->signature, signature);
        return fitting.items[0];
    }
    vec_each (candidate, &fitting)
        if (type_resolve(c->t, candidate.variable->signature)->tag == TYPE_ERROR) return candidate;
    if (fitting.count > 1) {
        report_ambiguous(c, span, signature, &fitting);
        return (Instance){0};
    }
    if (!he_instance_point(c->t, c->t->scope)) {
        report_unhandled(c, span, signature);
        return (Instance){0};
    }
    Instance pending = {he_pending_instance_new(c->t, signature, span),
                        core_new_variable(c->arena, NULL)};
    if (pending.variable)
        vec_push(c->arena, &c->pending, pending);
    else
        report_local_signature(c, span, signature);
    return pending;
}

Typed he_supply_instance(Checker *c, Typed function, Span span) {
    Instance instance = find_instance(c, function.type->parts[INSTANCE_ARROW_SIGNATURE], span);
    if (!instance.variable) return he_apply_to_instance(c, function, he_typed_error(c), span);
    Typed argument = {core_variable(c->arena, instance.run_time), instance.variable->type};
    return he_apply_to_instance(c, function, argument, span);
}

Core *he_instance_function(Checker *c, Instance instance, Core *body, Span span) {
    MatchPattern *parameter = core_binder(c->arena, instance.run_time);
    parameter->rep = REP_IMM;
    return core_function(c->arena, parameter, body, span);
}

Generalisation he_generalisation_begin(Checker *c, bool takes_instances) {
    Generalisation generalisation = {c->t->scope, c->pending.count};
    he_point_begin(c->t, takes_instances);
    return generalisation;
}

// Takes the pending instances from `first` on that have not moved to an enclosing point.
static InstanceList take_pending(Checker *c, uint32_t first, GeneralisationPoint point) {
    InstanceList taken = {0};
    uint32_t kept = first;
    for (uint32_t i = first; i < c->pending.count; i++) {
        Instance instance = c->pending.items[i];
        if (instance.variable->scope >= point.base)
            vec_push(c->arena, &taken, instance);
        else
            c->pending.items[kept++] = instance;
    }
    c->pending.count = kept;
    return taken;
}

InstanceList he_generalisation_end(Checker *c, Generalisation generalisation, Typed *values,
                                   uint32_t count) {
    GeneralisationPoint point = he_point_end(c->t);
    InstanceList taken = take_pending(c, generalisation.pending_count, point);
    Type **types = arena_array(c->arena, Type *, count);
    for (uint32_t i = 0; i < count; i++) {
        types[i] = values[i].type;
        for (uint32_t j = taken.count; j-- > 0;) {
            Variable *instance = taken.items[j].variable;
            types[i] = type_instance_arrow(c->t, instance, instance->signature, types[i]);
            values[i].core =
                he_instance_function(c, taken.items[j], values[i].core, values[i].core->span);
        }
    }
    types_generalise(c->t, point, types, count);
    for (uint32_t i = 0; i < count; i++) values[i].type = types[i];
    c->t->scope = generalisation.outer_scope;
    return taken;
}
