// source_target.c: parses and checks the input as a file that ends in EXTENSION, and prints its
// types or its errors. If it is accepted, it is lowered and the IR is verified.
#include "cli/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Compilation c;
    compilation_init(&c);
    c.options.pipeline.verifies = true;
    c.main = source_add(&c.sources, "input" EXTENSION, (const char *)bytes, length, false);
    c.sources.is_closed = true; // so that only the embedded library can be imported
    if (driver_check(&c, stdout)) driver_lower(&c);
    compilation_free(&c);
    return 0;
}
