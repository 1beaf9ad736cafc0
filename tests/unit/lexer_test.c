#include "frontend/helium/syntax/lexer.h"

#include "tests/unit/fixture.h"

static const Token *tokens_of(const char *text) {
    Fixture *f = fixture_of(text);
    return he_tokenise(&f->arena, &f->symbols, f->source);
}

// `expected` is the text of the tokens, with a space after each.
static void expect_split(const char *text, const char *expected) {
    Fixture *f = fixture_of(text);
    const char *actual = "";
    for (const Token *t = he_tokenise(&f->arena, &f->symbols, f->source);
         t->kind != TOKEN_END_OF_FILE; t++)
        actual = arena_printf(&f->arena, "%s%.*s ", actual, (int)(t->span.end - t->span.start),
                              source_at(f->source, t->span.start));
    cr_expect_str_eq(actual, expected);
}

static void expect_integer(const char *text, int64_t expected) {
    const Token *token = tokens_of(text);
    cr_expect(token->kind != TOKEN_ERROR && token->integer == expected, "%s", text);
}

static void expect_error(const char *text, const char *message) {
    const Token *token = tokens_of(text);
    cr_assert_eq(token->kind, TOKEN_ERROR, "%s", text);
    cr_expect_not_null(strstr(token->error->message, message), "%s", token->error->message);
}

Test(lexer, the_longest_token_wins) {
    expect_split("(1,-2)", "( 1 ,- 2 ) ");
    expect_split("x'::xs`a1", "x' :: xs `a1 ");
    expect_split("A->[]B.c", "A -> [ ] B . c ");
}

Test(lexer, comments) {
    expect_split("a (* (* \" *) *) b", "a b ");
    expect_split("a (* // *)\n *) b", "a b ");
    expect_split("a (*) *) b (**) c", "a b c ");
    expect_split("a // b\n/// c", "a ");
    expect_split("a //- b +// c", "a //- b +// c ");
    expect_error("(* (* *)", "never closed");
}

Test(lexer, integers) {
    expect_integer("010", 8);
    expect_integer("0XfF", 255);
    expect_integer("0o17", 15);
    expect_integer("0B101", 5);
    expect_integer("4611686018427387903", INT64_MAX / 2);
    expect_integer("0x7FFFFFFFFFFFFFFF", -1);
    cr_expect_eq(tokens_of("-4611686018427387904")[1].integer, INT64_MIN / 2);
}

Test(lexer, bad_numbers) {
    const char *malformed[] = {"08", "1_000", "2x", "0x", "0b2", "1e", "1.5f"};
    for (size_t i = 0; i < COUNT_OF(malformed); i++) expect_error(malformed[i], "malformed");
    expect_error("4611686018427387904", "too large");
    expect_error("0x8000000000000000", "too large");
    expect_error("36893488147419103232", "too large");
    expect_error("1e999", "too large");
}

Test(lexer, a_float_needs_digits_after_its_point) {
    cr_expect_eq(tokens_of("2.5e-1")->real, 0.25);
    expect_split("1.5+.1e3 1.x 0x1e-1", "1.5 +. 1e3 1 . x 0x1e - 1 ");
}

Test(lexer, characters) {
    expect_integer("'\"'", '"');
    expect_integer("'\\''", '\'');
    expect_integer("'\\ '", ' ');
    expect_integer("'\\065'", 'A');
    expect_integer("'\\xfF'", 255);
    expect_integer("'\\O101'", 'A');
    expect_error("'\\256'", "escape");
    expect_error("'\\65'", "escape");
    expect_error("'é'", "more than one byte");
    expect_error("'ab'", "exactly one");
    expect_error("'", "exactly one");
    expect_error("'a ", "reserved");
}

Test(lexer, strings) {
    const Symbol *string = tokens_of("\"a\\000\\\"\n(*\\\\\"")->symbol;
    cr_assert_eq(string->length, 7);
    cr_expect_arr_eq(string->text, "a\0\"\n(*\\", 7);
    expect_error("\"\\q\"", "escape");
    expect_error("\"a\\", "never closed");
}

Test(lexer, pasted_characters_are_named) {
    expect_error("“", "curly quote");
    expect_error("\u00A0", "no-break space");
    expect_error("\xE9", "byte 0xE9");
    expect_error("\x01", "control character");
    expect_error("漢", "U+6F22");
}
