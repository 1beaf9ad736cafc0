#include "vm/run.h"

#include "vm/control.h"
#include "vm/profile/profile.h"
#include "vm/unwind.h"

// The program's result dies with it; so do the frames that an `exit` leaves behind.
static void run_to_stop(Machine *m, Engine *engine) {
    if (setjmp(m->runtime.on_stop) == 0)
        value_drop(&m->runtime.heap, engine(m));
    else if (m->runtime.status == STATUS_OK)
        control_abort(m, m->fiber->sp, NULL);
}

static void release_program(Machine *m) {
    for (int32_t i = 0; i < m->module->global_count; i++)
        value_drop(&m->runtime.heap, m->globals[i]);
    fiber_free(m, m->fiber);
    fiber_drain_pool(m);
}

int run_module(const Module *module, Engine *engine, const RunOptions *options) {
    Machine m;
    machine_load(&m, module, options);
    if (options->profile) profile_start(options->profile, m.globals);
    run_to_stop(&m, engine);
    if (options->profile) profile_stop(options->profile);
    if (m.runtime.stop_reason != STOP_EXIT)
        runtime_report_failure(&m.runtime, machine_backtrace(&m));
    if (m.runtime.status == STATUS_OK) release_program(&m);
    int status = runtime_finish(&m.runtime);
    machine_unload(&m);
    return status;
}

static bool finish_stop(Machine *m, Value *result) {
    if (m->runtime.stop_reason != STOP_EXIT)
        runtime_report_failure(&m->runtime, machine_backtrace(m));
    if (!m->parked_result) return false;
    *result = m->parked_result;
    m->parked_result = 0;
    control_park(m);
    return true;
}

bool run_latest(Machine *m, Engine *engine, Value *result) {
    if (setjmp(m->runtime.on_stop) != 0) return finish_stop(m, result);
    *result = engine(m);
    fiber_free(m, m->fiber);
    m->fiber = NULL;
    return true;
}
