// bytecode.h: a compiled program in memory. This is all that the compiler knows of the VM.
#pragma once

#include <string.h>

#include "support/origin.h"
#include "support/vec.h"
#include "vm/opcodes.h"

enum {
    FORMAT_VERSION = 5,
    LARGEST_APPLY = 8,                 // arguments in a call of a closure
    MOST_RESULTS = 8,                  // of a function
    LARGEST_IMMEDIATE = (1 << 30) - 1, // of an `i` operand, so that tagged it fits a word
    MOST_FIELDS = UINT16_MAX - 4,      // of an object, besides those that the VM adds
    LARGEST_TAG = 0xFFEF,              // of a constructor
};

// Each format so far only adds to the one before.
static inline bool format_is_runnable(uint32_t version) {
    return version >= 1 && version <= FORMAT_VERSION;
}

typedef VEC(int32_t) Words;

typedef struct {
    const char *bytes; // NUL-terminated
    uint32_t length;
} Text;

static inline Text text_of(const char *string) { return (Text){string, (uint32_t)strlen(string)}; }

typedef struct {
    Text name;
    int32_t param_count;    // they arrive in the first registers
    int32_t arity;          // as a closure's code; the closure arrives after that many arguments
    int32_t register_count; // more than `param_count`
    Words code;             // a label is an index into this
    Words allocations;      // pairs: an index into `code`, ascending, and a site for backtraces
} Function;

typedef enum {
    CONSTANT_INTEGER,
    CONSTANT_FLOAT,
    CONSTANT_BOXED_FLOAT,
    CONSTANT_STRING,
    CONSTANT_DATA,
    CONSTANT_CLOSURE,
    CONSTANT_PACKED_FLOAT, // boxed if it cannot be packed; since format 5
} ConstantKind;

typedef struct {
    int32_t kind;
    int64_t number; // the integer, the float's bits, the tag or the function
    Text string;
    Words fields; // earlier constants
} Constant;

typedef struct {
    int32_t file, line, column; // line 0 means that it is unknown, or in the library
} Location;

typedef struct {
    Words clauses; // functions, or NO_CLAUSE; each layout has room for every one that FIND names
    int32_t state_count;
    int32_t captures; // whether the body needs a fiber of its own
    Text name;        // empty if backtraces leave it out
    Location at;
    Words overwritten; // empty, or by clause: a bit for each slot that it stores to unread
} Layout;

enum { NO_ORIGIN = -1 };

typedef struct {
    int32_t kind;         // an OriginKind
    int32_t inner, outer; // earlier origins, or NO_ORIGIN
    Location at;
    Text name;
} Origin;

typedef struct {
    Location at;
    int32_t origin;
    Words references, cells; // the registers that own these
} Site;

typedef struct {
    VEC(Function) functions; // the first is the program
    VEC(Constant) constants;
    VEC(Layout) layouts;
    VEC(Site) sites;
    VEC(Origin) origins;
    VEC(Text) files;
    VEC(Text) primitives; // by `extern` name
    int32_t global_count;
    int32_t resume;                      // the code of resumptions
    int32_t mismatch[LARGEST_APPLY + 1]; // runs in place of a closure that has not n parameters
} Module;

typedef struct {
    const char *name;
    const char *roles;
    bool ends; // control never reaches the next instruction
} OpInfo;

extern const OpInfo op_info[OP_COUNT];

// One operand, or one list of them. `role` is in lower case.
typedef struct {
    char role;
    bool is_list;
    uint32_t count;
    const int32_t *items;
} Operand;

typedef struct {
    Opcode op;
    uint32_t length; // in words
    uint32_t operand_count;
    Operand operands[5];
} Instruction;

// Decodes the instruction at index `at`. Its length is 0 if there is no whole instruction there.
Instruction decode(const Words *code, uint32_t at);

// The site of the function's last allocation up to index `at`, or -1.
int32_t allocation_site(const Function *function, uint32_t at);

// Whether other code runs before the next instruction does.
static inline bool opcode_calls(Opcode op) {
    return op == OP_CALL || op == OP_CALL_SEVERAL || op == OP_APPLY || op == OP_PERFORM ||
           op == OP_ENTER || op == OP_CAPTURE;
}

static inline bool role_reads(char role) { return role == 'u' || role == 'o'; }
