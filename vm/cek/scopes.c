#include "vm/cek/scopes.h"

#include "ir/rewrite.h"

typedef struct {
    IrProgram *program;
    Scopes scopes;
    VEC(Scope *) open;    // outermost first
    VEC(uint32_t) depths; // by variable: of the function that owns it
    IrSubstitution inner; // the variable that stands for each one function further in
} Resolver;

static void declare(Resolver *r, const IrValue *variable, uint32_t depth) {
    vec_reserve(&r->program->arena, &r->scopes.slots, r->program->value_count);
    vec_reserve(&r->program->arena, &r->depths, r->program->value_count);
    r->scopes.slots.items[variable->id] = r->open.items[depth]->slot_count++;
    r->depths.items[variable->id] = depth;
}

// Each function between the variable's own and the current one captures it.
static IrValue *resolve(Resolver *r, IrValue *value) {
    if (!ir_is_variable(value)) return value;
    for (uint32_t depth = r->depths.items[value->id] + 1; depth < r->open.count; depth++) {
        IrValue *inner = ir_replaced(&r->inner, value);
        if (inner == value) {
            inner = ir_variable(r->program, value->name, value->rep);
            ir_replace(&r->inner, value, inner);
            declare(r, inner, depth);
            vec_push(&r->program->arena, &r->open.items[depth]->captures, (Capture){value, inner});
        }
        value = inner;
    }
    return value;
}

static Scope *resolve_function(Resolver *r, IrBlock *function);

static void resolve_block(Resolver *r, IrBlock *block) {
    uint32_t depth = r->open.count - 1;
    ir_each_param (param, block) declare(r, param, depth);
    ir_each_instr (instr, block) {
        ir_each_arg (arg, instr) instr->args[arg_index] = resolve(r, arg);
        if (instr->op == IR_FUNCTIONS)
            ir_each_block (function, instr) declare(r, function->self, depth);
        uint32_t capture_count = 0;
        ir_each_block (inner, instr) {
            if (inner->kind != BLOCK_FUNCTION) {
                resolve_block(r, inner);
                continue;
            }
            Scope *scope = resolve_function(r, inner);
            scope->group = instr;
            scope->first_capture = capture_count;
            capture_count += scope->captures.count;
        }
        if (instr->result) declare(r, instr->result, depth);
    }
}

static Scope *resolve_function(Resolver *r, IrBlock *function) {
    Scope *scope = &r->scopes.of_function[function->id];
    vec_push(&r->program->arena, &r->open, scope);
    resolve_block(r, function);
    r->open.count--;
    vec_each (capture, &scope->captures) ir_replace(&r->inner, capture.outer, NULL);
    return scope;
}

Scopes assign_scopes(IrProgram *program) {
    Resolver r = {.program = program, .inner.arena = &program->arena};
    r.scopes.of_function = arena_array(&program->arena, Scope, program->block_count);
    resolve_function(&r, program->main);
    return r.scopes;
}
