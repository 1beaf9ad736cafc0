// parser.c: the top level of a file, where parsing starts again after an error.
#include "frontend/helium/syntax/parser.h"

#include "frontend/helium/syntax/definitions.h"
#include "frontend/helium/syntax/expressions.h"
#include "frontend/helium/syntax/lexer.h"
#include "frontend/helium/syntax/names.h"
#include "frontend/helium/syntax/types.h"

typedef struct {
    Parser parser;
    MemberSort sort;
    SyntaxFile *file;
    bool has_failed;
} FileParser;

static Name parse_import(Parser *parser) {
    if (!at(parser, TOKEN_UPPER_NAME) && !at(parser, TOKEN_LOWER_NAME))
        he_fail_expecting(parser, "the name of a module");
    return token_name(advance(parser));
}

static Expr *parse_exported_handler(Parser *parser) {
    he_expect(parser, TOKEN_HANDLER);
    he_expect(parser, TOKEN_OF);
    return at(parser, TOKEN_LEFT_BRACKET) ? he_parse_effect(parser, parser->token->span)
                                          : parse_expr(parser);
}

static bool at_preamble(const Parser *parser) {
    return at(parser, TOKEN_IMPORT) || at(parser, TOKEN_EXPORT);
}

static void parse_preamble(FileParser *top) {
    Parser *parser = &top->parser;
    const Token *keyword = advance(parser);
    if (keyword->kind == TOKEN_EXPORT && top->sort == MEMBER_DEFINITION)
        he_fail_at(parser, keyword->span, "`export handler` can appear only in an interface",
                   "put it in a .she file of the same name, beside this one");
    if (top->file->members.count > 0)
        he_fail_at(parser, keyword->span, "this must come before the file's first definition",
                   NULL);
    if (keyword->kind == TOKEN_IMPORT)
        vec_push(parser->arena, &top->file->imports, parse_import(parser));
    else
        vec_push(parser->arena, &top->file->exported_handlers, parse_exported_handler(parser));
}

static const char *top_level_advice(const Parser *parser, MemberSort sort) {
    switch (parser->token->kind) {
    case TOKEN_IN: return "a top-level definition has no `in`; start an expression with `let _ =`";
    case TOKEN_AND: return "`and` joins definitions only after `rec`";
    case TOKEN_DOUBLE_SEMICOLON: return "definitions need no `;;` between them";
    case TOKEN_BAR: return "clauses belong inside a `match` or a handler, before its `end`";
    case TOKEN_END:
    case TOKEN_RIGHT_PAREN:
    case TOKEN_RIGHT_BRACKET:
    case TOKEN_RIGHT_BRACE: return "nothing is open here for it to close";
    case TOKEN_ELSE:
    case TOKEN_ELIF: return STRAY_ELSE_HELP;
    default: return sort == MEMBER_DEFINITION ? "to run an expression, write `let _ = ...`" : NULL;
    }
}

static _Noreturn void refuse_top_level_token(FileParser *top) {
    Parser *parser = &top->parser;
    // After an error, parsing may have started again inside a definition; its rest is no news.
    if (top->has_failed && (at(parser, TOKEN_IN) || at(parser, TOKEN_END))) he_abandon(parser);
    he_report_unexpected(parser, top->sort == MEMBER_DEFINITION ? "a definition" : "a declaration");
    const char *help = top_level_advice(parser, top->sort);
    if (help) report_help(parser->diagnostics, "%s", help);
    he_abandon(parser);
}

static bool try_top_level_item(FileParser *top) {
    Parser *parser = &top->parser;
    if (setjmp(parser->recovery)) return false;
    if (at_preamble(parser))
        parse_preamble(top);
    else if (he_at_member(parser))
        vec_push(parser->arena, &top->file->members, he_parse_member(parser, top->sort));
    else
        refuse_top_level_token(top);
    return true;
}

// Skips to the next keyword that starts both a line and, by its layout, a top-level item.
static void recover(Parser *parser, const Token *failed_item) {
    parser->depth = 0;
    parser->terminator = NO_TERMINATOR;
    if (parser->token == failed_item) advance(parser);
    while (!at(parser, TOKEN_END_OF_FILE) && !((he_at_member(parser) || at_preamble(parser)) &&
                                               he_indentation(parser, parser->token) == 0))
        advance(parser);
}

static FileParser begin_file(FrontendContext *context, const Source *source, MemberSort sort,
                             Arena *token_arena) {
    return (FileParser){
        .parser = {.arena = context->arena,
                   .symbols = context->symbols,
                   .diagnostics = context->diagnostics,
                   .source = source,
                   .token = he_tokenise(token_arena, context->symbols, source),
                   .terminator = NO_TERMINATOR,
                   .parse_expression = he_parse_expression},
        .sort = sort,
        .file = arena_new(context->arena, SyntaxFile),
    };
}

static SyntaxFile *parse_file(FrontendContext *context, const Source *source, MemberSort sort) {
    Arena token_arena = {0};
    FileParser top = begin_file(context, source, sort, &token_arena);
    while (!at(&top.parser, TOKEN_END_OF_FILE)) {
        const Token *item = top.parser.token;
        if (try_top_level_item(&top)) continue;
        top.has_failed = true;
        recover(&top.parser, item);
    }
    arena_free(&token_arena);
    return top.has_failed ? NULL : top.file;
}

SyntaxFile *he_parse_source(FrontendContext *context, const Source *source) {
    return parse_file(context, source, MEMBER_DEFINITION);
}

SyntaxFile *he_parse_interface(FrontendContext *context, const Source *source) {
    return parse_file(context, source, MEMBER_DECLARATION);
}

static bool try_command(FileParser *top, Expr **expression) {
    Parser *parser = &top->parser;
    const Token *start = parser->token;
    if (setjmp(parser->recovery)) return false;
    while (at_preamble(parser)) parse_preamble(top);
    he_parse_members(parser, MEMBER_DEFINITION, &top->file->members);
    // Only its `in` tells a `let` expression from a definition.
    bool has_ended = at(parser, TOKEN_END_OF_FILE) || at(parser, TOKEN_DOUBLE_SEMICOLON);
    if (!has_ended && (parser->token == start || at(parser, TOKEN_IN)) &&
        top->file->imports.count == 0) {
        parser->token = start;
        top->file->members.count = 0;
        *expression = parse_expr(parser);
    }
    accept(parser, TOKEN_DOUBLE_SEMICOLON);
    if (at(parser, TOKEN_END_OF_FILE)) return true;
    if (*expression) he_fail_expecting(parser, "the end of the expression");
    if (at_preamble(parser)) parse_preamble(top); // which says that it comes too late
    refuse_top_level_token(top);
}

SyntaxFile *he_parse_command(FrontendContext *context, const Source *source, Expr **expression) {
    Arena token_arena = {0};
    FileParser top = begin_file(context, source, MEMBER_DEFINITION, &token_arena);
    *expression = NULL;
    bool is_valid = try_command(&top, expression);
    arena_free(&token_arena);
    return is_valid ? top.file : NULL;
}
