// memory_limit.h: how much memory a program may use.
#pragma once

#include "support/base.h"

// Half of the machine's memory, or of the control group's if that is less.
size_t default_memory_limit(void);

// The lowest limit of the control groups that the file `memberships` lists, as /proc/self/cgroup
// does, and of those above them; or SIZE_MAX. Both versions of the hierarchy are under `mount`.
size_t control_group_limit(const char *memberships, const char *mount);

// Reads a number of bytes, with K, M, G or T for a power of 1024. Returns 0 if it is not one.
size_t parse_memory_size(const char *text);
