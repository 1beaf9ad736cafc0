// input.h: gathers lines of standard input into commands.
#pragma once

#include "cli/repl/editor.h"

typedef VEC(char) InputText; // a NUL follows the last byte

typedef struct {
    const Keyboard *keyboard;
    const Evaluator *evaluator;
    Editor *editor; // NULL for plain input
    bool is_terminal;
    Arena arena;
    const char *prompt, *later_prompt;
    InputText command, line;
    bool holds_line; // `line` is the start of the next command
    bool has_ended;
    int error; // the `errno` of a read that has ended the input, or 0
} Input;

void input_open(Input *in, const Keyboard *keyboard, const Evaluator *evaluator);
void input_close(Input *in);

// The next command, which is good until the next call; NULL at the end of input.
char *input_read(Input *in);

// Forgets what has been read beyond the last command.
void input_drop_line(Input *in);
