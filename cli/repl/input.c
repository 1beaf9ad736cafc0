// input.c: a command goes on while it is incomplete. One with clauses on lines of their own may
// have more, so it goes on until a line is blank or starts something else. What follows a `;;`
// is kept as the first line of the next command.
#include "cli/repl/input.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "cli/repl/directives.h"

void input_open(Input *in, const Keyboard *keyboard, const Evaluator *evaluator) {
    *in = (Input){keyboard, evaluator, .is_terminal = isatty(STDIN_FILENO)};
    const char *name = evaluator->language->name;
    in->prompt = arena_printf(&in->arena, "%s> ", name);
    in->later_prompt = arena_printf(&in->arena, "%*s ", (int)strlen(name) + 1, "...");
    if (in->is_terminal && isatty(STDOUT_FILENO)) in->editor = editor_open(keyboard, evaluator);
}

void input_close(Input *in) {
    if (in->editor) editor_close(in->editor);
    arena_free(&in->arena);
}

static void append(Input *in, InputText *text, const char *bytes) {
    size_t length = strlen(bytes);
    vec_reserve(&in->arena, text, text->count + length + 1);
    memcpy(text->items + text->count, bytes, length + 1);
    text->count += (uint32_t)length;
}

static void clear(Input *in, InputText *text) {
    text->count = 0;
    append(in, text, "");
}

// Lines

static LineOutcome read_plain_line(Input *in, const char *prompt) {
    if (in->is_terminal) fputs(prompt, stdout);
    fflush(stdout);
    bool has_nul = false;
    for (int byte = 0; byte != '\n';) {
        KeyboardEvent event = keyboard_wait(in->keyboard, STDIN_FILENO);
        if (event == EVENT_INTERRUPT) return LINE_INTERRUPTED;
        if (event != EVENT_READABLE) continue;
        if ((byte = getchar()) == EOF) break;
        has_nul |= byte == '\0';
        append(in, &in->line, (char[]){(char)byte, '\0'});
        if (strcmp(in->line.items, "\xEF\xBB\xBF") == 0) clear(in, &in->line); // a byte-order mark
    }
    if (ferror(stdin)) in->error = errno;
    if (!has_nul) return in->line.count > 0 ? LINE_READ : LINE_NONE;
    fputs("error: a command cannot hold a NUL byte\n", stderr);
    return LINE_INTERRUPTED;
}

static LineOutcome read_line(Input *in, const char *prompt) {
    if (in->holds_line) {
        in->holds_line = false;
        return LINE_READ;
    }
    clear(in, &in->line);
    clearerr(stdin); // a program may have read a Ctrl-D
    const char *edited = "";
    LineOutcome outcome =
        in->editor ? editor_read(in->editor, prompt, &edited) : read_plain_line(in, prompt);
    if (outcome == LINE_READ)
        append(in, &in->line, edited);
    else if (in->is_terminal)
        putchar('\n');
    return outcome;
}

// Commands

typedef enum { WANTS_NOTHING, WANTS_FIRST_LINE, WANTS_REST, WANTS_CLAUSES, WANTS_BLOCK_END } Want;

static bool starts_with_word(const char *line, const char *word) {
    line = skip_blanks(line);
    size_t length = strlen(word);
    return strncmp(line, word, length) == 0 &&
           (!line[length] || isspace((unsigned char)line[length]));
}

static bool ends_with(const char *text, const char *token) {
    const char *end = text + strlen(text);
    while (end > text && isspace((unsigned char)end[-1])) end--;
    if ((size_t)(end - text) < strlen(token)) return false;
    const char *start = end - strlen(token);
    bool is_glued = start > text && is_in_name(*token) && is_in_name(start[-1]);
    return !is_glued && strncmp(start, token, strlen(token)) == 0;
}

// `data T =` and `match x with` are complete without any clause.
static bool invites_clause(const char *text) {
    if (ends_with(text, ";;") || ends_with(text, "end")) return false;
    for (const char *end = text; (end = strchr(end, '\n')); end++)
        if (*skip_blanks(end) == '|') return true;
    return ends_with(text, "=") || ends_with(text, "with") || ends_with(text, "function") ||
           ends_with(text, "handler");
}

static bool continues_clauses(const char *line) {
    return isspace((unsigned char)*line) || *line == '|' || starts_with_word(line, "and") ||
           starts_with_word(line, ";;");
}

// The part of the command that is in the session's language, which may be empty.
static const char *code_of(const InputText *command) {
    const char *code = command->items;
    if (*skip_blanks(code) == ':' && directive_parse(command->items, &code) != DIRECTIVE_TYPE)
        return "";
    return code;
}

// Returns false if the text holds only one command.
static bool hold_later_commands(Input *in) {
    const char *code = code_of(&in->command);
    size_t length = in->evaluator->language->first_command_length(code);
    if (length == 0) return false;
    clear(in, &in->line);
    append(in, &in->line, skip_blanks(code + length));
    in->holds_line = true;
    in->command.count = (uint32_t)(code + length - in->command.items);
    in->command.items[in->command.count] = '\0';
    return true;
}

static bool is_incomplete(const Input *in) {
    const char *code = code_of(&in->command);
    return *code && evaluator_is_incomplete(in->evaluator, code);
}

static Want take_line(Input *in, Want want) {
    const char *line = in->line.items;
    if (want == WANTS_FIRST_LINE && starts_with_word(line, ":{")) {
        append(in, &in->command, skip_blanks(skip_blanks(line) + 2));
        return WANTS_BLOCK_END;
    }
    if (want == WANTS_BLOCK_END && starts_with_word(line, ":}")) return WANTS_NOTHING;
    if (want == WANTS_CLAUSES && (!*skip_blanks(line) || !continues_clauses(line))) {
        in->holds_line = *skip_blanks(line) != '\0';
        return WANTS_NOTHING;
    }
    append(in, &in->command, line);
    if (want == WANTS_BLOCK_END) return want;
    if (hold_later_commands(in)) return WANTS_NOTHING;
    if (is_incomplete(in)) return WANTS_REST;
    return invites_clause(in->command.items) ? WANTS_CLAUSES : WANTS_NOTHING;
}

void input_drop_line(Input *in) { in->holds_line = false; }

char *input_read(Input *in) {
    if (in->has_ended) return NULL;
    clear(in, &in->command);
    for (Want want = WANTS_FIRST_LINE; want != WANTS_NOTHING;) {
        LineOutcome outcome =
            read_line(in, want == WANTS_FIRST_LINE ? in->prompt : in->later_prompt);
        if (outcome == LINE_INTERRUPTED) clear(in, &in->command);
        // On a terminal, Ctrl-D in the middle of a command ends only that.
        in->has_ended = outcome == LINE_NONE && (want == WANTS_FIRST_LINE || !in->is_terminal);
        want = outcome == LINE_READ ? take_line(in, want) : WANTS_NOTHING;
    }
    // So that an error at the end is shown on the last line.
    if (in->command.count > 0 && vec_last(&in->command) == '\n') vec_pop(&in->command) = '\0';
    return in->command.items;
}
