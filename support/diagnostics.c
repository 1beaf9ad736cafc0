#include "support/diagnostics.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/excerpt.h"

enum { MOST_PRINTED = 50 };

// The text that the variable arguments of the calling function give with `format`.
#define FORMATTED(diagnostics, format)                                                             \
    ({                                                                                             \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        const char *formatted = arena_vprintf((diagnostics)->arena, format, arguments);            \
        va_end(arguments);                                                                         \
        formatted;                                                                                 \
    })

static void add_diagnostic(Diagnostics *diagnostics, Severity severity, Span span,
                           const char *text) {
    vec_push(diagnostics->arena, &diagnostics->reported,
             (Diagnostic){.severity = severity, .span = span, .text = text});
    if (severity == SEVERITY_ERROR) diagnostics->error_count++;
}

static void add_note(Diagnostics *diagnostics, DiagnosticNote note) {
    assert(diagnostics->reported.count > 0);
    Diagnostic *last = &vec_last(&diagnostics->reported);
    vec_push(diagnostics->arena, &last->notes, note);
}

void report_error(Diagnostics *diagnostics, Span span, const char *format, ...) {
    add_diagnostic(diagnostics, SEVERITY_ERROR, span, FORMATTED(diagnostics, format));
}

void report_warning(Diagnostics *diagnostics, Span span, const char *format, ...) {
    add_diagnostic(diagnostics, SEVERITY_WARNING, span, FORMATTED(diagnostics, format));
}

void report_note(Diagnostics *diagnostics, Span span, const char *format, ...) {
    add_note(diagnostics, (DiagnosticNote){"note", span, FORMATTED(diagnostics, format)});
}

void report_help(Diagnostics *diagnostics, const char *format, ...) {
    add_note(diagnostics, (DiagnosticNote){"help", {0}, FORMATTED(diagnostics, format)});
}

typedef struct {
    const char *error, *warning, *note, *gutter, *bold, *reset;
} Palette;

static const Palette *palette_for(FILE *out) {
    static const Palette plain = {"", "", "", "", "", ""};
    static const Palette coloured = {"\033[1;31m", "\033[1;33m", "\033[1;36m",
                                     "\033[1;34m", "\033[1m",    "\033[0m"};
    const char *no_colour = getenv("NO_COLOR");
    return isatty(fileno(out)) && !(no_colour && *no_colour) ? &coloured : &plain;
}

// Prints a text of any number of lines, indenting all but the first.
static void print_hanging(FILE *out, const char *text, int indent) {
    for (const char *end; (end = strchr(text, '\n')); text = end + 1)
        fprintf(out, "%.*s\n%*s", (int)(end - text), text, indent, "");
    fputs(text, out);
}

// Prints `file:line:col: heading: text` and the excerpt, both in the colour of the style's mark.
static void print_placed(const ExcerptStyle *style, const Palette *palette,
                         DiagnosticNote message) {
    FILE *out = style->out;
    Position position = source_position(style->sources, message.span.start);
    if (position.source)
        fprintf(out, "%s%s:%u:%u: ", palette->bold, position.source->path, position.line,
                position.column);
    fprintf(out, "%s%s:%s %s", style->colours.mark, message.heading, palette->reset, palette->bold);
    print_hanging(out, message.text, 0);
    fprintf(out, "%s\n", palette->reset);
    excerpt_print(style, message.span);
}

static void print_remark(const ExcerptStyle *style, const Palette *palette, DiagnosticNote note) {
    fprintf(style->out, "%*s %s=%s %s%s:%s ", style->gutter_width, "", palette->gutter,
            palette->reset, palette->bold, note.heading, palette->reset);
    int indent = style->gutter_width + (int)(strlen(" = : ") + strlen(note.heading));
    print_hanging(style->out, note.text, indent);
    fputc('\n', style->out);
}

static void print_diagnostic(FILE *out, const SourceMap *sources, const Diagnostic *diagnostic) {
    const Palette *palette = palette_for(out);
    bool is_error = diagnostic->severity == SEVERITY_ERROR;
    ExcerptStyle style = {
        .out = out,
        .sources = sources,
        .gutter_width = excerpt_gutter_width(sources, diagnostic->span),
        .colours = {palette->gutter, is_error ? palette->error : palette->warning, palette->reset},
    };
    vec_each (note, &diagnostic->notes)
        style.gutter_width = MAX(style.gutter_width, excerpt_gutter_width(sources, note.span));

    const char *heading = is_error ? "error" : "warning";
    print_placed(&style, palette, (DiagnosticNote){heading, diagnostic->span, diagnostic->text});
    style.colours.mark = palette->note;
    vec_each (note, &diagnostic->notes)
        (note.span.start ? print_placed : print_remark)(&style, palette, note);
}

void diagnostics_print(Diagnostics *diagnostics, FILE *out) {
    uint32_t seen[] = {[SEVERITY_WARNING] = 0, [SEVERITY_ERROR] = 0}, left_out = 0;
    vec_each (diagnostic, &diagnostics->reported) {
        if (seen[diagnostic.severity]++ >= MOST_PRINTED) {
            left_out++;
            continue;
        }
        if (diagnostic_index > 0) fputc('\n', out);
        print_diagnostic(out, diagnostics->sources, &diagnostic);
    }
    if (left_out) fprintf(out, "\n(%u more not shown)\n", left_out);
    diagnostics->reported.count = 0;
}
