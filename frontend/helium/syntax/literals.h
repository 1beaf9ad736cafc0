// literals.h: scanning numbers, characters and strings.
#pragma once

#include "frontend/helium/syntax/scanner.h"

// Each starts at the literal's first character and moves past all of it, even when the result is a
// TOKEN_ERROR. Only after a minus may a decimal be the magnitude of the least integer.
Token he_scan_number(Scanner *scanner, bool follows_minus);
Token he_scan_character(Scanner *scanner);
Token he_scan_string(Scanner *scanner);
