// unavailable.c: takes the event loop's place in a build without libuv.
#include "vm/primitives/primitives.h"

#define AS_REFUSAL(name, ...)                                                                      \
    PRIMITIVE(name) { runtime_fail(runtime, "green threads and TCP need a build with libuv"); }
EVENT_PRIMITIVES(AS_REFUSAL)
