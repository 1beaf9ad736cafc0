#include "frontend/helium/check/imports.h"

#include "frontend/helium/check/structures.h"

static void list_imports(Program *p, const ModuleList *imports, ModuleList *reached) {
    vec_each (module, imports) {
        if (p->exports.items[module->index].visit == p->visit) continue;
        p->exports.items[module->index].visit = p->visit;
        list_imports(p, &module->implementation.imports, reached);
        list_imports(p, &module->interface.imports, reached);
        vec_push(p->checker->arena, reached, module);
    }
}

static void bind_module(Program *p, const Module *module) {
    he_bind_value(p->checker, (Name){module->name, {0}}, p->exports.items[module->index].value,
                  BIND_LOCAL);
}

void he_enter_file(Program *p, const Module *module, const ModuleFile *file) {
    Checker *c = p->checker;
    c->module_name = module->name;
    Module *prelude = p->graph->prelude;
    if (prelude && prelude->index >= module->index) prelude = NULL;
    ModuleList reached = {0};
    p->visit++;
    if (prelude) list_imports(p, &(ModuleList){&prelude, 1, 0}, &reached);
    list_imports(p, &file->imports, &reached);

    TypeList effects = {0};
    vec_each (imported, &reached) {
        if (imported->is_library) bind_module(p, imported);
        Type *effect = p->exports.items[imported->index].effect;
        if (effect != c->t->pure) vec_push(c->arena, &effects, effect);
    }
    vec_each (imported, &reached)
        if (!imported->is_library) bind_module(p, imported);
    if (prelude) {
        Typed members = p->exports.items[prelude->index].value;
        if (he_expose_structure(c, &members, (Span){0}))
            he_bind_members(c, members, false, BIND_LOCAL);
    }
    vec_each (imported, &file->imports) bind_module(p, imported);
    c->effect = (AllowedEffect){type_row(c->t, effects.items, effects.count),
                                "top-level code may have only the effects that its imports export"};
}

void he_add_imports(Program *p, const ModuleList *imports) {
    Checker *c = p->checker;
    ModuleList reached = {0};
    p->visit++;
    list_imports(p, imports, &reached);
    vec_each (imported, &reached) {
        if (!scope_find(c, SPACE_VALUE, imported->name)) bind_module(p, imported);
        Type *effect = p->exports.items[imported->index].effect;
        if (effect != c->t->pure) c->effect.row = type_union(c->t, c->effect.row, effect);
    }
    vec_each (imported, imports) bind_module(p, imported);
}
