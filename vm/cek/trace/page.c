#include "vm/cek/trace/page.h"

#include <string.h>

#include "support/utf8.h"

// page.html with its style and script, from bundle.py. The data takes the place of the marker.
extern const char trace_page[];
static const char marker[] = "@TRACE@";

// Without a `<`, nothing in a string can end the script element that holds it.
static void print_string(FILE *out, const char *bytes, size_t length) {
    fputc('"', out);
    for (size_t i = 0; i < length;) {
        Utf8Character c = utf8_decode(bytes + i);
        if (!c.is_valid || c.code_point < ' ' || strchr("\"\\<", bytes[i]))
            fprintf(out, "\\u%04x", c.code_point);
        else
            fwrite(bytes + i, 1, c.length, out);
        i += c.length;
    }
    fputc('"', out);
}

static void print_member(FILE *out, const char *key, const char *text) {
    fprintf(out, "\"%s\":", key);
    print_string(out, text, strlen(text));
}

static uint32_t file_number(TracePage *page, const Source *source) {
    vec_each (shown, &page->shown)
        if (shown == source) return shown_index;
    vec_push(page->sources->arena, &page->shown, source);
    return page->shown.count - 1;
}

static void print_span(TracePage *page, Span span) {
    Position start = source_position(page->sources, span.start);
    Position end = source_position(page->sources, span.end);
    if (!start.source) return;
    if (end.source != start.source) end = start;
    fprintf(page->out, ",\"span\":[%u,%u,%u,%u,%u]", file_number(page, start.source), start.line,
            start.column, end.line, end.column);
}

static void print_stack(TracePage *page, const char *key, const TraceStack *stack) {
    static const char *const kinds[] = {[LAYER_FRAME] = "frame",
                                        [LAYER_HANDLER] = "handler",
                                        [LAYER_MORE_FRAMES] = "frames",
                                        [LAYER_MORE_HANDLERS] = "handlers"};
    fprintf(page->out, ",\"%s\":[", key);
    vec_each (layer, stack) {
        fprintf(page->out, "%s{\"kind\":\"%s\"", layer_index ? "," : "", kinds[layer.kind]);
        if (layer.name) {
            fputc(',', page->out);
            print_member(page->out, "name", layer.name);
        }
        print_span(page, layer.span);
        fputc('}', page->out);
    }
    fputc(']', page->out);
}

TracePage trace_page_begin(FILE *out, const SourceMap *sources, const Source *main) {
    TracePage page = {.out = out, .sources = sources};
    vec_push(sources->arena, &page.shown, main);
    fprintf(out, "%.*s{\"entries\":[", (int)(strstr(trace_page, marker) - trace_page), trace_page);
    return page;
}

bool trace_page_write(void *context, const TraceEntry *entry) {
    TracePage *page = context;
    fprintf(page->out, "%s\n{\"kind\":\"%s\",", entry->number > 1 ? "," : "", entry->kind);
    print_member(page->out, "text", entry->text);
    print_span(page, entry->span);
    print_stack(page, "stack", &entry->stack);
    print_stack(page, "resumption", &entry->resumption);
    if (entry->output) {
        fputs(",\"output\":", page->out);
        print_string(page->out, entry->output, entry->output_length);
    }
    fputc('}', page->out);
    return !ferror(page->out);
}

void trace_page_end(const TracePage *page, bool is_cut) {
    fprintf(page->out, "],\n\"isCut\":%s,\"files\":[", is_cut ? "true" : "false");
    vec_each (source, &page->shown) {
        fputs(source_index ? ",\n{" : "\n{", page->out);
        print_member(page->out, "name", basename(source->path));
        fputs(",\"text\":", page->out);
        print_string(page->out, source->text, source->length);
        fputc('}', page->out);
    }
    fprintf(page->out, "]}%s", strstr(trace_page, marker) + strlen(marker));
}
