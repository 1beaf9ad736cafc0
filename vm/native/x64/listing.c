// listing.c: machine code as text, with addresses counted from the start of the code space.
#include <Zydis/Disassembler.h>

#include "vm/native/target.h"

void target_list(const CodeSpace *space, const uint8_t *start, const uint8_t *end, FILE *out) {
    while (start < end) {
        size_t address = (size_t)(start - space->sections[SECTION_HOT].start);
        ZydisDisassembledInstruction decoded;
        if (ZYAN_FAILED(ZydisDisassembleIntel(ZYDIS_MACHINE_MODE_LONG_64, address, start,
                                              (ZyanUSize)(end - start), &decoded)))
            internal_error("cannot decode what was written");
        fprintf(out, "    %8zx  %s\n", address, decoded.text);
        start += decoded.info.length;
    }
}
