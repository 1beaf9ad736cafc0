#include "vm/native/native.h"

#include <fcntl.h>
#include <unistd.h>

#include "support/os/signal_stack.h"
#include "vm/control.h"
#include "vm/native/compile.h"

// Sealing costs system calls and a page, so a function is translated together with those that it
// refers to, nearest first, up to about this much bytecode. Once a program has proved large, its
// neighbours fill the batch.
enum { BATCH_WORDS = 8192, SMALL_BATCH_COUNT = 8, NEIGHBOURS = 64 };

typedef struct {
    CodeSpace space;
    Backend backend;
    Words batch; // the routines to translate together
    uint32_t batch_count;
    int perf_map; // a file descriptor, or negative
    void *signal_stack;
} Native;

const char *native_obstacle(void) {
    CodeSpace space;
    if (!code_space_open(&space, false)) return "the system refuses memory for machine code";
    code_space_close(&space);
    return NULL;
}

// Names the code written since `before`.
static void name_for_perf(const Native *native, const CodeSpace *before, const char *name,
                          int32_t index) {
    for (int i = SECTION_HOT; native->perf_map >= 0 && i <= SECTION_COLD; i++) {
        const uint8_t *start = before->sections[i].next, *end = native->space.sections[i].next;
        if (start != end)
            dprintf(native->perf_map, "%zx %tx %s#%d%s\n", (size_t)start, end - start, name, index,
                    i == SECTION_COLD ? " (slow paths)" : "");
    }
}

static void compile_stubs(Native *native, NativeStep shown, FILE *out) {
    for (;;) {
        CodeSpace before = native->space;
        const char *name = compile_next_stub(&native->backend, shown, out);
        if (!name) return;
        name_for_perf(native, &before, name, 0);
    }
}

static bool is_translated(const Native *native, uint32_t index) {
    return native->backend.entries[index].address;
}

static void enqueue_references(Machine *m, Words *batch, const Words *code) {
    for (uint32_t at = 0; at < code->count;) {
        Instruction instruction = decode(code, at);
        at += instruction.length;
        if (instruction.operand_count == 0) continue;
        Operand first = instruction.operands[0];
        if (first.role == 'f' || first.role == 'c') vec_push(&m->arena, batch, first.items[0]);
        if (first.role != 'y') continue;
        vec_each (clause, &m->module->layouts.items[first.items[0]].clauses)
            if (clause != NO_CLAUSE) vec_push(&m->arena, batch, clause);
    }
}

static const void *translate(Machine *m, Routine *wanted) {
    Native *native = m->engine;
    size_t words = 0;
    native->batch.count = 0;
    uint32_t first = (uint32_t)(wanted - m->routines);
    uint32_t end = first + (++native->batch_count > SMALL_BATCH_COUNT ? NEIGHBOURS : 1);
    for (uint32_t i = first; i < MIN(end, m->module->functions.count); i++)
        vec_push(&m->arena, &native->batch, (int32_t)i);
    vec_each (index, &native->batch) {
        const Function *function = m->routines[index].function;
        if (is_translated(native, (uint32_t)index) ||
            (words && words + function->code.count > BATCH_WORDS))
            continue;
        CodeSpace before = native->space;
        compile_routine(&native->backend, &m->routines[index], STEP_NONE, NULL);
        name_for_perf(native, &before, function->name.bytes, index);
        words += function->code.count;
        enqueue_references(m, &native->batch, &function->code);
    }
    compile_stubs(native, STEP_NONE, NULL);
    code_space_seal(&native->space);
    return wanted->entry;
}

static void close_engine(Machine *m) {
    Native *native = m->engine;
    if (native->perf_map >= 0) close(native->perf_map);
    arena_free(&native->backend.scratch);
    code_space_close(&native->space);
    signal_stack_close(native->signal_stack);
}

// perf looks for the file under exactly this name.
static int open_perf_map(Machine *m) {
    const char *path = arena_printf(&m->arena, "/tmp/perf-%d.map", (int)getpid());
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0644);
    if (file < 0) perror(path);
    return file;
}

static Native *open_engine(Machine *m) {
    Native *native = m->engine = arena_new(&m->arena, Native);
    if (!code_space_open(&native->space, m->is_open)) checked_memory(NULL);
    native->signal_stack = signal_stack_open();
    m->close_engine = close_engine;
    native->perf_map = m->runtime.options.wants_perf_map ? open_perf_map(m) : -1;
    m->spare_words = SPARE_WORDS;
    Backend *backend = &native->backend;
    *backend = (Backend){m, &native->space, .translate = translate};
    CodeSpace before = native->space;
    backend->target =
        target_start(m, &native->space, backend_stub(backend, (Stub){.kind = STUB_FIRST_CALL}));
    name_for_perf(native, &before, "calls_of_c", 0);
    compile_stubs(native, STEP_NONE, NULL);
    return native;
}

static Native *begin_module(Machine *m) {
    Native *native = m->engine ? m->engine : open_engine(m);
    native->backend.entries = arena_array(&m->arena, CodeLabel, m->module->functions.count);
    const CodeLabel *first_call = backend_stub(&native->backend, (Stub){.kind = STUB_FIRST_CALL});
    for (uint32_t i = 0; i < m->module->functions.count; i++)
        m->routines[i].entry = first_call->address;
    return native;
}

Value run_natively(Machine *m) {
    Native *native = begin_module(m);
    // Translation reads the module's tables, which the next module of an open machine replaces.
    for (uint32_t i = 0; i < (m->is_open ? m->module->functions.count : 1); i++)
        if (!is_translated(native, i)) translate(m, &m->routines[i]);
    return target_run(native->backend.target, control_start(m));
}

void disassemble_natively(const Module *module, const RunOptions *options, NativeStep shown,
                          FILE *out) {
    Machine m;
    machine_load(&m, module, options);
    Native *native = begin_module(&m);
    vec_each (function, &module->functions) {
        if (shown != STEP_NONE)
            fprintf(out, "%sfunction %s#%u\n", function_index ? "\n" : "", function.name.bytes,
                    function_index);
        compile_routine(&native->backend, &m.routines[function_index], shown, out);
    }
    compile_stubs(native, shown, out);
    machine_unload(&m);
}
