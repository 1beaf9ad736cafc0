#include "vm/native/code_space.h"

#include <sys/mman.h>

#include "support/vec.h"

// Only addresses are reserved: pages cost nothing until they are written.
#define SECTION_BYTES ((size_t)256 << 20)
#define SPACE_BYTES (SECTION_COUNT * SECTION_BYTES)

static bool protect(const CodeSpace *space, int access) {
    return mprotect(space->sections[0].start, SPACE_BYTES, PROT_READ | access) == 0;
}

bool code_space_open(CodeSpace *space) {
    uint8_t *start =
        mmap(NULL, SPACE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) return false;
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        uint8_t *first = start + i * SECTION_BYTES;
        space->sections[i] = (Section){first, first, first + SECTION_BYTES};
    }
    // Some policies refuse only pages that have been written.
    if (protect(space, PROT_WRITE)) {
        *start = 0;
        if (protect(space, PROT_EXEC) && protect(space, PROT_WRITE)) return true;
    }
    code_space_close(space);
    return false;
}

void code_space_close(CodeSpace *space) { munmap(space->sections[0].start, SPACE_BYTES); }

void code_space_make_writable(const CodeSpace *space) {
    if (!protect(space, PROT_WRITE)) checked_memory(NULL);
}

void code_space_make_executable(const CodeSpace *space) {
    if (!protect(space, PROT_EXEC)) checked_memory(NULL);
    ARRAY_EACH (section, space->sections, SECTION_COUNT)
        __builtin___clear_cache((char *)section.start, (char *)section.next);
}
