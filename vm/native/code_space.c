#include "vm/native/code_space.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/pages.h"

// Only addresses are reserved: pages cost nothing until they are written.
#define LARGEST_SECTION ((size_t)256 << 20)
enum { SECTION_SHARE = 40 }; // of a limited address space

static uint8_t *page_of(uint8_t *address) {
    return address - (uintptr_t)address % (size_t)getpagesize();
}
static uint8_t *page_from(uint8_t *address) { return page_of(address + getpagesize() - 1); }

// Changes every page that the range touches.
static bool protect(uint8_t *start, uint8_t *end, int access) {
    if (access == PROT_EXEC) __builtin___clear_cache((char *)start, (char *)end);
    return mprotect(page_of(start), (size_t)(page_from(end) - page_of(start)),
                    PROT_READ | access) == 0;
}

bool code_space_open(CodeSpace *space, bool is_shared) {
    int flags = (is_shared ? MAP_SHARED : MAP_PRIVATE) | MAP_ANONYMOUS | MAP_NORESERVE;
    size_t bytes = pages_reservable(LARGEST_SECTION, SECTION_SHARE);
    uint8_t *start = mmap(NULL, SECTION_COUNT * bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (start == MAP_FAILED) return false;
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        uint8_t *first = start + i * bytes;
        space->sections[i] = (Section){first, first, first + bytes, first};
    }
    *start = 0; // some policies refuse only pages that have been written
    if (protect(start, start + 1, PROT_EXEC) && protect(start, start + 1, PROT_WRITE)) return true;
    code_space_close(space);
    return false;
}

void code_space_close(CodeSpace *space) {
    uint8_t *start = space->sections[0].start;
    munmap(start, (size_t)(space->sections[SECTION_COUNT - 1].end - start));
}

static void close_reopened(CodeSpace *space) {
    ARRAY_EACH (page, space->reopened, space->reopened_count)
        if (!protect(page, page + getpagesize(), PROT_EXEC)) checked_memory(NULL);
    space->reopened_count = 0;
}

void code_space_seal(CodeSpace *space) {
    close_reopened(space);
    for (Section *section = space->sections; section < space->sections + SECTION_COUNT; section++) {
        if (section->next == section->sealed) continue;
        if (!protect(section->sealed, section->next, PROT_EXEC)) checked_memory(NULL);
        section->sealed = section->next = page_from(section->next);
    }
}

uint8_t *put_data(CodeSpace *space, const void *bytes, size_t size) {
    Section *section = &space->sections[SECTION_DATA];
    if ((size_t)(section->end - section->next) < size) checked_memory(NULL);
    if (bytes) memcpy(section->next, bytes, size);
    section->next += size;
    return section->next - size;
}

static bool is_writable(const CodeSpace *space, uint8_t *at) {
    ARRAY_EACH (section, space->sections, SECTION_COUNT)
        if (at >= section.sealed && at < section.end) return true;
    ARRAY_EACH (page, space->reopened, space->reopened_count)
        if (page == page_of(at)) return true;
    return false;
}

static void reopen(CodeSpace *space, uint8_t *at) {
    if (is_writable(space, at)) return;
    if (!protect(at, at + 1, PROT_WRITE)) checked_memory(NULL);
    space->reopened[space->reopened_count++] = page_of(at);
}

void code_space_patch(CodeSpace *space, uint8_t *at, int32_t word) {
    if (space->reopened_count + 2 > COUNT_OF(space->reopened)) close_reopened(space);
    reopen(space, at);
    reopen(space, at + sizeof word - 1);
    memcpy(at, &word, sizeof word);
}
