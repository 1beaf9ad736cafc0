// assembler.h: x86-64 instructions, encoded by Zydis, and labels.
#pragma once

#include <Zydis/Encoder.h>

#include "support/vec.h"
#include "vm/native/code_space.h"

// In the order of their encodings.
// clang-format off
typedef enum {
    RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15,
    XMM0, XMM1, XMM2, XMM15 = XMM0 + 15, REGISTER_COUNT, NOWHERE = REGISTER_COUNT
} Reg;

// The opposite of a condition differs in the lowest bit.
typedef enum {
    IF_EQUAL, IF_NOT_EQUAL, IF_LESS, IF_NOT_LESS, IF_GREATER, IF_NOT_GREATER,
    IF_BELOW, IF_NOT_BELOW, IF_ABOVE, IF_NOT_ABOVE, ALWAYS
} Condition;
// clang-format on

typedef ZydisEncoderOperand Arg;

typedef struct {
    uint8_t *address;    // NULL until it is bound
    VEC(uint8_t *) uses; // the ends of the displacements that await it
} Label;

typedef struct {
    CodeSpace *space;
    Section *section; // where instructions go
    Arena *arena;     // for labels
} Assembler;

// ASM(a, ADD, reg(RAX), imm(1)) writes `add rax, 1`.
#define ASM(a, mnemonic, ...) ASM_AS(a, ZYDIS_MNEMONIC_##mnemonic, __VA_ARGS__)
#define ASM_AS(a, mnemonic, ...)                                                                   \
    assemble(a, mnemonic, (Arg[]){__VA_ARGS__}, COUNT_OF(((Arg[]){__VA_ARGS__})))
#define ASM_BARE(a, mnemonic) assemble(a, ZYDIS_MNEMONIC_##mnemonic, NULL, 0)
void assemble(Assembler *a, ZydisMnemonic mnemonic, const Arg *args, size_t count);

Arg reg(Reg r);
Arg reg32(Reg r);
Arg reg8(Reg r);
Arg imm(int64_t value);
Arg mem(Reg base, int64_t offset);                           // of 8 bytes, unless `sized`
Arg indexed(Reg base, Reg index, int scale, int64_t offset); // `base` may be NOWHERE
Arg sized(int bytes, Arg memory);

static inline bool is_xmm(Reg r) { return r >= XMM0 && r <= XMM15; }
static inline bool fits_32_bits(int64_t value) { return value == (int32_t)value; }

// These leave the flags alone. `move` copies between registers of either kind.
void move(Assembler *a, Reg to, Reg from);
void load_integer(Assembler *a, Reg to, int64_t value);
void load_address(Assembler *a, Reg to, Label *label);

// Sets "not equal" if the value is an immediate.
void test_tag_bit(Assembler *a, Reg value);

Label *label_new(Assembler *a);
void place_label(Assembler *a, Label *label);
void branch(Assembler *a, Condition condition, Label *label);
void call(Assembler *a, Label *label);
void set_if(Assembler *a, Condition condition, Reg to); // its lowest byte

// Four bytes of data: the distance from their end to the label.
void put_distance(Assembler *a, Label *label);

// A no-op that holds a frame map's index, MAP_MARKER_OFFSET bytes in.
enum { MAP_MARKER_OFFSET = 3 };
void put_map_marker(Assembler *a, int32_t index);

void align(Assembler *a, size_t boundary);

// Sends instructions to the next colder section, starting at the label returned, and back again.
Label *begin_cold(Assembler *a);
void end_cold(Assembler *a);
