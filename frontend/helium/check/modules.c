// modules.c: a file is the body of a `struct`, which is bound around all later files:
//
//     let Prelude = (struct ... end : sig ... end) in let List = ... in <the main file>
//
// With `export handler`, the binding and all that follows go inside the file's handlers instead.
#include "frontend/helium/check/modules.h"

#include <string.h>

#include "frontend/helium/check/coerce.h"
#include "frontend/helium/check/definitions.h"
#include "frontend/helium/check/denotations.h"
#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/expressions.h"
#include "frontend/helium/check/signatures.h"
#include "frontend/helium/check/structures.h"

// What importers get from a module.
typedef struct {
    Typed value;
    Type *effect;   // what its exported handlers allow
    uint32_t visit; // the latest walk of the imports that reached it
} Export;

struct Linker {
    Checker *checker;
    const ModuleGraph *graph;
    VEC(Export) exports; // by module
    uint32_t visit;
    uint32_t source_count; // of those that have added to the fuel
    bool has_entered_session;
    CoreChain program;
    VEC(Binding) main_members;
};

static Span start_of(const ModuleFile *file) {
    return (Span){file->source->base, file->source->base};
}

// Initial scopes

static void list_imports(Linker *l, const ModuleList *imports, ModuleList *reached) {
    vec_each (module, imports) {
        if (l->exports.items[module->index].visit == l->visit) continue;
        l->exports.items[module->index].visit = l->visit;
        list_imports(l, &module->implementation.imports, reached);
        list_imports(l, &module->interface.imports, reached);
        vec_push(l->checker->arena, reached, module);
    }
}

static void bind_module(Linker *l, const Module *module) {
    bind_value(l->checker, (Name){module->name, {0}}, l->exports.items[module->index].value,
               BIND_LOCAL);
}

// Binds what a file of `module` sees at its start, and sets the effects that it may have.
static void enter_file(Linker *l, const Module *module, const ModuleFile *file) {
    Checker *c = l->checker;
    c->module_name = module->name;
    Module *prelude = l->graph->prelude;
    if (prelude && prelude->index >= module->index) prelude = NULL;
    ModuleList reached = {0};
    l->visit++;
    if (prelude) list_imports(l, &(ModuleList){&prelude, 1, 0}, &reached);
    list_imports(l, &file->imports, &reached);

    TypeList effects = {0};
    vec_each (imported, &reached) {
        if (imported->is_library) bind_module(l, imported);
        Type *effect = l->exports.items[imported->index].effect;
        if (effect != c->t->pure) vec_push(c->arena, &effects, effect);
    }
    vec_each (imported, &reached)
        if (!imported->is_library) bind_module(l, imported);
    if (prelude) {
        Typed members = l->exports.items[prelude->index].value;
        if (expose_structure(c, &members, (Span){0})) bind_members(c, members, false, BIND_LOCAL);
    }
    vec_each (imported, &file->imports) bind_module(l, imported);
    c->effect = (AllowedEffect){type_row(c->t, effects.items, effects.count),
                                "top-level code may have only the effects that its imports export"};
}

// Interfaces

// The structure and the exported effect share the abstract parts, which are not in scope.
typedef struct {
    VariableList abstract;
    Type *structure, *effect;
} Interface;

static Interface check_interface(Linker *l, const Module *module) {
    Checker *c = l->checker;
    const SyntaxFile *syntax = module->interface.syntax;
    ScopeMark mark = scope_enter(c);
    enter_file(l, module, &module->interface);
    Interface interface = {.effect = c->t->pure};
    interface.structure = signature_of(c, &syntax->members, start_of(&module->interface));
    if (c->lacks_names) interface.structure = c->t->error;
    vec_each (effect, &syntax->exported_handlers)
        interface.effect = type_union(c->t, interface.effect, denotation(c, effect, &kind_effect));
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
    return (Interface){.structure = substitute(s, interface.structure),
                       .effect = substitute(s, interface.effect)};
}

// Brings the abstract parts into scope for the rest of the program.
static Export publish(Linker *l, const Module *module, Interface interface, Core *path) {
    Checker *c = l->checker;
    vec_each (variable, &interface.abstract) {
        variable_open(c->t, variable);
        if (module != l->graph->prelude) qualify_variable(c, variable, module->name);
    }
    return (Export){{path, interface.structure}, interface.effect, 0};
}

// Files

typedef struct {
    Linker *linker;
    const Module *module;
    uint32_t first_member;
    Interface interface;
    Type *answer, *effect; // of the rest of the program
    Core *binding;         // of the module, around the rest of the program
} FileEnd;

static FileEnd *file_end(const Body *body) { return *(FileEnd *const *)body->data; }

static Typed rest_of_program(Checker *c, const Body *body, Core *core, Type *expected) {
    Typed rest = {core, file_end(body)->answer};
    return expected ? coerce(c, rest, expected, body->span, "what a top-level handler handles")
                    : rest;
}

// The end of a module with exported handlers, where they are all installed.
static Typed end_exporting_file(Checker *c, const Body *body, Type *expected) {
    FileEnd *end = file_end(body);
    Interface guessed = guess_interface(c, end->interface);
    Typed structure = structure_of_scope(c, end->first_member, body->span);
    uint32_t errors = c->diagnostics->error_count;
    if (!c->lacks_names) structure = coerce(c, structure, guessed.structure, body->span, NULL);
    if (c->diagnostics->error_count == errors && !effect_fit(c->t, guessed.effect, c->effect.row)) {
        Span span = end->module->interface.syntax->exported_handlers.items[0]->span;
        report_error(
            c->diagnostics, span,
            "effect mismatch: no top-level `let handle` of the module handles this effect");
    }
    if (!effect_fit(c->t, end->effect, c->effect.row))
        report_effect_mismatch(c, body->span, (Span){0});
    end->binding =
        core_let(c->arena, core_new_variable(c->arena, end->module->name), structure.core, NULL);
    return rest_of_program(c, body, end->binding, expected);
}

static void check_exporting_module(Linker *l, const Module *module, Interface interface) {
    Checker *c = l->checker;
    ScopeMark mark = scope_enter(c);
    enter_file(l, module, &module->implementation);
    Span span = start_of(&module->implementation);
    FileEnd end = {
        .linker = l, .module = module, .first_member = c->bindings.count, .interface = interface};
    end.answer = variable_open(c->t, variable_new(c->t, "Answer", &kind_type, span));
    // Without this, a resumption could be handed out and run outside other modules' handlers.
    end.effect = variable_open(c->t, variable_new(c->t, "RestOfProgram", &kind_effect, span));
    c->effect.row = type_union(c->t, c->effect.row, end.effect);
    Body rest = {end_exporting_file, &(FileEnd *){&end}, span};
    Core *core =
        check_definitions(c, &module->implementation.syntax->members, &rest, end.answer).core;
    scope_leave(c, mark);
    core_chain_add(&l->program, core, &end.binding->let.body);
    l->exports.items[module->index] =
        publish(l, module, interface, core_variable(c->arena, end.binding->let.variable));
}

// `interface` has no structure if the module has no interface.
static void check_plain_module(Linker *l, const Module *module, Interface interface) {
    Checker *c = l->checker;
    ScopeMark mark = scope_enter(c);
    enter_file(l, module, &module->implementation);
    Type *expected = NULL;
    if (interface.structure)
        expected = type_binders(c->t, TYPE_EXISTS, interface.abstract.items,
                                interface.abstract.count, interface.structure);
    Typed structure = check_structure(c, &module->implementation.syntax->members, expected,
                                      start_of(&module->implementation));
    if (!expected) structure.type = scope_pack(c, mark, structure.type);
    scope_leave(c, mark);
    const Symbol *owner = module == l->graph->prelude ? NULL : module->name;
    Typed value = {core_chain_let(c->arena, &l->program, module->name, structure.core),
                   open_abstract(c, structure.type, owner)};
    l->exports.items[module->index] = (Export){value, c->t->pure, 0};
}

static void check_module(Linker *l, const Module *module) {
    const SyntaxFile *syntax = module->interface.syntax;
    Interface interface = syntax ? check_interface(l, module) : (Interface){0};
    if (syntax && syntax->exported_handlers.count > 0)
        check_exporting_module(l, module, interface);
    else
        check_plain_module(l, module, interface);
}

static Typed end_main_file(Checker *c, const Body *body, Type *expected) {
    const FileEnd *end = file_end(body);
    for (uint32_t i = end->first_member; c->context->types && i < c->bindings.count; i++)
        vec_push(c->arena, &end->linker->main_members, c->bindings.items[i]);
    return rest_of_program(c, body, core_erased(c->arena, 0), expected);
}

// Nothing uses the main file's structure, so it gives `()` instead, to whatever handlers it has.
static void check_main_file(Linker *l, const Module *module) {
    Checker *c = l->checker;
    enter_file(l, module, &module->implementation);
    const Source *source = module->implementation.source;
    Span span = {source->base + source->length, source->base + source->length};
    const Binding *unit = scope_find(c, SPACE_CONSTRUCTOR, symbol_of(c->context->symbols, "()"));
    FileEnd end = {.linker = l, .module = module, .first_member = c->bindings.count};
    bool is_zero = unit && unit->member.index == 0 && unit->member.definition->rep == REP_IMM;
    end.answer = is_zero ? unit->value.type : c->builtins[BUILTIN_INT]->type;
    Body rest = {end_main_file, &(FileEnd *){&end}, span};
    Core *core = check_definitions(c, &module->implementation.syntax->members, &rest, NULL).core;
    core_chain_add(&l->program, core, NULL);
}

static void print_members(Linker *l, const Module *main) {
    Checker *c = l->checker;
    const Type *sealed = main->interface.syntax ? l->exports.items[main->index].value.type : NULL;
    for (uint32_t i = 0; sealed && i < sealed->count; i++) {
        uint32_t position = sealed->shape->order[i];
        Binding binding = {
            sealed->shape->members[position], {NULL, sealed->parts[position]}, BIND_MEMBER, 0};
        vec_push(c->arena, &l->main_members, binding);
    }
    vec_each (binding, &l->main_members) {
        if (binding.visibility != BIND_MEMBER || binding.member.space != SPACE_VALUE) continue;
        TypePrinter printer = {.t = c->t, .is_unabridged = true};
        const char *text = print_declaration(&printer, binding.member.name, binding.value.type);
        checker_refuel(c, binding.member.span);
        if (c->has_given_up) return;
        fprintf(c->context->types, "%s\n", text);
    }
}

// Makes room for all the modules and sources that there are by now.
static void catch_up(Linker *l) {
    Checker *c = l->checker;
    const SourceMap *map = c->context->sources;
    vec_reserve(c->arena, &l->exports, l->graph->modules.count);
    l->exports.count = l->graph->modules.count;
    size_t length = 0;
    for (; l->source_count < map->sources.count; l->source_count++)
        length += map->sources.items[l->source_count]->length;
    checker_expect_source(c, length);
}

Core *check_modules(FrontendContext *context, const ModuleGraph *graph) {
    Checker *c = arena_new(context->arena, Checker);
    checker_init(c, context, elaborate_form);
    Linker l = {.checker = c, .graph = graph};
    catch_up(&l);
    uint32_t errors = c->diagnostics->error_count;
    const Module *main = vec_last(&graph->modules);
    vec_each (module, &graph->modules) {
        if (module == main && !main->interface.syntax)
            check_main_file(&l, module);
        else
            check_module(&l, module);
        checker_refuel(c, start_of(&module->implementation));
    }
    if (context->types && c->diagnostics->error_count == errors) print_members(&l, main);
    if (c->diagnostics->error_count > errors) return NULL;
    if (main->interface.syntax) core_chain_close(&l.program, core_erased(c->arena, 0));
    checker_settle_reps(c);
    return l.program.first;
}

// Sessions

Linker *linker_open(Checker *c, const ModuleGraph *graph) {
    Linker *l = arena_new(c->arena, Linker);
    *l = (Linker){.checker = c, .graph = graph};
    return l;
}

// A module must not see what the session has defined.
static void check_new_modules(Linker *l, uint32_t first) {
    Checker *c = l->checker, session = *c;
    memset(c->innermost, 0, sizeof c->innermost);
    for (uint32_t i = first; i < l->graph->modules.count; i++) {
        const Module *module = l->graph->modules.items[i];
        check_module(l, module);
        checker_refuel(c, start_of(&module->implementation));
    }
    memcpy(c->innermost, session.innermost, sizeof c->innermost);
    c->effect = session.effect;
    c->module_name = session.module_name;
}

// A module that is only imported indirectly hides nothing.
static void add_imports(Linker *l, const ModuleList *imports) {
    Checker *c = l->checker;
    ModuleList reached = {0};
    l->visit++;
    list_imports(l, imports, &reached);
    vec_each (imported, &reached) {
        if (!scope_find(c, SPACE_VALUE, imported->name)) bind_module(l, imported);
        Type *effect = l->exports.items[imported->index].effect;
        if (effect != c->t->pure) c->effect.row = type_union(c->t, c->effect.row, effect);
    }
    vec_each (imported, imports) bind_module(l, imported);
}

CoreChain link_command(Linker *l, const ModuleFile *command) {
    Checker *c = l->checker;
    uint32_t first = l->exports.count;
    catch_up(l);
    l->program = (CoreChain){0};
    check_new_modules(l, first);
    if (!l->has_entered_session) {
        Module session = {symbol_of(c->context->symbols, "Session"), .index = UINT32_MAX};
        enter_file(l, &session, &session.implementation);
        l->has_entered_session = true;
    }
    add_imports(l, &command->imports);
    return l->program;
}
