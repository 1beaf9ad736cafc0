// registers.h: the registers of x86-64, and what generated code keeps in them.
//
//     rsp          the running fiber's stack pointer       r15      the Machine
//     r11, xmm15   scratch, within one instruction or move
//     the others   are allocated; `target_registers` has their parts in calls
#pragma once

// In the order of their encodings.
// clang-format off
typedef enum {
    RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15,
    XMM0, XMM15 = XMM0 + 15, REGISTER_COUNT, NOWHERE = REGISTER_COUNT
} Reg;
// clang-format on

#define MACHINE_REGISTER R15
#define SCRATCH R11
#define FLOAT_SCRATCH XMM15
