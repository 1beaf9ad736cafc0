// source_target.c: parses and checks the input as a file that ends in EXTENSION, and prints its
// errors. If it is accepted, it is lowered and the IR is verified, or else its types are printed.
#include "cli/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Compilation c;
    compilation_init(&c);
    c.options.pipeline.verifies = true;
    c.main = source_add(&c.sources, "input" EXTENSION, (const char *)bytes, length, false);
    c.sources.is_closed = true; // so that only the embedded library can be imported
    // Doing both would check the Prelude twice, and that is most of the work.
    if (length % 4 == 0)
        driver_check(&c, stdout);
    else
        driver_lower(&c);
    compilation_free(&c);
    return 0;
}
