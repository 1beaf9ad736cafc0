#include "support/excerpt.h"

#include "support/utf8.h"

enum {
    TAB_WIDTH = 4,
    LONGEST_LINE = 120, // bytes shown of one line
    CONTEXT_BYTES = 40, // of these, how many precede the mark when the line's start is cut off
    CONTEXT_LINES = 2,  // lines shown at each end of a long span
    ELLIPSIS_WIDTH = 3,
};

// The part of a line that is shown.
typedef struct {
    const Source *source;
    uint32_t number;
    Span whole, shown;
} Line;

static Line line_around(const Source *source, uint32_t number, uint32_t focus) {
    Span whole = source_line(source, number), shown = whole;
    if (whole.end - whole.start > LONGEST_LINE) {
        if (focus > whole.start + LONGEST_LINE - CONTEXT_BYTES) shown.start = focus - CONTEXT_BYTES;
        while (shown.start < focus && utf8_is_continuation(*source_at(source, shown.start)))
            shown.start++;
        shown.end = MIN(whole.end, shown.start + LONGEST_LINE);
    }
    return (Line){source, number, whole, shown};
}

// Refuses what a terminal would obey rather than show, changes of writing direction included.
static bool is_printable(Utf8Character character) {
    uint32_t code = character.code_point;
    bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    bool is_directive = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return character.is_valid && !is_control && !is_directive;
}

// The terminal column, from 0, at which the character at `offset` is shown.
static uint32_t column_of(const Line *line, uint32_t offset) {
    uint32_t column = line->shown.start > line->whole.start ? ELLIPSIS_WIDTH : 0;
    for (uint32_t at = line->shown.start; at < MIN(offset, line->shown.end);) {
        Utf8Character character = utf8_decode(source_at(line->source, at));
        column += character.code_point == '\t' ? TAB_WIDTH : character_width(character.code_point);
        at += character.length;
    }
    return column;
}

static void print_repeated(FILE *out, char character, uint32_t count) {
    while (count--) fputc(character, out);
}

// Line number 0 leaves the gutter blank, since "%.0u" prints nothing for it.
static void print_gutter(const ExcerptStyle *style, uint32_t number) {
    fprintf(style->out, "%s%*.0u |%s", style->colours.gutter, style->gutter_width, number,
            style->colours.reset);
}

static void print_line(const ExcerptStyle *style, const Line *line, const char *margin) {
    FILE *out = style->out;
    print_gutter(style, line->number);
    fprintf(out, " %s%s%s", style->colours.mark, margin, style->colours.reset);
    if (line->shown.start > line->whole.start) fputs("...", out);
    for (uint32_t at = line->shown.start; at < line->shown.end;) {
        const char *text = source_at(line->source, at);
        Utf8Character character = utf8_decode(text);
        if (character.code_point == '\t')
            print_repeated(out, ' ', TAB_WIDTH);
        else if (is_printable(character))
            fwrite(text, 1, character.length, out);
        else
            fputs("\uFFFD", out);
        at += character.length;
    }
    fputs(line->shown.end < line->whole.end ? "...\n" : "\n", out);
}

static void print_marks(const ExcerptStyle *style, const char *margin, char lead, uint32_t column,
                        uint32_t width) {
    print_gutter(style, 0);
    fprintf(style->out, " %s%s", style->colours.mark, margin);
    print_repeated(style->out, lead, column);
    print_repeated(style->out, '^', MAX(width, 1));
    fprintf(style->out, "%s\n", style->colours.reset);
}

static void print_within_line(const ExcerptStyle *style, Span span, Position start) {
    Line line = line_around(start.source, start.line, span.start);
    uint32_t column = column_of(&line, span.start);
    print_line(style, &line, "");
    print_marks(style, "", ' ', column, column_of(&line, MAX(span.end, span.start)) - column);
}

static void print_across_lines(const ExcerptStyle *style, Span span, Position start, Position end) {
    Line first = line_around(start.source, start.line, span.start);
    print_line(style, &first, "  ");
    print_marks(style, " _", '_', column_of(&first, span.start), 1);

    for (uint32_t number = start.line + 1; number < end.line; number++) {
        if (number == start.line + CONTEXT_LINES && number + CONTEXT_LINES < end.line) {
            fprintf(style->out, "%s%-*s%s|%s\n", style->colours.gutter, style->gutter_width + 3,
                    "...", style->colours.mark, style->colours.reset);
            number = end.line - CONTEXT_LINES + 1;
        }
        Line middle = line_around(start.source, number, 0);
        print_line(style, &middle, "| ");
    }

    Line last = line_around(end.source, end.line, span.end - 1);
    print_line(style, &last, "| ");
    print_marks(style, "|_", '_', MAX(column_of(&last, span.end), 1) - 1, 1);
}

static Position last_position(const SourceMap *sources, Span span) {
    return source_position(sources, span.end > span.start ? span.end - 1 : span.start);
}

int excerpt_gutter_width(const SourceMap *sources, Span span) {
    return snprintf(NULL, 0, "%u", last_position(sources, span).line);
}

void excerpt_print(const ExcerptStyle *style, Span span) {
    Position start = source_position(style->sources, span.start);
    Position end = last_position(style->sources, span);
    if (!start.source) return;
    print_gutter(style, 0);
    fputc('\n', style->out);
    if (end.source == start.source && end.line > start.line)
        print_across_lines(style, span, start, end);
    else
        print_within_line(style, span, start);
}
