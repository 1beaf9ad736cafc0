// unavailable.c: stands for this folder in a build without libffi.
#include "vm/primitives/primitives.h"

PRIMITIVE(CALL_C) {
    runtime_fail(runtime, "this hvm cannot call C functions: it was built without libffi");
}
