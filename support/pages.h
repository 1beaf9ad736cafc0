// pages.h: large runs of zeroed memory straight from the system, in huge pages if it will give
// them. Touching much memory is otherwise mostly page faults and address translation.
#pragma once

#include "support/base.h"

enum { HUGE_PAGE = 2 << 20 };

// Returns memory aligned to a huge page, or NULL.
void *pages_map(size_t bytes);
void pages_unmap(void *start, size_t bytes);

// Lets the system take back the whole pages in the range, which then read as zeros.
void pages_discard(void *start, size_t bytes);

// How much address space may be reserved on the chance that it is needed: `most`, or under
// `ulimit -v` or `-d` the part 1/`share` of the limit. A fixed share leaves the heap more room
// under every higher limit, which taking whatever fits would not.
size_t pages_reservable(size_t most, size_t share);

// Moves the pages to the end of `larger`, without copying if it can, and unmaps them.
// Both sizes are multiples of a huge page.
void pages_move_to_end(void *start, size_t bytes, void *larger, size_t larger_bytes);
