// The result may have been given the register of any operand, so each instruction reads all of
// them before it writes that, by way of the scratch register if need be.
#include "vm/native/x64/instructions.h"

static Reg scratch_for(const LirInstr *value) {
    return value->type == TYPE_FLOAT ? FLOAT_SCRATCH : SCRATCH;
}

// A constant as a word of memory, which costs a loop less than a register or a `mov` would.
static Arg literal(const Writer *w, int64_t bits) {
    __auto_type cached = &w->target->literals[(uint64_t)bits % COUNT_OF(w->target->literals)];
    if (!cached->label.address || cached->bits != bits) {
        cached->bits = bits;
        cached->label.address = put_data(w->a->space, &bits, sizeof bits);
    }
    return at_address(cached->label.address);
}

static void load_constant(const Writer *w, Reg to, int64_t bits) {
    if (!is_xmm(to))
        load_integer(w->a, to, bits);
    else if (bits == 0)
        ASM(w->a, XORPS, reg(to), reg(to));
    else
        ASM(w->a, MOVSD, reg(to), literal(w, bits));
}

static Arg slot_of(const Writer *w, const LirInstr *value) {
    int64_t word = sizeof(Value), slot = value->slot;
    if (w->f->kind == FUNCTION_FRAMED) return mem(RSP, word * ((int64_t)w->depth - 1 - slot));
    slot += w->f->kind == FUNCTION_HELPER ? STUB_SLOTS : 0;
    return mem(MACHINE_REGISTER, (int64_t)offsetof(Machine, stub_slots) + word * slot);
}

static void load_from(const Writer *w, Reg to, Arg from) {
    ASM_AS(w->a, is_xmm(to) ? ZYDIS_MNEMONIC_MOVSD : ZYDIS_MNEMONIC_MOV, reg(to), from);
}

static void load_place(const Writer *w, Reg to, Place from) {
    if (from.reg != NO_MACHINE_REGISTER)
        move(w->a, to, from.reg);
    else if (lir_is_constant(from.value))
        load_constant(w, to, from.value->number);
    else
        load_from(w, to, slot_of(w, from.value));
}

static bool is_immediate(Place place) {
    return lir_is_constant(place.value) && fits_32_bits(place.value->number);
}

static Arg sized_register(Reg r, int bytes) {
    return bytes == 1 ? reg8(r) : bytes == 4 ? reg32(r) : reg(r);
}

static void store_place(const Writer *w, Arg to, Place from) {
    if (is_immediate(from)) {
        int64_t number = from.value->number;
        ASM(w->a, MOV, to, imm(to.size == 1 ? (int8_t)number : number));
        return;
    }
    Reg r = from.reg == NO_MACHINE_REGISTER ? SCRATCH : from.reg;
    load_place(w, r, from);
    ASM_AS(w->a, is_xmm(r) ? ZYDIS_MNEMONIC_MOVSD : ZYDIS_MNEMONIC_MOV, to,
           sized_register(r, to.size));
}

void write_moves(const Writer *w, const Moves *moves) {
    vec_each (step, moves) {
        if (step.to.reg == NO_MACHINE_REGISTER)
            store_place(w, slot_of(w, step.to.value), step.from);
        else
            load_place(w, step.to.reg, step.from);
    }
}

static Place operand(const LirInstr *instr, uint32_t index) {
    return (Place){instr->args[index], instr->uses[index].reg};
}

static Reg in_register(const Writer *w, Place place) {
    if (place.reg != NO_MACHINE_REGISTER) return place.reg;
    load_place(w, scratch_for(place.value), place);
    return scratch_for(place.value);
}

static Arg register_or_memory(const Writer *w, Place place) {
    return place.reg != NO_MACHINE_REGISTER ? reg(place.reg) : literal(w, place.value->number);
}

static Arg any_operand(const Writer *w, Place place) {
    bool is_word = place.value->type == TYPE_WORD;
    return is_word && is_immediate(place) ? imm(place.value->number) : register_or_memory(w, place);
}

Arg address_of(const LirInstr *instr) {
    const Use *base = &instr->uses[instr->arg_count - instr->address_count];
    Arg address = instr->address_count == 1
                      ? mem(base->reg, instr->number)
                      : indexed(base->reg, base[1].reg, instr->scale, instr->number);
    return instr->op == LIR_ADDRESS ? address : sized(instr->width, address);
}

// An unordered comparison sets the carry, so "above" is false for a NaN.
static Condition compare_floats(const Writer *w, const LirInstr *instr, LirCondition condition) {
    enum { PREDICATE_EQUAL = 0 };
    Place left = operand(instr, 0), right = operand(instr, 1);
    if (condition != IS_FLOAT_EQUAL) {
        ASM(w->a, UCOMISD, reg(in_register(w, right)), register_or_memory(w, left));
        return condition == IS_FLOAT_LESS ? IF_ABOVE : IF_NOT_BELOW;
    }
    load_place(w, FLOAT_SCRATCH, left);
    ASM(w->a, CMPSD, reg(FLOAT_SCRATCH), register_or_memory(w, right), imm(PREDICATE_EQUAL));
    move(w->a, SCRATCH, FLOAT_SCRATCH);
    ASM(w->a, TEST, reg32(SCRATCH), reg32(SCRATCH));
    return IF_NOT_EQUAL;
}

_Static_assert((int)IF_NOT_ABOVE == (int)IS_NOT_ABOVE, "the integer conditions must correspond");

Condition write_comparison(const Writer *w, const LirInstr *instr) {
    LirCondition condition = instr->condition;
    Place left = operand(instr, 0), right = operand(instr, 1);
    if (condition >= IS_FLOAT_EQUAL)
        return compare_floats(w, instr, condition & ~1U) ^ (condition & 1);
    if (instr->address_count) {
        ASM(w->a, CMP, address_of(instr),
            is_immediate(left) ? imm(left.value->number) : reg(in_register(w, left)));
        return (Condition)lir_mirror(condition);
    }
    if (lir_is_constant(left.value) && !lir_is_constant(right.value)) {
        ASM(w->a, CMP, reg(right.reg), any_operand(w, left));
        return (Condition)lir_mirror(condition);
    }
    Reg r = in_register(w, left);
    if (condition >= HAS_NONE_OF) { // the masks are small constants
        ASM(w->a, TEST, reg8(r), imm(right.value->number));
        return condition == HAS_NONE_OF ? IF_EQUAL : IF_NOT_EQUAL;
    }
    if (lir_is_number(right.value, 0))
        ASM(w->a, TEST, reg(r), reg(r));
    else
        ASM(w->a, CMP, reg(r), any_operand(w, right));
    return (Condition)condition;
}

static void write_select(const Writer *w, const LirInstr *instr) {
    Condition condition = write_comparison(w, instr);
    bool holds_first = instr->reg == instr->uses[2].reg;
    load_place(w, instr->reg, operand(instr, holds_first ? 2 : 3));
    move_if(w->a, condition ^ holds_first, instr->reg,
            register_or_memory(w, operand(instr, holds_first ? 3 : 2)));
}

static void write_binary(const Writer *w, const LirInstr *instr, ZydisMnemonic mnemonic) {
    bool swaps = lir_commutes(instr->op) && instr->reg == instr->uses[1].reg;
    Place left = operand(instr, swaps), right = operand(instr, !swaps);
    Reg work = instr->reg == right.reg && instr->reg != left.reg ? scratch_for(instr) : instr->reg;
    load_place(w, work, left);
    ASM_AS(w->a, mnemonic, reg(work),
           instr->op == LIR_MUL ? register_or_memory(w, right) : any_operand(w, right));
    move(w->a, instr->reg, work);
}

static void write_add(const Writer *w, const LirInstr *instr) {
    Place left = operand(instr, 0), right = operand(instr, 1);
    bool needs_move =
        instr->reg != left.reg && instr->reg != right.reg && left.reg != NO_MACHINE_REGISTER;
    if (needs_move && is_immediate(right))
        ASM(w->a, LEA, reg(instr->reg), mem(left.reg, right.value->number));
    else if (needs_move && right.reg != NO_MACHINE_REGISTER)
        ASM(w->a, LEA, reg(instr->reg), indexed(left.reg, right.reg, 1, 0));
    else
        write_binary(w, instr, ZYDIS_MNEMONIC_ADD);
}

static void write_multiply(const Writer *w, const LirInstr *instr) {
    if (is_immediate(operand(instr, 1)))
        ASM(w->a, IMUL, reg(instr->reg), reg(in_register(w, operand(instr, 0))),
            imm(instr->args[1]->number));
    else
        write_binary(w, instr, ZYDIS_MNEMONIC_IMUL);
}

static void write_shift(const Writer *w, const LirInstr *instr, ZydisMnemonic mnemonic) {
    if (lir_is_constant(instr->args[1])) {
        load_place(w, instr->reg, operand(instr, 0));
        ASM_AS(w->a, mnemonic, reg(instr->reg), imm(instr->args[1]->number & 63));
        return;
    }
    load_place(w, SCRATCH, operand(instr, 0));
    load_place(w, RCX, operand(instr, 1));
    ASM_AS(w->a, mnemonic, reg(SCRATCH), reg8(RCX));
    move(w->a, instr->reg, SCRATCH);
}

// These take one operand in rax, and give their results in rax and rdx.
static void write_wide(const Writer *w, const LirInstr *instr) {
    bool divides = instr->op != LIR_MUL_HIGH;
    Place other = operand(instr, divides);
    Reg r = other.reg == RAX || other.reg == RDX || other.reg == NO_MACHINE_REGISTER ? SCRATCH
                                                                                     : other.reg;
    load_place(w, r, other);
    load_place(w, RAX, operand(instr, !divides));
    if (divides) ASM_BARE(w->a, CQO);
    ASM_AS(w->a, divides ? ZYDIS_MNEMONIC_IDIV : ZYDIS_MNEMONIC_IMUL, reg(r));
    move(w->a, instr->reg, instr->op == LIR_DIV ? RAX : RDX);
}

static void write_load(const Writer *w, const LirInstr *instr) {
    if (instr->width == sizeof(int64_t))
        load_from(w, instr->reg, address_of(instr));
    else if (instr->width == sizeof(int32_t))
        ASM(w->a, MOVSXD, reg(instr->reg), address_of(instr));
    else
        ASM(w->a, MOVZX, reg32(instr->reg), address_of(instr));
}

static void write_unary(const Writer *w, const LirInstr *instr) {
    Assembler *a = w->a;
    Arg from = reg(in_register(w, operand(instr, 0))), to = reg(instr->reg);
    switch (instr->op) {
    case LIR_LOWEST_BIT: ASM(a, TZCNT, to, from); break; // which an older processor takes for `bsf`
    case LIR_REVERSE:
        move(a, instr->reg, from.base);
        ASM(a, BSWAP, to);
        break;
    case LIR_TRUNCATE: ASM(a, CVTTSD2SI, to, from); break;
    case LIR_FSQRT: // this and the next would otherwise wait for the register's old value
        move(a, instr->reg, from.base);
        ASM(a, SQRTSD, to, to);
        break;
    default: ASM(a, XORPS, to, to); ASM(a, CVTSI2SD, to, from);
    }
}

void write_instr(const Writer *w, const LirInstr *instr) {
    Assembler *a = w->a;
    switch (instr->op) {
    case LIR_INCOMING: break;
    case LIR_COPY:
    case LIR_REINTERPRET: load_place(w, instr->reg, operand(instr, 0)); break;
    case LIR_ADD: write_add(w, instr); break;
    case LIR_MUL: write_multiply(w, instr); break;
    case LIR_SUB: write_binary(w, instr, ZYDIS_MNEMONIC_SUB); break;
    case LIR_AND: write_binary(w, instr, ZYDIS_MNEMONIC_AND); break;
    case LIR_OR: write_binary(w, instr, ZYDIS_MNEMONIC_OR); break;
    case LIR_XOR: write_binary(w, instr, ZYDIS_MNEMONIC_XOR); break;
    case LIR_FADD: write_binary(w, instr, ZYDIS_MNEMONIC_ADDSD); break;
    case LIR_FSUB: write_binary(w, instr, ZYDIS_MNEMONIC_SUBSD); break;
    case LIR_FMUL: write_binary(w, instr, ZYDIS_MNEMONIC_MULSD); break;
    case LIR_FDIV: write_binary(w, instr, ZYDIS_MNEMONIC_DIVSD); break;
    case LIR_SHL: write_shift(w, instr, ZYDIS_MNEMONIC_SHL); break;
    case LIR_SHR: write_shift(w, instr, ZYDIS_MNEMONIC_SHR); break;
    case LIR_SAR: write_shift(w, instr, ZYDIS_MNEMONIC_SAR); break;
    case LIR_ROTATE: write_shift(w, instr, ZYDIS_MNEMONIC_ROL); break;
    case LIR_MUL_HIGH:
    case LIR_DIV:
    case LIR_REM: write_wide(w, instr); break;
    case LIR_LOWEST_BIT:
    case LIR_REVERSE:
    case LIR_FSQRT:
    case LIR_TO_FLOAT:
    case LIR_TRUNCATE: write_unary(w, instr); break;
    case LIR_COMPARE:
        set_if(a, write_comparison(w, instr), SCRATCH);
        ASM(a, MOVZX, reg32(instr->reg), reg8(SCRATCH));
        break;
    case LIR_SELECT: write_select(w, instr); break;
    case LIR_ADDRESS: ASM(a, LEA, reg(instr->reg), address_of(instr)); break;
    case LIR_LOAD: write_load(w, instr); break;
    case LIR_STORE: store_place(w, address_of(instr), operand(instr, 0)); break;
    case LIR_ADD_TO: ASM(a, ADD, address_of(instr), any_operand(w, operand(instr, 0))); break;
    case LIR_GET_SP:
        ASM(a, LEA, reg(instr->reg), mem(RSP, (int64_t)sizeof(Value) * w->depth));
        break;
    case LIR_SET_SP: load_place(w, RSP, operand(instr, 0)); break;
    default: internal_error("no machine code for '%s'", lir_op_info[instr->op].name);
    }
}
