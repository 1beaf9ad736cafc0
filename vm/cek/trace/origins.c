#include "vm/cek/trace/origins.h"

#include "support/table.h"

// An entry outlives its object, until another object at that address replaces it.
typedef struct Origin {
    Value object;
    const IrConstructor *constructor; // NULL for a resumption
    VEC(const char *) field_names;
    uint64_t number; // of a resumption
    UT_hash_handle hh;
} Origin;

static Origin *find_origin(const Origins *origins, Value object) {
    Origin *origin;
    HASH_FIND(hh, origins->table, &object, sizeof object, origin);
    return origin;
}

static Origin *claim_origin(Origins *origins, Value object) {
    Origin *origin = find_origin(origins, object);
    if (origin) return origin;
    Arena *table_arena = origins->arena;
    origin = arena_new(table_arena, Origin);
    origin->object = object;
    HASH_ADD(hh, origins->table, object, sizeof object, origin);
    return origin;
}

static const char *operand_name(const Cek *machine, const IrValue *operand) {
    if (ir_is_variable(operand)) return cek_name_of(cek_variable(machine, operand));
    return operand->kind == IR_INTEGER && operand->name ? operand->name->text : NULL;
}

void origins_add_object(Origins *origins, Value object, const Cek *machine,
                        const IrInstr *construct) {
    Origin *origin = claim_origin(origins, object);
    origin->constructor = construct->constructor;
    origin->field_names.count = 0;
    ir_each_arg (operand, construct)
        vec_push(origins->arena, &origin->field_names, operand_name(machine, operand));
}

void origins_add_resumption(Origins *origins, Value resumption) {
    Origin *origin = claim_origin(origins, resumption);
    origin->constructor = NULL;
    origin->number = ++origins->resumption_count;
}

uint64_t origins_resumption_number(const Origins *origins, Value resumption) {
    return find_origin(origins, resumption)->number;
}

// A primitive may have made another object at the address, unobserved.
static const Origin *constructed_origin(const Origins *origins, Value value) {
    const Origin *origin = is_object(value) ? find_origin(origins, value) : NULL;
    bool is_current = origin && origin->constructor &&
                      origin->constructor->tag == as_object(value)->tag &&
                      origin->field_names.count == as_object(value)->size;
    return is_current ? origin : NULL;
}

const IrConstructor *origins_constructor(const Origins *origins, Value value) {
    const Origin *origin = constructed_origin(origins, value);
    return origin ? origin->constructor : NULL;
}

const char *origins_field_name(const Origins *origins, Value object, uint32_t index) {
    const Origin *origin = constructed_origin(origins, object);
    return origin ? origin->field_names.items[index] : NULL;
}

const char *origins_result_name(const Origins *origins, const Cek *machine, const IrInstr *instr,
                                Value result) {
    if (instr->op == IR_FIELD)
        return origins_field_name(origins, cek_variable(machine, instr->args[0]), instr->index);
    switch (instr->primitive) {
    case PRIM_EQ:
    case PRIM_NE:
    case PRIM_LT:
    case PRIM_GE:
    case PRIM_GT:
    case PRIM_LE:
    case PRIM_BOOL_AND:
    case PRIM_BOOL_OR:
    case PRIM_BOOL_NOT:
    case PRIM_FLOAT_EQ:
    case PRIM_FLOAT_LT:
    case PRIM_FLOAT_LE: return origins->dialect->booleans[as_int(result) != 0];
    case PRIM_PRINT_INT:
    case PRIM_PRINT_STRING:
    case PRIM_OUTPUT:
    case PRIM_FLUSH:
    case PRIM_CLOSE_IN:
    case PRIM_CLOSE_OUT: return "()";
    default: return NULL;
    }
}
