// stray.h: explaining a character that cannot occur in code, such as a pasted curly quote.
#pragma once

#include "frontend/helium/syntax/scanner.h"

// Moves past the character and returns a TOKEN_ERROR that names it.
Token he_scan_stray_character(Scanner *scanner);
