#include "frontend/helium/core/constants.h"

uint32_t he_constant_arity(const Core *constant) {
    switch (constant->kind) {
    case CORE_CONSTRUCTOR: return constant->constructor->arity;
    case CORE_PRIMITIVE: return primitive_info[constant->primitive].arity;
    case CORE_FOREIGN: return constant->foreign.packet->arity;
    case CORE_OPERATION:
        return 1 + constant->operation.signature->operations[constant->operation.index].arity;
    default: return constant->arity;
    }
}

// A clause also takes the resumption, so this many arguments travel in one object.
static bool is_packed(const IrConstructor *operation) { return operation->arity >= IR_MAX_ARITY; }

uint32_t he_operation_arity(const IrConstructor *operation) {
    return is_packed(operation) ? 1 : operation->arity;
}

const IrConstructor *he_operation_packet(IrProgram *program, const IrConstructor *operation) {
    if (!is_packed(operation)) return NULL;
    IrConstructor *packet = arena_new(program->lasting, IrConstructor);
    *packet = (IrConstructor){operation->name, 0, operation->arity, .is_only = true};
    return packet;
}

static IrValue *emit_perform(IrBuilder *b, const Core *constant, IrValue **arguments) {
    const CoreSignature *signature = constant->operation.signature;
    const IrConstructor *operation = &signature->operations[constant->operation.index];
    const IrConstructor *packet = he_operation_packet(b->program, operation);
    if (packet) arguments[1] = ir_construct(b, packet, arguments + 1);
    return ir_perform(b, arguments[0], &signature->names, operation->tag, arguments + 1,
                      he_operation_arity(operation));
}

static IrValue *emit_c_call(IrBuilder *b, const Core *constant, IrValue **arguments) {
    IrValue *descriptor = ir_string(b->program, constant->foreign.descriptor);
    IrValue *packet = ir_construct(b, constant->foreign.packet, arguments);
    return ir_primitive(b, PRIM_CALL_C, (IrValue *[]){descriptor, packet});
}

IrValue *he_emit_constant(IrBuilder *b, const Core *constant, IrValue **arguments) {
    switch (constant->kind) {
    case CORE_CONSTRUCTOR: return ir_construct(b, constant->constructor, arguments);
    case CORE_PRIMITIVE: return ir_primitive(b, constant->primitive, arguments);
    case CORE_FOREIGN: return emit_c_call(b, constant, arguments);
    case CORE_OPERATION: return emit_perform(b, constant, arguments);
    default: return ir_integer(b->program, 0);
    }
}
