#include "cli/memory_limit.h"

#include <ctype.h>
#include <limits.h>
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

// A group is also bound by those above it. Empties `group`.
static size_t limit_from(const char *mount, char *group, const char *file_name) {
    size_t limit = SIZE_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%s%s/%s", mount, group, file_name) >= PATH_MAX) continue;
        size_t own = limit_in(path);
        limit = MIN(limit, own);
    }
    return limit;
}

size_t control_group_limit(const char *memberships, const char *mount) {
    FILE *file = fopen(memberships, "re");
    if (!file) return SIZE_MAX;
    size_t limit = SIZE_MAX;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        char *old_style = strstr(line, ":memory:");
        size_t found = SIZE_MAX;
        if (strncmp(line, "0::", 3) == 0) {
            found = limit_from(mount, line + 3, "memory.max");
        } else if (old_style) {
            char directory[PATH_MAX];
            snprintf(directory, sizeof directory, "%s/memory", mount);
            found = limit_from(directory, old_style + strlen(":memory:"), "memory.limit_in_bytes");
        }
        limit = MIN(limit, found);
    }
    fclose(file);
    return limit;
}

size_t default_memory_limit(void) {
    size_t machine = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    size_t group = control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup");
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
