#include "vm/backtrace.h"

#include <inttypes.h>
#include <string.h>

static size_t place_of(uint64_t index) {
    return index < BACKTRACE_HEAD ? index
                                  : BACKTRACE_HEAD + (index - BACKTRACE_HEAD) % BACKTRACE_TAIL;
}

static bool repeats(const BacktraceLine *a, const BacktraceLine *b) {
    return a->kind == b->kind && a->file == b->file && a->line == b->line &&
           a->column == b->column && strcmp(a->name, b->name) == 0;
}

void backtrace_add(Backtrace *backtrace, BacktraceLine line) {
    if (!line.name || (line.kind == LINE_FUNCTION && !line.file)) return;
    BacktraceLine *last = &backtrace->lines[place_of(MAX(backtrace->count, 1) - 1)];
    if (backtrace->count && repeats(last, &line)) {
        last->times += line.times;
        return;
    }
    BacktraceLine *place = &backtrace->lines[place_of(backtrace->count++)];
    backtrace->omitted += place->times;
    *place = line;
}

const BacktraceLine *backtrace_culprit(const Backtrace *backtrace) {
    for (uint64_t i = 0; i < MIN(backtrace->count, BACKTRACE_HEAD); i++)
        if (backtrace->lines[i].file) return &backtrace->lines[i];
    return NULL;
}

static void print_line(const BacktraceLine *line, FILE *out) {
    fprintf(out, "  %s %s", line->kind == LINE_HANDLER ? "under the handler of" : "in", line->name);
    if (line->file) fprintf(out, " at %s:%u:%u", line->file, line->line, line->column);
    if (line->times > 1) fprintf(out, " (%" PRIu64 " times)", line->times);
    fputc('\n', out);
}

void backtrace_print(const Backtrace *backtrace, FILE *out) {
    uint64_t count = backtrace->count;
    if (count) fputs("backtrace:\n", out);
    for (uint64_t i = 0; i < count; i++) {
        if (i == BACKTRACE_HEAD && backtrace->omitted) {
            fprintf(out, "  ... %" PRIu64 " more ...\n", backtrace->omitted);
            i = count - BACKTRACE_TAIL;
        }
        print_line(&backtrace->lines[place_of(i)], out);
    }
}
