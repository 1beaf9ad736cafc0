#include "frontend/helium/check/foreign.h"

#include <string.h>

#include "frontend/helium/check/errors.h"
#include "support/prototype.h"

static const Definition pointer_definition = {.sort = DEFINES_PRIMITIVE, .rep = REP_PTR};

// A function's Helium type, taken apart.
typedef struct {
    Checker *c;
    Span span;
    TypeList arguments, results; // a lone `Unit` is none
    uint32_t arity;
} Crossing;

bool he_names_c_function(const Symbol *name) { return strchr(name->text, ':') != NULL; }
bool he_names_c_pointer(const Symbol *name) { return strchr(name->text, '*') != NULL; }

// Reports what a parser of prototype.h has found wrong, if anything.
static bool is_well_formed(Checker *c, const Expr *expr, const char *fault) {
    if (strlen(expr->extern_name->text) < expr->extern_name->length) fault = "it holds a NUL byte";
    if (fault) report_error(c->diagnostics, expr->span, "in this C declaration: %s", fault);
    return !fault;
}

static Variable *pointer_type_named(Checker *c, const char *name) {
    uint32_t index = symbol_of(c->context->symbols, name)->index;
    vec_reserve(c->arena, &c->c_pointers, (size_t)index + 1);
    Variable **known = &c->c_pointers.items[index];
    if (!*known) {
        *known = variable_new(c->t, name, &kind_type, (Span){0});
        (*known)->definition = &pointer_definition;
    }
    return *known;
}

Typed he_check_c_pointer(Checker *c, const Expr *expr) {
    CType type;
    if (!is_well_formed(c, expr, c_parse_type(c->arena, expr->extern_name->text, &type)))
        return he_typed_error(c);
    Variable *variable = pointer_type_named(c, c_type_text(c->arena, type));
    return (Typed){core_erased(c->arena, 0), type_denotes(c->t, variable->type)};
}

// The Helium side

// The VM builds and reads the Prelude's data by position, so that is how its types are recognised:
// by their last constructor, which has a field for each parameter of the type.
static bool is_data(const Type *type, uint32_t tag, const char *name, uint32_t arity) {
    const Definition *definition = type_definition(type);
    if (!definition || definition->sort != DEFINES_DATA || definition->family.count != tag + 1)
        return false;
    const IrConstructor *constructors = definition->family.constructors;
    return strcmp(constructors[tag].name->text, name) == 0 && constructors[tag].arity == arity &&
           type->count == arity && (tag == 0 || constructors[0].arity == 0);
}

static bool is_unit(const Type *type) { return is_data(type, 0, "()", 0); }
static bool is_bool(const Type *type) { return is_data(type, 1, "True", 0); }
static bool is_option(const Type *type) { return is_data(type, 1, "Some", 1); }
static bool is_pair(const Type *type) { return is_data(type, 0, ",", 2); }

static Type *without_option(Checker *c, Type *type) {
    return is_option(type) ? type_resolve(c->t, type->parts[0]) : type;
}

static CShape shape_of(Checker *c, Type *type) {
    const Type *inner = without_option(c, type);
    if (inner->tag != TYPE_RIGID) return SHAPE_NONE;
    if (inner->variable == c->builtins[BUILTIN_STRING])
        return is_option(type) ? SHAPE_OPTIONAL_STRING : SHAPE_STRING;
    if (inner->variable->definition == &pointer_definition)
        return is_option(type) ? SHAPE_OPTIONAL_POINTER : SHAPE_POINTER;
    if (type->variable == c->builtins[BUILTIN_INT]) return SHAPE_INT;
    if (type->variable == c->builtins[BUILTIN_FLOAT]) return SHAPE_FLOAT;
    return is_bool(type) ? SHAPE_BOOL : SHAPE_NONE;
}

static const char *type_text(Checker *c, Type *type) {
    return he_print_type(&(TypePrinter){.t = c->t}, type);
}

static void add_results(Crossing *x, Type *type) {
    if (is_pair(type)) {
        add_results(x, type_resolve(x->c->t, type->parts[0]));
        type = type_resolve(x->c->t, type->parts[1]);
    }
    vec_push(x->c->arena, &x->results, type);
}

static void take_apart(Crossing *x, Type *type) {
    Types *t = x->c->t;
    for (; type->tag == TYPE_ARROW; type = type_resolve(t, type->parts[ARROW_RESULT]))
        vec_push(x->c->arena, &x->arguments, type_resolve(t, type->parts[ARROW_PARAMETER]));
    x->arity = x->arguments.count;
    if (x->arity == 1 && is_unit(x->arguments.items[0])) x->arguments.count = 0;
    if (!is_unit(type)) add_results(x, type);
}

static bool all_can_cross(const Crossing *x, const TypeList *types) {
    vec_each (type, types) {
        if (shape_of(x->c, type) != SHAPE_NONE) continue;
        if (without_option(x->c, type)->tag == TYPE_ERROR) return false;
        report_error(x->c->diagnostics, x->span, "the type `%s` cannot cross to or from C",
                     type_text(x->c, type));
        report_help(x->c->diagnostics, "what can is `Int`, `Bool`, `Float`, `String`, a C pointer, "
                                       "an `Option` of the last two, and `Unit` on its own");
        return false;
    }
    return true;
}

// The short form

// NULL for a type that has several C types to choose from.
static const char *obvious_c_type(Checker *c, Type *type) {
    CShape shape = shape_of(c, type);
    if (shape == SHAPE_INT || shape == SHAPE_BOOL) return NULL;
    if (shape == SHAPE_FLOAT) return "double";
    return shape == SHAPE_STRING || shape == SHAPE_OPTIONAL_STRING ? "char *" : "void *";
}

// The declaration that a bare name stands for, or NULL.
static const char *obvious_declaration(const Crossing *x, const CPrototype *p) {
    Checker *c = x->c;
    const char *result = x->results.count ? obvious_c_type(c, x->results.items[0]) : "void";
    const char *parameters = "";
    if (!result || x->results.count > 1 || x->arguments.count > C_MAX_PARAMETERS) return NULL;
    vec_each (type, &x->arguments) {
        const char *parameter = obvious_c_type(c, type);
        if (!parameter) return NULL;
        parameters =
            arena_printf(c->arena, "%s%s%s", parameters, type_index ? ", " : "", parameter);
    }
    return arena_printf(c->arena, "%s: %s %s(%s)", p->library, result, p->function, parameters);
}

// Comparing the two sides

static bool agrees(Checker *c, const CPrototype *p, uint32_t index, Type *helium) {
    CType type = p->slots[index].type;
    CShape shape = shape_of(c, helium);
    if (c_is_array(p->slots[index].role)) return shape == SHAPE_STRING;
    ARRAY_EACH (slot, p->slots, p->slot_count)
        if (index != C_RESULT && slot.length_slot == index) return shape == SHAPE_INT;
    if (shape == SHAPE_INT || shape == SHAPE_BOOL) return c_is_integer(type);
    if (shape == SHAPE_FLOAT) return c_is_real(type);
    if (shape == SHAPE_STRING || shape == SHAPE_OPTIONAL_STRING)
        return type.stars == 1 && c_has_byte_base(type);
    return (type.stars == 1 && type.base == C_VOID) ||
           strcmp(without_option(c, helium)->variable->name, c_type_text(c->arena, type)) == 0;
}

static void report_disagreement(const Crossing *x, const CPrototype *p, uint32_t index,
                                Type *type) {
    Checker *c = x->c;
    const CSlot *slot = &p->slots[index];
    report_error(c->diagnostics, x->span, "%s of `%s` is `%s%s` in C, which cannot be `%s`",
                 c_slot_text(c->arena, index), p->function, c_type_text(c->arena, slot->type),
                 c_is_array(slot->role) ? "[]" : "", type_text(c, type));
    if (slot->role == C_IN && slot->type.stars && shape_of(c, type) == SHAPE_STRING)
        report_help(c->diagnostics, "pass bytes as an array, as in: const void data[n], size_t n");
}

// Pairs `types` with the slots that `selects` picks, and fills in the shapes of those.
static bool match_slots(const Crossing *x, const CPrototype *p, bool (*selects)(CRole),
                        const TypeList *types, const char *noun, char *shapes) {
    uint32_t count = 0;
    ARRAY_EACH (slot, p->slots, p->slot_count) count += selects(slot.role);
    if (count != types->count) {
        report_error(x->c->diagnostics, x->span,
                     "the prototype of `%s` has %u %s%s, but its type has %u", p->function, count,
                     noun, plural(count), types->count);
        return false;
    }
    Type **next = types->items;
    ARRAY_EACH (slot, p->slots, p->slot_count) {
        if (!selects(slot.role)) continue;
        if (!agrees(x->c, p, slot_index, *next)) {
            report_disagreement(x, p, slot_index, *next);
            return false;
        }
        shapes[slot_index] = (char)shape_of(x->c, *next++);
    }
    return true;
}

// Returns NULL after an error.
static const Symbol *describe(const Crossing *x, CPrototype *p, const char *declaration) {
    Checker *c = x->c;
    if (!all_can_cross(x, &x->arguments) || !all_can_cross(x, &x->results)) return NULL;
    if (p->slot_count == 0) {
        declaration = obvious_declaration(x, p);
        if (!declaration) {
            report_error(c->diagnostics, x->span,
                         "`%s` needs a prototype, since its type does not tell the C types",
                         p->function);
            report_help(c->diagnostics, "write it as in: extern \"%s: long %s(int, size_t)\"",
                        p->library, p->function);
            return NULL;
        }
        c_parse_prototype(c->arena, declaration, p);
    }
    char shapes[C_MAX_SLOTS + 1] = {0};
    memset(shapes, SHAPE_NONE, p->slot_count);
    if (!match_slots(x, p, c_is_argument, &x->arguments, "argument", shapes) ||
        !match_slots(x, p, c_is_result, &x->results, "result", shapes))
        return NULL;
    return symbol_of(c->context->symbols, arena_printf(c->arena, "%s %s", shapes, declaration));
}

Typed he_check_c_function(Checker *c, const Expr *expr, Type *expected) {
    const char *declaration = expr->extern_name->text;
    CPrototype prototype;
    if (!is_well_formed(c, expr, c_parse_prototype(c->arena, declaration, &prototype)))
        return he_typed_error(c);
    Type *type = type_resolve(c->t, expected);
    if (type->tag == TYPE_ERROR) return he_typed_error(c);
    if (type->tag != TYPE_ARROW) {
        report_error(c->diagnostics, expr->span, "a C function cannot have the type `%s`",
                     type_text(c, type));
        report_help(c->diagnostics, "it needs a plain function type, such as: Unit ->[IO] Int");
        return he_typed_error(c);
    }
    Crossing crossing = {.c = c, .span = expr->span};
    take_apart(&crossing, type);
    Core *core = core_new(c->arena, CORE_FOREIGN, expr->span);
    core->foreign.descriptor = describe(&crossing, &prototype, declaration);
    if (!core->foreign.descriptor) return he_typed_error(c);
    IrConstructor *packet = arena_new(c->arena, IrConstructor);
    *packet = (IrConstructor){symbol_of(c->context->symbols, prototype.function), 0, crossing.arity,
                              .is_only = true};
    core->foreign.packet = packet;
    return (Typed){core, expected};
}
