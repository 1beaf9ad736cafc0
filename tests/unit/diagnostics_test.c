#include "tests/unit/fixture.h"

// From the start of `first` to the end of the next `last`.
static Span span_of(const Fixture *f, const char *first, const char *last) {
    const char *text = f->source->text, *start = strstr(text, first);
    const char *end = strstr(start, last) + strlen(last);
    return (Span){f->source->base + (uint32_t)(start - text),
                  f->source->base + (uint32_t)(end - text)};
}

static const char *error_at(const char *text, const char *first, const char *last) {
    Fixture *f = fixture_of(text);
    report_error(&f->diagnostics, span_of(f, first, last), "bad");
    return printed_diagnostics(f);
}

Test(diagnostics, marks_line_up_after_tabs_and_wide_characters) {
    cr_expect_str_eq(error_at("\t\"é漢\" oops", "oops", "oops"), "t.he:1:7: error: bad\n"
                                                                 "  |\n"
                                                                 "1 |     \"é漢\" oops\n"
                                                                 "  |           ^^^^\n");
}

Test(diagnostics, control_characters_do_not_reach_the_terminal) {
    cr_expect_not_null(strstr(error_at("\033[2J\xE9 x", "x", "x"), "1 | \uFFFD[2J\uFFFD x\n"));
}

Test(diagnostics, a_long_span_shows_its_two_ends) {
    cr_expect_str_eq(error_at("x = begin\n2\n3\n4\n5\n6\n  end", "begin", "end"),
                     "t.he:1:5: error: bad\n"
                     "  |\n"
                     "1 |   x = begin\n"
                     "  |  _____^\n"
                     "2 | | 2\n"
                     "... |\n"
                     "6 | | 6\n"
                     "7 | |   end\n"
                     "  | |_____^\n");
}

Test(diagnostics, a_long_line_is_cut_around_the_span) {
    Arena arena = {0};
    const char *padding = repeated("x", 100000);
    const char *printed = error_at(arena_printf(&arena, "%s!%s", padding, padding), "!", "!");
    cr_expect_str_eq(printed, arena_printf(&arena,
                                           "t.he:1:100001: error: bad\n"
                                           "  |\n"
                                           "1 | ...%.40s!%.79s...\n"
                                           "  | %43s^\n",
                                           padding, padding, ""));
}

Test(diagnostics, notes_share_the_widest_gutter) {
    Fixture *f = fixture_of("here\n\n\n\n\n\n\n\n\nthere");
    report_warning(&f->diagnostics, span_of(f, "here", "here"), "odd");
    report_help(&f->diagnostics, "two\nlines");
    report_note(&f->diagnostics, span_of(f, "there", "there"), "see");
    cr_expect_eq(f->diagnostics.error_count, 0);
    cr_expect_str_eq(printed_diagnostics(f), "t.he:1:1: warning: odd\n"
                                             "   |\n"
                                             " 1 | here\n"
                                             "   | ^^^^\n"
                                             "   = help: two\n"
                                             "           lines\n"
                                             "t.he:10:1: note: see\n"
                                             "   |\n"
                                             "10 | there\n"
                                             "   | ^^^^^\n");
}

Test(diagnostics, a_flood_of_warnings_hides_no_error) {
    Fixture *f = fixture_of("");
    for (int i = 0; i < 60; i++) report_warning(&f->diagnostics, (Span){0}, "odd");
    report_error(&f->diagnostics, (Span){0}, "bad");
    cr_expect_not_null(strstr(printed_diagnostics(f), "\nerror: bad\n\n(10 more not shown)\n"));
    cr_expect_str_eq(printed_diagnostics(f), "");
}
