// bytecode_target.c: decodes, checks and disassembles the input as a `.hbc` file, and restores its
// options and sources. Bytecode is trusted once it runs, so nothing is run.
#include <stdlib.h>
#include <string.h>

#include "cli/driver.h"
#include "vm/disassembler.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    // Nearly every mutation would otherwise stop at the checksum.
    uint8_t *sealed = memcpy(checked_memory(malloc(length)), bytes, length);
    hbc_seal(sealed, length);

    Compilation c;
    compilation_init(&c);
    HbcFile file;
    if (!hbc_decode(&c.arena, sealed, length, &file)) {
        disassemble(&file.module, stdout);
        driver_restore(&c, &file.sources);
        // The other targets cover the front ends, which are too slow to run for every input here.
        if (c.main && !format_is_runnable(file.version)) driver_check(&c, NULL);
    }
    compilation_free(&c);
    free(sealed);
    return 0;
}
