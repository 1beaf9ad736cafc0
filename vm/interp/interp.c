#include "vm/interp/interp.h"

#include "vm/interp/calls.h"
#include "vm/interp/objects.h"

#define AS_SIZED_STEP(name, count)                                                                 \
    STEP(name##_##count) { return step_##name(s, count); }
SIZED_FORMS(AS_SIZED_STEP)

// Each outcome of each step has a jump of its own, which the processor predicts separately.
#define DISPATCH                                                                                   \
    memcpy(&handler, s.pc, sizeof handler);                                                        \
    goto *handler;
#define RUN(name)                                                                                  \
    if (step_##name(&s, ANY_LENGTH)) {                                                             \
        DISPATCH                                                                                   \
    }

// clang-format off
#define PLAIN_HANDLER(name, ...) name: RUN(name) DISPATCH
#define PRIVATE_HANDLER(name) PLAIN_HANDLER(name, 0)
#define SIZED_HANDLER(name, count) PLAIN_HANDLER(name##_##count, 0)
#define FUSED_HANDLER(first, second) first##_THEN_##second: RUN(first) RUN(second) DISPATCH

#define PLAIN_ADDRESS(name, ...) &&name,
#define PRIVATE_ADDRESS(name) &&name,
#define SIZED_ADDRESS(name, count) &&name##_##count,
#define FUSED_ADDRESS(first, second) &&first##_THEN_##second,

Value interpret(Machine *m) {
    static const void *const handlers[FORM_COUNT] = {
        OPCODES(PLAIN_ADDRESS)
        PRIVATE_FORMS(PRIVATE_ADDRESS)
        SIZED_FORMS(SIZED_ADDRESS)
        FUSED_FORMS(FUSED_ADDRESS)
        &&HALT,
    };
    thread_module(m, handlers);
    Interp s = {.m = m};
    const void *handler;
    start(&s, callee_of(&m->routines[0]), control_start(m), NULL, 0);
    DISPATCH

    OPCODES(PLAIN_HANDLER)
    PRIVATE_FORMS(PRIVATE_HANDLER)
    SIZED_FORMS(SIZED_HANDLER)
    FUSED_FORMS(FUSED_HANDLER)
HALT:
    return *s.top;
}
// clang-format on
