// ir.h: the intermediate representation, which is SSA in its functional form.
//
// A block is a list of parameters and a chain of instructions whose last is a terminator. An
// instruction reads values, may define one, and may contain blocks: functions, the label of a join
// point or loop, or the arms of a switch. Scope is nesting: a value or label is visible from its
// definition to the end of its block. A jump never leaves its function.
//
// Functions and calls are curried: `f(a, b)` means `f(a)(b)`, whatever the arity of `f`. A call is
// a tail call when the next instruction returns its result. Once closures are converted, a function
// that is only called directly may have several results, and unboxed floats among them.
//
// Shapes. Types are erased, and a variable of an abstract or polymorphic type can hold an integer
// at one time and a pair at the next. So what one edge passes to a label says nothing about what
// another does. A fact about a value comes from its definition, or from what the code does with
// that very variable: a test shows its constructor within the arm, and a use that only one type
// allows, such as an addition, shows its type. That holds throughout the variable's scope, because
// a program cannot branch on a type. No pass may therefore put values of different types in one
// variable and tell them apart by another; where the compiler needs a union, it leaves through
// the primitive COERCE, which gives a new variable.
//
// Ends. In an open program parking is not an end: the next command sees the handlers and their
// state. And a command may be resumed more than once, so a front end puts one that runs under an
// earlier handler in a function that no pass can inline: what `main` itself defines,
// it defines once.
//
// Each field here has one meaning, and says which analysis sets it. What a pass needs only for
// itself goes in a side table of its own, indexed by `id`.
#pragma once

#include "ir/primitives.h"
#include "support/origin.h"
#include "support/source.h"
#include "support/symbol.h"

enum {
    IR_MAX_ARITY = 8,         // of an unknown call, and of a function before closure conversion
    IR_MAX_RESULTS = 8,       // of a function
    IR_MAX_FIELDS = 60000,    // of a constructor
    IR_MAX_TAG = 60000,       // of a constructor
    IR_MAX_ORIGINS = 1 << 24, // of a program; further code has none
};

typedef struct IrValue IrValue;
typedef struct IrInstr IrInstr;
typedef struct IrBlock IrBlock;
typedef VEC(IrValue *) IrValues;
typedef VEC(IrInstr *) IrInstrs;
typedef VEC(IrBlock *) IrBlocks;

// What a value is at run time, as far as is known. It holds wherever the value is in scope.
typedef enum {
    REP_ANY,
    REP_IMM,  // never counted: an integer, a constructor without fields, an instance
    REP_PTR,  // always an object, which a boxed float is not: most are packed into the word
    REP_F64,  // an unboxed float; it is never stored in an object or passed to an unknown function
    REP_CELL, // an object's memory awaiting reuse; its fields own nothing
} IrRep;

// Without fields a constructor is the integer `tag`; otherwise it is an object with that tag.
typedef struct {
    const Symbol *name;
    uint32_t tag, arity;
    bool is_only;   // its type has no other constructor
    bool is_module; // it holds the members of a structure
} IrConstructor;

// An operation that is performed on no instance, but goes to the nearest handler that has it.
typedef struct {
    const Symbol *name;
    uint32_t id; // small, and different for each effect of the program
} IrEffect;

// The operations that a handler has clauses for.
typedef struct {
    const Symbol *name;
    const Symbol **operations;
    uint32_t operation_count;
    const IrEffect **effects; // for a searching handler: one for each operation; otherwise NULL
    bool is_shallow;          // a searching handler that its resumptions leave out
    bool is_built_in; // the front end's outermost; its clauses resume last, or stop the program
} IrSignature;

// Every kind but IR_VARIABLE is a constant, which is in scope everywhere.
typedef enum {
    IR_VARIABLE,
    IR_INTEGER,
    IR_FLOAT, // unboxed
    IR_STRING,
    IR_STATIC, // the value that `definition` makes from constant arguments
} IrValueKind;

struct IrValue {
    IrValueKind kind : 8;
    IrRep rep : 8;
    bool is_borrowed;     // kept alive by someone else; set by borrow inference
    bool is_invariant;    // by the census: a parameter that all recursion passes on unchanged
    bool gets_known_data; // by the census: a label's parameter to which a jump passes known data
    bool is_needed;       // by liveness: a parameter that its block uses
    uint32_t id;          // below the program's `value_count`, or for a static its `static_count`
    uint32_t uses;        // by the census: how often a variable is an argument
    uint32_t calls;       // how many of those call it, with all its arguments if it is known
    const Symbol *name;   // may be NULL
    union {
        IrInstr *definition; // NULL for a parameter; for an instance, the handler that binds it
        int64_t integer;
        double real;
        const Symbol *string;
    };
    IrBlock *function; // the function that this variable names, if any
    IrValue *keeper;   // by borrow inference: a value that contains this one
};

// How far a program has come. Each stage has its own instructions and invariants.
typedef enum {
    STAGE_SOURCE,  // as a front end makes it
    STAGE_DEEP,    // shallow handlers and lifts are expressed by deep handlers
    STAGE_CLAUSES, // every clause is a function that is called in place
    STAGE_CLOSED,  // no function is nested in another
    STAGE_COUNTED, // references are counted explicitly
} IrStage;

// Columns: name; printed name; whether the instruction can be dropped when its result is unused
// (PURE), cannot (ACTS), or ends a block (ENDS); and the first and last stages that it occurs in.
// In the comments, `a` stands for the arguments and `b` for the blocks.
// clang-format off
#define IR_OPS(X)                                                                                  \
    X(PRIMITIVE, "primitive", PURE, SOURCE, COUNTED) /* `primitive` on a; see its row's effect */  \
    X(CONSTRUCT, "new", PURE, SOURCE, COUNTED)       /* `constructor` with fields a */             \
    X(FIELD, "field", PURE, SOURCE, COUNTED)         /* field `index` of the `constructor` a0 */   \
    X(CALL, "call", ACTS, SOURCE, COUNTED)           /* a0(a1, ...) */                             \
    X(NOTHING, "nothing", PURE, SOURCE, COUNTED)     /* is left where one was removed in place */  \
    /* Control flow */                                                                             \
    X(JOIN, "join", PURE, SOURCE, COUNTED)           /* b0: a label for the rest of this block */  \
    X(LOOP, "loop", ENDS, SOURCE, COUNTED)           /* enters b0, which may jump to itself */     \
    X(JUMP, "jump", ENDS, SOURCE, COUNTED)           /* to the label `target` with a */            \
    X(SWITCH, "switch", ENDS, SOURCE, COUNTED)       /* on a0 to an arm b; a default is last */    \
    X(RETURN, "return", ENDS, SOURCE, COUNTED)       /* a: the function's results */               \
    X(UNREACHABLE, "unreachable", ENDS, SOURCE, COUNTED)                                           \
    /* Functions and handlers as they are written */                                               \
    X(FUNCTIONS, "functions", PURE, SOURCE, CLAUSES) /* b: mutually recursive functions */         \
    X(HANDLE, "handle", ACTS, SOURCE, DEEP)          /* see IrHandlePart; a: the first state */    \
    X(PERFORM, "perform", ACTS, SOURCE, COUNTED)     /* operation `index` of instance a0 */        \
    X(RAISE, "raise", ACTS, SOURCE, CLAUSES)         /* `effect` on a, at the nearest handler */   \
    X(LIFT, "lift", ACTS, SOURCE, SOURCE)            /* b0(), hiding one handler of `effect` */    \
    /* What handlers become. Once closed, CAPTURE and ABORT run `target` on a1, ... instead. */    \
    X(INSTALL, "install", ACTS, CLAUSES, CLAUSES)    /* b0(instance) under clauses; a: state */    \
    X(GET_STATE, "get_state", PURE, CLAUSES, COUNTED) /* slot `index` of instance a0 */            \
    X(SET_STATE, "set_state", ACTS, CLAUSES, COUNTED) /* stores a1 there */                        \
    X(CAPTURE, "capture", ACTS, CLAUSES, COUNTED)    /* suspends up to a0; b0(resumption) */       \
    X(ABORT, "abort", ENDS, CLAUSES, COUNTED)        /* unwinds past a0's handler; b0() */         \
    X(FIND_OUTSIDE, "find_outside", PURE, CLAUSES, COUNTED) /* FIND outside a0's fiber, or 0 */    \
    /* First-order code */                                                                         \
    X(CLOSURE, "closure", PURE, CLOSED, COUNTED)     /* `target` with captured values a */         \
    X(ARITY, "arity", PURE, CLOSED, COUNTED)         /* of closure a0 */                           \
    X(CALL_DIRECT, "call", ACTS, CLOSED, COUNTED)    /* `target` on exactly a */                   \
    X(INSTANCE, "instance", ACTS, CLOSED, COUNTED)   /* of `layout`; a: state, then captures */    \
    X(ENTER, "enter", ACTS, CLOSED, COUNTED)         /* `target` on a, under the instance a0 */    \
    X(FIND, "find", PURE, CLOSED, COUNTED)           /* the nearest instance for `effect` */       \
    X(CLAUSE_VALUE, "slot", PURE, CLOSED, COUNTED)   /* slot `index` of a0; it never changes */    \
    X(RESUME, "resume", ENDS, CLOSED, COUNTED)       /* continues the resumption a0 with a1 */     \
    X(GET_GLOBAL, "get_global", PURE, CLOSED, COUNTED) /* number `index` */                        \
    X(SET_GLOBAL, "set_global", ACTS, CLOSED, COUNTED) /* stores a0 there */                       \
    X(TAKE_STATE, "take_state", ACTS, CLOSED, COUNTED) /* GET_STATE that leaves 0 behind */        \
    X(HOLE, "hole", PURE, CLOSED, COUNTED)           /* the address of a0's empty field `index` */ \
    X(FILL, "fill", ACTS, CLOSED, COUNTED)           /* stores a1 in the hole a0 */                \
    /* Explicit counting */                                                                        \
    X(DUP, "dup", ACTS, COUNTED, COUNTED)                                                          \
    X(DROP, "drop", ACTS, COUNTED, COUNTED)                                                        \
    X(UNPACK, "unpack", ACTS, COUNTED, COUNTED)      /* drops a0 but a1, ...; may give its cell */ \
    X(REBUILD, "rebuild", ACTS, COUNTED, COUNTED)    /* `constructor` of a1, ... in the cell a0 */ \
    X(FREE, "free", ACTS, COUNTED, COUNTED)          /* the cell a0, which `constructor` built */
// clang-format on

#define AS_ENUM(name, ...) IR_##name,
typedef enum { IR_OPS(AS_ENUM) IR_OP_COUNT } IrOp;
#undef AS_ENUM

// The blocks of IR_HANDLE. With state, the return clause and every operation clause take it as
// further parameters, and a resumption takes it as further arguments.
typedef enum {
    HANDLE_BODY,    // (instance)
    HANDLE_RETURN,  // (result)
    HANDLE_CLAUSES, // (arguments..., resumption), one for each operation, in order
} IrHandlePart;

// The blocks of IR_INSTALL. The clauses are removed once nothing can perform on the instance.
typedef enum { INSTALL_BODY, INSTALL_CLAUSES } IrInstallPart;

// What the instances of one handler have in common.
typedef struct {
    IrBlocks clauses; // those of effects by id, then those of a labelled handler; the others NULL
    uint32_t state_count;
    uint8_t *overwritten; // by clause: a bit for each slot that it stores to unread; may be NULL
    bool captures;        // some clause does, so the body needs a fiber of its own
    const IrSignature *signature;
    Span span;
} IrLayout;

// What the back end knows about the values around an instruction.
typedef struct {
    IrValues dying;  // by liveness: the variables that it is the last to need, or defines in vain
    IrValues held;   // by counting: the references and cells that the frame owns during a call
    uint64_t builds; // by counting: the objects built from here on, four bits for each size
    uint64_t exits;  // by counting: the labels that may be reached from here, hashed to bits
} IrFlow;

// See origins.h. Origin 0 has no frames; the library's functions have it.
typedef struct {
    OriginKind kind;
    uint32_t inner, outer;
    Span span;
    const Symbol *name;
} IrOrigin;

struct IrInstr {
    IrOp op : 8;
    uint32_t origin : 24; // among the program's
    union {
        uint32_t index;       // of the field, slot, global, operation or clause that it names
        uint32_t kept_fields; // REBUILD: a bit for each field that the cell holds already
        bool is_on_object;    // DUP, DROP: the argument is sure to be no immediate
    };
    Span span;
    IrValue *result;         // NULL if it defines none
    IrValues *later_results; // of a direct call that has several; otherwise NULL
    IrValue **args;
    IrBlock **blocks;
    uint32_t arg_count, block_count;
    union {
        Primitive primitive;
        const IrConstructor *constructor;
        const IrSignature *signature; // HANDLE, INSTALL; PERFORM until `index` is into a layout
        const IrEffect *effect;
        IrLayout *layout;
        IrBlock *target;
    };
    IrInstr *next;
    IrFlow *flow;
};

typedef enum { BLOCK_FUNCTION, BLOCK_LABEL, BLOCK_ARM } IrBlockKind;

struct IrBlock {
    IrBlockKind kind : 8;
    bool is_recursive : 1;      // a function that its own group refers to; a label of a loop
    bool is_cold : 1;           // an arm that is not expected to run, and so not worth enlarging
    uint8_t later_result_count; // how many results a function has after its first
    uint8_t float_results;      // a bit for each of a function's results that is an unboxed float
    uint32_t id;                // below the program's `block_count`
    uint32_t jumps;             // by the census: how many lead to a label
    uint32_t size;              // by the census: a function's instructions, nested ones included
    IrValue **params;
    uint32_t param_count;
    Span span;
    IrInstr *first;
    const Symbol *name; // may be NULL
    union {
        IrValue *self;        // a function of IR_FUNCTIONS: the variable that names it
        struct {              // an arm: what it matches; both are NULL in a default arm
            IrValue *integer; // also set for a constructor without fields
            const IrConstructor *constructor; // NULL when switching on plain integers
        };
    };
    IrValues live;  // by liveness: the variables needed on entry, parameters aside
    IrValues *held; // by counting: the references and cells that a label owns on entry
};

// The functions that closure conversion writes for the engines to call.
typedef struct {
    IrBlock *resume;                     // the code of every resumption
    IrBlock *mismatch[IR_MAX_ARITY + 1]; // calls with n arguments a closure of another arity
} IrSupport;

typedef struct {
    Arena arena;    // variables, instructions and blocks; a pass may rebuild them in a new one
    Arena *lasting; // the compilation's arena: constants, constructors, signatures
    SymbolTable *symbols;
    IrStage stage;
    bool has_census;    // the fields that the census sets are up to date
    bool is_open;       // it shares values, functions among them, with the other parts of a session
    IrBlock *main;      // takes no arguments
    IrBlocks functions; // from STAGE_CLOSED on: every function, `main` first
    IrSupport support;
    VEC(IrOrigin) origins; // in the lasting arena
    uint32_t value_count, static_count, block_count, global_count, effect_count;
} IrProgram;

// The IR lies in its arena in about the order in which it is walked.
static inline IrInstr *ir_prefetching(IrInstr *instr) {
    for (uintptr_t ahead = 2048; ahead < 2048 + 256; ahead += 64)
        __builtin_prefetch((void *)((uintptr_t)instr + ahead));
    return instr;
}

static inline uint32_t ir_result_count(const IrInstr *instr) {
    return instr->later_results ? 1 + instr->later_results->count : instr->result != NULL;
}

static inline IrValue *ir_result_at(const IrInstr *instr, uint32_t index) {
    return index ? instr->later_results->items[index - 1] : instr->result;
}

#define ir_each_instr(instr, block)                                                                \
    for (IrInstr *instr = (block)->first; instr; instr = ir_prefetching(instr)->next)
#define ir_each_arg(arg, instr) ARRAY_EACH (arg, (instr)->args, (instr)->arg_count)
#define ir_each_result(result, instr)                                                              \
    for (uint32_t result##_index = 0, result##_more = 1;                                           \
         result##_more && result##_index < ir_result_count(instr); result##_index++)               \
        for (IrValue *result = (result##_more = 0, ir_result_at(instr, result##_index));           \
             !result##_more; result##_more = 1)
#define ir_each_block(block, instr) ARRAY_EACH (block, (instr)->blocks, (instr)->block_count)
#define ir_each_param(param, block) ARRAY_EACH (param, (block)->params, (block)->param_count)

// Starts a program whose `main` is empty. `ir_program_free` releases what it owns.
void ir_program_init(IrProgram *program, Arena *lasting, SymbolTable *symbols);
void ir_program_free(IrProgram *program);

IrValue *ir_variable(IrProgram *program, const Symbol *name, IrRep rep);
IrValue *ir_integer(IrProgram *program, int64_t integer);
IrValue *ir_float(IrProgram *program, double real);
IrValue *ir_string(IrProgram *program, const Symbol *string);
IrValue *ir_static(IrProgram *program, const IrInstr *maker); // its arguments are all constants

// A block with `param_count` fresh parameters, whose names and representations are the caller's
// to set. An instruction with room for its arguments and blocks, in no block yet.
IrBlock *ir_block(IrProgram *program, IrBlockKind kind, uint32_t param_count, Span span);
IrInstr *ir_instr(IrProgram *program, IrOp op, uint32_t arg_count, uint32_t block_count, Span span);

void ir_add_params(IrProgram *program, IrBlock *block, IrValue *const *params, uint32_t count);
void ir_add_args(IrProgram *program, IrInstr *instr, IrValue *const *args, uint32_t count);
void ir_remove(IrInstr *instr); // leaves IR_NOTHING in its place

// Calls `visit` on each instruction, after those in its own blocks. `ir_walk_locally` stays out of
// nested functions.
typedef void IrVisitor(IrInstr *instr, void *context);
void ir_walk(IrBlock *block, IrVisitor *visit, void *context);
void ir_walk_locally(IrBlock *block, IrVisitor *visit, void *context);
void ir_walk_program(IrProgram *program, IrVisitor *visit, void *context);

IrInstr *ir_terminator(const IrBlock *block);
IrRep ir_letter_rep(char letter); // of a letter in the table of primitives
int ir_clause_for(const IrSignature *signature, const IrEffect *effect); // or -1
bool ir_same_value(const IrValue *a, const IrValue *b);

const char *ir_op_name(IrOp op);
bool ir_op_occurs_in(IrOp op, IrStage stage);
bool ir_is_terminator(const IrInstr *instr);
bool ir_has_target(const IrInstr *instr);
bool ir_is_returned(const IrInstr *instr); // its results, by the next instruction
bool ir_is_tail_call(const IrInstr *instr);
bool ir_is_partial_call(const IrInstr *instr); // of a known function, with too few arguments

// Whether the instruction always finishes and does nothing but give its result.
bool ir_is_pure(const IrInstr *instr);

// Whether it is pure and reads no state, so that it gives the same result wherever it stands.
bool ir_is_movable(const IrInstr *instr);

// Whether it is a load, a store or an abort: what can be done with an instance that has neither
// clauses nor a fiber.
bool ir_uses_only_mark(const IrInstr *instr);

// Whether other code may run before it finishes.
bool ir_is_call(const IrInstr *instr);

static inline bool ir_is_variable(const IrValue *value) { return value->kind == IR_VARIABLE; }
static inline bool ir_is_default_arm(const IrBlock *arm) {
    return !arm->integer && !arm->constructor;
}
static inline bool ir_is_primitive(const IrInstr *instr, Primitive primitive) {
    return instr->op == IR_PRIMITIVE && instr->primitive == primitive;
}
static inline bool ir_compares_integers(const IrInstr *instr) {
    return instr->op == IR_PRIMITIVE && instr->primitive >= PRIM_EQ && instr->primitive <= PRIM_LE;
}

// Sets a variable's representation, unless that is known already. Returns the value.
static inline IrValue *ir_sharpen(IrValue *value, IrRep rep) {
    if (ir_is_variable(value) && value->rep == REP_ANY) value->rep = rep;
    return value;
}

// Gives `copy` what `instr` has besides arguments and blocks: its index, and its primitive,
// constructor or the like.
static inline void ir_copy_details(IrInstr *copy, const IrInstr *instr) {
    copy->index = instr->index;
    copy->target = instr->target;
}

// Whether a REBUILD leaves this field as it is in the cell.
static inline bool ir_keeps_field(const IrInstr *rebuild, uint32_t field) {
    return rebuild->kept_fields >> field & 1;
}

// The instruction that made `value` if it is an `op`, and otherwise NULL.
static inline IrInstr *ir_made_by(const IrValue *value, IrOp op) {
    bool is_made = value->kind == IR_VARIABLE || value->kind == IR_STATIC;
    return is_made && value->definition && value->definition->op == op &&
                   value->definition->result == value
               ? value->definition
               : NULL;
}

static inline IrInstr *ir_made_by_primitive(const IrValue *value, Primitive primitive) {
    IrInstr *maker = ir_made_by(value, IR_PRIMITIVE);
    return maker && maker->primitive == primitive ? maker : NULL;
}
