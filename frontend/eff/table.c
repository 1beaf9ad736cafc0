#include "frontend/eff/table.h"

#include "frontend/eff/check/type.h"

typedef struct {
    Arena *arena;
    SymbolTable *symbols;
    RowWork *work;
} Translator;

static MatchPattern *translate(Translator *t, const Pattern *pattern);

const IrConstructor *eff_tuple_constructor(SymbolTable *symbols, uint32_t count) {
    IrConstructor *tuple = arena_new(symbols->arena, IrConstructor);
    *tuple = (IrConstructor){symbol_of(symbols, "tuple"), 0, count, .is_only = true};
    return tuple;
}

static MatchVariable *variable_of(Translator *t, MatchPattern *pattern) {
    if (!pattern->variable) pattern->variable = arena_new(t->arena, MatchVariable);
    return pattern->variable;
}

// The fields start as wildcards.
static void make_constructor(Translator *t, MatchPattern *made, const ConstructorFamily *family,
                             uint32_t tag) {
    made->kind = MATCH_CONSTRUCTOR;
    made->family = family;
    made->constructor = &family->constructors[tag];
    made->fields = arena_array(t->arena, MatchPattern *, made->constructor->arity);
    for (uint32_t i = 0; i < made->constructor->arity; i++)
        made->fields[i] = arena_new(t->arena, MatchPattern);
}

static void translate_items(Translator *t, MatchPattern *made, const Pattern *pattern) {
    vec_each (item, &pattern->items)
        made->fields[item->field ? item->field->index : item_index] = translate(t, item);
}

static void translate_flattened(Translator *t, MatchPattern *made, const Pattern *argument) {
    if (argument->kind == PATTERN_TUPLE) translate_items(t, made, argument);
    if (argument->kind != PATTERN_BIND && argument->kind != PATTERN_ANNOTATED) return;
    translate_flattened(t, made, argument->items.items[0]);
    if (argument->kind != PATTERN_BIND) return;
    uint32_t count = made->constructor->arity;
    ARRAY_EACH (field, made->fields, count) variable_of(t, field);
    vec_push(t->arena, &t->work->regroupings,
             (Regrouping){&argument->variable->run_time, made->fields, count});
}

static void translate_literal(Translator *t, MatchPattern *made, Literal literal) {
    switch (literal.kind) {
    case LITERAL_INTEGER:
        made->kind = MATCH_INTEGER;
        made->integer = literal.integer;
        break;
    case LITERAL_STRING:
        made->kind = MATCH_STRING;
        made->string = literal.string;
        break;
    case LITERAL_FLOAT:
        vec_push(t->arena, &t->work->float_tests, (FloatTest){variable_of(t, made), literal.real});
        break;
    }
}

static MatchPattern *translate_binder(Translator *t, const Pattern *pattern) {
    MatchPattern *made = translate(t, pattern->items.items[0]);
    MatchVariable *variable = &pattern->variable->run_time;
    if (made->variable)
        vec_push(t->arena, &t->work->aliases, (Alias){variable, made->variable});
    else
        made->variable = variable;
    return made;
}

static const ConstructorFamily *tuple_family(Translator *t, uint32_t count) {
    ConstructorFamily *family = arena_new(t->arena, ConstructorFamily);
    *family = (ConstructorFamily){eff_tuple_constructor(t->symbols, count), 1};
    return family;
}

static MatchPattern *translate(Translator *t, const Pattern *pattern) {
    MatchPattern *made = arena_new(t->arena, MatchPattern);
    made->rep = eff_rep_of(pattern->type);
    switch (pattern->kind) {
    case PATTERN_ANY: break;
    case PATTERN_BIND: return translate_binder(t, pattern);
    case PATTERN_ANNOTATED: return translate(t, pattern->items.items[0]);
    case PATTERN_LITERAL: translate_literal(t, made, pattern->literal); break;
    case PATTERN_TUPLE:
        make_constructor(t, made, tuple_family(t, pattern->items.count), 0);
        translate_items(t, made, pattern);
        break;
    case PATTERN_RECORD:
        make_constructor(t, made, &pattern->items.items[0]->field->owner->family, 0);
        translate_items(t, made, pattern);
        break;
    case PATTERN_CONSTRUCTOR:
        make_constructor(t, made, &pattern->constructor->owner->family,
                         pattern->constructor->index);
        if (is_flattened(pattern->constructor))
            translate_flattened(t, made, pattern->items.items[0]);
        else
            translate_items(t, made, pattern);
        break;
    }
    return made;
}

MatchPattern *eff_translate_pattern(SymbolTable *symbols, const Pattern *pattern, RowWork *work) {
    return translate(&(Translator){symbols->arena, symbols, work}, pattern);
}
