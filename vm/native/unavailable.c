// unavailable.c: takes the native engine's place in a build that has no code generator.
#include "vm/native/native.h"

const char *native_obstacle(void) { return "it needs an x86-64 build with Zydis"; }

Value run_natively(Machine *m) {
    (void)m;
    internal_error("the native engine is not built in");
}

void disassemble_natively(const Module *module, const RunOptions *options, NativeStep shown,
                          FILE *out) {
    (void)module;
    (void)options;
    (void)shown;
    (void)out;
    run_natively(NULL);
}
