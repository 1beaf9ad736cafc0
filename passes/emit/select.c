#include "passes/emit/select.h"

// An opcode of 0 (MOVE) means that there is none.
typedef struct {
    Opcode plain, with_immediate;
    bool swaps;
} Choice;

static const Choice choices[PRIM_COUNT] = {
    [PRIM_ADD] = {OP_ADD, OP_ADDI, false},
    [PRIM_SUB] = {.plain = OP_SUB},
    [PRIM_MUL] = {OP_MUL, OP_MULI, false},
    [PRIM_DIV] = {OP_DIV, OP_DIVI, false},
    [PRIM_MOD] = {OP_MOD, OP_MODI, false},
    [PRIM_AND] = {OP_AND, OP_ANDI, false},
    [PRIM_OR] = {.plain = OP_OR},
    [PRIM_XOR] = {.plain = OP_XOR},
    [PRIM_LSL] = {OP_LSL, OP_LSLI, false},
    [PRIM_LSR] = {OP_LSR, OP_LSRI, false},
    [PRIM_ASR] = {OP_ASR, OP_ASRI, false},
    [PRIM_EQ] = {.plain = OP_EQ},
    [PRIM_NE] = {.plain = OP_NE},
    [PRIM_LT] = {.plain = OP_LT},
    [PRIM_LE] = {.plain = OP_LE},
    [PRIM_GT] = {OP_LT, .swaps = true},
    [PRIM_GE] = {OP_LE, .swaps = true},
    [PRIM_BOOL_AND] = {OP_AND, OP_ANDI, false},
    [PRIM_BOOL_OR] = {.plain = OP_OR},
    [PRIM_BOX_FLOAT] = {.plain = OP_PACK_FLOAT},
    [PRIM_UNBOX_FLOAT] = {.plain = OP_UNBOX},
    [PRIM_FLOAT_ADD] = {.plain = OP_FADD},
    [PRIM_FLOAT_SUB] = {.plain = OP_FSUB},
    [PRIM_FLOAT_MUL] = {.plain = OP_FMUL},
    [PRIM_FLOAT_DIV] = {.plain = OP_FDIV},
    [PRIM_FLOAT_SQRT] = {.plain = OP_FSQRT},
    [PRIM_FLOAT_EQ] = {.plain = OP_FEQ},
    [PRIM_FLOAT_LT] = {.plain = OP_FLT},
    [PRIM_FLOAT_LE] = {.plain = OP_FLE},
    [PRIM_FLOAT_OF_INT] = {.plain = OP_FINT},
    [PRIM_STRING_LENGTH] = {.plain = OP_LENGTH},
    [PRIM_STRING_GET] = {.plain = OP_BYTE},
    [PRIM_ARRAY_LENGTH] = {.plain = OP_LENGTH},
    [PRIM_ARRAY_GET] = {.plain = OP_ITEM},
    [PRIM_ARRAY_PEEK] = {.plain = OP_PEEK},
    [PRIM_CHECK_INDEX] = {.plain = OP_CHECK_INDEX},
    [PRIM_ARRAY_SET] = {.plain = OP_UPDATE},
};

// Writes `op` with operands taken in the order of its roles: registers from `args`, of which a
// list takes all that are left; `number` for an integer or index; the result and site of `instr`.
static void write_instr(Writer *w, Opcode op, const IrInstr *instr, IrValue *const *args,
                        uint32_t count, int32_t number) {
    Words inputs = operands(w, args, count);
    int32_t target = destination(w, instr);
    if (op == OP_NEW || op == OP_CLOSURE || op == OP_PACK_FLOAT) {
        vec_push(w->tables.arena, &w->allocations, (int32_t)w->code.count);
        vec_push(w->tables.arena, &w->allocations, site_index(&w->tables, (Site){0}, instr));
    }
    WRITE(w, op);
    for (const char *role = op_info[op].roles; *role; role++) {
        int32_t word = number;
        if (*role == 'O' || *role == 'U') {
            write_list(w, &inputs);
            continue;
        }
        if (*role == 'D') {
            WRITE(w, (int32_t)ir_result_count(instr));
            ir_each_result (result, instr) WRITE(w, w->registers.of[result->id]);
            continue;
        }
        if (*role == 'd') word = target;
        if (*role == 's') word = site_of(w, instr);
        if (role_reads(*role)) {
            word = *inputs.items++;
            inputs.count--;
        }
        WRITE(w, word);
    }
}

static void write_plainly(Writer *w, Opcode op, const IrInstr *instr, int32_t number) {
    write_instr(w, op, instr, instr->args, instr->arg_count, number);
}

static bool suits(Opcode op, const IrValue *immediate) {
    if (op == OP_MOVE || !is_small(immediate)) return false;
    if (op == OP_DIVI || op == OP_MODI) return immediate->integer >= 2;
    return (op != OP_LSLI && op != OP_LSRI && op != OP_ASRI) || (uint64_t)immediate->integer <= 62;
}

static void emit_primitive(Writer *w, const IrInstr *instr) {
    Choice choice = choices[instr->primitive];
    IrValue *const *args = instr->args,
                   mask = {IR_INTEGER, .integer = instr->primitive == PRIM_NOT ? -1 : 1};
    if (instr->primitive == PRIM_NEG)
        write_plainly(w, OP_MULI, instr, -1);
    else if (instr->primitive == PRIM_NOT || instr->primitive == PRIM_BOOL_NOT)
        write_instr(w, OP_XOR, instr, (IrValue *[]){args[0], &mask}, 2, 0);
    else if (instr->primitive == PRIM_CHAR_CODE || instr->primitive == PRIM_COERCE)
        write_plainly(w, OP_MOVE, instr, 0);
    else if (choice.plain == OP_MOVE)
        write_plainly(w, OP_PRIMITIVE, instr, primitive_index(&w->tables, instr->primitive));
    else if (instr->arg_count == 2 && suits(choice.with_immediate, args[1]))
        write_instr(w, choice.with_immediate, instr, args, 1, (int32_t)args[1]->integer);
    else if (choice.swaps)
        write_instr(w, choice.plain, instr, (IrValue *[]){args[1], args[0]}, 2, 0);
    else
        write_plainly(w, choice.plain, instr, 0);
}

static void emit_apply(Writer *w, const IrInstr *call, bool is_tail) {
    IrValue *args[IR_MAX_ARITY + 1];
    ir_each_arg (arg, call) args[(arg_index + call->arg_count - 1) % call->arg_count] = arg;
    write_instr(w, is_tail ? OP_TAIL_APPLY : OP_APPLY, call, args, call->arg_count, 0);
}

static FieldFate fate_of(const IrValue *field) {
    if (!field) return FIELD_DROPPED;
    if (!ir_is_variable(field)) return FIELD_IMMEDIATE;
    return field->rep == REP_PTR ? FIELD_TAKEN_PTR : FIELD_TAKEN;
}

static void emit_unpack(Writer *w, const IrInstr *unpack) {
    int32_t object = operand(w, unpack->args[0]), cell = destination(w, unpack);
    WRITE(w, unpack->result ? OP_RECLAIM : OP_UNPACK, object, (int32_t)unpack->arg_count - 1);
    for (uint32_t i = 1; i < unpack->arg_count; i++) WRITE(w, fate_of(unpack->args[i]));
    if (unpack->result) WRITE(w, cell);
}

static void emit_rebuild(Writer *w, const IrInstr *rebuild) {
    IrValue **args = arena_array(&w->tables.scratch, IrValue *, rebuild->arg_count);
    ir_each_arg (arg, rebuild)
        args[arg_index] = arg_index > 0 && ir_keeps_field(rebuild, arg_index - 1) ? NULL : arg;
    write_instr(w, OP_REBUILD, rebuild, args, rebuild->arg_count,
                (int32_t)rebuild->constructor->tag);
}

static int32_t number_of(Writer *w, const IrInstr *instr) {
    switch (instr->op) {
    case IR_CONSTRUCT: return (int32_t)instr->constructor->tag;
    case IR_FREE: return (int32_t)instr->constructor->arity;
    case IR_CLOSURE: return closure_code_index(&w->tables, instr);
    case IR_INSTANCE: return layout_index(&w->tables, instr->layout);
    default:
        return ir_has_target(instr) ? function_index(&w->tables, instr->target)
                                    : (int32_t)instr->index;
    }
}

static Opcode opcode_of(const IrInstr *instr, bool is_tail) {
    switch (instr->op) {
    case IR_CONSTRUCT: return OP_NEW;
    case IR_CLOSURE: return OP_CLOSURE;
    case IR_FIELD: return OP_FIELD;
    case IR_HOLE: return OP_HOLE;
    case IR_FILL: return OP_FILL;
    case IR_ARITY: return OP_ARITY;
    case IR_GET_GLOBAL: return OP_GET_GLOBAL;
    case IR_SET_GLOBAL: return OP_SET_GLOBAL;
    case IR_DUP: return instr->is_on_object ? OP_DUP_PTR : OP_DUP;
    case IR_DROP: return instr->is_on_object ? OP_DROP_PTR : OP_DROP;
    case IR_FREE: return OP_FREE;
    case IR_CALL_DIRECT:
        return is_tail ? OP_TAIL_CALL : instr->later_results ? OP_CALL_SEVERAL : OP_CALL;
    case IR_PERFORM: return is_tail ? OP_TAIL_PERFORM : OP_PERFORM;
    case IR_RETURN: return instr->arg_count > 1 ? OP_RETURN_SEVERAL : OP_RETURN;
    case IR_INSTANCE: return OP_INSTANCE;
    case IR_FIND: return OP_FIND;
    case IR_FIND_OUTSIDE: return OP_FIND_OUTSIDE;
    case IR_ENTER: return is_tail ? OP_TAIL_ENTER : OP_ENTER;
    case IR_CLAUSE_VALUE:
    case IR_GET_STATE: return OP_SLOT;
    case IR_TAKE_STATE: return OP_TAKE_SLOT;
    case IR_SET_STATE: return OP_SET_SLOT;
    case IR_CAPTURE: return OP_CAPTURE;
    case IR_ABORT: return OP_ABORT;
    case IR_RESUME: return OP_RESUME;
    case IR_UNREACHABLE: return OP_TRAP;
    default: internal_error("'%s' reached the emitter", ir_op_name(instr->op));
    }
}

bool emit_instr(Writer *w, const IrInstr *instr) {
    bool is_tail = ir_is_tail_call(instr);
    switch (instr->op) {
    case IR_NOTHING: break;
    case IR_PRIMITIVE: emit_primitive(w, instr); break;
    case IR_CALL: emit_apply(w, instr, is_tail); break;
    case IR_UNPACK: emit_unpack(w, instr); break;
    case IR_REBUILD: emit_rebuild(w, instr); break;
    default: write_plainly(w, opcode_of(instr, is_tail), instr, number_of(w, instr));
    }
    return !is_tail && instr->next;
}
