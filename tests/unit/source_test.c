#include "support/source.h"

#include <criterion/criterion.h>
#include <errno.h>

static const Source *add(SourceMap *map, const char *text) {
    return source_add(map, "test.he", text, strlen(text), false);
}

static void expect_decoded(const char *bytes, size_t length, const char *expected) {
    Arena arena = {0};
    SourceMap map = {.arena = &arena};
    const Source *source = source_add(&map, "test.he", bytes, length, false);
    cr_expect_str_eq(source->text, expected);
    cr_expect_eq(source->length, strlen(expected));
    cr_expect_str_eq(add(&map, source->text)->text, expected, "decoding is not idempotent");
    arena_free(&arena);
}

#define EXPECT_DECODED(bytes, expected) expect_decoded(bytes, sizeof(bytes) - 1, expected)

Test(source, drops_a_byte_order_mark) { EXPECT_DECODED("\xEF\xBB\xBFx", "x"); }
Test(source, turns_crlf_into_lf) { EXPECT_DECODED("x\r\ny\r\r\nz\r", "x\ny\nz\r"); }
Test(source, ends_lines_at_cr_if_there_is_no_lf) { EXPECT_DECODED("x\r\ry\r", "x\n\ny\n"); }
Test(source, blanks_a_shebang_line) { EXPECT_DECODED("#!hvm\r\nx", "     \nx"); }
Test(source, keeps_invalid_utf8) { EXPECT_DECODED("\xE9x", "\xE9x"); }
Test(source, may_be_empty) { EXPECT_DECODED("", ""); }

Test(source, decodes_utf16_in_either_byte_order) {
    EXPECT_DECODED("\xFF\xFEx\0\xE9\0\r\0\n\0\x3D\xD8\x00\xDE", "xé\n😀");
    EXPECT_DECODED("\xFE\xFF\0x\0\xE9\0\r\0\n\xD8\x3D\xDE\x00", "xé\n😀");
}

Test(source, replaces_broken_utf16) {
    EXPECT_DECODED("\xFF\xFE\x3D\xD8x\0", "\uFFFDx");
    EXPECT_DECODED("\xFF\xFEx\0y", "x\uFFFD");
}

Test(source, positions_count_characters_in_the_right_file) {
    Arena arena = {0};
    SourceMap map = {.arena = &arena};
    const Source *first = add(&map, "one\n"), *second = add(&map, "x\né = 1");

    Position equals = source_position(&map, second->base + strlen("x\né "));
    cr_expect(equals.source == second && equals.line == 2 && equals.column == 3);
    Position end = source_position(&map, first->base + first->length);
    cr_expect(end.source == first && end.line == 2 && end.column == 1);
    cr_expect_null(source_position(&map, 0).source);
    arena_free(&arena);
}

static int error_opening(SourceMap *map, const char *path) {
    int error = 0;
    return source_open(map, path, &error) ? 0 : error;
}

Test(source, says_why_a_file_cannot_be_opened) {
    Arena arena = {0};
    SourceMap map = {.arena = &arena};
    cr_expect_eq(error_opening(&map, "no/such/file.he"), ENOENT);
    cr_expect_eq(error_opening(&map, "."), EISDIR);
    cr_expect_eq(error_opening(&map, "/dev/zero"), EFBIG);
    arena_free(&arena);
}

Test(source, a_closed_map_has_only_the_files_added) {
    Arena arena = {0};
    SourceMap map = {.arena = &arena, .is_closed = true};
    add(&map, "");
    cr_expect_eq(error_opening(&map, "test.he"), 0);
    cr_expect_eq(error_opening(&map, "/dev/null"), ENOENT);
    arena_free(&arena);
}
