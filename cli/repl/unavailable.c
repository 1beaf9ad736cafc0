// unavailable.c: takes the editor's place in a build without libedit.
#include "cli/repl/editor.h"

Editor *editor_open(const Keyboard *keyboard, const Evaluator *evaluator) {
    (void)keyboard;
    (void)evaluator;
    puts("This build has no libedit, so there is no history or completion.");
    return NULL;
}

void editor_close(Editor *editor) {
    (void)editor;
    internal_error("the line editor is not built in");
}

LineOutcome editor_read(Editor *editor, const char *prompt, const char **line) {
    (void)prompt;
    (void)line;
    editor_close(editor);
    return LINE_NONE;
}
