#include "cli/memory_limit.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Returns SIZE_MAX if the file is missing or says "max".
static size_t limit_in(const char *path) {
    char text[32] = "";
    FILE *file = fopen(path, "re");
    if (!file) return SIZE_MAX;
    size_t limit = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
    fclose(file);
    return limit ? limit : SIZE_MAX;
}

size_t default_memory_limit(void) {
    size_t machine = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    size_t group = limit_in("/sys/fs/cgroup/memory.max");
    if (group == SIZE_MAX) group = limit_in("/sys/fs/cgroup/memory/memory.limit_in_bytes");
    return MIN(machine, group) / 2;
}

size_t parse_memory_size(const char *text) {
    static const char units[] = "KMGT";
    if (!isdigit((unsigned char)*text)) return 0;
    char *rest;
    size_t number = strtoull(text, &rest, 10);
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    if (unit) rest += 1 + (rest[1] == 'i');
    if (toupper((unsigned char)*rest) == 'B') rest++;
    return *rest || number >= SIZE_MAX >> shift ? 0 : number << shift;
}
