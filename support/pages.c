#include "support/pages.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static size_t rounded_up(size_t bytes) { return (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE; }

void *pages_map(size_t bytes) {
    size_t size = rounded_up(bytes);
    char *mapped =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) return NULL;
    size_t before = -(uintptr_t)mapped % HUGE_PAGE;
    if (before) munmap(mapped, before);
    munmap(mapped + before + size, HUGE_PAGE - before);
    madvise(mapped + before, size, MADV_HUGEPAGE);
    return mapped + before;
}

void pages_unmap(void *start, size_t bytes) { munmap(start, rounded_up(bytes)); }

void pages_discard(void *start, size_t bytes) {
    size_t page = (size_t)getpagesize(), before = -(uintptr_t)start % page;
    if (bytes >= before + page)
        madvise((char *)start + before, (bytes - before) / page * page, MADV_DONTNEED);
}

size_t pages_reservable(size_t most, size_t share) {
    const int resources[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t i = 0; i < COUNT_OF(resources); i++) {
        struct rlimit limit;
        if (getrlimit(resources[i], &limit) == 0) most = MIN(most, limit.rlim_cur / share);
    }
    return most - most % (size_t)getpagesize();
}

void pages_move_to_end(void *start, size_t bytes, void *larger, size_t larger_bytes) {
    char *end_part = (char *)larger + larger_bytes - bytes;
    if (mremap(start, bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, end_part) != MAP_FAILED) return;
    memcpy(end_part, start, bytes);
    pages_unmap(start, bytes);
}
