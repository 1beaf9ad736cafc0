#include "frontend/helium/core/core.h"

Core *core_new(Arena *arena, CoreKind kind, Span span) {
    Core *core = arena_new(arena, Core);
    core->kind = kind;
    core->span = span;
    return core;
}

CoreVariable *core_new_variable(Arena *arena, const Symbol *name) {
    CoreVariable *variable = arena_new(arena, CoreVariable);
    variable->run_time.name = name;
    return variable;
}

MatchPattern *core_binder(Arena *arena, CoreVariable *variable) {
    MatchPattern *pattern = arena_new(arena, MatchPattern);
    if (variable) pattern->variable = &variable->run_time;
    return pattern;
}

Core *core_variable(Arena *arena, CoreVariable *variable) {
    Core *core = core_new(arena, CORE_VARIABLE, (Span){0});
    core->variable = variable;
    return core;
}

Core *core_erased(Arena *arena, uint32_t arity) {
    Core *core = core_new(arena, CORE_ERASED, (Span){0});
    core->arity = arity;
    return core;
}

Core *core_constructor(Arena *arena, const IrConstructor *constructor) {
    Core *core = core_new(arena, CORE_CONSTRUCTOR, (Span){0});
    core->constructor = constructor;
    return core;
}

Core *core_function(Arena *arena, MatchPattern *parameter, Core *body, Span span) {
    Core *core = core_new(arena, CORE_FUNCTION, span);
    core->function.parameter = parameter;
    core->function.body = body;
    return core;
}

Core *core_call(Arena *arena, Core *callee, Core *argument, Span span) {
    Core *core = core_new(arena, CORE_CALL, span);
    core->call.callee = callee;
    core->call.argument = argument;
    return core;
}

Core *core_let(Arena *arena, CoreVariable *variable, Core *value, Core *body) {
    Core *core = core_new(arena, CORE_LET, value->span);
    core->let.variable = variable;
    core->let.value = value;
    core->let.body = body;
    return core;
}

Core *core_match(Arena *arena, Core *subject, CoreClauses *clauses) {
    Core *core = core_new(arena, CORE_MATCH, clauses->span);
    core->match.subject = subject;
    core->match.clauses = clauses;
    return core;
}

Core *core_select(Arena *arena, Core *subject, const IrConstructor *layout, uint32_t index,
                  Span span) {
    Core *core = core_new(arena, CORE_SELECT, span);
    core->select.subject = subject;
    core->select.layout = layout;
    core->select.index = index;
    return core;
}

CoreClauses *core_clauses(Arena *arena, uint32_t row_count, uint32_t column_count, Span span) {
    size_t cell_count = (size_t)row_count * column_count;
    CoreClauses *clauses = arena_new(arena, CoreClauses);
    clauses->table =
        (MatchTable){arena_array(arena, MatchPattern *, cell_count), row_count, column_count};
    MatchPattern *wildcard = core_binder(arena, NULL);
    for (size_t i = 0; i < cell_count; i++) clauses->table.cells[i] = wildcard;
    clauses->bodies = arena_array(arena, Core *, row_count);
    clauses->span = span;
    return clauses;
}

void core_chain_add(CoreChain *chain, Core *core, Core **hole) {
    *(chain->hole ? chain->hole : &chain->first) = core;
    chain->hole = hole;
}

Core *core_chain_let(Arena *arena, CoreChain *chain, const Symbol *name, Core *value) {
    CoreVariable *variable = core_new_variable(arena, name);
    Core *let = core_let(arena, variable, value, NULL);
    core_chain_add(chain, let, &let->let.body);
    return core_variable(arena, variable);
}

Core *core_chain_close(CoreChain *chain, Core *body) {
    core_chain_add(chain, body, NULL);
    return chain->first;
}
