#include "vm/disassembler.h"

#include <ctype.h>
#include <inttypes.h>

#include "gc/value.h"
#include "support/escape.h"

static void print_function_name(const Module *module, int64_t index, FILE *out) {
    fprintf(out, "%s#%" PRId64, module->functions.items[index].name.bytes, index);
}

static void print_each(const char *format, const Words *words, FILE *out) {
    vec_each (word, words) fprintf(out, format, word);
}

static void print_site(const Module *module, const Site *site, FILE *out) {
    fputs("  ;", out);
    if (site->at.line)
        fprintf(out, " %s:%d:%d", module->files.items[site->at.file].bytes, site->at.line,
                site->at.column);
    if (site->references.count || site->cells.count) fputs(" owns", out);
    print_each(" r%d", &site->references, out);
    print_each(" cell r%d", &site->cells, out);
}

static void print_word(const Module *module, char role, int32_t word, FILE *out) {
    switch (role) {
    case 'i': fprintf(out, "%d", word); break;
    case 'l': fprintf(out, "@%d", word); break;
    case 'k':
    case 'g':
    case 'y': fprintf(out, "%c%d", role, word); break;
    case 'f':
    case 'c': print_function_name(module, word, out); break;
    case 'p': fputs(module->primitives.items[word].bytes, out); break;
    case 's': print_site(module, &module->sites.items[word], out); break;
    default: fprintf(out, word == NO_REGISTER ? "_" : "r%d", word);
    }
}

void disassemble_instruction(const Module *module, const Instruction *instruction, FILE *out) {
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count)
        ARRAY_EACH (word, operand.items, operand.role == 'd' ? operand.count : 0)
            fprintf(out, word_index + 1 < operand.count ? "r%d, " : "r%d = ", word);
    for (const char *c = op_info[instruction->op].name; *c; c++) fputc(tolower(*c), out);
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count) {
        if (operand.role == 'd') continue;
        fputs(operand.is_list ? " (" : " ", out);
        ARRAY_EACH (word, operand.items, operand.count) {
            if (word_index) fputc(' ', out);
            print_word(module, operand.role, word, out);
        }
        if (operand.is_list) fputc(')', out);
    }
    fputc('\n', out);
}

static void print_constant(const Module *module, const Constant *constant, FILE *out) {
    switch ((ConstantKind)constant->kind) {
    case CONSTANT_INTEGER: fprintf(out, "%" PRId64, constant->number); break;
    case CONSTANT_FLOAT: fprintf(out, "%#.17g", as_double((Value)constant->number)); break;
    case CONSTANT_BOXED_FLOAT:
        fprintf(out, "box %#.17g", as_double((Value)constant->number));
        break;
    case CONSTANT_PACKED_FLOAT:
        fprintf(out, "pack %#.17g", as_double((Value)constant->number));
        break;
    case CONSTANT_STRING: print_quoted(out, constant->string.bytes, constant->string.length); break;
    case CONSTANT_DATA: fprintf(out, "new %" PRId64, constant->number); break;
    case CONSTANT_CLOSURE:
        fputs("closure ", out);
        print_function_name(module, constant->number, out);
        break;
    }
    print_each(" k%d", &constant->fields, out);
    fputc('\n', out);
}

static void print_layout(const Module *module, const Layout *layout, FILE *out) {
    fprintf(out,
            "handler on %s, state slots: %d, clauses:", layout->captures ? "a fiber" : "a mark",
            layout->state_count);
    vec_each (clause, &layout->clauses) {
        if (clause == NO_CLAUSE) continue;
        fputc(' ', out);
        print_function_name(module, clause, out);
    }
    fputc('\n', out);
}

void disassemble(const Module *module, FILE *out) {
    vec_each (constant, &module->constants) {
        fprintf(out, "k%u = ", constant_index);
        print_constant(module, &constant, out);
    }
    vec_each (layout, &module->layouts) {
        fprintf(out, "y%u = ", layout_index);
        print_layout(module, &layout, out);
    }
    vec_each (function, &module->functions) {
        fputs("\nfunction ", out);
        print_function_name(module, function_index, out);
        fprintf(out, ", parameters: %d, registers: %d\n", function.param_count,
                function.register_count);
        for (uint32_t at = 0; at < function.code.count;) {
            Instruction instruction = decode(&function.code, at);
            fprintf(out, "%6u  ", at);
            disassemble_instruction(module, &instruction, out);
            at += instruction.length;
        }
    }
}
