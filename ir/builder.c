#include "ir/builder.h"

#include <string.h>

IrPlace ir_move(IrBuilder *b, IrPlace place) {
    IrPlace left = b->place;
    b->place = place;
    return left;
}

IrPlace ir_begin(IrBuilder *b, IrBlock *block) { return ir_move(b, &block->first); }

IrInstr *ir_insert(IrBuilder *b, IrInstr *instr) {
    if (!b->place) internal_error("'%s' follows a terminator", ir_op_name(instr->op));
    bool ends = ir_is_terminator(instr);
    if (!instr->origin) instr->origin = b->origin;
    instr->next = ends ? NULL : *b->place;
    *b->place = instr;
    b->place = ends ? NULL : &instr->next;
    return instr;
}

static IrInstr *emit(IrBuilder *b, IrOp op, uint32_t arg_count, uint32_t block_count) {
    return ir_insert(b, ir_instr(b->program, op, arg_count, block_count, b->span));
}

IrInstr *ir_emit(IrBuilder *b, IrOp op, IrValue *const *args, uint32_t arg_count) {
    IrInstr *instr = emit(b, op, arg_count, 0);
    if (arg_count) memcpy(instr->args, args, arg_count * sizeof(IrValue *));
    return instr;
}

IrInstr *ir_emit_on(IrBuilder *b, IrOp op, IrValue *first, IrValue *const *rest, uint32_t count) {
    IrInstr *instr = emit(b, op, count + 1, 0);
    instr->args[0] = first;
    if (count) memcpy(instr->args + 1, rest, count * sizeof(IrValue *));
    return instr;
}

IrValue *ir_define(IrBuilder *b, IrInstr *instr, IrRep rep) {
    instr->result = ir_variable(b->program, NULL, rep);
    instr->result->definition = instr;
    return instr->result;
}

IrInstr *ir_function_group(IrBuilder *b, uint32_t count) { return emit(b, IR_FUNCTIONS, 0, count); }

IrBlock *ir_group_function(IrBuilder *b, IrInstr *group, uint32_t index, const Symbol *name,
                           uint32_t param_count) {
    IrBlock *function = ir_block(b->program, BLOCK_FUNCTION, param_count, b->span);
    function->name = name;
    function->self = ir_variable(b->program, name, REP_PTR);
    function->self->definition = group;
    function->self->function = function;
    group->blocks[index] = function;
    return function;
}

IrBlock *ir_function(IrBuilder *b, const Symbol *name, uint32_t param_count) {
    return ir_group_function(b, ir_function_group(b, 1), 0, name, param_count);
}

IrValue *ir_raw_primitive(IrBuilder *b, Primitive primitive, IrValue *const *args) {
    IrInstr *instr = ir_emit(b, IR_PRIMITIVE, args, primitive_info[primitive].arity);
    instr->primitive = primitive;
    // One that never returns stands for a value of any type.
    bool stops = primitive_info[primitive].effect == EFFECT_STOPS;
    return ir_define(b, instr, stops ? REP_ANY : ir_letter_rep(primitive_info[primitive].result));
}

IrValue *ir_primitive(IrBuilder *b, Primitive primitive, IrValue *const *args) {
    const PrimitiveInfo *info = &primitive_info[primitive];
    IrValue *operands[PRIMITIVE_MAX_ARITY];
    for (uint32_t i = 0; i < info->arity; i++) {
        bool is_float = info->parameters[i] == 'f';
        operands[i] = is_float ? ir_raw_primitive(b, PRIM_UNBOX_FLOAT, &args[i]) : args[i];
    }
    IrValue *result = ir_raw_primitive(b, primitive, operands);
    return info->result == 'f' ? ir_raw_primitive(b, PRIM_BOX_FLOAT, &result) : result;
}

IrValue *ir_boxed_float(IrBuilder *b, double real) {
    IrValue *unboxed = ir_float(b->program, real);
    return ir_raw_primitive(b, PRIM_BOX_FLOAT, &unboxed);
}

static IrValue *constructor_constant(IrBuilder *b, const IrConstructor *constructor) {
    IrValue *value = ir_integer(b->program, constructor->tag);
    value->name = constructor->name;
    return value;
}

IrValue *ir_construct(IrBuilder *b, const IrConstructor *constructor, IrValue *const *fields) {
    if (constructor->arity == 0) return constructor_constant(b, constructor);
    IrInstr *instr = ir_emit(b, IR_CONSTRUCT, fields, constructor->arity);
    instr->constructor = constructor;
    return ir_define(b, instr, REP_PTR);
}

IrValue *ir_load(IrBuilder *b, IrOp op, IrValue *from, uint32_t index, IrRep rep) {
    IrInstr *instr = ir_emit(b, op, &from, from ? 1 : 0);
    instr->index = index;
    return ir_define(b, instr, rep);
}

IrValue *ir_field(IrBuilder *b, IrValue *object, const IrConstructor *constructor, uint32_t index) {
    IrValue *field = ir_load(b, IR_FIELD, object, index, REP_ANY);
    field->definition->constructor = constructor;
    return field;
}

IrValue *ir_call(IrBuilder *b, IrValue *callee, IrValue *const *args, uint32_t count) {
    while (count > 0) {
        uint32_t taken = MIN(count, IR_MAX_ARITY);
        callee = ir_define(b, ir_emit_on(b, IR_CALL, callee, args, taken), REP_ANY);
        args += taken;
        count -= taken;
    }
    return callee;
}

IrValue *ir_call_direct(IrBuilder *b, IrBlock *function, IrValue *const *args) {
    IrInstr *call = ir_emit(b, IR_CALL_DIRECT, args, function->param_count);
    call->target = function;
    return ir_define(b, call, REP_ANY);
}

static IrBlock *named_function(IrBuilder *b, const Symbol *name, uint32_t param_count) {
    IrBlock *function = ir_block(b->program, BLOCK_FUNCTION, param_count, b->span);
    function->name = name;
    return function;
}

IrInstr *ir_handle(IrBuilder *b, const IrSignature *signature, const uint32_t *arities) {
    IrInstr *handle = emit(b, IR_HANDLE, 0, HANDLE_CLAUSES + signature->operation_count);
    handle->signature = signature;
    SymbolTable *symbols = b->program->symbols;
    handle->blocks[HANDLE_BODY] = named_function(b, symbol_of(symbols, "body"), 1);
    handle->blocks[HANDLE_RETURN] = named_function(b, symbol_of(symbols, "return"), 1);
    // The clauses have a loop of their own because gcc 14.2 miscompiles one loop over all the
    // blocks: it reads `arities` at the negative indexes of the first two.
    for (uint32_t i = 0; i < signature->operation_count; i++) {
        handle->blocks[HANDLE_CLAUSES + i] =
            named_function(b, signature->operations[i], arities[i] + 1);
    }
    IrValue *instance = handle->blocks[HANDLE_BODY]->params[0];
    instance->rep = REP_IMM;
    instance->definition = handle;
    ir_define(b, handle, REP_ANY);
    return handle;
}

IrValue *ir_perform(IrBuilder *b, IrValue *instance, const IrSignature *signature,
                    uint32_t operation, IrValue *const *args, uint32_t count) {
    IrInstr *perform = ir_emit_on(b, IR_PERFORM, instance, args, count);
    perform->signature = signature;
    perform->index = operation;
    return ir_define(b, perform, REP_ANY);
}

IrValue *ir_raise(IrBuilder *b, const IrEffect *effect, IrValue *argument) {
    IrInstr *raise = ir_emit(b, IR_RAISE, &argument, 1);
    raise->effect = effect;
    return ir_define(b, raise, REP_ANY);
}

static const Symbol *name_after(IrProgram *program, const IrEffect *const *effects,
                                uint32_t count) {
    enum { MOST_NAMED = 4 };
    const char *name = count ? effects[0]->name->text : "nothing";
    for (uint32_t i = 1; i < MIN(count, MOST_NAMED + 1); i++)
        name = arena_printf(program->lasting, "%s, %s", name,
                            i < MOST_NAMED ? effects[i]->name->text : "...");
    return symbol_of(program->symbols, name);
}

IrSignature *ir_signature_of(IrProgram *program, const IrEffect *const *effects, uint32_t count) {
    IrSignature *signature = arena_new(program->lasting, IrSignature);
    *signature = (IrSignature){
        .name = name_after(program, effects, count),
        .operations = arena_array(program->lasting, const Symbol *, count),
        .operation_count = count,
        .effects = arena_array(program->lasting, const IrEffect *, count),
    };
    ARRAY_EACH (effect, effects, count) {
        signature->operations[effect_index] = effect->name;
        signature->effects[effect_index] = effect;
    }
    return signature;
}

IrInstr *ir_handle_effects(IrBuilder *b, const IrEffect *const *effects, uint32_t count,
                           IrSearching kind) {
    IrSignature *signature = ir_signature_of(b->program, effects, count);
    signature->is_shallow = kind == SEARCHING_SHALLOW;
    signature->is_built_in = kind == SEARCHING_BUILT_IN;
    uint32_t *arities = arena_array(&b->program->arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) arities[i] = 1;
    return ir_handle(b, signature, arities);
}

IrInstr *ir_lift(IrBuilder *b, const IrEffect *effect) {
    IrInstr *lift = emit(b, IR_LIFT, 0, 1);
    lift->effect = effect;
    lift->blocks[0] = ir_block(b->program, BLOCK_FUNCTION, 0, b->span);
    ir_define(b, lift, REP_ANY);
    return lift;
}

IrBlock *ir_join(IrBuilder *b, uint32_t param_count) {
    IrInstr *join = emit(b, IR_JOIN, 0, 1);
    return join->blocks[0] = ir_block(b->program, BLOCK_LABEL, param_count, b->span);
}

IrBlock *ir_loop(IrBuilder *b, IrValue *const *args, uint32_t count) {
    IrInstr *loop = emit(b, IR_LOOP, count, 1);
    if (count) memcpy(loop->args, args, count * sizeof(IrValue *));
    loop->blocks[0] = ir_block(b->program, BLOCK_LABEL, count, b->span);
    loop->blocks[0]->is_recursive = true;
    return loop->blocks[0];
}

void ir_return(IrBuilder *b, IrValue *value) { ir_emit(b, IR_RETURN, &value, 1); }

void ir_jump(IrBuilder *b, IrBlock *label, IrValue *const *args, uint32_t count) {
    ir_emit(b, IR_JUMP, args, count)->target = label;
}

void ir_unreachable(IrBuilder *b) { emit(b, IR_UNREACHABLE, 0, 0); }

IrInstr *ir_switch(IrBuilder *b, IrValue *subject, uint32_t arm_count) {
    IrInstr *choice = emit(b, IR_SWITCH, 1, arm_count);
    choice->args[0] = subject;
    return choice;
}

static IrBlock *add_arm(IrBuilder *b, IrInstr *choice, uint32_t index) {
    return choice->blocks[index] = ir_block(b->program, BLOCK_ARM, 0, b->span);
}

IrBlock *ir_constructor_arm(IrBuilder *b, IrInstr *choice, uint32_t index,
                            const IrConstructor *constructor) {
    IrBlock *arm = add_arm(b, choice, index);
    arm->constructor = constructor;
    if (constructor->arity == 0) arm->integer = constructor_constant(b, constructor);
    return arm;
}

IrBlock *ir_integer_arm(IrBuilder *b, IrInstr *choice, uint32_t index, int64_t integer) {
    IrBlock *arm = add_arm(b, choice, index);
    arm->integer = ir_integer(b->program, integer);
    return arm;
}

IrBlock *ir_default_arm(IrBuilder *b, IrInstr *choice) {
    return add_arm(b, choice, choice->block_count - 1);
}
