#include "vm/native/native.h"

#include <fcntl.h>
#include <unistd.h>

#include "vm/control.h"
#include "vm/native/target.h"

typedef struct {
    CodeSpace space;
    Target *target;
    int perf_map; // a file descriptor, or negative
} Native;

const char *native_obstacle(void) {
    CodeSpace space;
    if (!code_space_open(&space)) return "the system refuses executable memory";
    code_space_close(&space);
    return NULL;
}

// Names the code written since `before`.
static void name_for_perf(const Native *native, const CodeSpace *before, const char *name) {
    if (native->perf_map < 0) return;
    ARRAY_EACH (section, before->sections, SECTION_COUNT) {
        ptrdiff_t length = native->space.sections[section_index].next - section.next;
        if (length)
            dprintf(native->perf_map, "%zx %tx %s%s\n", (size_t)section.next, length, name,
                    section_index ? " (slow paths)" : "");
    }
}

static const void *translate(Machine *m, Routine *routine) {
    Native *native = m->engine;
    CodeSpace before = native->space;
    code_space_make_writable(&native->space);
    target_translate(native->target, routine, NULL);
    code_space_make_executable(&native->space);
    name_for_perf(native, &before, routine->function->name.bytes);
    return routine->entry;
}

static void close_engine(Machine *m) {
    Native *native = m->engine;
    if (native->perf_map >= 0) close(native->perf_map);
    code_space_close(&native->space);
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
    if (!code_space_open(&native->space)) checked_memory(NULL);
    m->close_engine = close_engine;
    native->perf_map = m->runtime.options.wants_perf_map ? open_perf_map(m) : -1;
    CodeSpace before = native->space;
    native->target = target_start(m, &native->space, translate);
    name_for_perf(native, &before, "stubs");
    return native;
}

Value run_natively(Machine *m) {
    Native *native = open_engine(m);
    translate(m, &m->routines[0]);
    return target_run(native->target, control_start(m));
}

void disassemble_natively(const Module *module, FILE *out) {
    Machine m;
    machine_load(&m, module, &(RunOptions){0});
    Native *native = open_engine(&m);
    vec_each (function, &module->functions) {
        fprintf(out, "%sfunction %s#%u\n", function_index ? "\n" : "", function.name.bytes,
                function_index);
        target_translate(native->target, &m.routines[function_index], out);
    }
    machine_unload(&m);
}
