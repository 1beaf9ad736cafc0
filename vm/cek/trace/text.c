#include "vm/cek/trace/text.h"

#include <inttypes.h>
#include <string.h>

enum { LINE_AND_COLUMN_WIDTH = 7, TEXT_WIDTH = 28 };

static void print_place(const TraceText *text, Span span) {
    Position at = source_position(text->sources, span.start);
    int room = (int)strlen(basename(text->main->path)) + LINE_AND_COLUMN_WIDTH;
    if (at.source)
        room -= fprintf(text->out, "%s:%u:%u", basename(at.source->path), at.line, at.column);
    fprintf(text->out, "%*s", MAX(room, 0), "");
}

static void print_handlers(FILE *out, const TraceStack *stack) {
    const char *separator = "";
    fputc('[', out);
    vec_each (layer, stack) {
        if (layer.kind != LAYER_HANDLER && layer.kind != LAYER_MORE_HANDLERS) continue;
        fprintf(out, "%s%s", separator, layer.kind == LAYER_HANDLER ? layer.name : "...");
        separator = " > ";
    }
    fputs("]\n", out);
}

bool trace_text_write(void *context, const TraceEntry *entry) {
    const TraceText *text = context;
    fprintf(text->out, "%4" PRIu64 "  ", entry->number);
    print_place(text, entry->output ? (Span){0} : entry->span);
    fprintf(text->out, " %-8s ", entry->kind);
    if (entry->output) {
        fprintf(text->out, "%s\n", entry->text);
    } else {
        fprintf(text->out, "%-*s ", TEXT_WIDTH, entry->text);
        print_handlers(text->out, &entry->stack);
    }
    // The program may be about to wait for input, or to write to standard error.
    return fflush(text->out) == 0;
}
