// allocator.h: where arenas and the heap get their memory: from mimalloc, or from the C library in
// a build for memory checkers. Each returns NULL on failure.
#pragma once

#ifdef HVM_PLAIN_MALLOC
#include <stdlib.h>
#define system_alloc malloc
#define system_alloc_zeroed(size) calloc(1, size)
#define system_alloc_aligned aligned_alloc
#define system_free free
#else
#include <mimalloc.h>
#define system_alloc mi_malloc
#define system_alloc_zeroed mi_zalloc
#define system_alloc_aligned mi_aligned_alloc
#define system_free mi_free
#endif
