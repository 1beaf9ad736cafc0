// text.h: a trace as lines of text.
#pragma once

#include <stdio.h>

#include "vm/cek/trace/entry.h"

typedef struct {
    FILE *out;
    const SourceMap *sources;
    const Source *main; // its name sets the width of a column
} TraceText;

TraceWriter trace_text_write; // its context is a TraceText
