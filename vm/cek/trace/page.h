// page.h: a trace as one self-contained web page, which is page.html around the trace as JSON.
// page.js describes that data.
#pragma once

#include <stdio.h>

#include "vm/cek/trace/entry.h"

typedef struct {
    FILE *out;
    const SourceMap *sources;
    VEC(const Source *) shown; // the main file, and those that entries refer to
} TracePage;

TracePage trace_page_begin(FILE *out, const SourceMap *sources, const Source *main);
TraceWriter trace_page_write; // its context is a TracePage
void trace_page_end(const TracePage *page, bool is_cut);
