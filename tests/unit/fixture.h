// fixture.h: one source text with everything needed to compile it and to read the diagnostics.
// Criterion runs each test in a process of its own, so nothing is freed.
#pragma once

#include <criterion/criterion.h>
#include <stdlib.h>

#include "frontend/frontend.h"

typedef struct {
    Arena arena;
    SymbolTable symbols;
    SourceMap sources;
    Diagnostics diagnostics;
    FrontendContext context;
    const Source *source;
} Fixture;

static inline Fixture *fixture_of(const char *text) {
    Fixture *f = checked_memory(calloc(1, sizeof(Fixture)));
    f->symbols.arena = f->sources.arena = &f->arena;
    f->diagnostics = (Diagnostics){.arena = &f->arena, .sources = &f->sources};
    f->context = (FrontendContext){.arena = &f->arena,
                                   .symbols = &f->symbols,
                                   .sources = &f->sources,
                                   .diagnostics = &f->diagnostics};
    f->source = source_add(&f->sources, "t.he", text, strlen(text), false);
    return f;
}

static inline const char *printed_diagnostics(Fixture *f) {
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    diagnostics_print(&f->diagnostics, out);
    fclose(out);
    return text;
}

static inline const char *repeated(const char *part, size_t count) {
    size_t length = strlen(part);
    char *text = checked_memory(calloc(length * count + 1, 1));
    for (size_t i = 0; i < count; i++) memcpy(text + i * length, part, length);
    return text;
}
