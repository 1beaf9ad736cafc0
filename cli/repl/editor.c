#include "cli/repl/editor.h"

#include <locale.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>
#include <wchar.h>

#include "cli/repl/completion.h"
#include "cli/repl/directives.h"
#include "cli/repl/history.h"
#include "support/utf8.h"

enum { LISTING_WIDTH = 80 };

struct Editor {
    EditLine *line;
    LineHistory history;
    const Keyboard *keyboard;
    const Evaluator *evaluator;
    const char *prompt;
    struct termios mode; // while editing
    bool is_interrupted;
};

static Editor *editor_of(EditLine *line) {
    void *editor = NULL;
    el_get(line, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *give_prompt(EditLine *line) { return editor_of(line)->prompt; }

// Keys

// Returns false on Ctrl-C.
static bool await_key(Editor *e) {
    for (KeyboardEvent event;
         (event = keyboard_wait(e->keyboard, STDIN_FILENO)) != EVENT_READABLE;) {
        if (event == EVENT_INTERRUPT) return false;
        el_resize(e->line);
        if (event != EVENT_CONTINUE) continue;
        // The shell has had the terminal meanwhile.
        tcsetattr(STDIN_FILENO, TCSADRAIN, &e->mode);
        el_set(e->line, EL_REFRESH);
    }
    return true;
}

// As libedit wants it: gives 1 for a character, 0 at the end and -1 to give up the line.
static int read_key(EditLine *line, wchar_t *key) {
    Editor *e = editor_of(line);
    mbstate_t state = {0};
    for (;;) {
        e->is_interrupted = e->is_interrupted || !await_key(e);
        if (e->is_interrupted) return -1;
        int next = getchar();
        if (next == EOF) return 0;
        size_t taken = mbrtowc(key, &(char){(char)next}, 1, &state);
        if (taken <= 1) return 1;
        if (taken == (size_t)-1) state = (mbstate_t){0};
    }
}

// Completion

static size_t common_length(const Completions *found) {
    const char *first = found->words.items[0], *last = vec_last(&found->words);
    size_t length = 0;
    while (first[length] && first[length] == last[length]) length++;
    while (length > 0 && utf8_is_continuation(first[length])) length--;
    return length;
}

static void list_words(const Completions *found) {
    size_t width = 0;
    vec_each (word, &found->words) width = MAX(width, strlen(word));
    width += 2;
    size_t columns = MAX(LISTING_WIDTH / width, 1);
    vec_each (word, &found->words)
        printf("%s%-*s", word_index % columns ? "" : "\n", (int)width, word);
    putchar('\n');
}

static unsigned char extend_word(Arena *arena, EditLine *line, const char *before_cursor) {
    if (!*skip_blanks(before_cursor)) return el_insertstr(line, "  ") == 0 ? CC_REFRESH : CC_ERROR;
    Completions found = complete(arena, editor_of(line)->evaluator, before_cursor);
    if (found.words.count == 0) return CC_REFRESH_BEEP;
    size_t length = common_length(&found);
    if (length <= found.typed && found.words.count > 1) {
        list_words(&found);
        return CC_REDISPLAY;
    }
    el_insertstr(line, arena_printf(arena, "%.*s", (int)(length - found.typed),
                                    found.words.items[0] + found.typed));
    return CC_REFRESH;
}

static unsigned char on_tab(EditLine *line, int key) {
    (void)key;
    const LineInfo *text = el_line(line);
    Arena arena = {0};
    unsigned char outcome =
        extend_word(&arena, line,
                    arena_printf(&arena, "%.*s", (int)(text->cursor - text->buffer), text->buffer));
    arena_free(&arena);
    return outcome;
}

// Lines

Editor *editor_open(const Keyboard *keyboard, const Evaluator *evaluator) {
    // Source text is UTF-8 whatever the locale.
    if (!setlocale(LC_CTYPE, "C.UTF-8")) setlocale(LC_CTYPE, "");
    Arena *arena = &evaluator->compilation->arena;
    EditLine *line = checked_memory(el_init("hvm", stdin, stdout, stderr));
    Editor *e = arena_new(arena, Editor);
    *e = (Editor){line, line_history_open(arena, evaluator->language->name), keyboard,
                  .evaluator = evaluator};
    el_set(line, EL_CLIENTDATA, e);
    el_set(line, EL_EDITOR, "emacs");
    el_set(line, EL_PROMPT, give_prompt);
    el_set(line, EL_GETCFN, read_key);
    el_set(line, EL_HIST, history, e->history.lines);
    el_set(line, EL_ADDFN, "complete", "Complete the word at the cursor", on_tab);
    el_set(line, EL_BIND, "^I", "complete", NULL);
    el_set(line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_source(line, NULL);
    return e;
}

void editor_close(Editor *e) {
    history_end(e->history.lines);
    el_end(e->line);
}

LineOutcome editor_read(Editor *e, const char *prompt, const char **line) {
    e->prompt = prompt;
    e->is_interrupted = false;
    el_resize(e->line);
    // Before the prompt is shown, so that a key that follows it at once is taken as it is.
    el_set(e->line, EL_PREP_TERM, 1);
    tcgetattr(STDIN_FILENO, &e->mode);
    int length;
    *line = el_gets(e->line, &length);
    el_set(e->line, EL_PREP_TERM, 0);
    if (e->is_interrupted) return LINE_INTERRUPTED;
    if (!*line) return LINE_NONE;
    if (*skip_blanks(*line)) {
        Arena arena = {0};
        line_history_add(&e->history,
                         arena_printf(&arena, "%.*s", (int)strcspn(*line, "\n"), *line));
        arena_free(&arena);
    }
    return LINE_READ;
}
