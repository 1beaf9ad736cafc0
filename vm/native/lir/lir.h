// lir.h: the low-level IR, in which the native engine compiles one function at a time.
//
// It is SSA over a graph of blocks. A block has parameters where other compilers have phi nodes,
// and each edge into it carries the arguments. An instruction is also the value that it computes.
// Constants belong to no block.
//
// A value is a 64-bit word or a float. Tagged values, raw integers and addresses are all words,
// because tagging is ordinary arithmetic here: that is what lets it be folded and hoisted. No
// collector scans registers, so nothing needs to know which words are references, except where a
// frame may be dropped or copied. That is only during a call, which lists what the frame owns.
//
// An instruction that touches memory ends its operands with an address: a base, perhaps an index,
// and a constant displacement. Lifting gives addresses to loads and stores only; a target may fold
// a load into the last operand of any instruction that can take one.
#pragma once

#include "ir/primitives.h"
#include "vm/native/code_space.h"

// What the optimiser may do with an instruction.
typedef enum {
    LIR_LEAF,  // it stands for something given, and does nothing
    LIR_PURE,  // it may run where it did not, and be shared or dropped
    LIR_READS, // it may be shared or dropped, but is safe only where it stands
    LIR_ACTS,  // it stays
    LIR_ENDS,  // it ends a block, whose edges say where control goes
} LirClass;

// Columns: name, printed name, class. In the comments the operands are a, b, c, d.
// clang-format off
#define LIR_MACHINE_OPS(X)                                                                         \
    X(CONSTANT, "constant", LEAF)       /* `number` */                                             \
    X(MACHINE, "machine", LEAF)         /* the address of the Machine */                           \
    X(PARAMETER, "parameter", LEAF)     /* of its block, at `number` */                            \
    X(INCOMING, "incoming", LEAF)       /* argument `number`, or that result of the call above */  \
    X(COPY, "copy", PURE)               /* the constant a, in a register */                        \
    X(ADD, "add", PURE)                                                                            \
    X(MUL, "mul", PURE)                                                                            \
    X(AND, "and", PURE)                                                                            \
    X(OR, "or", PURE)                                                                              \
    X(XOR, "xor", PURE)                                                                            \
    X(SUB, "sub", PURE)                                                                            \
    X(SHL, "shl", PURE)                 /* b is from 0 to 63 in all shifts */                      \
    X(SHR, "shr", PURE)                                                                            \
    X(SAR, "sar", PURE)                                                                            \
    X(ROTATE, "rotate", PURE)           /* leftwards, by a constant */                             \
    X(FADD, "fadd", PURE)                                                                          \
    X(FMUL, "fmul", PURE)                                                                          \
    X(FSUB, "fsub", PURE)                                                                          \
    X(FDIV, "fdiv", PURE)                                                                          \
    X(MUL_HIGH, "mul_high", PURE)       /* the upper word of the signed product */                 \
    X(DIV, "div", READS)                /* signed, of even words; b is not 0 */                    \
    X(REM, "rem", READS)                                                                           \
    X(TAG, "tag", PURE)                 /* 2a + 1 */                                               \
    X(LOWEST_BIT, "lowest_bit", PURE)   /* the index of that of a, which is not 0 */               \
    X(REVERSE, "reverse", PURE)         /* the bytes of a */                                       \
    X(FSQRT, "fsqrt", PURE)                                                                        \
    X(TO_FLOAT, "to_float", PURE)                                                                  \
    X(TRUNCATE, "truncate", PURE)       /* unspecified if the float a is out of range */           \
    X(REINTERPRET, "reinterpret", PURE) /* the same bits, as the other type */                     \
    X(COMPARE, "compare", PURE)         /* 1 if a `condition` b, or else 0 */                      \
    X(SELECT, "select", PURE)           /* c if a `condition` b, or else d */                      \
    X(ADDRESS, "address", PURE)                                                                    \
    X(LOAD, "load", READS)              /* 4 bytes extend with their sign, fewer with zeros */     \
    X(STORE, "store", ACTS)             /* a */                                                    \
    X(ADD_TO, "add_to", ACTS)           /* adds a to what is at the address */                     \
    X(GET_SP, "get_sp", ACTS)           /* where the function's return address is */               \
    X(SET_SP, "set_sp", ACTS)           /* only in code without a frame */                         \
    X(CALL, "call", ACTS)               /* see LirCall */                                          \
    X(JUMP, "jump", ENDS)                                                                          \
    X(BRANCH, "branch", ENDS)           /* by the first edge if a `condition` b */                 \
    X(INCREMENT, "increment", ENDS)     /* at the address; by the first edge if that gives 0 */    \
    X(SWITCH, "switch", ENDS)           /* by edge a + 1, or by the first if there is none */      \
    X(TAIL_CALL, "tail_call", ENDS)                                                                \
    X(RETURN, "return", ENDS)           /* the operands */                                         \
    X(CONTINUE, "continue", ENDS)       /* returns a to the suspended stack at b */                \
    X(TRAP, "trap", ENDS)

// These have fast and slow paths. The optimiser sees them whole, and expansion then replaces them.
#define LIR_ABSTRACT_OPS(X)                                                                        \
    X(CHECK, "check", ACTS)             /* unless a `condition` b, `primitive` fails on c, ... */  \
    X(PRIMITIVE, "primitive", ACTS)     /* its operands are laid out as those of a call */         \
    X(RETAIN, "retain", ACTS)           /* `number` is 1 if a is sure to be an object */           \
    X(RELEASE, "release", ACTS)                                                                    \
    X(ALLOCATE, "allocate", ACTS)       /* a cell for `number` fields */                           \
    X(FREE, "free", ACTS)               /* the cell a, which has `number` fields */                \
    X(UNPACK, "unpack", ACTS)           /* as the bytecode's, with `number` `fates` */             \
    X(RECLAIM, "reclaim", ACTS)                                                                    \
    X(UNSHARE, "unshare", ACTS)         /* the array a, of length b, or a copy if it is shared */  \
    X(PEEK, "peek", READS)              /* item b of a, or an empty array if b is not below c */   \
    X(PACK_FLOAT, "pack_float", ACTS)                                                              \
    X(UNBOX, "unbox", READS)                                                                       \
    X(CODE_OF, "code_of", READS)        /* what runs the closure a on `number` arguments */        \
    X(FIND, "find", ACTS)               /* the instance for clause `number`; outside a, if any */  \
    X(CAPTURE, "capture", ACTS)         /* a call outside the handler of a */                      \
    X(RESUME, "resume", ENDS)           /* the resumption b, with a */
// clang-format on

#define AS_ENUM(name, ...) LIR_##name,
typedef enum { LIR_MACHINE_OPS(AS_ENUM) LIR_ABSTRACT_OPS(AS_ENUM) LIR_OP_COUNT } LirOp;
#undef AS_ENUM

typedef struct {
    const char *name;
    LirClass class;
} LirOpInfo;

extern const LirOpInfo lir_op_info[LIR_OP_COUNT];

typedef enum { TYPE_NONE, TYPE_WORD, TYPE_FLOAT } LirType;

// Each is followed by its opposite. A float comparison with a NaN is false, so its opposite holds.
// clang-format off
typedef enum {
    IS_EQUAL, IS_NOT_EQUAL,
    IS_LESS, IS_NOT_LESS, IS_GREATER, IS_NOT_GREATER, // signed
    IS_BELOW, IS_NOT_BELOW, IS_ABOVE, IS_NOT_ABOVE,   // unsigned
    HAS_NONE_OF, HAS_ANY_OF,                          // of the bits in b
    IS_FLOAT_EQUAL, IS_FLOAT_NOT_EQUAL, IS_FLOAT_LESS, IS_FLOAT_NOT_LESS,
    IS_FLOAT_AT_MOST, IS_FLOAT_NOT_AT_MOST,
} LirCondition;
// clang-format on

// A store changes what loads see only within its own region of memory. Fields and lengths count as
// fixed because whatever changes one in place, such as RECLAIM or a push, gives a new value, and
// the old value is never read again. Any new instruction that updates in place must do the same.
typedef enum {
    REGION_VOLATILE, // the runtime's own, which the optimiser leaves alone
    REGION_FIXED,    // fields, tags, lengths and bytes
    REGION_ITEMS,
    REGION_GLOBALS,
    REGION_SLOTS, // the first of several, among which the slots of instances are dealt out
    REGION_COUNT = REGION_SLOTS + 4,
} LirRegion;

typedef struct LirInstr LirInstr;
typedef struct LirBlock LirBlock;
typedef VEC(LirInstr *) LirInstrs;
typedef VEC(LirBlock *) LirBlocks;

typedef enum {
    CALL_FUNCTION, // any register may change
    CALL_HELPER,   // of a FUNCTION_HELPER; here and below, only the volatile registers change
    CALL_C,        // f(machine, arguments...), on the system's stack
    CALL_C_SWITCH, // the same, and it goes on with the stack pointer that f returns
} LirCallKind;

// The site of an allocation is looked up from the call's `at`, and says nothing of what is owned.
enum { NO_SITE = -1, SITE_OF_ALLOCATION = -2, NO_MAP = -1 };

// A call's operands are its arguments, then its extras, and then the references and the cells that
// the frame owns meanwhile. A call with neither label nor function goes through the Routine whose
// address, plus the instruction's `number`, is its first extra.
typedef struct {
    LirCallKind kind;
    CodeLabel *label;
    const void *function; // of C; or the Routine that `label` is the entry of, if there is one
    uint32_t arg_count, extra_count, reference_count, cell_count;
    // It saves the stack pointer at its first extra, and runs the callee on the stack at its
    // second. It expects a CONTINUE, so the processor's stack of return addresses is left alone.
    bool suspends;
    bool has_map;         // its frame may be walked, so the return address must lead to a map
    int32_t site, map;    // a map that is not given is made with the frame
    uint32_t depth;       // by `lay_out_frame`: the words of the frame during the call
    uint64_t live_floats; // by the allocator: the registers that a call of C must keep
} LirCall;

typedef uint8_t Register; // a target's own numbering, below 64
enum { NO_MACHINE_REGISTER = UINT8_MAX };

// A register, or without one the value's home: its slot, or the constant that it is.
typedef struct {
    LirInstr *value;
    Register reg;
} Place;

typedef struct {
    Place to, from;
} Move;

typedef VEC(Move) Moves;

// What the register allocator knows of an operand.
typedef struct {
    int32_t next; // the position of the value's next use after this one; see allocate/liveness.h
    Register reg; // none for a constant, or for what a call takes by its moves
} Use;

struct LirInstr {
    LirOp op : 8;
    LirType type : 8;
    LirCondition condition : 8;
    LirRegion region : 8;
    uint8_t address_count; // the operands at the end that form an address: 0, 1 or 2
    uint8_t scale, width;  // of the index, and of the access, in bytes
    Register reg;          // by the allocator: where the result goes
    uint32_t id;           // below the function's `value_count`
    uint32_t arg_count;
    LirInstr **args;
    int64_t number; // as its row says, or an address's displacement
    Primitive primitive : 16;
    int32_t at; // the index of the bytecode that it stands for, or -1
    union {
        LirCall *call;        // CALL, TAIL_CALL, CAPTURE, PRIMITIVE
        const int32_t *fates; // UNPACK, RECLAIM
        int32_t site;         // CHECK, UNSHARE
    };
    LirBlock *block;
    LirInstr *replacement; // see `lir_resolve`

    // By register allocation.
    Use *uses;
    Moves moves; // to be made before it, in order
    int32_t first_use;
    int32_t slot; // or NO_SLOT
    bool outlives_block, crosses_call, is_spilled;
    // A parameter that it leads to, and would best share a place with. Selection already sets it
    // for what a loop passes to its next turn.
    LirInstr *partner;
};

enum { NO_SLOT = -1 };

// A value on entry to a block, or on the way there.
typedef struct {
    Place place;
    int32_t distance; // to its next use
    bool is_stored;   // its slot holds it, whether or not a register does
} LiveValue;

typedef struct {
    LirBlock *from, *to;
    LirInstr **args; // one for each parameter

    // By register allocation.
    LiveValue *sources; // one for each of the target's `live`
    Moves moves;
    bool checks_stack; // before the moves
} LirEdge;

typedef VEC(LirEdge *) LirEdges;

// A natural loop. What is said of its calls and pressure leaves out its cold blocks.
typedef struct LirLoop {
    LirBlock *header;
    struct LirLoop *parent;
    uint32_t id, depth; // an outermost loop has depth 1
    uint32_t last;      // the index of its last block
    bool has_inner_loop, has_call;
    uint32_t pressure[TYPE_FLOAT + 1]; // by liveness: the most values of each type at once
} LirLoop;

struct LirBlock {
    uint32_t id;  // below the function's `block_count`
    bool is_cold; // it seldom runs
    LirInstrs params, instrs;
    LirEdges edges;

    // By `lir_analyse`.
    uint32_t index; // in the function's list
    LirEdges entries;
    LirLoop *loop; // the innermost
    LirBlock *dominator;
    uint32_t dominance_start, dominance_size; // its subtree, in a preorder of the dominator tree

    // By register allocation.
    VEC(LiveValue) live;        // its parameters first
    int32_t start;              // its position; its end is at 0
    uint32_t depth, exit_depth; // the words by which the stack pointer is lowered
    bool checks_stack, is_aligned;
};

typedef enum {
    FUNCTION_FRAMED,  // a bytecode function
    FUNCTION_ROUTINE, // is called like one, but has no frame: it spills to the Machine
    FUNCTION_HELPER,  // has no frame either, and uses only the volatile registers
} LirFunctionKind;

typedef struct {
    Arena *arena;
    LirFunctionKind kind;
    LirBlocks blocks;     // the entry first; only the jumps back to a loop's header go backwards
    VEC(LirLoop *) loops; // by `lir_analyse`; an inner one comes before its parent
    uint32_t value_count, block_count;
    uint32_t frame_words; // by `lay_out_frame`: its slots, and the return address of its calls
    LirInstr *machine;
    LirInstr *constants[64]; // a cache

    // Where the builder appends, and for which bytecode.
    LirBlock *block;
    int32_t at;
} LirFunction;

static inline LirClass lir_class(const LirInstr *instr) { return lir_op_info[instr->op].class; }
static inline bool lir_is_abstract(LirOp op) { return op >= LIR_CHECK; }
static inline bool lir_commutes(LirOp op) { return op >= LIR_ADD && op <= LIR_XOR; }
static inline bool lir_is_binary(LirOp op) { return op >= LIR_ADD && op <= LIR_FDIV; }
static inline bool lir_is_constant(const LirInstr *value) { return value->op == LIR_CONSTANT; }
static inline bool lir_is_variable(const LirInstr *value) { return value->op > LIR_MACHINE; }

static inline bool lir_has_condition(LirOp op) {
    return op == LIR_COMPARE || op == LIR_SELECT || op == LIR_BRANCH || op == LIR_CHECK;
}

static inline bool lir_is_number(const LirInstr *value, int64_t number) {
    return lir_is_constant(value) && value->number == number;
}

static inline bool lir_same(const LirInstr *a, const LirInstr *b) {
    return a == b || (lir_is_constant(a) && a->type == b->type && lir_is_number(b, a->number));
}

// Whether other bytecode runs before it finishes, so that no register survives it.
static inline bool lir_is_call(const LirInstr *instr) {
    return instr->op == LIR_CAPTURE ||
           (instr->op == LIR_CALL && instr->call->kind == CALL_FUNCTION);
}

// The index of its first operand that is only there to be owned, or else its `arg_count`.
static inline uint32_t lir_first_owned(const LirInstr *instr) {
    return instr->op == LIR_CALL ? instr->call->arg_count + instr->call->extra_count
                                 : instr->arg_count;
}

static inline LirInstr *lir_base(const LirInstr *instr) {
    return instr->args[instr->arg_count - instr->address_count];
}

static inline LirInstr *lir_terminator(const LirBlock *block) { return vec_last(&block->instrs); }

// A pass replaces a value by setting its `replacement`, and resolves operands as it meets them.
static inline LirInstr *lir_resolve(LirInstr *value) {
    LirInstr *last = value;
    while (last->replacement) last = last->replacement;
    if (value != last) value->replacement = last;
    return last;
}

static inline void lir_resolve_args(LirInstr *instr) {
    for (uint32_t i = 0; i < instr->arg_count; i++) instr->args[i] = lir_resolve(instr->args[i]);
}

static inline void lir_swap_operands(LirInstr *instr) {
    LirInstr *first = instr->args[0];
    instr->args[0] = instr->args[1];
    instr->args[1] = first;
}

static inline LirCondition lir_opposite(LirCondition condition) { return condition ^ 1; }

// The integer condition that holds of b and a when this one holds of a and b.
static inline LirCondition lir_mirror(LirCondition condition) {
    if (condition < IS_LESS || condition > IS_NOT_ABOVE) return condition;
    return IS_LESS + ((condition - IS_LESS) ^ 2);
}

#define lir_each_arg(arg, instr) ARRAY_EACH (arg, (instr)->args, (instr)->arg_count)
