// editor.h: reading a line from a terminal, with editing, history and completion.
#pragma once

#include "cli/repl/evaluate.h"
#include "cli/repl/keyboard.h"

typedef struct Editor Editor;

// Returns NULL in a build without libedit. The editor lives in the arena of the compilation.
Editor *editor_open(const Keyboard *keyboard, const Evaluator *evaluator);
void editor_close(Editor *editor);

typedef enum { LINE_READ, LINE_INTERRUPTED, LINE_NONE } LineOutcome;

// `*line` ends in a newline, and is good until the next call.
LineOutcome editor_read(Editor *editor, const char *prompt, const char **line);
