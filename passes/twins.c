// twins.c: use one parameter for two that every call gives the same variable.
//
//     fn go(xs, all): ... all ...    =>    fn go(xs, _): ... xs ...
//     call go(ys, ys)
//
// This is what becomes of `map (f ys) ys`. Counting can then see that the list outlives the walk
// down it, and so neither counts its cells nor tries to reuse them.
#include "ir/rewrite.h"
#include "passes/pass.h"

enum { MOST_PARAMS = 16 };

typedef struct {
    Arena arena;
    uint8_t **twins; // by function, once a call is seen; by parameter, the first that equals it
} Survey;

static void survey_call(IrInstr *call, void *context) {
    Survey *s = context;
    if (call->op != IR_CALL_DIRECT || call->arg_count > MOST_PARAMS) return;
    uint8_t **twins = &s->twins[call->target->id];
    bool is_first = !*twins;
    if (is_first) *twins = arena_array(&s->arena, uint8_t, call->arg_count);
    ir_each_arg (arg, call) {
        uint8_t *twin = &(*twins)[arg_index];
        while (is_first && call->args[*twin] != arg) ++*twin;
        if (call->args[*twin] != arg) *twin = (uint8_t)arg_index;
    }
}

PassResult merge_twins(PassContext *context) {
    IrProgram *program = context->program;
    Survey s = {0};
    IrSubstitution merged = {.arena = &s.arena};
    bool has_changed = false;
    s.twins = arena_array(&s.arena, uint8_t *, program->block_count);
    ir_walk_program(program, survey_call, &s);
    vec_each (function, &program->functions) {
        // Any other function that is called directly is called in no other way.
        if (!s.twins[function->id] || function == program->support.resume) continue;
        bool has_twins = false;
        ir_each_param (param, function) {
            IrValue *twin = function->params[s.twins[function->id][param_index]];
            if (twin == param) continue;
            ir_replace(&merged, param, ir_sharpen(twin, param->rep));
            has_twins = true;
        }
        if (has_twins) ir_substitute(&merged, function);
        has_changed |= has_twins;
    }
    arena_free(&s.arena);
    return (PassResult){.spoils_census = has_changed};
}
