#include "passes/emit/branches.h"

enum { SMALLEST_TABLE = 4, LARGEST_TABLE_GAP = 8 };

bool is_fused_test(const IrInstr *instr) {
    if (!ir_compares_integers(instr)) return false;
    const IrInstr *choice = instr->next;
    if (choice->op != IR_SWITCH || choice->args[0] != instr->result || choice->block_count != 2)
        return false;
    return choice->flow->dying.count == 1 && choice->blocks[0]->integer;
}

static Primitive negation_of(Primitive test) {
    static const Primitive negations[] = {PRIM_NE, PRIM_EQ, PRIM_GE, PRIM_LT, PRIM_LE, PRIM_GT};
    return negations[test - PRIM_EQ];
}

static void branch(Writer *w, Primitive test, int32_t left, const IrValue *right, Label *label) {
    static const Opcode with_immediate[] = {OP_JEQI, OP_JNEI, OP_JLTI, OP_JGEI, OP_JGEI, OP_JLTI};
    static const Opcode plain[] = {OP_JEQ, OP_JNE, OP_JLT, OP_JLE, OP_JLT, OP_JLE};
    if (is_small(right)) {
        int32_t bound = (int32_t)right->integer + (test == PRIM_GT || test == PRIM_LE);
        WRITE(w, with_immediate[test - PRIM_EQ], left, bound);
    } else {
        int32_t other = operand(w, right);
        bool swaps = test == PRIM_GT || test == PRIM_GE;
        WRITE(w, plain[test - PRIM_EQ], swaps ? other : left, swaps ? left : other);
    }
    write_label(w, label);
}

// Branches to `label` if the subject takes the arm, or if `when_taken` is false, if it does not.
// A constructor's arm needs the subject to be an object.
static void test_arm(Writer *w, int32_t subject, const IrBlock *arm, bool when_taken,
                     Label *label) {
    if (arm->integer) {
        branch(w, when_taken ? PRIM_EQ : PRIM_NE, subject, arm->integer, label);
        return;
    }
    WRITE(w, when_taken ? OP_JTAG : OP_JNTAG, subject, (int32_t)arm->constructor->tag);
    write_label(w, label);
}

// The arms for immediates, or those for objects.
typedef struct {
    IrBlocks arms;
    const IrBlock *fallback; // for what none of them takes; NULL if nothing of this kind occurs
} Group;

static int64_t key_of(const IrBlock *arm) {
    return arm->integer ? arm->integer->integer : arm->constructor->tag;
}

static bool emit_table(Writer *w, int32_t subject, const Group *group) {
    uint64_t largest = 0;
    vec_each (arm, &group->arms) largest = MAX(largest, (uint64_t)key_of(arm));
    if (group->arms.count + 1 < SMALLEST_TABLE ||
        largest / LARGEST_TABLE_GAP > group->arms.count + 16)
        return false;
    Label **labels = arena_array(&w->tables.scratch, Label *, largest + 1);
    vec_each (arm, &group->arms) labels[key_of(arm)] = label_of(w, arm);
    WRITE(w, group->arms.items[0]->integer ? OP_SWITCH : OP_SWITCH_TAG, subject);
    write_label(w, label_of(w, group->fallback));
    WRITE(w, (int32_t)largest + 1);
    ARRAY_EACH (label, labels, largest + 1)
        write_label(w, label ? label : label_of(w, group->fallback));
    return true;
}

static void emit_group(Writer *w, int32_t subject, const Group *group, const IrBlock *first) {
    if (emit_table(w, subject, group)) return;
    const IrBlock *last = group->fallback;
    vec_each (arm, &group->arms) {
        if (arm == first)
            last = arm;
        else
            test_arm(w, subject, arm, true, label_of(w, arm));
    }
    if (last != group->fallback) test_arm(w, subject, last, false, label_of(w, group->fallback));
    write_jump(w, label_of(w, last));
}

// Without a default arm, one arm of the group needs no test.
static Group group_of(Writer *w, const IrInstr *choice, bool of_immediates) {
    Group group = {0};
    bool has_constructors = false;
    ir_each_block (arm, choice) {
        has_constructors |= arm->constructor != NULL;
        if (ir_is_default_arm(arm))
            group.fallback = arm;
        else if ((arm->integer != NULL) == of_immediates)
            vec_push(&w->tables.scratch, &group.arms, arm);
    }
    IrRep rep = has_constructors ? choice->args[0]->rep : REP_IMM;
    if (rep == (of_immediates ? REP_PTR : REP_IMM)) return (Group){0};
    if (!group.fallback && group.arms.count) group.fallback = vec_pop(&group.arms);
    return group;
}

static bool has_arm(const Group *group, const IrBlock *wanted) {
    vec_each (arm, &group->arms)
        if (arm == wanted) return true;
    return group->fallback == wanted;
}

static void emit_both(Writer *w, int32_t subject, const Group *immediates, const Group *objects,
                      const IrBlock *first) {
    bool immediates_last = has_arm(immediates, first);
    const Group *near = immediates_last ? immediates : objects,
                *far = immediates_last ? objects : immediates;
    if (far->arms.count == 0) {
        WRITE(w, immediates_last ? OP_JPTR : OP_JIMM, subject);
        write_label(w, label_of(w, far->fallback));
    } else {
        Label *rest = new_label(w);
        WRITE(w, immediates_last ? OP_JIMM : OP_JPTR, subject);
        write_label(w, rest);
        emit_group(w, subject, far, NULL);
        bind_label(w, rest);
    }
    emit_group(w, subject, near, first);
}

static void emit_cases(Writer *w, const IrInstr *choice, const IrBlock *first) {
    int32_t subject = operand(w, choice->args[0]);
    Group immediates = group_of(w, choice, true), objects = group_of(w, choice, false);
    // Comparing with an integer is safe on an object too.
    bool compares_only = objects.arms.count == 0 && objects.fallback == immediates.fallback &&
                         immediates.arms.count + 1 < SMALLEST_TABLE;
    if (immediates.fallback && (!objects.fallback || compares_only))
        emit_group(w, subject, &immediates, first);
    else if (immediates.fallback)
        emit_both(w, subject, &immediates, &objects, first);
    else if (objects.fallback)
        emit_group(w, subject, &objects, first);
    else
        WRITE(w, OP_TRAP);
}

void emit_dispatch(Writer *w, const IrInstr *choice, const IrInstr *test, const IrBlock *first) {
    if (test) {
        const IrBlock *other = choice->blocks[choice->blocks[0] == first];
        bool is_other_true =
            (choice->blocks[0]->integer->integer != 0) == (other == choice->blocks[0]);
        branch(w, is_other_true ? test->primitive : negation_of(test->primitive),
               operand(w, test->args[0]), test->args[1], label_of(w, other));
        write_jump(w, label_of(w, choice->blocks[choice->blocks[0] != first]));
    } else {
        emit_cases(w, choice, first);
    }
    release_temporaries(w);
}
