#include "frontend/helium/syntax/stray.h"

#include "frontend/stray.h"
#include "support/utf8.h"

enum { GREEK_LAMBDA = 0x03BB };

Token he_scan_stray_character(Scanner *scanner) {
    const char *start = scanner->at;
    Utf8Character character = utf8_decode(start);
    scanner->at += character.length;
    Stray stray = stray_explain(scanner->arena, start);
    if (character.is_valid &&
        (character.code_point == '\\' || character.code_point == GREEK_LAMBDA))
        stray.help = "a function is written `fn x => ...`";
    return error_since(scanner, start, stray.message, stray.help);
}
