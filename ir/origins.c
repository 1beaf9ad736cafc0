#include "ir/origins.h"

typedef struct {
    IrProgram *program;
    const SourceMap *sources;
} Finder;

static uint32_t add_origin(IrProgram *program, IrOrigin origin) {
    if (program->origins.count == IR_MAX_ORIGINS) return 0;
    vec_push(program->lasting, &program->origins, origin);
    return program->origins.count - 1;
}

static uint32_t function_origin(IrProgram *program, const Symbol *name) {
    return add_origin(program, (IrOrigin){ORIGIN_FUNCTION, .name = name});
}

static bool is_in_library(const Finder *f, Span span) {
    const Source *source = source_containing(f->sources, span.start);
    return source && source->is_library;
}

// A function without a name, like a handler's body, counts as part of the one that it is in.
static uint32_t block_origin(const Finder *f, const IrInstr *holder, uint32_t index,
                             uint32_t outer) {
    const IrBlock *block = holder->blocks[index];
    bool is_clause = holder->op == IR_HANDLE && index != HANDLE_BODY;
    if (!is_clause && holder->op != IR_FUNCTIONS) return outer;
    if (is_in_library(f, block->span) || (is_clause && holder->signature->is_built_in)) return 0;
    if (!block->name || block->name->length == 0) return outer;
    if (!is_clause) return function_origin(f->program, block->name);
    const char *name = arena_printf(f->program->lasting, "the %s clause", block->name->text);
    return function_origin(f->program, symbol_of(f->program->symbols, name));
}

static void find_in(const Finder *f, IrBlock *block, uint32_t origin) {
    ir_each_instr (instr, block) {
        instr->origin = instr->op == IR_HANDLE && instr->signature->is_built_in ? 0 : origin;
        ir_each_block (inner, instr) find_in(f, inner, block_origin(f, instr, inner_index, origin));
    }
}

void ir_find_origins(IrProgram *program, const SourceMap *sources) {
    add_origin(program, (IrOrigin){ORIGIN_FUNCTION, .name = NULL});
    uint32_t top_level = function_origin(program, symbol_of(program->symbols, "the top level"));
    find_in(&(Finder){program, sources}, program->main, top_level);
}

const Symbol *ir_handler_name(const IrSignature *signature) {
    return signature->is_built_in ? NULL : signature->name;
}

// The instructions of one inlined body come one after another, and share an origin.
uint32_t ir_inlined_origin(IrProgram *program, uint32_t inner, Span span, uint32_t outer,
                           const IrSignature *handler) {
    IrOrigin origin = {handler ? ORIGIN_HANDLED : ORIGIN_INLINED, inner, outer, span,
                       handler ? ir_handler_name(handler) : NULL};
    const IrOrigin *last = &vec_last(&program->origins);
    bool is_last = last->kind == origin.kind && last->inner == inner && last->outer == outer &&
                   last->span.start == span.start && last->name == origin.name;
    return is_last ? program->origins.count - 1 : add_origin(program, origin);
}
