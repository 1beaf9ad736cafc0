// Front ends bound the constructors that programs declare. These are the compiler's own objects.
#include "passes/emit/capacity.h"

#include "vm/bytecode.h"

typedef struct {
    Diagnostics *diagnostics;
    bool fits;
} Check;

static void check(IrInstr *instr, void *context) {
    Check *c = context;
    if (!c->fits) return;
    if ((instr->op == IR_CLOSURE || instr->op == IR_INSTANCE) && instr->arg_count > MOST_FIELDS) {
        report_error(c->diagnostics, instr->span,
                     "this %s uses %u local values from outside it; the limit is %d",
                     instr->op == IR_CLOSURE ? "function" : "handler", instr->arg_count,
                     MOST_FIELDS);
        c->fits = false;
    } else if (instr->op == IR_CONSTRUCT && instr->constructor->tag > LARGEST_TAG) {
        report_error(c->diagnostics, instr->span,
                     "this shallow handler has too many effects; the limit is %d",
                     LARGEST_TAG - IR_MAX_TAG);
        c->fits = false;
    }
}

bool fits_object_headers(IrProgram *program, Diagnostics *diagnostics) {
    Check c = {diagnostics, .fits = true};
    ir_walk_program(program, check, &c);
    return c.fits;
}
