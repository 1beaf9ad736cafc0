#include "frontend/stray.h"

#include "support/utf8.h"

// What word processors and web pages put in place of plain characters.
static const struct {
    uint32_t first, last;
    const char *name, *help;
} lookalikes[] = {
    {0x00A0, 0x00A0, "no-break space", "replace it with an ordinary space"},
    {0x00AD, 0x00AD, "soft hyphen", "it is invisible; delete it"},
    {0x00B4, 0x00B4, "acute accent", "write the straight quote `'`, or a backtick"},
    {0x00D7, 0x00D7, "multiplication sign", "write `*`"},
    {0x03BB, 0x03BB, "Greek lambda", NULL},
    {0x2000, 0x200A, "typographic space", "replace it with an ordinary space"},
    {0x200B, 0x200F, "zero-width character", "it is invisible; delete it"},
    {0x2010, 0x2015, "typographic dash", "write `-`"},
    {0x2018, 0x201B, "curly quote", "write the straight quote `'`"},
    {0x201C, 0x201F, "curly quote", "write the straight quote `\"`"},
    {0x202F, 0x202F, "narrow no-break space", "replace it with an ordinary space"},
    {0x2192, 0x2192, "arrow", "write `->`"},
    {0x21D2, 0x21D2, "arrow", "write `=>`"},
    {0x2212, 0x2212, "minus sign", "write `-`"},
    {0x2264, 0x2265, "comparison sign", "write `<=` or `>=`"},
    {0x3000, 0x3000, "full-width space", "replace it with an ordinary space"},
    {0xFEFF, 0xFEFF, "byte-order mark", "it is invisible, and belongs only at the start of a file"},
};

Stray stray_explain(Arena *arena, const char *text) {
    Utf8Character character = utf8_decode(text);
    uint32_t code = character.code_point;
    if (!character.is_valid)
        return (Stray){
            arena_printf(arena, "byte 0x%02X is not valid UTF-8", (uint8_t)*text),
            "the file seems to be in Latin-1 or Windows-1252; save it as UTF-8, and keep "
            "characters outside ASCII to strings and comments"};
    if (code == 0)
        return (Stray){"unexpected NUL byte",
                       "this may be a binary file, or UTF-16 without a byte-order mark"};
    for (size_t i = 0; i < COUNT_OF(lookalikes); i++)
        if (code >= lookalikes[i].first && code <= lookalikes[i].last)
            return (Stray){arena_printf(arena, "unexpected %s (U+%04X)", lookalikes[i].name, code),
                           lookalikes[i].help};
    if (code == '\\') return (Stray){"unexpected backslash", NULL};
    if (code > ' ' && code < 0x7F) return (Stray){"unexpected character", NULL};
    if (code < 0xA0)
        return (Stray){arena_printf(arena, "unexpected control character U+%04X", code), NULL};
    return (Stray){arena_printf(arena, "unexpected character U+%04X", code),
                   "characters outside ASCII may appear only in strings and comments"};
}
