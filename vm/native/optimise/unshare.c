// unshare.c: removes the uniqueness check of an array that is sure to be unique.
//
//     a1 = unshare a0                 a1 = unshare a0
//     loop(a = a1):           =>      loop:
//       a2 = unshare a                  store into a1
//       store into a2                   jump loop
//       jump loop(a2)
//
// The *web* of an operand is the values that can flow into it through parameters, back to their
// sources. Each source must be an array whose count is one: the result of another check, or of a
// primitive that makes one. Then the count can have grown only through a use of some value of the
// web, because no object and no other frame holds a reference to take another from. So it suffices
// that, in every block on a path from a source to the check, the web is only read, written, and
// passed to its own parameters. Being owned during a call is a use too: the frame may be copied.
#include "vm/native/lir/graph.h"
#include "vm/native/optimise/optimise.h"

// Instructions that are looked at for one check, so that the whole takes linear time.
enum { MOST_STEPS = 2000 };

typedef struct {
    LirBlock *block;
    LirInstr *value;
} Visit;

typedef struct {
    Arena *arena;
    uint32_t stamp;               // different for each check
    uint32_t *in_web, *on_path;   // stamps, by value and by block
    const LirInstr **visited_for; // by block: the value that was last traced through it
    LirBlocks path;
    VEC(Visit) pending;
} Tracer;

static bool is_fresh(const LirInstr *value) {
    if (value->op != LIR_PRIMITIVE) return value->op == LIR_UNSHARE;
    return value->primitive == PRIM_ARRAY_MAKE || value->primitive == PRIM_ARRAY_PUSH;
}

// Finds the web and its paths. Returns whether all its sources are fresh.
static bool trace(Tracer *t, const LirInstr *check) {
    uint32_t steps = 0;
    t->stamp++;
    t->path.count = t->pending.count = 0;
    vec_push(t->arena, &t->pending, (Visit){check->block, check->args[0]});
    while (t->pending.count) {
        Visit visit = vec_pop(&t->pending);
        LirBlock *block = visit.block;
        LirInstr *value = visit.value;
        bool is_new = t->on_path[block->index] != t->stamp;
        if (!is_new && t->visited_for[block->index] == value) continue;
        steps += block->instrs.count;
        if (steps > MOST_STEPS || (value->op != LIR_PARAMETER && !is_fresh(value))) return false;
        if (is_new) vec_push(t->arena, &t->path, block);
        t->on_path[block->index] = t->in_web[value->id] = t->stamp;
        t->visited_for[block->index] = value;
        if (value->block == block && is_fresh(value)) continue;
        vec_each (entry, &block->entries)
            vec_push(
                t->arena, &t->pending,
                (Visit){entry->from, value->block == block ? entry->args[value->number] : value});
    }
    return true;
}

static bool keeps_count(const LirInstr *user, uint32_t index) {
    if (user->op == LIR_PRIMITIVE) return user->primitive == PRIM_ARRAY_PUSH && index == 0;
    return user->op == LIR_UNSHARE || user->op == LIR_CHECK || user->op == LIR_PEEK ||
           index >= user->arg_count - user->address_count;
}

static bool leaks(const Tracer *t, const LirBlock *block) {
    vec_each (instr, &block->instrs)
        lir_each_arg (arg, instr)
            if (t->in_web[arg->id] == t->stamp && !keeps_count(instr, arg_index)) return true;
    vec_each (edge, &block->edges) {
        if (t->on_path[edge->to->index] != t->stamp) continue;
        vec_each (param, &edge->to->params)
            if (t->in_web[edge->args[param_index]->id] == t->stamp &&
                t->in_web[param->id] != t->stamp)
                return true;
    }
    return false;
}

static bool is_needless(Tracer *t, const LirInstr *check) {
    if (!trace(t, check)) return false;
    vec_each (block, &t->path)
        if (leaks(t, block)) return false;
    return true;
}

void lir_remove_uniqueness_checks(LirFunction *f) {
    LirInstrs checks = {0};
    vec_each (block, &f->blocks)
        vec_each (instr, &block->instrs)
            if (instr->op == LIR_UNSHARE) vec_push(f->arena, &checks, instr);
    if (!checks.count) return;
    Tracer t = {f->arena, .in_web = arena_array(f->arena, uint32_t, f->value_count),
                .on_path = arena_array(f->arena, uint32_t, f->blocks.count),
                .visited_for = arena_array(f->arena, const LirInstr *, f->blocks.count)};
    vec_each (check, &checks)
        if (is_needless(&t, check)) check->replacement = check->args[0];
    vec_each (block, &f->blocks) {
        LirInstrs instrs = lir_reopen(f, block);
        vec_each (instr, &instrs)
            if (!instr->replacement) lir_append(f, instr);
    }
    lir_resolve_operands(f);
}
