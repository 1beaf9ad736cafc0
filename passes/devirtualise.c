// devirtualise.c: load and store a slot directly, where every handler of an operation does only
// that.
//
//     x = perform get(i)           =>    x = get_state(i)
//     perform put(i, y)                  set_state(i, y)
//
// A closed program shows all its handlers, so this needs no knowledge of the instance. Operations
// are told apart by name and position, which an interface that restates a signature preserves; two
// that only look alike are treated as one, which is safe. It runs after the last `simplify`, which
// takes different variables for different instances.
#include "ir/builder.h"
#include "passes/pass.h"
#include "support/table.h"

typedef enum { CLAUSE_LOADS, CLAUSE_STORES, CLAUSE_OTHER } ClauseKind;

typedef struct {
    ClauseKind kind;
    uint32_t operation, slot;
} Behaviour;

typedef struct {
    const Symbol *name;
    Behaviour behaviour; // of all the clauses so far
    UT_hash_handle hh;
} Operation;

typedef struct {
    IrProgram *program;
    Operation *operations;
    bool has_changed;
} Devirtualiser;

static Behaviour behaviour_of(const IrBlock *clause, uint32_t operation) {
    const IrInstr *access = clause->first, *exit = access->next;
    Behaviour behaviour = {CLAUSE_OTHER, operation, access->index};
    if (!exit || exit->op != IR_RETURN || access->arg_count == 0 ||
        access->args[0] != clause->params[0])
        return behaviour;
    if (access->op == IR_GET_STATE && exit->args[0] == access->result)
        behaviour.kind = CLAUSE_LOADS;
    bool gives_unit = exit->args[0]->kind == IR_INTEGER && exit->args[0]->integer == 0;
    if (access->op == IR_SET_STATE && gives_unit && clause->param_count == 2 &&
        access->args[1] == clause->params[1])
        behaviour.kind = CLAUSE_STORES;
    return behaviour;
}

static Operation *find_operation(const Devirtualiser *d, const Symbol *name) {
    Operation *operation;
    HASH_FIND_PTR(d->operations, &name, operation);
    return operation;
}

static void survey(IrInstr *handler, void *context) {
    Devirtualiser *d = context;
    Arena *table_arena = &d->program->arena;
    for (uint32_t i = INSTALL_CLAUSES; handler->op == IR_INSTALL && i < handler->block_count; i++) {
        Behaviour own = behaviour_of(handler->blocks[i], i - INSTALL_CLAUSES);
        const Symbol *name = handler->signature->operations[own.operation];
        Operation *known = find_operation(d, name);
        if (!known) {
            known = arena_new(table_arena, Operation);
            *known = (Operation){.name = name, .behaviour = own};
            HASH_ADD_PTR(d->operations, name, known);
        }
        if (memcmp(&known->behaviour, &own, sizeof own) != 0) known->behaviour.kind = CLAUSE_OTHER;
    }
}

static void rewrite(IrInstr *perform, void *context) {
    Devirtualiser *d = context;
    if (perform->op != IR_PERFORM || perform->signature->effects) return;
    const Operation *known = find_operation(d, perform->signature->operations[perform->index]);
    if (!known || known->behaviour.kind == CLAUSE_OTHER) return;
    if (known->behaviour.operation != perform->index) return;
    if (known->behaviour.kind == CLAUSE_STORES && perform->arg_count != 2) return;
    d->has_changed = true;
    perform->index = known->behaviour.slot;
    if (known->behaviour.kind == CLAUSE_LOADS) {
        perform->op = IR_GET_STATE;
        perform->arg_count = 1;
        return;
    }
    IrBuilder b = ir_builder_for(d->program, &perform->next, perform);
    IrInstr *unit =
        ir_raw_primitive(&b, PRIM_COERCE, (IrValue *[]){ir_integer(d->program, 0)})->definition;
    unit->result = ir_sharpen(perform->result, REP_IMM);
    unit->result->definition = unit;
    perform->op = IR_SET_STATE;
    perform->result = NULL;
}

PassResult devirtualise_operations(PassContext *context) {
    Devirtualiser d = {.program = context->program};
    if (d.program->is_open) return (PassResult){0};
    ir_walk(d.program->main, survey, &d);
    ir_walk(d.program->main, rewrite, &d);
    return (PassResult){.spoils_census = d.has_changed};
}
