// excerpt.h: source lines with a span marked, as shown under a diagnostic.
//
//       |                              |
//     3 | let area = width * hieght  7 |   let sign = match n with
//       |                    ^^^^^^    |  ____________^
//                                    8 | |   | 0 => 0
//                                    9 | |   end
//                                      | |_____^
#pragma once

#include <stdio.h>

#include "support/source.h"

// Terminal escape sequences, or empty strings.
typedef struct {
    const char *gutter, *mark, *reset;
} ExcerptColours;

typedef struct {
    FILE *out;
    const SourceMap *sources;
    int gutter_width; // at least `excerpt_gutter_width` of the span
    ExcerptColours colours;
} ExcerptStyle;

// The digits of the span's last line number.
int excerpt_gutter_width(const SourceMap *sources, Span span);

// Prints a bounded amount, however long the span and its lines are, and nothing for "nowhere".
// Control characters and invalid bytes are shown as U+FFFD.
void excerpt_print(const ExcerptStyle *style, Span span);
