// unavailable.c: takes the editor's place in a build without libedit.
#include "cli/repl/editor.h"

#define UNUSED __attribute__((unused))

Editor *editor_open(UNUSED const Keyboard *keyboard, UNUSED const Evaluator *evaluator) {
    puts("This build has no libedit, so there is no history or completion.");
    return NULL;
}

void editor_close(UNUSED Editor *editor) { internal_error("there is no editor to close"); }

LineOutcome editor_read(UNUSED Editor *editor, UNUSED const char *prompt,
                        UNUSED const char **line) {
    internal_error("there is no editor to read from");
}
