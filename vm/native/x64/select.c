// select.c: chooses x86-64's addressing modes, and says which registers its instructions need.
#include "vm/native/lir/builder.h"
#include "vm/native/lir/graph.h"
#include "vm/native/target.h"
#include "vm/native/x64/assembler.h"

static const char *const register_names[REGISTER_COUNT] = {
    "rax",  "rcx",  "rdx",  "rbx",  "rsp",   "rbp",   "rsi",   "rdi",   "r8",    "r9",   "r10",
    "r11",  "r12",  "r13",  "r14",  "r15",   "xmm0",  "xmm1",  "xmm2",  "xmm3",  "xmm4", "xmm5",
    "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"};

// The second and third volatile registers are those in which C takes the same arguments.
const TargetRegisters target_registers = {
    .names = register_names,
    .allocatable = {[TYPE_WORD] = 0xFFFF & ~(1 << RSP | 1 << SCRATCH | 1 << MACHINE_REGISTER),
                    [TYPE_FLOAT] = (RegisterSet)0x7FFF << XMM0},
    .scratch = {[TYPE_WORD] = SCRATCH, [TYPE_FLOAT] = FLOAT_SCRATCH},
    .machine = MACHINE_REGISTER,
    .arguments = {RBX, RBP, RSI, RDI, R8, R9, R12, R13, R14, R10, RCX},
    .volatiles = {RAX, RDX, RCX, R10},
};

RegisterSet target_clobbers(const LirInstr *instr) {
    switch (instr->op) {
    case LIR_MUL_HIGH:
    case LIR_DIV:
    case LIR_REM: return register_bit(RAX) | register_bit(RDX);
    case LIR_SHL:
    case LIR_SHR:
    case LIR_SAR: return lir_is_constant(instr->args[1]) ? 0 : register_bit(RCX);
    default: return 0;
    }
}

typedef struct {
    LirFunction *f;
    uint32_t *use_counts; // by value
    uint32_t *epochs;     // by load: the `epoch` in which it was made
    uint32_t epoch;       // steps with each block, and each instruction that may write memory
    uint32_t value_count; // before this pass added any
} Selector;

// Whether the one instruction that uses the value can compute it too, at no cost to others.
static bool is_private(const Selector *s, const LirInstr *value, LirOp op) {
    return value->op == op && value->id < s->value_count && s->use_counts[value->id] == 1 &&
           value->block == s->f->block;
}

static bool is_movable_load(const Selector *s, const LirInstr *value) {
    return is_private(s, value, LIR_LOAD) && s->epochs[value->id] == s->epoch;
}

// Gives the instruction the load's address, after `operand` unless that is NULL.
static void absorb_load(const Selector *s, LirInstr *instr, LirInstr *operand,
                        const LirInstr *load) {
    LirInstr *args[] = {operand, load->args[0], load->args[load->arg_count - 1]};
    lir_set_args(s->f, instr, args + !operand, load->arg_count + !!operand);
    instr->address_count = load->address_count;
    instr->number = load->number;
    instr->scale = load->scale;
    instr->width = load->width;
}

static void select_branch(const Selector *s, LirInstr *branch) {
    if (branch->condition >= HAS_NONE_OF) return;
    if (!is_movable_load(s, branch->args[1])) {
        if (!is_movable_load(s, branch->args[0])) return;
        lir_swap_operands(branch);
        branch->condition = lir_mirror(branch->condition);
    }
    LirInstr *other = branch->args[0], *load = branch->args[1];
    bool is_immediate = lir_is_constant(other) && fits_32_bits(other->number);
    if (load->width == sizeof(int64_t) || (load->width == sizeof(int32_t) && is_immediate))
        absorb_load(s, branch, other, load);
}

static void make_address(const Selector *s, LirInstr *instr, LirInstr *base, LirInstr *index,
                         int64_t scale, int64_t displacement) {
    instr->op = LIR_ADDRESS;
    lir_set_args(s->f, instr, LIST(base, index));
    instr->address_count = 2;
    instr->scale = (uint8_t)scale;
    instr->number = displacement;
}

static bool is_carried(const LirInstr *param, const LirInstr *next) {
    return param->op == LIR_PARAMETER && lir_is_header(param->block) && next->partner == param;
}

// `sum` is a + b + c or a - b + c, for a constant c. If a or b is the sum's own value from the turn
// before, c joins the other, so that each turn waits for one addition and not two.
static bool shorten_recurrence(const Selector *s, LirInstr *sum, LirInstr *inner, int64_t addend) {
    bool is_first = is_carried(inner->args[0], sum);
    if (!is_first && (inner->op == LIR_SUB || !is_carried(inner->args[1], sum))) return false;
    sum->op = inner->op;
    sum->args[0] = inner->args[!is_first];
    sum->args[1] =
        lir_with(s->f, LIR_ADD, inner->args[is_first], inner->op == LIR_ADD ? addend : -addend);
    return true;
}

static void select_offset(const Selector *s, LirInstr *sum) {
    LirInstr *inner = sum->args[0];
    int64_t addend = sum->args[1]->number;
    if (addend != (int16_t)addend &&
        !(fits_32_bits(addend) && fits_32_bits(addend + inner->number)))
        return;
    if (is_private(s, inner, LIR_ADDRESS) && inner->address_count == 2) {
        make_address(s, sum, inner->args[0], inner->args[1], inner->scale, inner->number + addend);
    } else if (is_private(s, inner, LIR_SHL) && lir_is_number(inner->args[1], 1)) {
        make_address(s, sum, inner->args[0], inner->args[0], 1, addend);
    } else if (is_private(s, inner, LIR_ADD) || is_private(s, inner, LIR_SUB)) {
        if (lir_is_constant(inner->args[0]) || lir_is_constant(inner->args[1])) return;
        if (!shorten_recurrence(s, sum, inner, addend) && inner->op == LIR_ADD)
            make_address(s, sum, inner->args[0], inner->args[1], 1, addend);
    }
}

static void select_sum(const Selector *s, LirInstr *sum) {
    if (lir_is_constant(sum->args[1])) {
        select_offset(s, sum);
        return;
    }
    for (int i = 0; i < 2; i++) {
        LirInstr *scaled = sum->args[i], *other = sum->args[!i];
        if (!is_private(s, scaled, LIR_SHL) || !lir_is_constant(scaled->args[1]) ||
            (uint64_t)scaled->args[1]->number > 3 || lir_is_constant(other))
            continue;
        make_address(s, sum, other, scaled->args[0], 1 << scaled->args[1]->number, 0);
        return;
    }
}

static void select_instr(const Selector *s, LirInstr *instr) {
    LirInstr *a = instr->arg_count ? instr->args[0] : NULL;
    if (!a) return;
    switch (instr->op) {
    case LIR_TAG: make_address(s, instr, a, a, 1, 1); break;
    case LIR_ADD: select_sum(s, instr); break;
    case LIR_BRANCH: select_branch(s, instr); break;
    case LIR_MUL:
        for (int64_t scale = 2; scale <= 8; scale *= 2)
            if (lir_is_number(instr->args[1], scale + 1)) make_address(s, instr, a, a, scale, 0);
        break;
    case LIR_STORE:
        if (a->op == LIR_REINTERPRET) instr->args[0] = a->args[0];
        break;
    case LIR_REINTERPRET:
        if (!is_movable_load(s, a)) break;
        instr->op = LIR_LOAD;
        absorb_load(s, instr, NULL, a);
        break;
    default: break;
    }
}

// Any other constant can be an immediate, be read from memory, or go through the scratch register.
static void copy_constants(LirFunction *f, LirInstr *instr) {
    uint32_t count = instr->op == LIR_SWITCH ? 1 : instr->address_count;
    for (LirInstr **arg = instr->args + instr->arg_count - count; count--; arg++)
        if (lir_is_constant(*arg)) *arg = lir_emit(f, LIR_COPY, TYPE_WORD, arg, 1);
}

static void count_uses(const Selector *s) {
    vec_each (block, &s->f->blocks) {
        vec_each (instr, &block->instrs)
            lir_each_arg (arg, instr) s->use_counts[arg->id]++;
        vec_each (edge, &block->edges) {
            vec_each (param, &edge->to->params) {
                s->use_counts[edge->args[param_index]->id]++;
                if (lir_goes_back(edge)) edge->args[param_index]->partner = param;
            }
        }
    }
}

void target_select(LirFunction *f) {
    Selector s = {f, arena_array(f->arena, uint32_t, f->value_count),
                  arena_array(f->arena, uint32_t, f->value_count), .value_count = f->value_count};
    count_uses(&s);
    vec_each (block, &f->blocks) {
        LirInstrs instrs = lir_reopen(f, block);
        s.epoch++;
        vec_each (instr, &instrs) {
            f->at = instr->at;
            select_instr(&s, instr);
            copy_constants(f, instr);
            lir_append(f, instr);
            s.epoch += lir_class(instr) == LIR_ACTS;
            s.epochs[instr->id] = s.epoch;
        }
    }
}
