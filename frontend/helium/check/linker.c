#include "frontend/helium/check/linker.h"

#include <string.h>

#include "frontend/helium/check/errors.h"
#include "frontend/helium/check/expressions.h"
#include "frontend/helium/check/modules.h"

struct Linker {
    Program program;
    uint32_t source_count; // of those that the checker has been told to expect
    bool has_entered_session;
};

Linker *he_linker_open(Checker *c, const ModuleGraph *graph) {
    Linker *l = arena_new(c->arena, Linker);
    l->program = (Program){.checker = c, .graph = graph};
    return l;
}

// Makes room for all the modules and sources that there are by now.
static void catch_up(Linker *l) {
    Program *p = &l->program;
    const SourceMap *map = p->checker->context->sources;
    vec_reserve(p->checker->arena, &p->exports, p->graph->modules.count);
    p->exports.count = p->graph->modules.count;
    size_t length = 0;
    for (; l->source_count < map->sources.count; l->source_count++)
        length += map->sources.items[l->source_count]->length;
    checker_expect_source(p->checker, length);
}

static void print_members(Checker *c, const BindingList *bindings) {
    vec_each (binding, bindings) {
        if (!is_value_member(&binding)) continue;
        TypePrinter printer = {.t = c->t, .is_unabridged = true};
        const char *text = he_print_declaration(&printer, binding.member.name, binding.value.type);
        checker_refuel(c, binding.member.span);
        if (c->has_given_up) return;
        fprintf(c->context->types, "%s\n", text);
    }
}

Core *he_link_program(FrontendContext *context, const ModuleGraph *graph) {
    Checker *c = arena_new(context->arena, Checker);
    checker_init(c, context, he_elaborate_form);
    Linker *l = he_linker_open(c, graph);
    catch_up(l);
    uint32_t errors = c->diagnostics->error_count;
    ARRAY_EACH (module, graph->modules.items, graph->modules.count - 1)
        he_check_module(&l->program, module);
    BindingList members = he_check_main_module(&l->program, vec_last(&graph->modules));
    he_drop_repeated_diagnostics(c->diagnostics);
    if (context->types && c->diagnostics->error_count == errors) print_members(c, &members);
    if (c->diagnostics->error_count > errors) return NULL;
    checker_settle_reps(c);
    return l->program.code.first;
}

// A module must not see what the session has defined.
static void check_new_modules(Program *p, uint32_t first) {
    Checker *c = p->checker, session = *c;
    memset(c->innermost, 0, sizeof c->innermost);
    for (uint32_t i = first; i < p->graph->modules.count; i++)
        he_check_module(p, p->graph->modules.items[i]);
    memcpy(c->innermost, session.innermost, sizeof c->innermost);
    c->effect = session.effect;
    c->module_name = session.module_name;
}

CoreChain he_link_command(Linker *l, const ModuleFile *command) {
    Program *p = &l->program;
    uint32_t first = p->exports.count;
    catch_up(l);
    p->code = (CoreChain){0};
    check_new_modules(p, first);
    if (!l->has_entered_session) {
        Module session = {symbol_of(p->checker->context->symbols, "Session"), .index = UINT32_MAX};
        he_enter_file(p, &session, &session.implementation);
        l->has_entered_session = true;
    }
    he_add_imports(p, &command->imports);
    return p->code;
}
