#include "frontend/helium/syntax/parser.h"

#include "tests/unit/fixture.h"

// Applications and the forms that compete with them for operands, fully parenthesised.
static const char *shape(Arena *arena, const Expr *e) {
#define JOIN(format, a, b) arena_printf(arena, format, shape(arena, a), shape(arena, b))
    switch (e->kind) {
    case EXPR_NAME: return e->name.symbol->text;
    case EXPR_APPLY: return JOIN("(%s %s)", e->apply.function, e->apply.argument);
    case EXPR_ANNOTATED: return JOIN("(%s : %s)", e->annotated.value, e->annotated.type);
    case EXPR_ARROW:
        return e->arrow.effect ? JOIN("(%s ->[] %s)", e->arrow.param->annotation, e->arrow.result)
                               : JOIN("(%s -> %s)", e->arrow.param->annotation, e->arrow.result);
    case EXPR_IF: return JOIN("(if %s %s)", e->conditional.then_branch, e->conditional.else_branch);
    case EXPR_HANDLE:
        return JOIN("(handle %s %s)", e->handle.body, e->handle.installation->handler);
    case EXPR_HANDLER: return "clauses";
    case EXPR_FN: return arena_printf(arena, "(fn %s)", shape(arena, e->fn.body));
    case EXPR_LET: return arena_printf(arena, "(let %s)", shape(arena, e->let.body));
    case EXPR_SELECT: return arena_printf(arena, "(%s .)", shape(arena, e->select.subject));
    default: cr_assert_fail("no shape for this kind of expression"); return NULL;
    }
}

static const char *shape_of(const char *expression) {
    Arena arena = {0};
    Fixture *f = fixture_of(arena_printf(&arena, "let _ = %s", expression));
    const SyntaxFile *file = he_parse_source(&f->context, f->source);
    cr_assert_not_null(file, "%s", printed_diagnostics(f));
    return shape(&f->arena, file->members.items[0]->let.value);
}

static void expect_same(const char *written, const char *meant) {
    cr_expect_str_eq(shape_of(written), shape_of(meant), "%s", written);
}

Test(parser, operators_are_calls) {
    cr_expect_str_eq(shape_of("a + b"), "((+ a) b)");
    expect_same("-a", "( - . ) a");
    expect_same("[a, b || c]", "a :: (b || c) :: []");
}

Test(parser, each_level_binds_tighter_than_the_one_before) {
    expect_same("a; b := c, d || e && f = g :: h + i * j ** -k !l.m",
                "a; (b := (c, (d || (e && (f = (g :: (h + (i * (j ** (-(k (!(l.m)))))))))))))");
    expect_same("-a ** b * c + d @ e << f && g || h, i <- j; k",
                "((((((((((-a) ** b) * c) + d) @ e) << f) && g) || h), i) <- j); k");
}

Test(parser, grouping) {
    expect_same("a, b, c", "(a, b), c");
    expect_same("a - b ++ c", "(a - b) ++ c");
    expect_same("a |> b $ c", "(a |> b) $ c");
    expect_same("a :: b ^ c", "a :: (b ^ c)");
    expect_same("a ** b ** c", "a ** (b ** c)");
    expect_same("a; b; c", "a; (b; c)");
    expect_same("f -a", "f - a");
}

Test(parser, a_semicolon_ends_a_branch_but_not_a_binding_form) {
    expect_same("if a then b else c; d", "(if a then b else c); d");
    expect_same("handle a; b with h; d", "(handle (a; b) with h); d");
    expect_same("fn x => a; b", "fn x => (a; b)");
    expect_same("if a then b else let x = c in d; e", "if a then b else (let x = c in (d; e))");
}

Test(parser, else_goes_with_the_nearest_if) {
    expect_same("if a then if b then c else d", "if a then (if b then c else d) else ()");
    expect_same("if a then b elif c then d else e", "if a then b else (if c then d else e)");
}

Test(parser, forms_closed_by_end_are_atoms) {
    expect_same("handle a with | op x => x end b", "(handle a with | op x => x end) b");
    expect_same("f begin a; b end c", "f (a; b) c");
}

Test(parser, commas_before_an_arrow) {
    expect_same("A, B -> C", "A, (B -> C)");
    expect_same("{A : K}, B, C ->[E] D", "K -> (B -> (C ->[E] D))");
    expect_same("a, b : T -> U", "(a, b) : (T -> U)");
}

static bool parses(const char *prefix, const char *part, const char *middle, const char *closer,
                   size_t count) {
    Arena arena = {0};
    Fixture *f = fixture_of(arena_printf(&arena, "%s%s%s%s", prefix, repeated(part, count), middle,
                                         repeated(closer, count)));
    return he_parse_source(&f->context, f->source) != NULL;
}

Test(parser, nesting_is_limited) {
    cr_expect(parses("let _ = ", "(", "x", ")", NESTING_LIMIT));
    cr_expect_not(parses("let _ = ", "(", "x", ")", NESTING_LIMIT + 1));
    cr_expect_not(parses("let _ = ", "let x = ", "x", " in x", NESTING_LIMIT + 1));
}

Test(parser, chains_do_not_nest) {
    cr_expect(parses("let _ = ", "let x = y in ", "x", "", NESTING_LIMIT + 1));
    cr_expect(parses("let _ = ", "x; ", "x", "", NESTING_LIMIT + 1));
    cr_expect(parses("let _ = ", "x :: ", "x", "", NESTING_LIMIT + 1));
    cr_expect(parses("let _ = if a then b ", "elif a then b ", "", "", NESTING_LIMIT + 1));
    cr_expect(parses("let _ = [", "x, ", "x]", "", NESTING_LIMIT + 1));
}

Test(parser, every_prefix_of_a_program_is_parsed_or_reported) {
    const char *program =
        "import M\n"
        "data rec T (A : Type) = | C of {B : Type}, (B -> A) and data R = {x : T}\n"
        "signature S = | op : forall (A : Type), A => Int\n"
        "let rec f `a (C g :: [_, -1]) {x} : T = handle `b : S in {r with x = 'c'}\n"
        "  with | M.op x / k => match \"s\" with | ( - . ) => !k.y {`a} end end\n"
        "module N = struct open type (M : sig val h : handler of S in [`a] A => B end) end";
    for (size_t length = 0; length <= strlen(program); length++) {
        Arena arena = {0};
        Fixture *f = fixture_of(arena_printf(&arena, "%.*s", (int)length, program));
        bool is_parsed = he_parse_source(&f->context, f->source) != NULL;
        cr_expect_eq(f->diagnostics.error_count, is_parsed ? 0 : 1, "%s", f->source->text);
        cr_expect(is_parsed || length < strlen(program), "%s", printed_diagnostics(f));
    }
}
