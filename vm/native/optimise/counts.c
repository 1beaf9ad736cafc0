// counts.c: cancels a `retain` against the `release` that follows it.
//
//     retain s                  a = load [s + 8]
//     a = load [s + 8]    =>    retain a
//     unpack s, taking a
//
// The compiler retains what it reads from a slot or an array, since that may be overwritten before
// the last use. Often nothing of the kind happens. A value that is retained has another owner, so
// the pair is needless if nothing in between can drop that owner's reference or look at the count.
// A store does neither: what it overwrites is released by an instruction of its own. An `unpack`
// that ends the pair is sure to find its object shared, so it only retains the fields that it
// takes.
#include "vm/native/backend.h"
#include "vm/native/optimise/optimise.h"

enum { MOST_PENDING = 8 };

typedef struct {
    LirFunction *f;
    LirInstr *pending[MOST_PENDING]; // retains that nothing has disturbed
    uint32_t count;
    bool has_cancelled;
} Counter;

// A cancelled retain is marked as its own replacement, until the block is swept. It has no result,
// so nothing resolves it.
static bool cancel_retain(Counter *c, const LirInstr *value) {
    for (uint32_t i = c->count; i-- > 0;) {
        if (c->pending[i]->args[0] != value) continue;
        c->pending[i]->replacement = c->pending[i];
        c->pending[i] = c->pending[--c->count];
        return c->has_cancelled = true;
    }
    return false;
}

static void note_retain(Counter *c, LirInstr *retain) {
    if (c->count < MOST_PENDING) c->pending[c->count++] = retain;
}

static void retain_taken_fields(Counter *c, const LirInstr *unpack) {
    LirFunction *f = c->f;
    ARRAY_EACH (fate, unpack->fates, unpack->number) {
        if (fate != FIELD_TAKEN && fate != FIELD_TAKEN_PTR) continue;
        LirInstr *field = lir_load(f, lir_in(REGION_FIXED, field_of(unpack->args[0], fate_index)));
        lir_emit(f, LIR_RETAIN, TYPE_NONE, &field, 1)->number = fate == FIELD_TAKEN_PTR;
    }
}

// An array is never its own item, so checking the array does not look at an item's count. If the
// check copies it, the items only gain an owner.
static void pass_unshare(Counter *c, const LirInstr *array) {
    for (uint32_t i = c->count; i-- > 0;) {
        const LirInstr *value = c->pending[i]->args[0];
        if (value->op != LIR_LOAD || value->region != REGION_ITEMS || lir_base(value) != array)
            c->pending[i] = c->pending[--c->count];
    }
}

// One that only borrows frees nothing that the program holds, unless it reaches outside.
static bool only_borrows(const LirInstr *instr) {
    const PrimitiveInfo *info = &primitive_info[instr->primitive];
    bool is_inert = info->effect < EFFECT_IO || instr->primitive == PRIM_KEY_NUMBER;
    return is_inert && !strchr(info->parameters, 'o');
}

static bool leaves_counts_alone(const LirInstr *instr) {
    if (instr->op == LIR_PRIMITIVE) return only_borrows(instr);
    return lir_class(instr) < LIR_ACTS || instr->op == LIR_STORE || instr->op == LIR_CHECK ||
           instr->op == LIR_ALLOCATE || instr->op == LIR_PACK_FLOAT || instr->op == LIR_ADD_TO;
}

static void visit(Counter *c, LirInstr *instr) {
    c->f->at = instr->at;
    if ((instr->op == LIR_RELEASE || instr->op == LIR_UNPACK) && cancel_retain(c, instr->args[0])) {
        if (instr->op == LIR_UNPACK) retain_taken_fields(c, instr);
        return;
    }
    if (instr->op == LIR_RETAIN)
        note_retain(c, instr);
    else if (instr->op == LIR_UNSHARE)
        pass_unshare(c, instr->args[0]);
    else if (!leaves_counts_alone(instr))
        c->count = 0;
    lir_append(c->f, instr);
}

bool lir_cancel_counts(LirFunction *f) {
    bool has_cancelled = false;
    vec_each (block, &f->blocks) {
        Counter c = {.f = f};
        LirInstrs instrs = lir_reopen(f, block);
        vec_each (instr, &instrs) visit(&c, instr);
        if (!c.has_cancelled) continue;
        has_cancelled = true;
        instrs = lir_reopen(f, block);
        vec_each (instr, &instrs)
            if (!instr->replacement) lir_append(f, instr);
    }
    return has_cancelled;
}
