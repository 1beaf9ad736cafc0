#include "vm/profile/report.h"

#include <inttypes.h>
#include <stdlib.h>

#include "support/utf8.h"

enum {
    FEWEST_SAMPLES = 20,
    MOST_ROWS = 10,
    MOST_LINES = 3,          // under one function
    SMALLEST_PERCENTAGE = 2, // that gets a row
    SHORT_STRING_BYTES = 64, // below this, a copy costs no more than the allocation around it
    QUOTED_CHARACTERS = 60,
};

// A function, a line, or a line's copies of one kind.
typedef struct {
    uint64_t cost;
    uint32_t index;
    CopyKind kind;
} Row;

typedef VEC(Row) Rows;

typedef struct {
    const Profile *profile;
    const SourceMap *sources;
    FILE *out;
    Arena arena;
    uint64_t intervals; // in all
    int place_width;    // of the widest FILE:LINE that has a cost
} Report;

static int compare_rows(const void *left, const void *right) {
    const Row *a = left, *b = right;
    if (a->cost != b->cost) return a->cost < b->cost ? 1 : -1;
    if (a->index != b->index) return a->index > b->index ? 1 : -1;
    return (int)a->kind - (int)b->kind;
}

static void sort_rows(Rows *rows) {
    if (rows->count) qsort(rows->items, rows->count, sizeof(Row), compare_rows);
}

// With commas between the thousands.
static const char *grouped(Report *r, uint64_t number) {
    if (number < 1000) return arena_printf(&r->arena, "%" PRIu64, number);
    return arena_printf(&r->arena, "%s,%03" PRIu64, grouped(r, number / 1000), number % 1000);
}

static const char *place_of(Report *r, const ProfileLine *line) {
    return line->file ? arena_printf(&r->arena, "%s:%u", line->file, line->number) : "no position";
}

// Returns NULL if the source is not at hand.
static const char *text_of_line(const Report *r, const ProfileLine *line) {
    vec_each (source, &r->sources->sources) {
        if (source->is_library || !line->file || strcmp(source->path, line->file) != 0) continue;
        if (line->number > source->line_starts.count) return NULL;
        return source_at(source, source_line(source, line->number).start);
    }
    return NULL;
}

static void quote(const char *text, FILE *out) {
    text += strspn(text, " \t");
    for (int count = 0; *text && *text != '\n'; count++) {
        if (count == QUOTED_CHARACTERS) {
            fputs("...", out);
            return;
        }
        Utf8Character character = utf8_decode(text);
        uint32_t code = character.code_point;
        if (character.is_valid && code >= ' ' && (code < 0x7F || code >= 0xA0))
            fwrite(text, 1, character.length, out);
        else
            fputc(' ', out);
        text += character.length;
    }
}

// Ends a row with the line's place and text.
static void print_line(Report *r, const ProfileLine *line) {
    const char *text = text_of_line(r, line);
    fprintf(r->out, text ? "%-*s  " : "%-*s", text ? r->place_width : 0, place_of(r, line));
    if (text) quote(text, r->out);
    fputc('\n', r->out);
}

static double percentage(const Report *r, uint64_t intervals) {
    return 100.0 * (double)intervals / (double)r->intervals;
}

static void print_lines_of(Report *r, uint32_t function) {
    Rows rows = {0};
    vec_each (line, &r->profile->lines)
        if (line.function == function && line.file && line.intervals)
            vec_push(&r->arena, &rows, (Row){.cost = line.intervals, .index = line_index});
    sort_rows(&rows);
    ARRAY_EACH (row, rows.items, MIN(rows.count, MOST_LINES)) {
        if (row_index > 0 && percentage(r, row.cost) < SMALLEST_PERCENTAGE) break;
        fprintf(r->out, "%11.0f%%  ", percentage(r, row.cost));
        print_line(r, &r->profile->lines.items[row.index]);
    }
}

static void print_functions(Report *r) {
    const Profile *profile = r->profile;
    Rows rows = {0};
    for (uint32_t i = 0; i < profile->functions.count; i++)
        vec_push(&r->arena, &rows, (Row){.index = i});
    vec_each (line, &profile->lines) rows.items[line.function].cost += line.intervals;
    sort_rows(&rows);
    uint64_t rest = r->intervals;
    ARRAY_EACH (row, rows.items, MIN(rows.count, MOST_ROWS)) {
        if (row_index > 0 && percentage(r, row.cost) < SMALLEST_PERCENTAGE) break;
        fprintf(r->out, "%5.0f%%  %s\n", percentage(r, row.cost),
                profile->functions.items[row.index]);
        print_lines_of(r, row.index);
        rest -= row.cost;
    }
    if (percentage(r, rest) >= 1) fprintf(r->out, "%5.0f%%  the rest\n", percentage(r, rest));
}

static void print_time(Report *r) {
    const Profile *profile = r->profile;
    fprintf(r->out, "time: %.2f s", profile->seconds);
    if (profile->timer_error) {
        fprintf(r->out, ", which cannot be sampled: %s\n", strerror(profile->timer_error));
    } else if (profile->samples < FEWEST_SAMPLES) {
        fputs(", too few samples to say where it went\n", r->out);
    } else {
        fprintf(r->out, ", in %s samples\n", grouped(r, profile->samples));
        print_functions(r);
    }
}

static void add_copies(Copies *sum, Copies more) {
    sum->count += more.count;
    sum->bytes += more.bytes;
}

static void print_copies_row(Report *r, Copies copies, const char *kind) {
    fprintf(r->out, "%17s  %13s  %-10s  ", grouped(r, copies.bytes), grouped(r, copies.count),
            kind);
}

static void print_copies(Report *r) {
    static const char *const kinds[COPY_KIND_COUNT] = {"array", "string", "resumption"};
    Rows rows = {0};
    Copies of_short_strings = {0}, rest = {0};
    vec_each (line, &r->profile->lines) {
        ARRAY_EACH (copies, line.copies, COPY_KIND_COUNT) {
            if (copies_index == COPY_STRING && copies.bytes < copies.count * SHORT_STRING_BYTES)
                add_copies(&of_short_strings, copies);
            else if (copies.count)
                vec_push(&r->arena, &rows, (Row){copies.bytes, line_index, copies_index});
        }
    }
    if (!rows.count && !of_short_strings.count) {
        fputs("copies: none\n", r->out);
        return;
    }
    sort_rows(&rows);
    fprintf(r->out, "copies:%10s  %13s  %-10s  %s\n", "bytes", "count", "of", "at");
    vec_each (row, &rows) {
        const ProfileLine *line = &r->profile->lines.items[row.index];
        if (row_index >= MOST_ROWS) {
            add_copies(&rest, line->copies[row.kind]);
            continue;
        }
        print_copies_row(r, line->copies[row.kind], kinds[row.kind]);
        print_line(r, line);
    }
    if (rest.count) {
        print_copies_row(r, rest, "any");
        fputs("other lines\n", r->out);
    }
    if (of_short_strings.count) {
        print_copies_row(r, of_short_strings, kinds[COPY_STRING]);
        fputs("lines whose strings are short\n", r->out);
    }
}

void profile_report(const Profile *profile, const SourceMap *sources, FILE *out) {
    Report r = {.profile = profile, .sources = sources, .out = out};
    vec_each (line, &profile->lines) {
        r.intervals += line.intervals;
        bool has_cost = line.intervals != 0;
        ARRAY_EACH (copies, line.copies, COPY_KIND_COUNT) has_cost |= copies.count != 0;
        if (has_cost && line.file)
            r.place_width = MAX(r.place_width, (int)strlen(place_of(&r, &line)));
    }
    fputc('\n', out); // the program may have left a line unfinished
    print_time(&r);
    print_copies(&r);
    arena_free(&r.arena);
}
