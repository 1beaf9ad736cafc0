#include "vm/native/compile.h"

#include "vm/disassembler.h"
#include "vm/native/allocate/allocate.h"
#include "vm/native/expand/expand.h"
#include "vm/native/lift/lift.h"
#include "vm/native/lir/printer.h"
#include "vm/native/lir/verifier.h"
#include "vm/native/optimise/optimise.h"

typedef struct {
    Backend *backend;
    const char *name;
    const Function *function; // for a stub, any
    NativeStep shown;
    FILE *out;
} Job;

static void inspect(const Job *job, const LirFunction *f, NativeStep step) {
    if (step == job->shown) lir_print(f, target_registers.names, job->out);
    if (!job->backend->m->runtime.options.checks_shapes || step >= STEP_ALLOCATE) return;
    const char *fault = lir_verify(f, step >= STEP_EXPAND);
    if (fault) internal_error("after '%s' in '%s': %s", native_step_names[step], job->name, fault);
}

// Each run of machine code stands under the bytecode that it came from.
static void list_code(const Job *job, const LirFunction *f, const CodeSpace *before,
                      const uint8_t **starts) {
    const CodeSpace *space = job->backend->space;
    const uint8_t *listed = starts[f->blocks.items[0]->instrs.items[0]->id];
    int32_t at = -1;
    vec_each (block, &f->blocks) {
        vec_each (instr, &block->instrs) {
            if (block->is_cold || instr->at == at || instr->at < 0) continue;
            target_list(space, listed, starts[instr->id], job->out);
            listed = starts[instr->id];
            at = instr->at;
            Instruction instruction = decode(&job->function->code, (uint32_t)at);
            fputs("  ; ", job->out);
            disassemble_instruction(job->backend->m->module, &instruction, job->out);
        }
    }
    target_list(space, listed, space->sections[SECTION_HOT].next, job->out);
    const uint8_t *cold = before->sections[SECTION_COLD].next;
    if (cold != space->sections[SECTION_COLD].next) fputs("  ; slow paths\n", job->out);
    target_list(space, cold, space->sections[SECTION_COLD].next, job->out);
}

// The steps that stubs share with functions.
static void generate(const Job *job, LirFunction *f, CodeLabel *entry, int32_t entry_map) {
    Machine *m = job->backend->m;
    inspect(job, f, STEP_EXPAND);
    target_select(f);
    lir_remove_dead_code(f);
    inspect(job, f, STEP_SELECT);
    find_liveness(f);
    allocate_registers(f, m->runtime.options.register_limit);
    assign_slots(f);
    resolve_edges(f);
    lay_out_frame(f, m, job->function);
    lay_out_blocks(f);
    inspect(job, f, STEP_ALLOCATE);
    CodeSpace before = *job->backend->space;
    const uint8_t **starts =
        job->shown == STEP_EMIT ? arena_array(f->arena, const uint8_t *, f->value_count) : NULL;
    target_emit(job->backend->target, f, entry, entry_map, starts);
    if (starts) list_code(job, f, &before, starts);
}

void compile_routine(Backend *backend, Routine *routine, NativeStep shown, FILE *out) {
    Job job = {backend, routine->function->name.bytes, routine->function, shown, out};
    CodeLabel *entry = &backend->entries[routine - backend->m->routines];
    LirFunction *f = lift(backend, &backend->scratch, routine->function);
    inspect(&job, f, STEP_LIFT);
    lir_optimise(f);
    inspect(&job, f, STEP_OPTIMISE);
    expand(backend, f);
    generate(&job, f, entry, NO_MAP);
    routine->entry = entry->address;
    arena_reset(&backend->scratch);
}

const char *compile_next_stub(Backend *backend, NativeStep shown, FILE *out) {
    static const char *const names[] = {
        [STUB_FIRST_CALL] = "first_call", [STUB_THAW] = "thaw",  [STUB_RELEASE] = "release",
        [STUB_UNLINK] = "unlink",         [STUB_LINK] = "link",  [STUB_LEAVE] = "leave",
        [STUB_ABORT] = "abort",           [STUB_ENTER] = "enter"};
    if (!backend->wanted.count) return NULL;
    Machine *m = backend->m;
    Stub stub = vec_pop(&backend->wanted);
    if (shown >= STEP_EXPAND && shown != STEP_NONE) fprintf(out, "\nstub %s\n", names[stub.kind]);
    LirFunction *f = write_stub(backend, &backend->scratch, &stub);
    generate(&(Job){backend, names[stub.kind], m->module->functions.items, shown, out}, f,
             stub.label, stub.kind == STUB_THAW ? MAP_OF_LINK : NO_MAP);
    arena_reset(&backend->scratch);
    // Only resuming a copy freezes frames.
    if (stub.kind == STUB_LINK) backend_stub(backend, (Stub){.kind = STUB_THAW});
    if (stub.kind == STUB_THAW) m->thaw = stub.label->address;
    return names[stub.kind];
}
