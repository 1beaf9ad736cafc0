#include "passes/emit/writer.h"

void write_words(Writer *w, const int32_t *words, size_t count) {
    w->last_target = NULL;
    ARRAY_EACH (word, words, count) vec_push(&w->tables.scratch, &w->code, word);
}

void write_list(Writer *w, const Words *list) {
    WRITE(w, (int32_t)list->count);
    write_words(w, list->items, list->count);
}

Label *new_label(Writer *w) {
    Label *label = arena_new(&w->tables.scratch, Label);
    label->position = -1;
    return label;
}

void write_label(Writer *w, Label *label) {
    if (label->position < 0) vec_push(&w->tables.scratch, &label->uses, (int32_t)w->code.count);
    WRITE(w, label->position);
}

void write_jump(Writer *w, Label *label) {
    WRITE(w, OP_JUMP);
    write_label(w, label);
    w->last_target = label;
}

void bind_label(Writer *w, Label *label) {
    if (w->last_target == label) {
        w->code.count -= 2;
        label->uses.count--;
    }
    w->last_target = NULL;
    label->position = (int32_t)w->code.count;
    vec_each (use, &label->uses) w->code.items[use] = label->position;
}

bool is_small(const IrValue *value) {
    return value->kind == IR_INTEGER && value->integer > -LARGEST_IMMEDIATE &&
           value->integer < LARGEST_IMMEDIATE;
}

static void load_constant(Writer *w, int32_t target, const IrValue *value) {
    if (is_small(value)) {
        WRITE(w, OP_INT, target, (int32_t)value->integer);
        return;
    }
    int32_t index = constant_index(&w->tables, value);
    WRITE(w, value->kind == IR_FLOAT ? OP_FCONST : OP_CONST, target, index);
}

int32_t operand(Writer *w, const IrValue *value) {
    if (!value) return NO_REGISTER;
    if (ir_is_variable(value)) return w->registers.of[value->id];
    int32_t temporary = registers_take_any(&w->registers);
    vec_push(&w->tables.scratch, &w->temporaries, temporary);
    load_constant(w, temporary, value);
    return temporary;
}

Words operands(Writer *w, IrValue *const *values, uint32_t count) {
    Words list = {0};
    ARRAY_EACH (value, values, count) vec_push(&w->tables.scratch, &list, operand(w, value));
    return list;
}

void release_temporaries(Writer *w) {
    while (w->temporaries.count) registers_release(&w->registers, vec_pop(&w->temporaries));
}

int32_t destination(Writer *w, const IrInstr *instr) {
    release_temporaries(w);
    vec_each (variable, &instr->flow->dying)
        registers_release(&w->registers, w->registers.of[variable->id]);
    ir_each_result (result, instr) registers_define(&w->registers, result);
    vec_each (variable, &instr->flow->dying)
        ir_each_result (result, instr)
            if (variable == result) registers_release(&w->registers, w->registers.of[result->id]);
    return instr->result ? w->registers.of[instr->result->id] : NO_REGISTER;
}

int32_t site_of(Writer *w, const IrInstr *instr) {
    Site site = {0};
    vec_each (variable, &instr->flow->held) {
        Words *list = variable->rep == REP_CELL ? &site.cells : &site.references;
        vec_push(w->tables.arena, list, w->registers.of[variable->id]);
    }
    return site_index(&w->tables, site, instr);
}

typedef struct {
    int32_t from, to;
} Move;

typedef VEC(Move) Moves;

static bool is_read(const Moves *moves, int32_t number) {
    vec_each (move, moves)
        if (move.from == number) return true;
    return false;
}

static void write_moves(Writer *w, Moves *moves) {
    while (moves->count) {
        uint32_t ready = 0;
        while (ready < moves->count && is_read(moves, moves->items[ready].to)) ready++;
        if (ready == moves->count) { // only cycles are left
            int32_t spare = registers_take_any(&w->registers);
            WRITE(w, OP_MOVE, spare, moves->items[0].from);
            moves->items[0].from = spare;
            continue;
        }
        WRITE(w, OP_MOVE, moves->items[ready].to, moves->items[ready].from);
        moves->items[ready] = vec_last(moves);
        moves->count--;
    }
}

void pass_to_label(Writer *w, const IrBlock *label, IrValue *const *args) {
    Moves moves = {0};
    ir_each_param (param, label) {
        int32_t to = w->registers.of[param->id];
        const IrValue *arg = args[param_index];
        registers_take(&w->registers, to);
        if (param->is_needed && ir_is_variable(arg) && operand(w, arg) != to)
            vec_push(&w->tables.scratch, &moves, (Move){operand(w, arg), to});
    }
    write_moves(w, &moves);
    ir_each_param (param, label)
        if (param->is_needed && !ir_is_variable(args[param_index]))
            load_constant(w, w->registers.of[param->id], args[param_index]);
}
