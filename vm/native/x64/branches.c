// branches.c: tests, jumps and jump tables.
#include "vm/native/x64/steps.h"

static Condition condition_of(Opcode op) {
    switch (op) {
    case OP_NE:
    case OP_JNE:
    case OP_JNEI:
    case OP_JNTAG:
    case OP_JIMM: return IF_NOT_EQUAL;
    case OP_LT:
    case OP_JLT:
    case OP_JLTI: return IF_LESS;
    case OP_LE:
    case OP_JLE: return IF_NOT_GREATER;
    case OP_JGEI: return IF_NOT_LESS;
    default: return IF_EQUAL;
    }
}

Condition compare_operands(Translator *t, int first) {
    Reg left = use(t, word(t, first));
    int32_t right = word(t, first + 1);
    bool is_immediate = list(t, first + 1)->role == 'i';
    ASM(t->a, CMP, reg(left), is_immediate ? imm((int64_t)from_int(right)) : source(t, right));
    return condition_of(t->step->instruction.op);
}

static void load_tag(Translator *t) {
    ASM(t->a, MOVZX, reg32(RAX), sized(2, mem(use(t, word(t, 0)), offsetof(Object, tag))));
}

// The key is in rax. Each entry is the distance from its own end to the code.
static void jump_by_table(Translator *t) {
    const Operand *targets = list(t, 2);
    Label **labels = arena_array(t->arena, Label *, targets->count);
    ARRAY_EACH (target, targets->items, targets->count) labels[target_index] = edge_to(t, target);
    ASM(t->a, CMP, reg(RAX), imm(targets->count));
    branch(t->a, IF_NOT_BELOW, edge_to(t, word(t, 1)));

    Label *table = label_new(t->a);
    load_address(t->a, RCX, table);
    ASM(t->a, LEA, reg(RCX), indexed(RCX, RAX, sizeof(int32_t), sizeof(int32_t)));
    ASM(t->a, MOVSXD, reg(RAX), sized(sizeof(int32_t), mem(RCX, -(int64_t)sizeof(int32_t))));
    ASM(t->a, ADD, reg(RAX), reg(RCX));
    ASM(t->a, JMP, reg(RAX));
    begin_cold(t->a);
    place_label(t->a, table);
    ARRAY_EACH (label, labels, targets->count) put_distance(t->a, label);
    end_cold(t->a);
}

bool translate_branch(Translator *t) {
    Opcode op = t->step->instruction.op;
    switch (op) {
    case OP_JUMP: jump_to(t, word(t, 0)); return true;
    case OP_TRAP: ASM_BARE(t->a, UD2); return true;
    case OP_SWITCH:
        load(t, RAX, word(t, 0));
        ASM(t->a, SAR, reg(RAX), imm(1));
        jump_by_table(t);
        return true;
    case OP_SWITCH_TAG:
        load_tag(t);
        jump_by_table(t);
        return true;
    case OP_JIMM:
    case OP_JPTR: test_tag_bit(t->a, use(t, word(t, 0))); break;
    case OP_JTAG:
    case OP_JNTAG:
        load_tag(t);
        ASM(t->a, CMP, reg32(RAX), imm(word(t, 1)));
        break;
    default:
        if (op < OP_JEQ || op > OP_JGEI) return false;
        compare_operands(t, 0);
    }
    branch(t->a, condition_of(op),
           edge_to(t, word(t, (int)t->step->instruction.operand_count - 1)));
    return true;
}
