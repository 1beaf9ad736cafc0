// directives.h: the commands that start with a colon, and belong to no language.
#pragma once

#include <stdbool.h>

typedef enum {
    DIRECTIVE_HELP,
    DIRECTIVE_LOAD,
    DIRECTIVE_QUIT,
    DIRECTIVE_TYPE,
    DIRECTIVE_COUNT
} Directive;

extern const char *const directive_names[DIRECTIVE_COUNT];

// The directive that `text` starts with, perhaps shortened, and what follows it after any blanks.
// Returns DIRECTIVE_COUNT if there is none.
Directive directive_parse(const char *text, const char **operand);

// For looking at a line without parsing it.
char *skip_blanks(const char *text);
bool is_in_name(char c);
