#include "frontend/eff/syntax/types.h"

static TypeExpr *new_type(Parser *p, TypeKind kind, Name name, TypeExpr *first) {
    TypeExpr *type = arena_new(p->arena, TypeExpr);
    *type = (TypeExpr){.kind = kind, .name = name};
    if (first) vec_push(p->arena, &type->arguments, first);
    return type;
}

static TypeExpr *parse_atom(Parser *p) {
    if (p->next->kind == TOKEN_TYPE_VARIABLE) return new_type(p, TYPE_VARIABLE, take_name(p), NULL);
    if (!skip(p, "(")) return new_type(p, TYPE_NAMED, expect_name(p, TOKEN_NAME, "a type"), NULL);
    TypeExpr *first = eff_parse_type(p);
    if (skip(p, ")")) return first;
    TypeExpr *applied = new_type(p, TYPE_NAMED, (Name){0}, first);
    while (skip(p, ",")) vec_push(p->arena, &applied->arguments, eff_parse_type(p));
    expect(p, ")");
    applied->name = expect_name(p, TOKEN_NAME, "the name of a type");
    return applied;
}

static TypeExpr *parse_application(Parser *p) {
    TypeExpr *type = parse_atom(p);
    uint32_t outer = p->depth;
    while (p->next->kind == TOKEN_NAME) {
        descend(p);
        type = new_type(p, TYPE_NAMED, take_name(p), type);
    }
    p->depth = outer;
    return type;
}

static TypeExpr *parse_product(Parser *p) {
    TypeExpr *first = parse_application(p);
    if (!at(p, "*")) return first;
    TypeExpr *tuple = new_type(p, TYPE_TUPLE, first->name, first);
    while (skip(p, "*")) vec_push(p->arena, &tuple->arguments, parse_application(p));
    if (tuple->arguments.count > IR_MAX_FIELDS)
        FAIL(p->failure, first->name.span, "a tuple has at most %d components", IR_MAX_FIELDS);
    return tuple;
}

TypeExpr *eff_parse_type(Parser *p) {
    descend(p);
    TypeExpr *type = parse_product(p);
    p->depth--; // a chain of arrows is not nesting
    if (!at(p, "->") && !at(p, "=>")) return type;
    TypeKind kind = at(p, "->") ? TYPE_FUNCTION : TYPE_HANDLER;
    TypeExpr *arrow = new_type(p, kind, take_name(p), type);
    vec_push(p->arena, &arrow->arguments, eff_parse_type(p));
    return arrow;
}

static void parse_parameters(Parser *p, TypeDeclaration *declaration) {
    if (p->next->kind == TOKEN_NAME) return;
    bool are_several = skip(p, "(");
    do {
        if (!skip(p, "+")) skip(p, "-"); // variance, which means nothing without subtyping
        vec_push(p->arena, &declaration->parameter_names,
                 expect_name(p, TOKEN_TYPE_VARIABLE, "a type's name or parameter"));
    } while (are_several && skip(p, ","));
    if (are_several) expect(p, ")");
}

static Member *add_member(Parser *p, TypeDeclaration *declaration, Name name) {
    if (declaration->members.count == IR_MAX_TAG)
        FAIL(p->failure, name.span, "a type has at most %d constructors or fields", IR_MAX_TAG);
    Member *member = arena_new(p->arena, Member);
    member->name = name;
    vec_push(p->arena, &declaration->members, member);
    return member;
}

static void parse_fields(Parser *p, TypeDeclaration *record) {
    record->kind = DECLARED_RECORD;
    do {
        Member *field = add_member(p, record, expect_label(p, ":"));
        field->written = eff_parse_type(p);
    } while (has_next_field(p));
}

// The library quotes the constructors that have a syntax of their own.
static Name parse_constructor_name(Parser *p) {
    if (!p->is_library || p->next->kind != TOKEN_LITERAL)
        return expect_name(p, TOKEN_CAPITALISED, "a constructor");
    const Token *quoted = p->next++;
    return (Name){quoted->literal.string, quoted->span};
}

static void parse_constructors(Parser *p, TypeDeclaration *variant) {
    variant->kind = DECLARED_VARIANT;
    do {
        Member *constructor = add_member(p, variant, parse_constructor_name(p));
        if (skip(p, "of")) constructor->written = eff_parse_type(p);
    } while (skip(p, "|"));
}

TypeDeclaration *eff_parse_type_declaration(Parser *p) {
    TypeDeclaration *declaration = arena_new(p->arena, TypeDeclaration);
    parse_parameters(p, declaration);
    declaration->name = expect_name(p, TOKEN_NAME, "the name of a type");
    if (p->is_library && !at(p, "=")) return declaration;
    expect(p, "=");
    if (skip(p, "{")) {
        parse_fields(p, declaration);
    } else if (skip(p, "|") || p->next->kind == TOKEN_CAPITALISED) {
        parse_constructors(p, declaration);
    } else {
        declaration->kind = DECLARED_ALIAS;
        declaration->written = eff_parse_type(p);
    }
    return declaration;
}

Effect *eff_parse_effect(Parser *p) {
    Effect *effect = arena_new(p->arena, Effect);
    effect->name = expect_name(p, TOKEN_CAPITALISED, "the name of an effect");
    if (!skip(p, "of")) expect(p, ":");
    effect->written_result = parse_product(p);
    if (skip(p, "->") || skip(p, "->>") || skip(p, "-->>")) {
        effect->written_parameter = effect->written_result;
        effect->written_result = eff_parse_type(p);
    }
    return effect;
}
