// entry.h: one line of a trace, ready to be shown.
#pragma once

#include "support/source.h"

typedef enum {
    LAYER_FRAME,
    LAYER_HANDLER,
    LAYER_MORE_FRAMES, // stands for frames that are left out
    LAYER_MORE_HANDLERS,
} TraceLayerKind;

typedef struct {
    TraceLayerKind kind;
    const char *name; // of a handler
    Span span;        // of a handler, or of the call that a frame waits for; may be "nowhere"
} TraceLayer;

typedef VEC(TraceLayer) TraceStack; // outermost first

typedef struct {
    uint64_t number;  // from 1
    const char *kind; // "install", "perform", "output" and so on
    const char *text;
    Span span;
    TraceStack stack;
    TraceStack resumption; // what is captured or resumed
    const char *output;    // what the program wrote, or NULL; a NUL follows it
    size_t output_length;
} TraceEntry;

// Takes the entries in order. Each lives only during the call. Returns false if it wants no more.
typedef bool TraceWriter(void *context, const TraceEntry *entry);
