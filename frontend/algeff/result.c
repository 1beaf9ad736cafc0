// result.c: values do not describe themselves at run time, so the code is generated from the type.
#include "frontend/algeff/result.h"

#include "frontend/algeff/types.h"

static void print_value(Emitter *e, IrValue *value, AlgeffType *type);

static IrValue *string(Emitter *e, const char *text) {
    return ir_string(e->ir.program, symbol_of(e->ir.program->symbols, text));
}

static void print_string(Emitter *e, IrValue *text) {
    ir_primitive(&e->ir, PRIM_PRINT_STRING, &text);
}

static void print_boolean(Emitter *e, IrValue *boolean) {
    IrBlock *after = ir_join(&e->ir, 1);
    Branches branches = algeff_emit_branch(e, boolean);
    ir_begin(&e->ir, branches.yes);
    ir_jump(&e->ir, after, (IrValue *[]){string(e, "true")}, 1);
    ir_begin(&e->ir, branches.no);
    ir_jump(&e->ir, after, (IrValue *[]){string(e, "false")}, 1);
    ir_begin(&e->ir, after);
    print_string(e, after->params[0]);
}

// A function of a list and the text that precedes its first element.
static IrValue *elements_printer(Emitter *e, AlgeffType *element) {
    IrBuilder *b = &e->ir;
    IrBlock *function = ir_function(b, symbol_of(b->program->symbols, "print_elements"), 2);
    IrValue *list = function->params[0];
    IrPlace outside = ir_begin(b, function);
    Branches has_head = algeff_emit_list_branch(e, list);
    ir_begin(b, has_head.no);
    ir_return(b, ir_integer(b->program, 0));
    ir_begin(b, has_head.yes);
    print_string(e, function->params[1]);
    print_value(e, ir_field(b, list, e->cons, 0), element);
    IrValue *rest[] = {ir_field(b, list, e->cons, 1), string(e, " ")};
    ir_return(b, ir_call(b, function->self, rest, COUNT_OF(rest)));
    ir_move(b, outside);
    return function->self;
}

static void print_list(Emitter *e, IrValue *list, AlgeffType *element) {
    print_string(e, string(e, "("));
    ir_call(&e->ir, elements_printer(e, element), (IrValue *[]){list, string(e, "")}, 2);
    print_string(e, string(e, ")"));
}

static void print_value(Emitter *e, IrValue *value, AlgeffType *type) {
    type = algeff_resolve(type);
    switch (type->kind) {
    case TYPE_NUMBER: print_string(e, ir_primitive(&e->ir, PRIM_STRING_OF_INT, &value)); break;
    case TYPE_BOOLEAN: print_boolean(e, value); break;
    case TYPE_LIST: print_list(e, value, type->argument); break;
    case TYPE_FUNCTION: print_string(e, string(e, "<fun>")); break;
    default: break; // no value has a type that is still unknown
    }
}

void algeff_emit_print(Emitter *e, IrValue *value, AlgeffType *type) {
    TypeKind kind = algeff_resolve(type)->kind;
    if (kind == TYPE_BOOLEAN || kind == TYPE_LIST) print_string(e, string(e, "'"));
    print_value(e, value, type);
    print_string(e, string(e, "\n"));
}
