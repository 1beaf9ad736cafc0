// pages.h: large runs of zeroed memory straight from the system, in huge pages if it will give
// them. Touching much memory is otherwise mostly page faults and address translation.
#pragma once

#include "support/base.h"

enum { HUGE_PAGE = 2 << 20 };

// Returns memory aligned to a huge page, or NULL.
void *pages_map(size_t bytes);
void pages_unmap(void *start, size_t bytes);

// Moves the pages to the end of `larger`, without copying if it can, and unmaps them.
// Both sizes are multiples of a huge page.
void pages_move_to_end(void *start, size_t bytes, void *larger, size_t larger_bytes);
