#include "cli/repl/history.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_LINES = 1000 };

// The specification has a relative XDG_STATE_HOME ignored.
static char *path_for(Arena *arena, const char *language) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && *state == '/') return arena_printf(arena, "%s/hvm/%s_history", state, language);
    if (!home || !*home) return NULL;
    return arena_printf(arena, "%s/.local/state/hvm/%s_history", home, language);
}

static void make_directories(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, S_IRWXU);
    }
}

static History *load(const char *path) {
    History *lines = checked_memory(history_init());
    HistEvent event;
    history(lines, &event, H_SETSIZE, MOST_LINES);
    history(lines, &event, H_SETUNIQUE, 1);
    if (path) history(lines, &event, H_LOAD, path);
    return lines;
}

LineHistory line_history_open(Arena *arena, const char *language) {
    char *path = path_for(arena, language);
    if (path) make_directories(path);
    return (LineHistory){load(path), path};
}

void line_history_add(const LineHistory *h, const char *line) {
    HistEvent event;
    history(h->lines, &event, H_ENTER, line);
    if (!h->path) return;
    History *saved = load(h->path);
    history(saved, &event, H_ENTER, line);
    history(saved, &event, H_SAVE, h->path);
    history_end(saved);
}
