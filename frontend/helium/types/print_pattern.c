#include "frontend/helium/types/print_pattern.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "frontend/helium/types/print.h"

static const char *print_constructor_pattern(Arena *arena, const MatchPattern *pattern) {
    const IrConstructor *constructor = pattern->constructor;
    if (is_operator_name(constructor->name) && constructor->arity == 2) {
        const MatchPattern *right = pattern->fields[1];
        bool is_comma = strcmp(constructor->name->text, ",") == 0;
        bool continues =
            !is_comma && right->kind == MATCH_CONSTRUCTOR && right->constructor == constructor;
        return arena_printf(arena, "%s%s%s %s", print_pattern(arena, pattern->fields[0], true),
                            is_comma ? "" : " ", constructor->name->text,
                            print_pattern(arena, right, !continues));
    }
    const char *text = print_name(arena, constructor->name);
    ARRAY_EACH (field, pattern->fields, constructor->arity)
        text = arena_printf(arena, "%s %s", text, print_pattern(arena, field, true));
    return text;
}

static const char *print_record_pattern(Arena *arena, const MatchPattern *pattern,
                                        const Definition *record) {
    const char *text = NULL;
    ARRAY_EACH (field, pattern->fields, pattern->constructor->arity)
        if (field->kind != MATCH_ANY)
            text =
                arena_printf(arena, "%s%s%s = %s", text ? text : "", text ? "; " : "",
                             record->fields[field_index]->text, print_pattern(arena, field, false));
    return text ? arena_printf(arena, "{%s}", text) : "_";
}

const char *print_pattern(Arena *arena, const MatchPattern *pattern, bool is_argument) {
    switch (pattern->kind) {
    case MATCH_ANY: return "_";
    case MATCH_INTEGER: return arena_printf(arena, "%" PRId64, pattern->integer);
    case MATCH_STRING: return arena_printf(arena, "\"%s\"", pattern->string->text);
    case MATCH_CHARACTER: {
        int code = (int)pattern->integer;
        return arena_printf(arena, isalnum(code) ? "'%c'" : "'\\%03d'", code);
    }
    case MATCH_CONSTRUCTOR: break;
    }
    const Definition *definition = definition_of_family(pattern->family);
    if (definition->sort == DEFINES_RECORD) return print_record_pattern(arena, pattern, definition);
    const char *text = print_constructor_pattern(arena, pattern);
    return is_argument && pattern->constructor->arity > 0 ? arena_printf(arena, "(%s)", text)
                                                          : text;
}
