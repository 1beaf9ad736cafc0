// unbox.c: pass a label the contents of a box, instead of the box.
//
//     join l(p): ...              join l(a, b): p = new Pair(a, b); ...
//     p = new Pair(x, y)    =>
//     jump l(p)                   jump l(x, y)
//
// The simplifier then reads the fields of the new `p` directly, and it is built only on the paths
// where it still escapes. A float is a box with one unboxed field.
//
// Each entry opens its argument, so each argument must be such a box. That one entry passes a box
// says nothing of the others: an existential or polymorphic parameter may get a pair from one and
// an integer from the next. So every entry must build the box, unless the code itself opens that
// argument or the parameter as a float or as the only constructor of its type, which shows the
// type (see "Shapes" in ir/ir.h). Needs: a census.
#include "ir/builder.h"
#include "passes/pass.h"

enum { WIDEST_BOX = 6, MOST_PARAMS = 16 };

typedef struct {
    IrProgram *program;
    Arena arena;
    uint32_t variable_count; // before this pass added any
    IrBlocks labels;
    IrInstrs *entries;       // by label: the jumps to it, and its loop instruction
    bool *is_unboxed;        // by variable: a parameter that is now rebuilt from its fields
    bool *escapes;           // by variable: it has a use that needs the box itself
    const IrInstr **openers; // by variable: a use that shows its type to have only one shape
} Unboxer;

static bool is_surveyed(const Unboxer *u, const IrValue *value) {
    return ir_is_variable(value) && value->id < u->variable_count;
}

static const IrInstr *box_of(const IrValue *value) {
    const IrInstr *boxing = ir_made_by_primitive(value, PRIM_BOX_FLOAT);
    return boxing ? boxing : ir_made_by(value, IR_CONSTRUCT);
}

static void survey(IrInstr *instr, void *context) {
    Unboxer *u = context;
    bool is_entry = instr->op == IR_JUMP || instr->op == IR_LOOP;
    if (is_entry) {
        IrBlock *label = instr->op == IR_JUMP ? instr->target : instr->blocks[0];
        if (u->entries[label->id].count == 0) vec_push(&u->arena, &u->labels, label);
        vec_push(&u->arena, &u->entries[label->id], instr);
    }
    bool shows_type = instr->op == IR_FIELD ? instr->constructor->is_only
                                            : ir_is_primitive(instr, PRIM_UNBOX_FLOAT);
    if (shows_type && ir_is_variable(instr->args[0])) u->openers[instr->args[0]->id] = instr;
    // A return boxes once, however many times a loop went round.
    if (is_entry || instr->op == IR_FIELD || instr->op == IR_SWITCH || instr->op == IR_RETURN ||
        ir_is_primitive(instr, PRIM_UNBOX_FLOAT))
        return;
    ir_each_arg (arg, instr)
        if (ir_is_variable(arg)) u->escapes[arg->id] = true;
}

// Whether `other`, which builds or opens a box, or is NULL, is for the same shape as `box`.
static bool has_shape_of(const IrInstr *box, const IrInstr *other) {
    if (!other || (other->op == IR_PRIMITIVE) != (box->op == IR_PRIMITIVE)) return false;
    if (box->op == IR_PRIMITIVE || other->constructor == box->constructor) return true;
    return box->constructor->is_only && other->constructor->is_only &&
           box->constructor->arity == other->constructor->arity;
}

static bool is_opened_as(const Unboxer *u, const IrValue *value, const IrInstr *box) {
    return is_surveyed(u, value) && has_shape_of(box, u->openers[value->id]);
}

static bool is_always_such_a_box(const Unboxer *u, const IrBlock *label, uint32_t index,
                                 const IrInstr *box) {
    const IrValue *param = label->params[index];
    const IrInstrs *entries = &u->entries[label->id];
    if (is_opened_as(u, param, box)) return true;
    vec_each (entry, entries) {
        const IrValue *arg = entry->args[index];
        if (arg != param && !has_shape_of(box, box_of(arg)) && !is_opened_as(u, arg, box))
            return false;
    }
    return true;
}

// One of the boxes that are built only to be passed at `index`, if unboxing is safe and pays.
static const IrInstr *choose_box(const Unboxer *u, const IrBlock *label, uint32_t index) {
    const IrInstrs *entries = &u->entries[label->id];
    const IrInstr *chosen = NULL;
    bool are_all_fresh = true;
    vec_each (entry, entries) {
        const IrValue *arg = entry->args[index];
        if (box_of(arg) && arg->uses == 1)
            chosen = box_of(arg);
        else
            are_all_fresh = false;
    }
    if (!chosen || chosen->arg_count > WIDEST_BOX) return NULL;
    if (u->escapes[label->params[index]->id] && !(are_all_fresh && label->is_recursive))
        return NULL;
    if (!is_always_such_a_box(u, label, index, chosen)) return NULL;
    if (chosen->op == IR_PRIMITIVE || chosen->constructor->is_only) return chosen;
    // If a list escapes, each turn would rebuild its cell, so unboxing gains nothing.
    return u->escapes[label->params[index]->id] ? NULL : chosen;
}

// The first field takes the box's place, and the others go last. Returns where the entry now is.
static IrInstr *pass_fields(Unboxer *u, IrInstr *entry, uint32_t index, const IrInstr *box) {
    IrInstr *moved = arena_copy(&u->program->arena, entry, sizeof *entry);
    IrValue *fields[WIDEST_BOX] = {0}, *boxed = entry->args[index];
    *entry = (IrInstr){.op = IR_NOTHING, .next = moved};
    IrBuilder b = ir_builder_for(u->program, &entry->next, moved);
    for (uint32_t i = 0; i < box->arg_count; i++)
        fields[i] = box->op == IR_PRIMITIVE ? ir_raw_primitive(&b, PRIM_UNBOX_FLOAT, &boxed)
                                            : ir_field(&b, boxed, box->constructor, i);
    moved->args[index] = fields[0];
    ir_add_args(u->program, moved, fields + 1, box->arg_count - 1);
    return moved;
}

static void unbox(Unboxer *u, IrBlock *label, uint32_t index, const IrInstr *box) {
    IrInstrs *entries = &u->entries[label->id];
    vec_each (entry, entries) entries->items[entry_index] = pass_fields(u, entry, index, box);

    IrValue *fields[WIDEST_BOX] = {0}, *boxed = label->params[index];
    for (uint32_t i = 0; i < box->arg_count; i++)
        fields[i] = ir_variable(u->program, NULL, box->op == IR_PRIMITIVE ? REP_F64 : REP_ANY);
    label->params[index] = fields[0];
    ir_add_params(u->program, label, fields + 1, box->arg_count - 1);

    IrBuilder b = ir_builder_for(u->program, &label->first, label->first);
    IrInstr *rebuilt = ir_emit(&b, box->op, fields, box->arg_count);
    ir_copy_details(rebuilt, box);
    rebuilt->result = boxed;
    boxed->definition = rebuilt;
    u->is_unboxed[boxed->id] = true;
}

// Each exit builds its own box, so that the paths which go round again build none.
static void box_at_exit(IrInstr *exit, void *context) {
    const Unboxer *u = context;
    if (exit->op != IR_RETURN && exit->op != IR_JUMP) return;
    IrInstr *boxes = NULL;
    IrBuilder b = ir_builder_for(u->program, &boxes, exit);
    ir_each_arg (arg, exit) {
        if (!is_surveyed(u, arg) || !u->is_unboxed[arg->id]) continue;
        const IrInstr *box = arg->definition;
        IrInstr *own = ir_emit(&b, box->op, box->args, box->arg_count);
        ir_copy_details(own, box);
        exit->args[arg_index] = ir_define(&b, own, box->op == IR_PRIMITIVE ? REP_ANY : REP_PTR);
    }
    if (!boxes) return;
    *b.place = arena_copy(&b.program->arena, exit, sizeof *exit);
    *exit = (IrInstr){.op = IR_NOTHING, .next = boxes};
}

PassResult unbox_parameters(PassContext *context) {
    Unboxer u = {.program = context->program};
    bool has_changed = false;
    u.variable_count = u.program->value_count;
    u.escapes = arena_array(&u.arena, bool, u.variable_count);
    u.openers = arena_array(&u.arena, const IrInstr *, u.variable_count);
    u.is_unboxed = arena_array(&u.arena, bool, u.variable_count);
    u.entries = arena_array(&u.arena, IrInstrs, u.program->block_count);
    ir_walk(u.program->main, survey, &u);
    vec_each (label, &u.labels) {
        for (uint32_t i = 0, count = label->param_count; i < count; i++) {
            const IrInstr *box = label->param_count < MOST_PARAMS ? choose_box(&u, label, i) : NULL;
            if (box) unbox(&u, label, i, box);
            has_changed |= box != NULL;
        }
    }
    if (has_changed) ir_walk(u.program->main, box_at_exit, &u);
    arena_free(&u.arena);
    return pass_progress(has_changed);
}
