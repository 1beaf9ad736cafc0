// flows.h: the graph along which values pass between functions and labels.
//
// An edge leads from an argument to its parameter, from a returned value to a result of its
// function, and from there to the variable that each call defines.
#pragma once

#include "ir/ir.h"

// The parts of a box are its fields and, if its type has constructors without fields, a tag.
enum { WIDEST_BOX = 8, TAG_PART = WIDEST_BOX, PART_COUNT };

// The tag part of a box. That of a constructor without fields is its own integer.
enum { TAG_OF_BOX = -1 };

// A float is a box with one field.
extern const IrConstructor float_box;

typedef enum {
    NODE_OPAQUE,   // a value that comes from where the graph does not go
    NODE_MADE,     // a box that is built here
    NODE_CONSTANT, // one use of a constant
    // The others can be split.
    NODE_PARAMETER, // of a function
    NODE_LABELLED,  // a parameter of a label
    NODE_COERCED,   // the result of a coercion
    NODE_RESULT,    // of some functions; it has no variable
    NODE_RETURNED,  // the result of a call
} NodeKind;

typedef struct Node Node;
typedef VEC(Node *) Nodes;

struct Node {
    NodeKind kind : 8;
    bool needs_box;    // it has a use that its parts cannot serve
    bool is_recursion; // it is what its own function returned
    uint16_t reads;    // a bit for each part that is read from it directly
    IrValue *value;
    const IrBlock *function;
    const IrConstructor *opened_as; // by those reads; of arity 0 if they disagree
    Nodes sources, targets;

    // By `choose_splits`.
    const IrConstructor *shape; // of some box that reaches it
    bool is_split;
    bool is_typed;        // whatever reaches it has that shape, by its type
    uint16_t parts;       // a bit for each that is needed, here or further on
    uint8_t traits;       // see choose.c
    uint32_t typed_calls; // of a result

    // By `find_reuse`.
    bool takes_cell; // it is built in a cell that would otherwise be freed
    bool may_reuse;  // it is built where an object that stays leaves a cell
    bool gives_cell; // its cell goes to an object that would otherwise be allocated
    Nodes heirs;     // the boxes that are built in its cell
    const IrBlock *first_read_in;
};

// Functions that are joined by tail calls have the same results.
typedef struct {
    Nodes results; // empty if they cannot change
    bool may_return;
} Signature;

typedef struct {
    IrProgram *program;
    Arena arena;
    const IrValue *absent; // stands for the fields of a constructor that has none
    uint32_t variable_count;
    Node **of_variable;
    Nodes nodes;
    Signature *signatures; // by function
    IrBlocks receivers;    // the functions and labels
} Flows;

// Fills in a `Flows` that has its program and `absent`. Needs a census.
void find_flows(Flows *flows);

// NULL for a constant, and for a variable that is new or takes no part.
static inline Node *node_of(const Flows *flows, const IrValue *value) {
    bool is_known = ir_is_variable(value) && value->id < flows->variable_count;
    return is_known ? flows->of_variable[value->id] : NULL;
}

// The instruction that builds the box, which may be static; or NULL.
static inline const IrInstr *maker_of(const IrValue *value) {
    const IrInstr *boxing = ir_made_by_primitive(value, PRIM_BOX_FLOAT);
    return boxing ? boxing : ir_made_by(value, IR_CONSTRUCT);
}

static inline bool reads_field(const IrInstr *instr) {
    return instr->op == IR_FIELD || ir_is_primitive(instr, PRIM_UNBOX_FLOAT);
}

// Of an instruction that builds a box or reads a field.
static inline const IrConstructor *shape_in(const IrInstr *instr) {
    return instr->op == IR_PRIMITIVE ? &float_box : instr->constructor;
}

static inline bool is_same_shape(const IrConstructor *a, const IrConstructor *b) {
    return a && b && a->tag == b->tag && a->arity == b->arity && a->is_only == b->is_only;
}

// Whether it is the tail call of a function that shares its caller's results.
static inline bool shares_results(const Flows *flows, const IrBlock *caller, const IrInstr *instr) {
    return instr->op == IR_CALL_DIRECT && flows->signatures[caller->id].results.count &&
           ir_is_tail_call(instr);
}
