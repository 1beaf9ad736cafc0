#include "frontend/helium/types/print_pattern.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "frontend/helium/types/names.h"
#include "support/escape.h"
#include "support/memory_stream.h"

typedef struct {
    Arena *arena;
    FILE *out;
} PatternPrinter;

static void put_pattern(PatternPrinter p, const MatchPattern *pattern, bool is_argument);

static void put_infix(PatternPrinter p, const MatchPattern *pattern) {
    const IrConstructor *constructor = pattern->constructor;
    const MatchPattern *right = pattern->fields[1];
    bool is_comma = strcmp(constructor->name->text, ",") == 0;
    bool continues = strcmp(constructor->name->text, "::") == 0 &&
                     right->kind == MATCH_CONSTRUCTOR && right->constructor == constructor;
    put_pattern(p, pattern->fields[0], true);
    fprintf(p.out, "%s%s ", is_comma ? "" : " ", constructor->name->text);
    put_pattern(p, right, !continues);
}

static void put_constructor(PatternPrinter p, const MatchPattern *pattern, bool is_argument) {
    const IrConstructor *constructor = pattern->constructor;
    bool needs_brackets = is_argument && constructor->arity > 0;
    if (needs_brackets) fputc('(', p.out);
    if (he_is_operator_name(constructor->name) && constructor->arity == 2) {
        put_infix(p, pattern);
    } else {
        fputs(he_print_name(p.arena, constructor->name), p.out);
        ARRAY_EACH (field, pattern->fields, constructor->arity) {
            fputc(' ', p.out);
            put_pattern(p, field, true);
        }
    }
    if (needs_brackets) fputc(')', p.out);
}

static void put_record(PatternPrinter p, const MatchPattern *pattern, const Definition *record) {
    uint32_t printed = 0;
    ARRAY_EACH (field, pattern->fields, pattern->constructor->arity) {
        if (field->kind == MATCH_ANY) continue;
        fprintf(p.out, "%s%s = ", printed++ ? "; " : "{",
                he_print_name(p.arena, record->fields[field_index]));
        put_pattern(p, field, false);
    }
    fputc(printed > 0 ? '}' : '_', p.out);
}

static void put_pattern(PatternPrinter p, const MatchPattern *pattern, bool is_argument) {
    switch (pattern->kind) {
    case MATCH_ANY: fputc('_', p.out); break;
    case MATCH_STRING: print_quoted(p.out, pattern->string->text, pattern->string->length); break;
    case MATCH_INTEGER: fprintf(p.out, "%" PRId64, pattern->integer); break;
    case MATCH_CHARACTER: {
        int code = (int)pattern->integer;
        fprintf(p.out, isalnum(code) ? "'%c'" : "'\\%03d'", code);
        break;
    }
    case MATCH_CONSTRUCTOR: {
        const Definition *definition = definition_of_family(pattern->family);
        if (definition->sort == DEFINES_RECORD)
            put_record(p, pattern, definition);
        else
            put_constructor(p, pattern, is_argument);
        break;
    }
    }
}

const char *he_print_patterns(Arena *arena, const char *head, MatchPattern *const *patterns,
                              uint32_t count) {
    MemoryStream stream;
    PatternPrinter p = {arena, memory_stream_open(&stream)};
    if (head) fputs(head, p.out);
    ARRAY_EACH (pattern, patterns, count) {
        if (head) fputc(' ', p.out);
        put_pattern(p, pattern, head != NULL);
    }
    return memory_stream_close(&stream, arena);
}
