// stray.h: explaining a character that cannot occur in code, such as a pasted curly quote.
#pragma once

#include "support/arena.h"

typedef struct {
    const char *message;
    const char *help; // may be NULL
} Stray;

// Explains the character that `text` starts with, in words that suit every language.
Stray stray_explain(Arena *arena, const char *text);
