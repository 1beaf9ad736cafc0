// allocator.h: where arenas and the heap get their memory: from mimalloc, or from the C library in
// a build for memory checkers. Each returns NULL on failure. `system_block_size` is what a request
// really takes, and `system_trim` gives freed memory back to the system.
#pragma once

#ifdef HVM_PLAIN_MALLOC
#include <stdlib.h>
#define system_alloc malloc
#define system_alloc_zeroed(size) calloc(1, size)
#define system_alloc_aligned aligned_alloc
#define system_free free
#define system_block_size(size) (size)
#define system_trim() ((void)0)
#else
#include <mimalloc.h>
#define system_alloc mi_malloc
#define system_alloc_zeroed mi_zalloc
#define system_alloc_aligned mi_aligned_alloc
#define system_free mi_free
#define system_block_size mi_good_size
#define system_trim() mi_collect(true)
#endif
