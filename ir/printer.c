#include "ir/printer.h"

#include <ctype.h>
#include <inttypes.h>

#include "support/escape.h"

// Deep nesting stops indenting and long constants are cut, so that output stays linear in size.
enum { DEEPEST_INDENT = 40, DEEPEST_CONSTANT = 6 };

static void print_name(FILE *out, const Symbol *name, const char *unnamed, uint32_t id) {
    bool is_operator = name && !isalpha((unsigned char)name->text[0]) && name->text[0] != '_' &&
                       name->text[0] != '`';
    fprintf(out, is_operator ? "(%s).%u" : "%s.%u", name ? name->text : unnamed, id);
}

static void print_block_name(FILE *out, const IrBlock *block) {
    if (block->kind == BLOCK_FUNCTION && block->self)
        print_name(out, block->name, "fn", block->self->id);
    else
        print_name(out, block->name, block->kind == BLOCK_LABEL ? "label" : "fn", block->id);
}

static void print_operation(FILE *out, const IrInstr *instr, uint32_t depth);

static void print_value(FILE *out, const IrValue *value, uint32_t depth) {
    switch (value->kind) {
    case IR_VARIABLE: print_name(out, value->name, value->function ? "fn" : "t", value->id); break;
    case IR_FLOAT: fprintf(out, "%#.17g", value->real); break;
    case IR_STRING: print_quoted(out, value->string->text, value->string->length); break;
    case IR_INTEGER:
        if (value->name)
            fputs(value->name->text, out);
        else
            fprintf(out, "%" PRId64, value->integer);
        break;
    case IR_STATIC:
        fputs("static ", out);
        if (depth < DEEPEST_CONSTANT)
            print_operation(out, value->definition, depth + 1);
        else
            fputs("...", out);
        break;
    }
}

static void print_binder(FILE *out, const IrValue *value) {
    static const char *const reps[] = {"", ": imm", ": ptr", ": f64", ": cell"};
    if (value->is_borrowed) fputc('&', out);
    print_value(out, value, 0);
    fputs(reps[value->rep], out);
}

// What stands between an instruction's name and its arguments.
static void print_subject(FILE *out, const IrInstr *instr) {
    switch (instr->op) {
    case IR_CONSTRUCT:
    case IR_REBUILD:
        fprintf(out, " %s", instr->constructor->name ? instr->constructor->name->text : "tuple");
        break;
    case IR_HANDLE:
    case IR_INSTALL: fprintf(out, " %s", instr->signature->name->text); break;
    case IR_PERFORM:
        if (instr->signature)
            fprintf(out, " %s", instr->signature->operations[instr->index]->text);
        else
            fprintf(out, " %u", instr->index);
        break;
    case IR_RAISE:
    case IR_LIFT:
    case IR_FIND_OUTSIDE:
    case IR_FIND: fprintf(out, " %s", instr->effect->name->text); break;
    case IR_FIELD:
    case IR_HOLE:
    case IR_CLAUSE_VALUE:
    case IR_GET_STATE:
    case IR_TAKE_STATE:
    case IR_SET_STATE:
    case IR_GET_GLOBAL:
    case IR_SET_GLOBAL: fprintf(out, " %u", instr->index); break;
    case IR_INSTANCE:
        vec_each (clause, &instr->layout->clauses) {
            if (!clause) continue;
            fputc(' ', out);
            print_block_name(out, clause);
        }
        break;
    default:
        if (!ir_has_target(instr)) break;
        fputc(' ', out);
        print_block_name(out, instr->target);
    }
}

static void print_operation(FILE *out, const IrInstr *instr, uint32_t depth) {
    if (instr->op == IR_PRIMITIVE) {
        for (const char *c = primitive_info[instr->primitive].name; *c; c++)
            fputc(tolower(*c), out);
    } else {
        fputs(ir_op_name(instr->op), out);
        print_subject(out, instr);
    }
    uint32_t first = instr->op == IR_CALL ? 1 : 0;
    if (first) {
        fputc(' ', out);
        print_value(out, instr->args[0], depth);
    }
    for (uint32_t i = first; i < instr->arg_count; i++) {
        fputs(i == first ? "(" : ", ", out);
        if (instr->args[i])
            print_value(out, instr->args[i], depth);
        else
            fputc('_', out);
    }
    if (instr->arg_count > first) fputc(')', out);
}

static void indent(FILE *out, uint32_t depth) {
    fprintf(out, "%*s", 2 * (int)MIN(depth, DEEPEST_INDENT), "");
}

static void print_header(FILE *out, const IrBlock *block) {
    if (block->kind == BLOCK_ARM) {
        if (block->integer)
            print_value(out, block->integer, 0);
        else
            fputs(block->constructor ? block->constructor->name->text : "_", out);
        fputs(" =>\n", out);
        return;
    }
    fputs(block->kind == BLOCK_FUNCTION ? "fn " : block->is_recursive ? "" : "join ", out);
    print_block_name(out, block);
    fputc('(', out);
    ir_each_param (param, block) {
        if (param_index) fputs(", ", out);
        print_binder(out, param);
    }
    fputs("):\n", out);
}

static void print_block(FILE *out, const IrBlock *block, uint32_t depth) {
    indent(out, depth);
    print_header(out, block);
    ir_each_instr (instr, block) {
        if (instr->op == IR_NOTHING) continue;
        bool only_declares = instr->op == IR_FUNCTIONS || instr->op == IR_JOIN;
        if (!only_declares) {
            indent(out, depth + 1);
            ir_each_result (result, instr) {
                print_binder(out, result);
                fputs(result_index + 1 < ir_result_count(instr) ? ", " : " = ", out);
            }
            print_operation(out, instr, 0);
            fputc('\n', out);
        }
        ir_each_block (inner, instr) print_block(out, inner, depth + (only_declares ? 1 : 2));
    }
}

void ir_print(const IrProgram *program, FILE *out) {
    if (program->stage < STAGE_CLOSED) print_block(out, program->main, 0);
    vec_each (function, &program->functions) {
        if (function_index) fputc('\n', out);
        print_block(out, function, 0);
    }
}
