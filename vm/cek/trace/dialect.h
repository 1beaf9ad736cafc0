// dialect.h: the little that a trace knows about the language of the program.
#pragma once

#include <stdbool.h>

typedef struct {
    const char *booleans[2];
    const char *list_separator;
    bool has_top_level; // the first handler is not the program's, but stands for the outside world
} Dialect;
