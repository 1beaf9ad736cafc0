#include "vm/native/x64/listing.h"

#include <Zydis/Disassembler.h>

void list_code(const CodeSpace *space, const uint8_t *start, const uint8_t *end, FILE *out) {
    while (start < end) {
        size_t address = (size_t)(start - space->sections[0].start);
        ZydisDisassembledInstruction decoded;
        // A jump table among the slow paths is no code.
        bool is_code = ZYAN_SUCCESS(ZydisDisassembleIntel(
            ZYDIS_MACHINE_MODE_LONG_64, address, start, (ZyanUSize)(end - start), &decoded));
        fprintf(out, "    %8zx  %s\n", address, is_code ? decoded.text : "(data)");
        start += is_code ? decoded.info.length : 1;
    }
}
