// Bytecode has positions only where it can fail, call or allocate, so a loop of arithmetic has
// none. Where the sources are at hand, the optimised program is therefore emitted a second time,
// with the primitive POSITION wherever its position changes. No pass sees those, so the code is
// otherwise the same.
#include "cli/profile.h"

#include "cli/files.h"
#include "cli/load.h"
#include "ir/builder.h"
#include "passes/emit/emit.h"
#include "vm/profile/instrument.h"
#include "vm/profile/report.h"

static void insert_position(IrProgram *program, IrPlace place, const IrInstr *model) {
    IrBuilder b = ir_builder_for(program, place, model);
    ir_emit(&b, IR_PRIMITIVE, NULL, 0)->primitive = PRIM_POSITION;
}

// The emitter fuses a switch with its test and a return with its call, and passes over an arm that
// only jumps, so nothing may come before those. Counting belongs to the code around it.
static bool takes_position(const IrInstr *instr) {
    IrOp op = instr->op;
    return instr->span.start && op != IR_SWITCH && op != IR_RETURN && op != IR_JUMP &&
           op != IR_JOIN && op != IR_LOOP && op != IR_NOTHING && op != IR_DUP && op != IR_DROP;
}

static void add_positions(IrProgram *program, IrBlock *block) {
    const IrInstr *marked = block->first;
    while (marked->next && !takes_position(marked)) marked = marked->next;
    IrPlace place = &block->first;
    if (marked->span.start && block->first->op != IR_JUMP) {
        insert_position(program, place, marked);
        place = &(*place)->next;
    }
    for (IrInstr *instr; (instr = *place); place = &instr->next) {
        ir_each_block (inner, instr) add_positions(program, inner);
        bool has_moved = instr->span.start != marked->span.start || instr->origin != marked->origin;
        if (!has_moved || !takes_position(instr)) continue;
        insert_position(program, place, instr);
        marked = instr;
    }
}

static bool compile_twice(Compilation *c, Module *plain, Module *with_positions) {
    if (!driver_lower(c)) return false;
    bool fits = pipeline_run(&c->program, &c->diagnostics, &c->options.pipeline, plain);
    if (fits) {
        vec_each (function, &c->program.functions) add_positions(&c->program, function);
        *with_positions = emit_module(&c->program, &c->sources);
    } else {
        diagnostics_print(&c->diagnostics, stderr);
    }
    ir_program_free(&c->program);
    return fits;
}

static bool are_same(Arena *arena, const Module *left, const Module *right) {
    Bytes a = hbc_encode(arena, &(HbcFile){.version = FORMAT_VERSION, .module = *left});
    Bytes b = hbc_encode(arena, &(HbcFile){.version = FORMAT_VERSION, .module = *right});
    return a.count == b.count && memcmp(a.items, b.items, a.count) == 0;
}

// What is profiled is the code that would run, so stored code gives way only to its equal.
static bool load_with_positions(Compilation *c, const char *path, Module *module) {
    Module plain;
    if (!is_bytecode_file(path)) return driver_open(c, path) && compile_twice(c, &plain, module);
    HbcFile file;
    if (!read_bytecode(&c->arena, path, &file)) return false;
    if (!format_is_runnable(file.version))
        return open_sources(c, path) && compile_twice(c, &plain, module);
    if (file.sources.files.count) driver_restore(c, &file.sources);
    bool is_recompiled = file.sources.files.count && file.version == FORMAT_VERSION &&
                         compile_twice(c, &plain, module) &&
                         are_same(&c->arena, &plain, &file.module);
    if (!is_recompiled) *module = file.module;
    return true;
}

int run_profiled(Compilation *c, const char *path, Engine *engine, RunOptions options) {
    Module module;
    if (!load_with_positions(c, path, &module)) return STATUS_COMPILE_ERROR;
    options.profile = instrument_module(&c->arena, &module);
    int status = run_module(&module, engine, &options);
    profile_report(options.profile, &c->sources, stderr);
    return status;
}
