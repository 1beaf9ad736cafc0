#include "vm/native/lir/printer.h"

#include <inttypes.h>

#include "gc/value.h"

typedef struct {
    const char *const *register_names;
    FILE *out;
} Printer;

static const char *const condition_names[] = {
    "==",  "!=",      "<",      ">=",  ">",   "<=", "u<",  "u>=", "u>",
    "u<=", "none_of", "any_of", "f==", "f!=", "f<", "!f<", "f<=", "!f<="};

static void print_value(const Printer *p, const LirInstr *value, Register reg) {
    if (value->op == LIR_MACHINE)
        fputs("machine", p->out);
    else if (lir_is_variable(value))
        fprintf(p->out, "%c%u", value->type == TYPE_FLOAT ? 'f' : 'v', value->id);
    else if (value->type == TYPE_FLOAT)
        fprintf(p->out, "%#g", as_double((Value)value->number));
    else
        fprintf(p->out, value->number == (int32_t)value->number ? "%" PRId64 : "%#" PRIx64,
                value->number);
    if (reg != NO_MACHINE_REGISTER && lir_is_variable(value))
        fprintf(p->out, ":%s", p->register_names[reg]);
}

static void print_place(const Printer *p, Place place) {
    if (place.reg != NO_MACHINE_REGISTER)
        fputs(p->register_names[place.reg], p->out);
    else if (lir_is_variable(place.value))
        fprintf(p->out, "slot%d", place.value->slot);
    else
        print_value(p, place.value, place.reg);
}

static void print_moves(const Printer *p, const Moves *moves, const char *indent) {
    vec_each (move, moves) {
        fputs(indent, p->out);
        print_place(p, move.to);
        fputs(" <- ", p->out);
        print_place(p, move.from);
        fputc('\n', p->out);
    }
}

static void print_operand(const Printer *p, const LirInstr *instr, uint32_t index) {
    print_value(p, instr->args[index], instr->uses ? instr->uses[index].reg : NO_MACHINE_REGISTER);
}

static void print_address(const Printer *p, const LirInstr *instr) {
    fputc('[', p->out);
    print_operand(p, instr, instr->arg_count - instr->address_count);
    if (instr->address_count == 2) {
        fputs(" + ", p->out);
        print_operand(p, instr, instr->arg_count - 1);
        fprintf(p->out, " * %d", instr->scale);
    }
    fprintf(p->out, " + %" PRId64 "]", instr->number);
    if (instr->width && instr->width != sizeof(Value)) fprintf(p->out, ".%d", instr->width);
}

static void print_separator(const Printer *p, const LirInstr *instr, uint32_t index) {
    if (index == 1 && lir_has_condition(instr->op))
        fprintf(p->out, " %s ", condition_names[instr->condition]);
    else
        fputs(index == lir_first_owned(instr) ? " owning " : index ? ", " : " ", p->out);
}

static void print_instr(const Printer *p, const LirInstr *instr) {
    static const char *const call_kinds[] = {"", "_helper", "_c", "_c_switch"};
    print_moves(p, &instr->moves, "    ");
    fputs("    ", p->out);
    if (instr->type != TYPE_NONE) {
        print_value(p, instr, instr->reg);
        fputs(" = ", p->out);
    }
    fputs(lir_op_info[instr->op].name, p->out);
    if (instr->op == LIR_CALL) fputs(call_kinds[instr->call->kind], p->out);
    if (instr->op == LIR_PRIMITIVE) fprintf(p->out, " %s", primitive_info[instr->primitive].name);
    uint32_t plain_count = instr->arg_count - instr->address_count;
    for (uint32_t i = 0; i < plain_count; i++) {
        print_separator(p, instr, i);
        print_operand(p, instr, i);
    }
    if (instr->address_count) {
        print_separator(p, instr, plain_count);
        print_address(p, instr);
    } else if (instr->number || instr->op == LIR_INCOMING) {
        fprintf(p->out, " #%" PRId64, instr->number);
    }
    fputc('\n', p->out);
}

static void print_edge(const Printer *p, const LirEdge *edge) {
    fprintf(p->out, "      -> b%u", edge->to->id);
    ARRAY_EACH (arg, edge->args, edge->sources ? 0 : edge->to->params.count) {
        fputs(arg_index ? ", " : " with ", p->out);
        print_value(p, arg, NO_MACHINE_REGISTER);
    }
    fputs(edge->checks_stack ? ", checking the stack\n" : "\n", p->out);
    print_moves(p, &edge->moves, "         ");
}

static void print_block(const Printer *p, const LirBlock *block) {
    fprintf(p->out, "  b%u", block->id);
    vec_each (param, &block->params) {
        fputs(param_index ? ", " : "(", p->out);
        print_value(p, param, param->reg);
    }
    fputs(block->params.count ? "):" : ":", p->out);
    if (block->loop) fprintf(p->out, " in loop b%u", block->loop->header->id);
    if (block->is_cold) fputs(" cold", p->out);
    fputs(block->checks_stack ? " checks the stack\n" : "\n", p->out);
    vec_each (instr, &block->instrs) print_instr(p, instr);
    vec_each (edge, &block->edges) print_edge(p, edge);
}

void lir_print(const LirFunction *f, const char *const *register_names, FILE *out) {
    vec_each (block, &f->blocks) print_block(&(Printer){register_names, out}, block);
}
