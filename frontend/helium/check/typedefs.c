// typedefs.c: `data` and `signature`.
//
//     data Option (X : Type) = None | Some of X
//
// opens a new abstract variable `Option`, binds its name to this structure, and includes all of
// the structure but `this`:
//
//     this : forall (X : Type) -> (type = Option X)
//     None : {X : Type} -> Option X              both a value and a constructor
//     Some : {X : Type} -> X -> Option X         likewise
#include "frontend/helium/check/typedefs.h"

#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/parameters.h"
#include "frontend/helium/check/structures.h"
#include "support/table.h"

typedef VEC(Parameter) Parameters;

typedef struct {
    const TypeDef *syntax;
    Definition *definition;
    Variable *variable;
    Parameters parameters;
    VariableList quantified; // of all the parameters
    Type *applied;           // the variable applied to those
    Typed this;
} Header;

static bool takes_value(const Param *param) { return param->kind == PARAM_VALUE; }

static uint32_t arity_of(const Variant *variant) {
    uint32_t arity = 0;
    vec_each (param, &variant->params) arity += takes_value(&param);
    return arity;
}

static void check_size(Checker *c, Name name, uint32_t count, uint32_t limit, const char *what) {
    if (count > limit)
        report_error(c->diagnostics, name.span, "`%s` has %u %s; the limit is %u",
                     he_print_name(c->arena, name.symbol), count, what, limit);
}

typedef struct SharedConstructors {
    const IrConstructor *constructors;
    UT_hash_handle hh; // by their names and arities
} SharedConstructors;

// An interface repeats the definitions of its module. Giving both the very same constructors lets
// the optimiser see that what one builds is what the other takes apart.
static const IrConstructor *share(Checker *c, const IrConstructor *constructors, uint32_t count) {
    Arena *table_arena = c->arena;
    uint64_t *key = arena_array(c->arena, uint64_t, count);
    ARRAY_EACH (constructor, constructors, count)
        key[constructor_index] = (uint64_t)constructor.name->index << 32 | constructor.arity;
    SharedConstructors *shared = NULL;
    HASH_FIND(hh, c->constructors, key, count * sizeof *key, shared);
    if (shared) return shared->constructors;
    shared = arena_new(c->arena, SharedConstructors);
    shared->constructors = constructors;
    HASH_ADD_KEYPTR(hh, c->constructors, key, count * sizeof *key, shared);
    return constructors;
}

static void define_record(Checker *c, const TypeDef *syntax, Definition *definition) {
    check_size(c, syntax->name, syntax->fields.count, IR_MAX_FIELDS, "fields");
    IrConstructor *layout = arena_new(c->arena, IrConstructor);
    *layout = (IrConstructor){syntax->name.symbol, 0, syntax->fields.count, .is_only = true};
    *definition =
        (Definition){.sort = DEFINES_RECORD, .rep = REP_PTR, .family = {share(c, layout, 1), 1}};
    definition->fields = arena_array(c->arena, const Symbol *, layout->arity);
    vec_each (field, &syntax->fields) definition->fields[field_index] = field.name.symbol;
}

// Users know a module's `this` by the name of the module.
static const Symbol *outside_name(Checker *c, const Symbol *name) {
    for (uint32_t i = c->enclosing.count; name == c->this_name && i-- > 0;) {
        const Def *def = c->enclosing.items[i];
        if (def->kind == DEF_LET && def->let.pattern->kind == PATTERN_VARIABLE)
            name = def->let.pattern->variable.symbol;
    }
    return name == c->this_name ? c->module_name : name;
}

static void define_variants(Checker *c, const TypeDef *syntax, Definition *definition) {
    uint32_t count = syntax->variants.count, with_fields = 0;
    check_size(c, syntax->name, count, IR_MAX_TAG, "alternatives");
    IrConstructor *constructors = arena_array(c->arena, IrConstructor, count);
    const Symbol **names = arena_array(c->arena, const Symbol *, count);
    vec_each (variant, &syntax->variants) {
        names[variant_index] = variant.name.symbol;
        constructors[variant_index] = (IrConstructor){variant.name.symbol, variant_index,
                                                      arity_of(&variant), .is_only = count == 1};
        check_size(c, variant.name, arity_of(&variant), IR_MAX_FIELDS, "arguments");
        with_fields += arity_of(&variant) > 0;
    }
    *definition = (Definition){
        .sort = syntax->kind == TYPEDEF_DATA ? DEFINES_DATA : DEFINES_SIGNATURE,
        .rep = with_fields == 0       ? REP_IMM
               : with_fields == count ? REP_PTR
                                      : REP_ANY,
        .family = {share(c, constructors, count), count},
        .signature = {{outside_name(c, syntax->name.symbol), names, .operation_count = count},
                      constructors},
    };
}

static Parameter bind_type_parameter(Checker *c, const Param *param) {
    if (param->annotation) return he_bind_parameter(c, param);
    report_error(c->diagnostics, param->span, "the parameter `%s` needs an annotation",
                 param->name.symbol->text);
    report_help(c->diagnostics, "write `(%s : Type)`", param->name.symbol->text);
    return (Parameter){.syntax = param, .type = c->t->error};
}

static Type *close_parameters(Checker *c, const Parameters *parameters, Type *result) {
    for (uint32_t i = parameters->count; i-- > 0;)
        result = he_close_parameter(c, &parameters->items[i], c->t->pure, result);
    return result;
}

// Makes the defined type, and opens it in the current scope.
static Header read_header(Checker *c, const TypeDef *syntax) {
    Header header = {.syntax = syntax, .definition = arena_new(c->arena, Definition)};
    (syntax->kind == TYPEDEF_RECORD ? define_record : define_variants)(c, syntax,
                                                                       header.definition);
    ScopeMark mark = scope_enter(c);
    TypeList arguments = {0};
    for (uint32_t i = 0; i < syntax->params.count; i++) {
        vec_push(c->arena, &header.parameters, bind_type_parameter(c, &syntax->params.items[i]));
        vec_each (variable, &vec_last(&header.parameters).quantified) {
            vec_push(c->arena, &header.quantified, variable);
            vec_push(c->arena, &arguments, variable->type);
        }
    }
    scope_leave(c, mark);
    const Kind *kind = syntax->kind == TYPEDEF_SIGNATURE ? &kind_signature : &kind_type;
    for (uint32_t i = arguments.count; i-- > 0;)
        kind = kind_arrow(c->t, header.quantified.items[i]->kind, kind);
    header.definition->parameter_count = arguments.count;
    header.variable = variable_new(c->t, syntax->name.symbol->text, kind, syntax->name.span);
    header.variable->definition = header.definition;
    variable_open(c->t, header.variable);
    vec_push(c->arena, &c->abstract, header.variable);
    header.applied = type_applied(c->t, header.variable, arguments.items, arguments.count);
    header.this =
        (Typed){core_erased(c->arena, syntax->params.count),
                close_parameters(c, &header.parameters, type_denotes(c->t, header.applied))};
    return header;
}

static Type *over_parameters(Checker *c, const Header *header, Type *type) {
    return type_binders(c->t, TYPE_FORALL, header->quantified.items, header->quantified.count,
                        type);
}

// The type of a constructor or operation, but for the parameters of its definition.
static Type *variant_type(Checker *c, const Header *header, const Variant *variant) {
    ScopeMark mark = scope_enter(c);
    Parameters parameters = {0};
    for (uint32_t i = 0; i < variant->params.count; i++) {
        const Param *param = &variant->params.items[i];
        Parameter parameter = he_bind_parameter(c, param);
        if (param->kind != PARAM_INSTANCE)
            vec_push(c->arena, &parameters, parameter);
        else
            report_error(c->diagnostics, param->span, "an instance cannot be an argument of %s",
                         variant->result ? "an operation" : "a constructor");
    }
    Type *type = variant->result ? he_denotation(c, variant->result, &kind_type) : header->applied;
    scope_leave(c, mark);
    if (!variant->result) return close_parameters(c, &parameters, type);

    Variable *instance = variable_new(c->t, NULL, &kind_effect, variant->name.span);
    Type *effect = instance->type; // on the last arrow
    for (uint32_t i = parameters.count; i-- > 0;) {
        type = he_close_parameter(c, &parameters.items[i], effect, type);
        if (takes_value(parameters.items[i].syntax)) effect = c->t->pure;
    }
    if (arity_of(variant) == 0 && parameters.count == variant->params.count)
        report_error(c->diagnostics, variant->name.span,
                     "an operation needs an argument, such as `Unit`");
    return type_instance_arrow(c->t, instance, header->applied, type);
}

static Type *record_type(Checker *c, const Header *header) {
    const FieldList *fields = &header->syntax->fields;
    Type **types = arena_array(c->arena, Type *, fields->count);
    vec_each (field, fields) {
        types[field_index] = he_denotation(c, field.value, &kind_type);
        if (types[field_index]->tag != TYPE_EXISTS) continue;
        report_error(c->diagnostics, span_cover(field.name.span, field.value->span),
                     "the type of a field cannot have abstract parts");
        report_help(c->diagnostics, "a structure or a constructor can hold a type");
        types[field_index] = c->t->error;
    }
    Type *type = header->applied;
    for (uint32_t i = fields->count; i-- > 0;) type = type_arrow(c->t, types[i], c->t->pure, type);
    return type;
}

// The types of the constructors or operations; a record has one.
static Type **member_types(Checker *c, const Header *header) {
    ScopeMark mark = scope_enter(c);
    vec_each (parameter, &header->parameters)
        he_bind_value(c, parameter.syntax->name, (Typed){core_erased(c->arena, 0), parameter.type},
                      BIND_LOCAL);
    Type **types = arena_array(c->arena, Type *, header->definition->family.count);
    if (header->syntax->kind == TYPEDEF_RECORD)
        types[0] = over_parameters(c, header, record_type(c, header));
    vec_each (variant, &header->syntax->variants)
        types[variant_index] = over_parameters(c, header, variant_type(c, header, &variant));
    scope_leave(c, mark);
    return types;
}

static void bind_once(Checker *c, uint32_t first, const char *what, Member member, Type *type) {
    he_report_if_rebound(c, first, member.space, what, (Name){member.name, member.span});
    scope_bind(c, member, (Typed){NULL, type}, BIND_MEMBER);
}

static Core *variant_core(Checker *c, const Definition *definition, uint32_t index) {
    if (definition->sort == DEFINES_DATA)
        return core_constructor(c->arena, &definition->family.constructors[index]);
    Core *core = core_new(c->arena, CORE_OPERATION, (Span){0});
    core->operation.signature = &definition->signature;
    core->operation.index = index;
    return core;
}

static Typed definition_structure(Checker *c, const Header *header, Type **types) {
    const Definition *definition = header->definition;
    ScopeMark mark = scope_enter(c);
    uint32_t first = mark.binding_count;
    he_bind_value(c, (Name){c->this_name, header->syntax->name.span}, header->this, BIND_MEMBER);
    vec_each (field, &header->syntax->fields)
        bind_once(
            c, first, "field",
            (Member){SPACE_FIELD, field_index, field.name.symbol, field.name.span, definition},
            types[0]);
    bool is_data = definition->sort == DEFINES_DATA;
    vec_each (variant, &header->syntax->variants) {
        Member member = {is_data ? SPACE_CONSTRUCTOR : SPACE_OPERATION, variant_index,
                         variant.name.symbol, variant.name.span, definition};
        Typed value = {variant_core(c, definition, variant_index), types[variant_index]};
        bind_once(c, first, is_data ? "constructor" : "operation", member, value.type);
        he_bind_value(c, variant.name, value, BIND_MEMBER);
    }
    Typed structure = he_structure_of_scope(c, first, (Span){0});
    scope_leave(c, mark);
    return structure;
}

void he_check_typedefs(Checker *c, const Def *def) {
    uint32_t count = def->types.group.count;
    Header *headers = arena_array(c->arena, Header, count);
    for (uint32_t i = 0; i < count; i++) headers[i] = read_header(c, &def->types.group.items[i]);

    ScopeMark mark = scope_enter(c);
    for (uint32_t i = 0; def->types.is_recursive && i < count; i++) {
        Name name = headers[i].syntax->name;
        he_report_if_rebound(c, mark.binding_count, SPACE_VALUE, "type", name);
        he_bind_value(c, name, headers[i].this, BIND_LOCAL);
    }
    Typed *structures = arena_array(c->arena, Typed, count);
    ARRAY_EACH (header, headers, count) {
        header.definition->member_types = member_types(c, &header);
        structures[header_index] =
            definition_structure(c, &header, header.definition->member_types);
    }
    scope_leave(c, mark);

    for (uint32_t i = 0; i < count; i++) {
        he_bind_value(c, headers[i].syntax->name, structures[i], BIND_MEMBER);
        he_bind_members(c, structures[i], true, BIND_MEMBER);
    }
}
