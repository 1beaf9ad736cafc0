#include "cli/repl/show.h"

#include <inttypes.h>

#include "support/utf8.h"
#include "vm/primitives/floats.h"

enum { MOST_VALUES = 300, MOST_ITEMS = 100, MOST_DEPTH = 30, MOST_TEXT_BYTES = 2000 };

typedef struct {
    FILE *out;
    const SessionLanguage *language;
    Session *session;
    uint32_t values_left, text_left, depth;
} Shower;

static void show(Shower *s, SessionType *type, Value value, bool is_argument);

static ValueView view_of(const Shower *s, SessionType *type, Value value) {
    uint32_t tag = is_object(value) ? as_object(value)->tag : (uint32_t)as_int(value);
    return s->language->view(s->session, type, tag);
}

// Text

static void show_byte(FILE *out, unsigned char byte, unsigned char quote) {
    if (byte == '\n' || byte == '\t')
        fputs(byte == '\n' ? "\\n" : "\\t", out);
    else if (byte == quote || byte == '\\')
        fprintf(out, "\\%c", byte);
    else
        fprintf(out, byte < ' ' || byte > '~' ? "\\%03d" : "%c", byte);
}

// Returns the number of bytes that it has shown. Control characters are escaped byte by byte.
static uint32_t show_character(FILE *out, const char *bytes, size_t available) {
    enum { FIRST_PRINTABLE_BEYOND_ASCII = 0xA0 };
    char terminated[UTF8_MAX_LENGTH + 1] = {0};
    memcpy(terminated, bytes, MIN(available, UTF8_MAX_LENGTH));
    Utf8Character character = utf8_decode(terminated);
    if (character.is_valid && character.code_point >= FIRST_PRINTABLE_BEYOND_ASCII) {
        fwrite(bytes, 1, character.length, out);
        return character.length;
    }
    show_byte(out, (unsigned char)*bytes, '"');
    return 1;
}

static void show_string(Shower *s, const String *string) {
    uint64_t shown = 0;
    fputc('"', s->out);
    while (shown < MIN(string->length, s->text_left))
        shown += show_character(s->out, string->bytes + shown, string->length - shown);
    fputc('"', s->out);
    if (shown < string->length) fprintf(s->out, "... (%" PRIu64 " bytes)", string->length);
    s->text_left -= (uint32_t)MIN(shown, s->text_left);
}

static void show_number(const Shower *s, ViewKind kind, Value value, bool is_argument) {
    char text[FLOAT_TEXT_SIZE];
    if (kind == VIEW_FLOAT)
        float_write_exactly(text, as_float(value));
    else
        snprintf(text, sizeof text, "%" PRId64, as_int(value));
    fprintf(s->out, is_argument && *text == '-' ? "(%s)" : "%s", text);
}

// Compound values

// Returns false, having said so, if the rest is left out.
static bool begin_item(const Shower *s, uint64_t index, const char *separator) {
    if (index > 0) fputs(separator, s->out);
    if (index < MOST_ITEMS && s->values_left > 0) return true;
    fputs("...", s->out);
    return false;
}

static void show_array(Shower *s, SessionType *item_type, const Array *array) {
    fputs("[|", s->out);
    for (uint64_t i = 0; i < array->length && begin_item(s, i, s->language->item_separator); i++)
        show(s, item_type, array->items[i], false);
    fputs("|]", s->out);
}

// A program may define a `::` whose tail is no list.
static void show_list(Shower *s, ValueView cell, Value list) {
    fputc('[', s->out);
    for (uint32_t i = 0; cell.kind == VIEW_CONS && begin_item(s, i, s->language->item_separator);
         i++) {
        show(s, cell.parts.items[0], as_object(list)->fields[0], false);
        SessionType *tail_type = cell.parts.items[1];
        list = as_object(list)->fields[1];
        cell = view_of(s, tail_type, list);
        if (cell.kind == VIEW_CONS || cell.kind == VIEW_NIL) continue;
        fputs(" :: ", s->out);
        show(s, tail_type, list, false);
    }
    fputc(']', s->out);
}

static void show_fields(Shower *s, const ValueView *view, Value value, const char *separator) {
    vec_each (part, &view->parts) {
        if (!begin_item(s, part_index, separator)) break;
        if (view->labels) fprintf(s->out, "%s = ", view->labels[part_index]->text);
        show(s, part, as_object(value)->fields[part_index], view->kind == VIEW_CONSTRUCTOR);
    }
}

static void show_bracketed(Shower *s, const ValueView *view, Value value) {
    bool is_record = view->kind == VIEW_RECORD;
    fputc(is_record ? '{' : '(', s->out);
    show_fields(s, view, value, is_record ? "; " : ", ");
    fputc(is_record ? '}' : ')', s->out);
}

static void show_constructor(Shower *s, const ValueView *view, Value value, bool is_argument) {
    bool has_brackets = is_argument && view->parts.count > 0;
    fprintf(s->out, "%s%s%s", has_brackets ? "(" : "", view->name, view->parts.count ? " " : "");
    if (view->kind == VIEW_CONSTRUCTOR)
        show_fields(s, view, value, " ");
    else
        show_bracketed(s, view, value);
    if (has_brackets) fputc(')', s->out);
}

static void show_viewed(Shower *s, ValueView view, Value value, bool is_argument) {
    switch (view.kind) {
    case VIEW_OPAQUE: fputs(view.name, s->out); break;
    case VIEW_INTEGER:
    case VIEW_FLOAT: show_number(s, view.kind, value, is_argument); break;
    case VIEW_CHARACTER:
        fputc('\'', s->out);
        show_byte(s->out, (unsigned char)as_int(value), '\'');
        fputc('\'', s->out);
        break;
    case VIEW_STRING: show_string(s, as_string(value)); break;
    case VIEW_ARRAY: show_array(s, view.parts.items[0], as_array(value)); break;
    case VIEW_NIL:
    case VIEW_CONS: show_list(s, view, value); break;
    case VIEW_TUPLE:
    case VIEW_RECORD: show_bracketed(s, &view, value); break;
    case VIEW_CONSTRUCTOR:
    case VIEW_TUPLED_CONSTRUCTOR: show_constructor(s, &view, value, is_argument); break;
    }
}

static void show(Shower *s, SessionType *type, Value value, bool is_argument) {
    if (s->values_left == 0 || s->depth == MOST_DEPTH) {
        fputs("...", s->out);
        return;
    }
    s->values_left--;
    s->depth++;
    show_viewed(s, view_of(s, type, value), value, is_argument);
    s->depth--;
}

void show_value(FILE *out, const SessionLanguage *language, Session *session, SessionType *type,
                Value value) {
    show(&(Shower){out, language, session, MOST_VALUES, MOST_TEXT_BYTES, 0}, type, value, false);
}
