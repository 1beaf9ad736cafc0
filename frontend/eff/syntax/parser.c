// parser.c: parses the commands of a file.
#include "frontend/eff/syntax/parser.h"

#include "frontend/eff/syntax/cases.h"
#include "frontend/eff/syntax/expressions.h"
#include "frontend/eff/syntax/patterns.h"
#include "frontend/eff/syntax/types.h"

static const Symbol *expect_string(Parser *p) {
    if (p->next->kind != TOKEN_LITERAL || p->next->literal.kind != LITERAL_STRING)
        fail_expecting(p, "a string");
    return p->next++->literal.string;
}

static Definition anonymous_definition(Parser *p, Expr *value) {
    Binding *binding = arena_new(p->arena, Binding);
    binding->pattern = eff_name_pattern(p, (Name){symbol_of(p->symbols, ""), value->span});
    binding->value = value;
    Definition definition = {0};
    vec_push(p->arena, &definition.bindings, binding);
    return definition;
}

static void parse_directive(Parser *p, Command *command) {
    if (skip(p, "use")) {
        command->kind = COMMAND_USE;
        command->text = expect_string(p);
    } else if (skip(p, "type")) {
        command->kind = COMMAND_TYPE_OF;
        command->definition = anonymous_definition(p, eff_parse_expr(p));
    } else if (skip(p, "help")) {
        command->kind = COMMAND_HELP;
    } else if (skip(p, "quit")) {
        command->kind = COMMAND_QUIT;
    } else {
        fail_expecting(p, "`use`, `type`, `help` or `quit`");
    }
}

static void parse_external(Parser *p, Command *command) {
    command->kind = COMMAND_EXTERNAL;
    command->name = expect_value_name(p);
    expect(p, ":");
    command->written = eff_parse_type(p);
    expect(p, "=");
    command->text = expect_string(p);
}

// Returns false, having taken nothing, if no declaration comes next.
static bool parse_declaration(Parser *p, Command *command) {
    if (skip(p, "type")) {
        command->kind = COMMAND_TYPES;
        do vec_push(p->arena, &command->types, eff_parse_type_declaration(p));
        while (skip(p, "and"));
    } else if (skip(p, "effect")) {
        command->kind = COMMAND_EFFECT;
        command->effect = eff_parse_effect(p);
    } else if (skip(p, "external")) {
        parse_external(p, command);
    } else {
        return false;
    }
    return true;
}

// An expression or a directive must be set apart from its neighbours by `;;`.
static void parse_command(Parser *p, Command *command, bool is_set_apart) {
    if (parse_declaration(p, command)) return;
    if (skip(p, "let")) {
        command->definition = eff_parse_definition(p);
        if (!at(p, "in")) return;
        if (!is_set_apart)
            FAIL(p->failure, command->span, "`;;` must precede a `let ... in` at the top level");
        command->definition =
            anonymous_definition(p, eff_parse_let_body(p, command->span, command->definition));
    } else if (!is_set_apart) {
        fail_expecting(p, "a definition or `;;`");
    } else if (skip(p, "#")) {
        parse_directive(p, command);
    } else {
        command->definition = anonymous_definition(p, eff_parse_expr(p));
    }
    if (p->next->kind != TOKEN_END && !at(p, ";;")) fail_expecting(p, "`;;`");
}

Commands eff_parse(SymbolTable *symbols, Failure *failure, const Source *source) {
    Parser p = {symbols->arena,
                symbols,
                failure,
                eff_tokenise(symbols, failure, source),
                .is_library = source->is_library,
                .parse_expr = eff_parse_expr};
    Commands commands = {0};
    for (bool is_set_apart = true;; is_set_apart = false) {
        while (skip(&p, ";;")) is_set_apart = true;
        if (p.next->kind == TOKEN_END) return commands;
        Command *command = arena_new(p.arena, Command);
        command->span = p.next->span;
        parse_command(&p, command, is_set_apart);
        command->span = since(&p, command->span);
        vec_push(p.arena, &commands, command);
    }
}
