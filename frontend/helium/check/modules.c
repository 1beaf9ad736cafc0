// modules.c: a file is the body of a `struct`, which is bound around all later files:
//
//     let Prelude = (struct ... end : sig ... end) in let List = ... in <the main file>
//
// With `export handler`, the binding and all that follows go inside the file's handlers instead.
#include "frontend/helium/check/modules.h"

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/definitions.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/signatures.h"
#include "frontend/helium/check/structures.h"

static Span start_of(const ModuleFile *file) {
    return (Span){file->source->base, file->source->base};
}

// Interfaces

// The structure and the exported effect share the abstract parts, which are not in scope.
typedef struct {
    VariableList abstract;
    Type *structure, *effect;
} Interface;

static Interface check_interface(Program *p, const Module *module) {
    Checker *c = p->checker;
    const SyntaxFile *syntax = module->interface.syntax;
    ScopeMark mark = scope_enter(c);
    he_enter_file(p, module, &module->interface);
    Interface interface = {.effect = c->t->pure};
    interface.structure = he_signature_of(c, &syntax->members, start_of(&module->interface));
    if (c->lacks_names) interface.structure = c->t->error;
    vec_each (effect, &syntax->exported_handlers)
        interface.effect =
            type_union(c->t, interface.effect, he_denotation(c, effect, &kind_effect));
    for (uint32_t i = mark.abstract_count; i < c->abstract.count; i++)
        vec_push(c->arena, &interface.abstract, c->abstract.items[i]);
    scope_leave(c, mark);
    return interface;
}

// The interface with unknowns for its abstract parts.
static Interface guess_interface(Checker *c, Interface interface) {
    Substitution s = substitution_new(c->t);
    vec_each (variable, &interface.abstract)
        substitution_set(s, variable, type_unknown_for(c->t, variable));
    return (Interface){.structure = he_substitute(s, interface.structure),
                       .effect = he_substitute(s, interface.effect)};
}

// Brings the abstract parts into scope for the rest of the program.
static Export publish(Program *p, const Module *module, Interface interface, Core *path) {
    Checker *c = p->checker;
    vec_each (variable, &interface.abstract) {
        variable_open(c->t, variable);
        if (module != p->graph->prelude) he_qualify_variable(c, variable, module->name);
    }
    return (Export){{path, interface.structure}, interface.effect, 0};
}

// Files

typedef struct {
    const Module *module;
    uint32_t first_member;
    Interface interface;
    Type *answer, *effect; // of the rest of the program
    Core *binding;         // of the module, around the rest of the program
    BindingList members;   // of the main file
} FileEnd;

static FileEnd *file_end(const Body *body) { return *(FileEnd *const *)body->data; }

static Typed rest_of_program(Checker *c, const Body *body, Core *core, Type *expected) {
    Typed rest = {core, file_end(body)->answer};
    return expected ? he_coerce(c, rest, expected, body->span, "what a top-level handler handles")
                    : rest;
}

// The end of a module with exported handlers, where they are all installed.
static Typed end_exporting_file(Checker *c, const Body *body, Type *expected) {
    FileEnd *end = file_end(body);
    Interface guessed = guess_interface(c, end->interface);
    Typed structure = he_structure_of_scope(c, end->first_member, body->span);
    uint32_t errors = c->diagnostics->error_count;
    if (!c->lacks_names) structure = he_coerce(c, structure, guessed.structure, body->span, NULL);
    if (c->diagnostics->error_count == errors &&
        !he_effect_fit(c->t, guessed.effect, c->effect.row)) {
        Span span = end->module->interface.syntax->exported_handlers.items[0]->span;
        report_error(
            c->diagnostics, span,
            "effect mismatch: no top-level `let handle` of the module handles this effect");
    }
    if (!he_effect_fit(c->t, end->effect, c->effect.row))
        he_report_effect_mismatch(c, body->span, (Span){0});
    end->binding =
        core_let(c->arena, core_new_variable(c->arena, end->module->name), structure.core, NULL);
    return rest_of_program(c, body, end->binding, expected);
}

static void check_exporting_module(Program *p, const Module *module, Interface interface) {
    Checker *c = p->checker;
    ScopeMark mark = scope_enter(c);
    he_enter_file(p, module, &module->implementation);
    Span span = start_of(&module->implementation);
    FileEnd end = {.module = module, .first_member = c->bindings.count, .interface = interface};
    end.answer = variable_open(c->t, variable_new(c->t, "Answer", &kind_type, span));
    // Without this, a resumption could be handed out and run outside other modules' handlers.
    end.effect = variable_open(c->t, variable_new(c->t, "RestOfProgram", &kind_effect, span));
    c->effect.row = type_union(c->t, c->effect.row, end.effect);
    Body rest = {end_exporting_file, &(FileEnd *){&end}, span};
    Core *core =
        he_check_definitions(c, &module->implementation.syntax->members, &rest, end.answer).core;
    scope_leave(c, mark);
    core_chain_add(&p->code, core, &end.binding->let.body);
    p->exports.items[module->index] =
        publish(p, module, interface, core_variable(c->arena, end.binding->let.variable));
}

// `interface` has no structure if the module has no interface.
static void check_plain_module(Program *p, const Module *module, Interface interface) {
    Checker *c = p->checker;
    ScopeMark mark = scope_enter(c);
    he_enter_file(p, module, &module->implementation);
    Type *expected = NULL;
    if (interface.structure)
        expected = type_binders(c->t, TYPE_EXISTS, interface.abstract.items,
                                interface.abstract.count, interface.structure);
    Typed structure = he_check_structure(c, &module->implementation.syntax->members, expected,
                                         start_of(&module->implementation));
    if (!expected) structure.type = scope_pack(c, mark, structure.type);
    scope_leave(c, mark);
    const Symbol *owner = module == p->graph->prelude ? NULL : module->name;
    Typed value = {core_chain_let(c->arena, &p->code, module->name, structure.core),
                   he_open_abstract(c, structure.type, owner)};
    p->exports.items[module->index] = (Export){value, c->t->pure, 0};
}

void he_check_module(Program *p, const Module *module) {
    if (module->original) {
        p->exports.items[module->index] = p->exports.items[module->original->index];
        return;
    }
    const SyntaxFile *syntax = module->interface.syntax;
    Interface interface = syntax ? check_interface(p, module) : (Interface){0};
    if (syntax && syntax->exported_handlers.count > 0)
        check_exporting_module(p, module, interface);
    else
        check_plain_module(p, module, interface);
    checker_refuel(p->checker, start_of(&module->implementation));
}

static Typed end_main_file(Checker *c, const Body *body, Type *expected) {
    FileEnd *end = file_end(body);
    end->members = scope_bindings_since(c, end->first_member);
    return rest_of_program(c, body, core_erased(c->arena, 0), expected);
}

// Nothing uses the main file's structure, so it gives `()` instead, to whatever handlers it has.
static BindingList check_open_main(Program *p, const Module *module) {
    Checker *c = p->checker;
    he_enter_file(p, module, &module->implementation);
    const Source *source = module->implementation.source;
    Span span = {source->base + source->length, source->base + source->length};
    const Binding *unit = scope_find(c, SPACE_CONSTRUCTOR, symbol_of(c->context->symbols, "()"));
    FileEnd end = {.module = module, .first_member = c->bindings.count};
    bool is_zero = unit && unit->member.index == 0 && unit->member.definition->rep == REP_IMM;
    end.answer = is_zero ? unit->value.type : c->builtins[BUILTIN_INT]->type;
    Body rest = {end_main_file, &(FileEnd *){&end}, span};
    Core *core = he_check_definitions(c, &module->implementation.syntax->members, &rest, NULL).core;
    core_chain_close(&p->code, core);
    checker_refuel(c, start_of(&module->implementation));
    return end.members;
}

static BindingList check_sealed_main(Program *p, const Module *module) {
    Checker *c = p->checker;
    he_check_module(p, module);
    core_chain_close(&p->code, core_erased(c->arena, 0));
    Typed sealed = p->exports.items[module->index].value;
    uint32_t first = c->bindings.count;
    if (sealed.type->tag == TYPE_STRUCTURE) he_bind_members(c, sealed, false, BIND_MEMBER);
    return scope_bindings_since(c, first);
}

BindingList he_check_main_module(Program *p, const Module *module) {
    return module->interface.syntax ? check_sealed_main(p, module) : check_open_main(p, module);
}
