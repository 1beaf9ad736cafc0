// source.h: the source files of one compilation, and positions in them.
//
// All files share one space of offsets, so a Span needs no file. Offset 0 belongs to no file.
#pragma once

#include "support/vec.h"

enum { SOURCE_SIZE_LIMIT = 64 << 20 };

// The bytes from `start` up to, but not including, `end`. A zeroed Span means "nowhere".
typedef struct {
    uint32_t start, end;
} Span;

typedef VEC(uint32_t) Indices; // into a source's text, ascending

typedef struct {
    const char *path; // as shown to the user
    const char *text; // UTF-8 with LF line ends and no byte-order mark; NUL follows the last byte
    uint32_t length;
    uint32_t base;   // the offset of text[0]
    bool is_library; // embedded in the binary, and so not stored with a compiled program
    Indices line_starts;
    Indices trailing_bytes; // those of a character but its first, which take up no column
} Source;

// A zeroed SourceMap with an arena is empty and reads from the file system.
typedef struct {
    Arena *arena;
    VEC(Source *) sources;
    bool is_closed; // only files already added exist; set to recompile a stored program
    bool rereads;   // files may change, so `source_open` reads one afresh each time
} SourceMap;

typedef struct {
    const Source *source;  // NULL for "nowhere"
    uint32_t line, column; // from 1; columns count characters
} Position;

// Adds a file from the bytes that an editor saved, which it copies and decodes: UTF-8 or, after its
// byte-order mark, UTF-16. A first line `#!...` becomes blank. Decoding twice changes nothing more.
const Source *source_add(SourceMap *map, const char *path, const char *bytes, size_t length,
                         bool is_library);

// Returns the file already known by `path`, or reads it. On failure returns NULL and sets `error`
// to an errno value: ENOENT if there is no such file, EFBIG past SOURCE_SIZE_LIMIT.
const Source *source_open(SourceMap *map, const char *path, int *error);

// Returns NULL for "nowhere".
const Source *source_containing(const SourceMap *map, uint32_t offset);

// Takes time logarithmic in the size of the sources.
Position source_position(const SourceMap *map, uint32_t offset);

static inline Span span_cover(Span first, Span last) { return (Span){first.start, last.end}; }

// The text of a line, counted from 1, without its line end.
Span source_line(const Source *source, uint32_t line);

// The bytes from `offset`, which must lie in `source`, to the NUL at its end.
static inline const char *source_at(const Source *source, uint32_t offset) {
    return source->text + (offset - source->base);
}
