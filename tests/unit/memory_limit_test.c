#include <criterion/criterion.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/memory_limit.h"
#include "support/vec.h"

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static size_t limit_of(const char *memberships) {
    write_file("cgroup", memberships);
    return control_group_limit("cgroup", ".");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

Test(memory_limit, is_the_lowest_from_the_own_group_upwards) {
    char mount[] = P_tmpdir "/hvm-groups-XXXXXX";
    cr_assert(mkdtemp(mount) && chdir(mount) == 0);
    static const char *const groups[] = {"a", "a/b", "a/c", "memory", "memory/d"};
    ARRAY_EACH (group, groups, COUNT_OF(groups)) cr_assert_eq(mkdir(group, S_IRWXU), 0);
    write_file("a/memory.max", "2000\n");
    write_file("a/b/memory.max", "1000\n");
    write_file("a/c/memory.max", "max\n");
    write_file("memory/d/memory.limit_in_bytes", "3000\n");

    cr_expect_eq(limit_of("0::/\n"), SIZE_MAX);
    cr_expect_eq(limit_of("0::/a/b\n"), 1000);
    cr_expect_eq(limit_of("0::/a/c\n"), 2000);
    cr_expect_eq(limit_of("5:cpu:/a\n4:memory:/d\n0::/\n"), 3000);

    // A container sees its own group at the root, whatever the host calls it.
    write_file("memory/memory.limit_in_bytes", "4000\n");
    cr_expect_eq(limit_of("4:memory:/host/name\n"), 4000);
    cr_expect_eq(nftw(mount, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}
