// diagnostics.h: errors and warnings about source text, collected and then printed.
#pragma once

#include <stdio.h>

#include "support/source.h"

typedef enum { SEVERITY_WARNING, SEVERITY_ERROR } Severity;

// A remark under a diagnostic. With a span it shows that place too.
typedef struct {
    const char *heading; // "note" or "help"
    Span span;
    const char *text;
} DiagnosticNote;

typedef struct {
    Severity severity;
    Span span;
    const char *text;
    VEC(DiagnosticNote) notes;
} Diagnostic;

typedef struct {
    Arena *arena;
    const SourceMap *sources;
    VEC(Diagnostic) reported;
    uint32_t error_count;
} Diagnostics;

void report_error(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3);
void report_warning(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3);

// These add to the diagnostic reported last.
void report_note(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3);
void report_help(Diagnostics *diagnostics, const char *format, ...) PRINTF_LIKE(2);

// Prints each as `file:line:col: error: text` and the source line with its span marked, in colour
// if `out` is a terminal and NO_COLOR is not set. Past 50 of a severity it only counts them.
// Then forgets them; `error_count` stays.
void diagnostics_print(Diagnostics *diagnostics, FILE *out);
