#include "cli/repl/directives.h"

#include <ctype.h>
#include <string.h>

static const char blanks[] = " \t\r\n";

const char *const directive_names[DIRECTIVE_COUNT] = {
    [DIRECTIVE_HELP] = ":help",
    [DIRECTIVE_LOAD] = ":load",
    [DIRECTIVE_QUIT] = ":quit",
    [DIRECTIVE_TYPE] = ":type",
};

char *skip_blanks(const char *text) { return (char *)text + strspn(text, blanks); }

bool is_in_name(char c) { return isalnum((unsigned char)c) || c == '_' || c == '\''; }

Directive directive_parse(const char *text, const char **operand) {
    text = skip_blanks(text);
    size_t length = strcspn(text, blanks);
    *operand = skip_blanks(text + length);
    Directive directive = length < 2 ? DIRECTIVE_COUNT : 0;
    while (directive < DIRECTIVE_COUNT && strncmp(directive_names[directive], text, length) != 0)
        directive++;
    return directive;
}
