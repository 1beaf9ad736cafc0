#include "vm/interp/shapes.h"

// Columns: name, and how a message describes it. `number` is that of the expectation.
#define SHAPES(X)                                                                                  \
    X(UNCHECKED, "anything") /* it may be an unboxed float, whose bits can look like anything */   \
    X(VALUE, "a live value")                                                                       \
    X(INTEGER, "an integer")                                                                       \
    X(OBJECT, "a live object")                                                                     \
    X(WIDER, "a constructor that has this field") /* more than `number` fields */                  \
    X(SIZED, "a constructor of this size")        /* exactly `number` fields */                    \
    X(FLOAT, "a packed or boxed float")                                                            \
    X(STRING, "a string")                                                                          \
    X(ARRAY, "an array")                                                                           \
    X(SEQUENCE, "a string or an array")                                                            \
    X(FUNCTION, "a function")                                                                      \
    X(RESUMPTION, "a resumption")                                                                  \
    X(INSTANCE, "an instance") /* with at least `number` slots */

#define AS_ENUM(name, description) SHAPE_##name,
#define AS_DESCRIPTION(name, description) description,
typedef enum { SHAPES(AS_ENUM) } Shape;
static const char *const descriptions[] = {SHAPES(AS_DESCRIPTION)};

typedef struct {
    int32_t slot;
    Shape shape;
    int32_t number;
} Expectation;

struct ShapeCheck {
    VEC(Expectation) expectations;
    const Function *function;
    uint32_t at;
    Opcode op;
};

typedef struct {
    Machine *m;
    const Operand *operands;
    ShapeCheck check;
} Planner;

static void expect_of(Planner *p, int32_t slot, Shape shape, int32_t number) {
    if (slot != NO_REGISTER && shape != SHAPE_UNCHECKED)
        vec_push(&p->m->arena, &p->check.expectations, (Expectation){slot, shape, number});
}

// Of the register that is operand `index`, or of the first in that list.
static void expect(Planner *p, int index, Shape shape, int32_t number) {
    expect_of(p, p->operands[index].items[0], shape, number);
}

static void expect_of_all(Planner *p, int index, Shape shape) {
    ARRAY_EACH (slot, p->operands[index].items, p->operands[index].count)
        expect_of(p, slot, shape, 0);
}

static int32_t immediate(const Planner *p, int index) { return p->operands[index].items[0]; }
static int32_t length(const Planner *p, int index) { return (int32_t)p->operands[index].count; }

// Equality is left out of the jumps, since a switch compares objects with integers too.
static bool computes_on_integers(Opcode op) {
    return (op >= OP_ADD && op <= OP_ASRI) || op == OP_FINT || op == OP_CHECK_INDEX ||
           op == OP_JLT || op == OP_JLE || op == OP_JLTI || op == OP_JGEI || op == OP_SWITCH;
}

static void plan_primitive(Planner *p) {
    const char *letters = primitive_info[p->m->primitives[immediate(p, 0)]].parameters;
    ARRAY_EACH (slot, p->operands[1].items, p->operands[1].count) {
        char letter = letters[slot_index];
        expect_of(p, slot,
                  letter == 'i'   ? SHAPE_INTEGER
                  : letter == 'f' ? SHAPE_UNCHECKED
                                  : SHAPE_VALUE,
                  0);
    }
}

static void plan_indexing(Planner *p, Shape shape) {
    expect(p, 1, shape, 0);
    expect(p, 2, SHAPE_INTEGER, 0);
}

// The closure comes after the arguments.
static void plan_apply(Planner *p) {
    expect_of_all(p, 0, SHAPE_VALUE);
    vec_last(&p->check.expectations).shape = SHAPE_FUNCTION;
}

static void plan(Planner *p, Opcode op) {
    switch (op) {
    case OP_UNBOX: expect(p, 1, SHAPE_FLOAT, 0); break;
    case OP_JTAG:
    case OP_JNTAG:
    case OP_SWITCH_TAG:
    case OP_DUP_PTR:
    case OP_DROP_PTR: expect(p, 0, SHAPE_OBJECT, 0); break;
    case OP_DUP:
    case OP_DROP: expect(p, 0, SHAPE_VALUE, 0); break;
    case OP_NEW:
    case OP_CLOSURE:
    case OP_INSTANCE:
    case OP_FILL:
    case OP_SET_GLOBAL: expect_of_all(p, 1, SHAPE_VALUE); break;
    case OP_FIELD:
    case OP_HOLE: expect(p, 1, SHAPE_WIDER, immediate(p, 2)); break;
    case OP_UNPACK:
    case OP_RECLAIM: expect(p, 0, SHAPE_SIZED, length(p, 1)); break;
    case OP_FREE: expect(p, 0, SHAPE_SIZED, immediate(p, 1)); break;
    case OP_REBUILD:
        expect(p, 0, SHAPE_SIZED, length(p, 2));
        expect_of_all(p, 2, SHAPE_VALUE);
        break;
    case OP_ARITY: expect(p, 1, SHAPE_FUNCTION, 0); break;
    case OP_LENGTH: expect(p, 1, SHAPE_SEQUENCE, 0); break;
    case OP_BYTE: plan_indexing(p, SHAPE_STRING); break;
    case OP_ITEM:
    case OP_PEEK:
    case OP_UPDATE: plan_indexing(p, SHAPE_ARRAY); break;
    case OP_PRIMITIVE: plan_primitive(p); break;
    case OP_APPLY:
    case OP_TAIL_APPLY: plan_apply(p); break;
    case OP_ENTER:
    case OP_TAIL_ENTER:
    case OP_PERFORM:
    case OP_TAIL_PERFORM:
    case OP_CAPTURE:
    case OP_ABORT:
    case OP_FIND_OUTSIDE: expect(p, 1, SHAPE_INSTANCE, 0); break;
    case OP_SLOT:
    case OP_TAKE_SLOT: expect(p, 1, SHAPE_INSTANCE, immediate(p, 2) + 1); break;
    case OP_SET_SLOT: expect(p, 0, SHAPE_INSTANCE, immediate(p, 1) + 1); break;
    case OP_RESUME: expect(p, 0, SHAPE_RESUMPTION, 0); break;
    default: break;
    }
}

const ShapeCheck *shape_check_for(Machine *m, const Function *function, uint32_t at,
                                  const Instruction *instruction) {
    Planner p = {m, instruction->operands, {.function = function, .at = at, .op = instruction->op}};
    plan(&p, instruction->op);
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count)
        if (operand.role == 'u' && computes_on_integers(instruction->op))
            expect(&p, (int)operand_index, SHAPE_INTEGER, 0);
    return p.check.expectations.count ? arena_copy(&m->arena, &p.check, sizeof p.check) : NULL;
}

// A freed cell starts with the address of the next, whose top bits read as a size of zero.
static bool is_freed(const Object *object) { return object->tag <= TAG_FLOAT && object->size == 0; }

static bool object_has_shape(const Object *object, Expectation expected) {
    switch (expected.shape) {
    case SHAPE_WIDER: return object->tag <= TAG_CLOSURE && object->size > expected.number;
    case SHAPE_SIZED: return object->tag <= TAG_CLOSURE && object->size == expected.number;
    case SHAPE_FLOAT: return object->tag == TAG_FLOAT;
    case SHAPE_STRING: return object->tag == TAG_STRING;
    case SHAPE_ARRAY: return object->tag == TAG_ARRAY;
    case SHAPE_SEQUENCE: return object->tag == TAG_STRING || object->tag == TAG_ARRAY;
    case SHAPE_FUNCTION: return object->tag == TAG_CLOSURE || object->tag == TAG_FIBER;
    case SHAPE_RESUMPTION: return object->tag == TAG_FIBER;
    case SHAPE_INSTANCE:
        return object->tag == TAG_INSTANCE &&
               object->size >= INSTANCE_HEADER_FIELDS + expected.number;
    default: return !is_freed(object);
    }
}

// Nothing is mapped this low, and most integers that are taken for an address are.
enum { LOWEST_ADDRESS = 1 << 16 };

static bool has_shape(Value value, Expectation expected) {
    if (expected.shape == SHAPE_INTEGER) return is_int(value);
    if (expected.shape == SHAPE_FLOAT && is_packed_float(value)) return true;
    if (expected.shape == SHAPE_VALUE && !is_object(value)) return true;
    Value address = expected.shape == SHAPE_INSTANCE ? (Value)as_address(value) : value;
    return address % sizeof(Value) == 0 && (int64_t)address >= LOWEST_ADDRESS &&
           object_has_shape(as_object(address), expected);
}

void shape_check_run(const ShapeCheck *check, const Value *top) {
    vec_each (expected, &check->expectations)
        if (UNLIKELY(!has_shape(top[-1 - expected.slot], expected)))
            internal_error("in %s, '%s' at %u needs %s in r%d", check->function->name.bytes,
                           op_info[check->op].name, check->at, descriptions[expected.shape],
                           expected.slot);
}
