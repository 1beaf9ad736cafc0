#include "vm/cek/scopes.h"

// A variable's `uses` holds the depth of the function that owns it, and its `replacement` the
// variable that stands for it one function further in.
typedef struct {
    IrProgram *program;
    VEC(Scope *) open; // outermost first
} Resolver;

static void declare(Resolver *r, IrValue *variable, uint32_t depth) {
    variable->id = r->open.items[depth]->slot_count++;
    variable->uses = depth;
}

static IrValue *resolve(Resolver *r, IrValue *value) {
    if (!ir_is_variable(value)) return value;
    for (; value->uses + 1 < r->open.count; value = value->replacement) {
        if (value->replacement) continue;
        value->replacement = ir_variable(r->program, value->name, value->rep);
        declare(r, value->replacement, value->uses + 1);
        vec_push(&r->program->arena, &r->open.items[value->uses + 1]->captures,
                 (Capture){value, value->replacement});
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
    Scope *scope = function->scratch = arena_new(&r->program->arena, Scope);
    vec_push(&r->program->arena, &r->open, scope);
    resolve_block(r, function);
    r->open.count--;
    vec_each (capture, &scope->captures) capture.outer->replacement = NULL;
    return scope;
}

void assign_scopes(IrProgram *program) {
    resolve_function(&(Resolver){.program = program}, program->main);
}
