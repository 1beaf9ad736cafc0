// history.h: the lines of this and earlier sessions, kept under the XDG state directory.
// If the file cannot be used, there are only this session's.
#pragma once

#include <histedit.h>

#include "support/arena.h"

typedef struct {
    History *lines;
    const char *path; // NULL if there is no home directory
} LineHistory;

LineHistory line_history_open(Arena *arena, const char *language);

// Also writes the file at once, keeping what other sessions have added to it.
void line_history_add(const LineHistory *h, const char *line);
