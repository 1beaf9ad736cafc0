// calls.c: lifts calls, returns, primitives and the operations of handlers.
#include "vm/native/lift/lifter.h"

_Static_assert((int)MOST_RESULTS <= (int)REGISTER_ARGUMENTS, "results come back in registers");

static LirInstrs words_in(const Lifter *l, const Operand *list) {
    LirInstrs values = {0};
    ARRAY_EACH (number, list->items, list->count)
        vec_push(l->f->arena, &values, word_in(l, number));
    return values;
}

// Stores the arguments that get no register, and returns the others.
static LirInstrs pass_arguments(const Lifter *l) {
    LirInstrs args = words_in(l, operand_with(l, 'o'));
    for (uint32_t i = REGISTER_ARGUMENTS; i < args.count; i++)
        lir_store(l->f, lir_word_at(lir_pointer(l->f, &l->m->arguments[i]), 0), args.items[i]);
    args.count = MIN(args.count, REGISTER_ARGUMENTS);
    return args;
}

// Completes the operands of a call with what the frame owns meanwhile.
static LirInstr *call_at_site(const Lifter *l, LirOp op, LirCall call, LirInstrs args) {
    const Site *site = &l->m->module->sites.items[site_of(l)];
    vec_each (number, &site->references) vec_push(l->f->arena, &args, word_in(l, number));
    vec_each (number, &site->cells) vec_push(l->f->arena, &args, word_in(l, number));
    call.reference_count = site->references.count;
    call.cell_count = site->cells.count;
    call.has_map = true;
    call.site = site_of(l);
    return lir_call(l->f, op, call, args.items, args.count);
}

static LirInstr *transfer(const Lifter *l, LirCall call, LirInstrs args) {
    if (op_info[l->instruction.op].ends)
        return lir_call(l->f, LIR_TAIL_CALL, call, args.items, args.count);
    LirInstr *instr =
        call_at_site(l, l->instruction.op == OP_CAPTURE ? LIR_CAPTURE : LIR_CALL, call, args);
    const Operand *results = operand_with(l, 'd');
    ARRAY_EACH (number, results->items, results->count)
        l->values[number] = number_index ? lir_incoming(l->f, number_index) : instr;
    return instr;
}

static LirInstr *transfer_with_extra(const Lifter *l, LirCall call, LirInstrs args,
                                     LirInstr *extra) {
    call.extra_count = 1;
    vec_push(l->f->arena, &args, extra);
    return transfer(l, call, args);
}

static void apply(const Lifter *l) {
    LirInstrs args = pass_arguments(l);
    LirInstr *routine = lir_emit(l->f, LIR_CODE_OF, TYPE_WORD, &vec_last(&args), 1);
    routine->number = args.count - 1;
    transfer_with_extra(l, (LirCall){.map = NO_MAP}, args, routine)->number = -1; // it is tagged
}

static void perform(const Lifter *l) {
    LirInstrs args = pass_arguments(l);
    LirInstr *layout = lir_load(l->f, IN_INSTANCE(args.items[0], layout));
    LirInstr *clause = lir_load(l->f, clause_of(layout, literal(l, 0)));
    transfer_with_extra(l, (LirCall){.map = NO_MAP}, args, clause);
}

static void enter(const Lifter *l) {
    if (!l->layout) internal_error("a handler is entered without an instance");
    LirInstrs args = pass_arguments(l);
    Stub stub = {STUB_ENTER, .arg_count = args.count, .body = literal(l, 0), .layout = l->layout};
    transfer(l, call_of_stub(l->backend, stub), args);
}

static void abort_to_handler(const Lifter *l) {
    LirInstrs args = pass_arguments(l);
    transfer_with_extra(l, call_of_stub(l->backend, (Stub){STUB_ABORT, .arg_count = args.count}),
                        args, lir_pointer(l->f, &l->m->routines[literal(l, 0)]));
}

static LirInstr *primitive_result(const Lifter *l) {
    Primitive primitive = l->m->primitives[literal(l, 0)];
    const PrimitiveInfo *info = &primitive_info[primitive];
    LirInstrs args = {0};
    ARRAY_EACH (number, operand(l, 1)->items, operand(l, 1)->count) {
        LirType type = info->parameters[number_index] == 'f' ? TYPE_FLOAT : TYPE_WORD;
        vec_push(l->f->arena, &args, lir_as(l->f, type, l->values[number]));
    }
    if (primitive == PRIM_CHAR_OF_CODE) { // a character is its code
        LirInstr *code = word_in(l, literal(l, 1));
        check(l, IS_BELOW, primitive, LIST(code, tagged_constant(l, UINT8_MAX + 1), code));
        return code;
    }
    LirInstr *instr = call_at_site(l, LIR_PRIMITIVE, (LirCall){CALL_C, .map = NO_MAP}, args);
    instr->primitive = primitive;
    return info->result == 'f' ? lir_as(l->f, TYPE_FLOAT, instr) : instr;
}

static LirInstr *find(const Lifter *l, LirInstr *inner) {
    LirInstr *instr = lir_emit(l->f, LIR_FIND, TYPE_WORD, &inner, inner ? 1 : 0);
    instr->number = operand_with(l, 'i')->items[0];
    return instr;
}

static void return_values(const Lifter *l) {
    LirInstrs values = words_in(l, operand(l, 0));
    lir_emit(l->f, LIR_RETURN, TYPE_NONE, values.items, values.count);
}

static void resume(const Lifter *l) {
    LirInstr *resumption = word(l, 0), *value = word(l, 1);
    lir_emit(l->f, LIR_RESUME, TYPE_NONE, LIST(value, resumption));
}

bool lift_call(Lifter *l) {
    switch (l->instruction.op) {
    case OP_CALL:
    case OP_CALL_SEVERAL:
    case OP_TAIL_CALL:
    case OP_CAPTURE:
        transfer(l, call_of_function(l->backend, literal(l, 0)), pass_arguments(l));
        break;
    case OP_APPLY:
    case OP_TAIL_APPLY: apply(l); break;
    case OP_PERFORM:
    case OP_TAIL_PERFORM: perform(l); break;
    case OP_ENTER:
    case OP_TAIL_ENTER: enter(l); break;
    case OP_ABORT: abort_to_handler(l); break;
    case OP_RESUME: resume(l); break;
    case OP_RETURN:
    case OP_RETURN_SEVERAL: return_values(l); break;
    case OP_PRIMITIVE: define(l, primitive_result(l)); break;
    case OP_FIND: define(l, find(l, NULL)); break;
    case OP_FIND_OUTSIDE: define(l, find(l, word(l, 1))); break;
    default: return false;
    }
    return true;
}
