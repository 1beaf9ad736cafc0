// assembler.h: x86-64 instructions, encoded by Zydis, and labels.
#pragma once

#include <Zydis/Mnemonic.h>

#include "vm/native/code_space.h"
#include "vm/native/x64/registers.h"

// The opposite of a condition differs in the lowest bit.
// clang-format off
typedef enum {
    IF_EQUAL, IF_NOT_EQUAL, IF_LESS, IF_NOT_LESS, IF_GREATER, IF_NOT_GREATER,
    IF_BELOW, IF_NOT_BELOW, IF_ABOVE, IF_NOT_ABOVE, ALWAYS
} Condition;
// clang-format on

typedef enum { ARG_NONE, ARG_REGISTER, ARG_IMMEDIATE, ARG_MEMORY, ARG_RELATIVE } ArgKind;

typedef struct {
    uint8_t kind;
    uint8_t size;        // in bytes
    uint8_t base, index; // a register is its `base`
    uint32_t scale;
    int64_t value; // an immediate, a displacement, or the address that rip is relative to
} Arg;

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

static inline Arg sized(int bytes, Arg arg) {
    arg.size = (uint8_t)bytes;
    return arg;
}

// These are of 8 bytes, unless `sized`.
static inline Arg reg(Reg r) { return (Arg){ARG_REGISTER, 8, .base = r}; }
static inline Arg reg32(Reg r) { return sized(4, reg(r)); }
static inline Arg reg8(Reg r) { return sized(1, reg(r)); }
static inline Arg imm(int64_t value) { return (Arg){ARG_IMMEDIATE, .value = value}; }
static inline Arg at_address(const void *p) { return (Arg){ARG_RELATIVE, 8, .value = (int64_t)p}; }
static inline Arg indexed(Reg base, Reg index, uint32_t scale, int64_t offset) {
    return (Arg){ARG_MEMORY, 8, base, index, scale, offset};
}
static inline Arg mem(Reg base, int64_t offset) { return indexed(base, NOWHERE, 0, offset); }

static inline bool is_xmm(Reg r) { return r >= XMM0 && r <= XMM15; }
static inline bool fits_32_bits(int64_t value) { return value == (int32_t)value; }

// These leave the flags alone. `move` copies between registers of either kind.
void move(Assembler *a, Reg to, Reg from);
void move_if(Assembler *a, Condition condition, Reg to, Arg from);
void set_if(Assembler *a, Condition condition, Reg to); // its lowest byte
void load_integer(Assembler *a, Reg to, int64_t value);
void load_address(Assembler *a, Reg to, CodeLabel *label);

CodeLabel *label_new(Assembler *a);
void place_label(Assembler *a, CodeLabel *label);
void branch(Assembler *a, Condition condition, CodeLabel *label);
void call_label(Assembler *a, CodeLabel *label);

// A no-op that holds a frame map's index, MAP_MARKER_OFFSET bytes in.
enum { MAP_MARKER_OFFSET = 3 };
void put_map_marker(Assembler *a, int32_t index);

void align(Assembler *a, size_t boundary);
