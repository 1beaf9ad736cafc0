#include "frontend/helium/check/coerce.h"

#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/structures.h"

// Functions

// The function `fn x => out (f (in x))` under construction. It is thrown away if both conversions
// turn out to do nothing.
typedef struct {
    CoreChain chain;
    CoreVariable *parameter;
    Core *original, *function, *argument;
} Wrapper;

static Wrapper wrapper_begin(Checker *c, Core *function) {
    Wrapper wrapper = {.original = function, .parameter = core_new_variable(c->arena, NULL)};
    wrapper.function = core_chain_let(c->arena, &wrapper.chain, NULL, function);
    wrapper.argument = core_variable(c->arena, wrapper.parameter);
    return wrapper;
}

static Core *wrapper_end(Checker *c, Wrapper *wrapper, Core *argument, Type *result,
                         Type *expected) {
    Span span = wrapper->original->span;
    Core *call = core_call(c->arena, wrapper->function, argument, span);
    Core *body = he_try_coerce(c, (Typed){call, result}, expected);
    if (!body) return NULL;
    if (body == call && argument == wrapper->argument) return wrapper->original;
    return core_chain_close(
        &wrapper->chain,
        core_function(c->arena, core_binder(c->arena, wrapper->parameter), body, span));
}

static Core *coerce_arrow(Checker *c, Typed value, const Type *expected) {
    Type *const *have = value.type->parts, *const *want = expected->parts;
    Wrapper wrapper = wrapper_begin(c, value.core);
    Core *argument =
        he_try_coerce(c, (Typed){wrapper.argument, want[ARROW_PARAMETER]}, have[ARROW_PARAMETER]);
    if (!argument) return NULL;
    Core *core = wrapper_end(c, &wrapper, argument, have[ARROW_RESULT], want[ARROW_RESULT]);
    return core && he_effect_fit(c->t, have[ARROW_EFFECT], want[ARROW_EFFECT]) ? core : NULL;
}

static Core *coerce_instance_arrow(Checker *c, Typed value, const Type *expected) {
    Type *signature = expected->parts[INSTANCE_ARROW_SIGNATURE];
    if (!he_unify(c->t, value.type->parts[INSTANCE_ARROW_SIGNATURE], signature)) return NULL;
    Variable *variable = variable_copy(c->t, expected->variable);
    variable->signature = signature;
    Type *instance = variable_open(c->t, variable);
    Type *result = type_enter(c->t, value.type, instance);
    Wrapper wrapper = wrapper_begin(c, value.core);
    return wrapper_end(c, &wrapper, wrapper.argument, result, type_enter(c->t, expected, instance));
}

// A handler is a function of its body, which is a function of the instance. Instances need no
// conversion, so any one type can stand for theirs.
static Type *handler_as_arrow(Checker *c, const Type *handler) {
    Type *const *parts = handler->parts;
    Type *body = type_arrow(c->t, c->builtins[BUILTIN_INT]->type, parts[HANDLER_INPUT_EFFECT],
                            parts[HANDLER_INPUT]);
    return type_arrow(c->t, body, parts[HANDLER_OUTPUT_EFFECT], parts[HANDLER_OUTPUT]);
}

static Core *coerce_handler(Checker *c, Typed value, const Type *expected) {
    if (!he_unify(c->t, value.type->parts[HANDLER_SIGNATURE], expected->parts[HANDLER_SIGNATURE]))
        return NULL;
    return coerce_arrow(c, (Typed){value.core, handler_as_arrow(c, value.type)},
                        handler_as_arrow(c, expected));
}

// Structures

// Unlike `he_find_member`, this never supplies an instance.
static int locate_member(Checker *c, Typed *owner, const Member *member) {
    while (owner->type->tag == TYPE_STRUCTURE) {
        int position = he_structure_find(owner->type, member->space, member->name);
        if (position != NO_MEMBER) return position;
        int inner = he_structure_find(owner->type, SPACE_VALUE, c->this_name);
        if (inner == NO_MEMBER) break;
        *owner = he_select_member(c, *owner, inner, (Span){0});
        owner->type = type_instantiate(c->t, owner->type, TYPE_FORALL, ALL_BINDERS);
    }
    return NO_MEMBER;
}

typedef struct {
    CoreChain chain;
    Typed source; // its core is a path
    Core **members;
    bool is_unchanged;
    const Type *last_found, *last_expected; // compared last; all fields of a record have one type
} Conversion;

// A constructor, operation or field serves both to build and to take apart, so its types must be
// equal. Only the parameters of the definition itself may be specialised.
static bool definitions_match(Checker *c, Conversion *conversion, const Member *have, Type *found,
                              const Member *want, Type *expected) {
    if (found == conversion->last_found && expected == conversion->last_expected) return true;
    conversion->last_found = found;
    conversion->last_expected = expected;
    Scope outer = c->t->scope;
    expected = type_open(c->t, expected, TYPE_FORALL, want->definition->parameter_count, NULL);
    found = type_instantiate(c->t, found, TYPE_FORALL, have->definition->parameter_count);
    bool match = he_unify(c->t, found, expected);
    c->t->scope = outer;
    return match;
}

// Says which member a mismatch lies in, unless an inner one that the user can name has said so.
// Returns false.
static bool blame_member(Checker *c, const Member *have, Type *found, const Member *want,
                         Type *expected) {
    Mismatch *why = &c->t->mismatch;
    if (why->reason == MISMATCH_MEMBER || (why->member && why->member->name != c->this_name))
        return false;
    why->member = want;
    why->member_found = found;
    why->member_expected = expected;
    why->defined_at = have->span;
    return false;
}

static bool convert_member(Checker *c, Conversion *conversion, const Type *expected,
                           uint32_t slot) {
    const Member *want = &expected->shape->members[slot];
    Type *wanted = expected->parts[slot];
    Typed owner = conversion->source;
    int position = locate_member(c, &owner, want);
    if (position == NO_MEMBER)
        return types_fail(c->t, (Mismatch){.reason = MISMATCH_MEMBER, .member = want});
    const Member *have = &owner.type->shape->members[position];
    Typed member = he_select_member(c, owner, position, (Span){0});
    if (want->space != SPACE_VALUE)
        return definitions_match(c, conversion, have, member.type, want, wanted) ||
               blame_member(c, have, member.type, want, wanted);
    Core *core = he_try_coerce(c, member, wanted);
    if (!core) return blame_member(c, have, member.type, want, wanted);
    conversion->is_unchanged &=
        core == member.core && owner.type == conversion->source.type && (uint32_t)position == slot;
    conversion->members[slot] =
        core == member.core ? core : core_chain_let(c->arena, &conversion->chain, want->name, core);
    return true;
}

static Core *coerce_structure(Checker *c, Typed value, const Type *expected) {
    const IrConstructor *layout = &expected->shape->layout;
    Conversion conversion = {
        .members = arena_array(c->arena, Core *, layout->arity),
        .is_unchanged = layout->arity == value.type->shape->layout.arity,
    };
    conversion.source =
        (Typed){core_chain_let(c->arena, &conversion.chain, NULL, value.core), value.type};
    // In order of declaration, so that each abstract type is known before its uses are met.
    ARRAY_EACH (slot, expected->shape->order, expected->count)
        if (!convert_member(c, &conversion, expected, slot)) return NULL;
    if (conversion.is_unchanged) return value.core;
    Core *structure = core_new(c->arena, CORE_STRUCTURE, value.core->span);
    structure->structure.layout = layout;
    structure->structure.members = conversion.members;
    return core_chain_close(&conversion.chain, structure);
}

// Any two types

static bool is_callable(const Type *type) {
    return type->tag == TYPE_ARROW || type->tag == TYPE_INSTANCE_ARROW || type->tag == TYPE_HANDLER;
}

// Gives `unknown` the outermost shape of `model`; returns NULL if it cannot have it.
static Type *take_shape(Checker *c, Type *unknown, Type *model) {
    // Without this check, the parts would go on being shaped for ever.
    if (type_mentions(c->t, model, unknown->variable)) {
        types_fail(c->t, (Mismatch){.reason = MISMATCH_CYCLE, .found = model, .expected = unknown});
        return NULL;
    }
    return type_shape_unknown(c->t, unknown, model->tag) ? type_resolve(c->t, unknown) : NULL;
}

static Core *coerce_unquantified(Checker *c, Typed value, Type *expected) {
    if (value.type->tag == TYPE_STRUCTURE) {
        if (expected->tag == TYPE_STRUCTURE) return coerce_structure(c, value, expected);
        int inner = he_structure_find(value.type, SPACE_VALUE, c->this_name);
        if (inner != NO_MEMBER)
            return he_try_coerce(c, he_select_member(c, value, inner, (Span){0}), expected);
    }
    if (value.type->tag == TYPE_UNKNOWN && is_callable(expected))
        value.type = take_shape(c, value.type, expected);
    else if (expected->tag == TYPE_UNKNOWN && is_callable(value.type))
        expected = take_shape(c, expected, value.type);
    if (!value.type || !expected) return NULL;
    if (value.type->tag != expected->tag || !is_callable(expected))
        return he_unify(c->t, value.type, expected) ? value.core : NULL;
    if (expected->tag == TYPE_ARROW) return coerce_arrow(c, value, expected);
    if (expected->tag == TYPE_HANDLER) return coerce_handler(c, value, expected);
    return coerce_instance_arrow(c, value, expected);
}

// Rigid variables are opened before unknowns are made, so that the unknowns can see them.
Core *he_try_coerce(Checker *c, Typed value, Type *expected) {
    Types *t = c->t;
    Scope outer = t->scope;
    Core *core = value.core;
    for (;;) {
        value.type = type_resolve(t, value.type);
        expected = type_resolve(t, expected);
        if (value.type == expected) break;
        if (expected->tag == TYPE_FORALL) {
            expected = type_open(t, expected, TYPE_FORALL, ALL_BINDERS, NULL);
        } else if (type_stands_for(value.type) && type_is_module(expected)) {
            value.type = type_stands_for(value.type);
        } else if (type_stands_for(expected) && type_is_module(value.type)) {
            expected = type_stands_for(expected);
        } else if (value.type->tag == TYPE_EXISTS) {
            value.type = type_open(t, value.type, TYPE_EXISTS, ALL_BINDERS, NULL);
        } else if (expected->tag == TYPE_EXISTS) {
            expected = type_instantiate(t, expected, TYPE_EXISTS, ALL_BINDERS);
        } else if (value.type->tag == TYPE_FORALL) {
            value.type = type_instantiate(t, value.type, TYPE_FORALL, ALL_BINDERS);
        } else {
            core = coerce_unquantified(c, value, expected);
            break;
        }
    }
    t->scope = outer;
    return core;
}

Typed he_coerce(Checker *c, Typed value, Type *expected, Span span, const char *subject) {
    Core *core = he_try_coerce(c, value, expected);
    if (!core) he_report_mismatch(c, span, subject, value.type, expected);
    return (Typed){core ? core : value.core, expected};
}
