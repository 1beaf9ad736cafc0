#include "support/source.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "support/utf8.h"

// NUL-terminated, so that a prefix can be tested without looking at the length.
typedef struct {
    char *bytes;
    size_t length;
} Text;

static bool starts_with(Text text, const char *prefix) {
    return strncmp(text.bytes, prefix, strlen(prefix)) == 0;
}

static uint32_t utf16_unit(const char *bytes, bool is_big_endian) {
    uint32_t first = (uint8_t)bytes[0], second = (uint8_t)bytes[1];
    return is_big_endian ? first << 8 | second : second << 8 | first;
}

static Text decode_utf16(Arena *arena, Text text, bool is_big_endian) {
    Text decoded = {arena_alloc(arena, text.length / 2 * 3 + UTF8_MAX_LENGTH), 0};
    for (size_t i = 0; i + 1 < text.length; i += 2) {
        uint32_t unit = utf16_unit(text.bytes + i, is_big_endian);
        uint32_t next = i + 3 < text.length ? utf16_unit(text.bytes + i + 2, is_big_endian) : 0;
        uint32_t code_point = (unit & 0xF800) == 0xD800 ? REPLACEMENT_CHARACTER : unit;
        if ((unit & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code_point = 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF));
            i += 2;
        }
        decoded.length += utf8_encode(code_point, decoded.bytes + decoded.length);
    }
    if (text.length % 2)
        decoded.length += utf8_encode(REPLACEMENT_CHARACTER, decoded.bytes + decoded.length);
    return decoded;
}

// A lone CR ends a line only in a file without LF, which its first `//` would otherwise swallow.
static void normalise_line_ends(Text *text) {
    if (!memchr(text->bytes, '\r', text->length)) return;
    char line_end = memchr(text->bytes, '\n', text->length) ? '\n' : '\r';
    size_t kept = 0;
    for (size_t i = 0; i < text->length; i++) {
        char byte = text->bytes[i] == line_end ? '\n' : text->bytes[i];
        while (byte == '\n' && kept > 0 && text->bytes[kept - 1] == '\r') kept--;
        text->bytes[kept++] = byte;
    }
    text->bytes[kept] = '\0';
    text->length = kept;
}

static Text decode(Arena *arena, const char *bytes, size_t length) {
    Text text = {arena_alloc(arena, length + 1), length};
    if (length) memcpy(text.bytes, bytes, length);
    if (starts_with(text, "\xFF\xFE") || starts_with(text, "\xFE\xFF"))
        text = decode_utf16(arena, text, text.bytes[0] == '\xFE');
    while (starts_with(text, "\xEF\xBB\xBF")) text = (Text){text.bytes + 3, text.length - 3};
    normalise_line_ends(&text);
    if (starts_with(text, "#!")) memset(text.bytes, ' ', strcspn(text.bytes, "\n"));
    return text;
}

static void find_lines(Arena *arena, Source *source) {
    const char *end = source->text + source->length;
    vec_push(arena, &source->line_starts, 0);
    for (const char *at = source->text; (at = memchr(at, '\n', (size_t)(end - at)));)
        vec_push(arena, &source->line_starts, (uint32_t)(++at - source->text));
}

static void find_trailing_bytes(Arena *arena, Source *source) {
    for (uint32_t at = 0; at < source->length; at++) {
        if ((unsigned char)source->text[at] < 0x80) continue;
        for (uint32_t rest = utf8_decode(source->text + at).length; rest > 1; rest--)
            vec_push(arena, &source->trailing_bytes, ++at);
    }
}

// The offset just past a file's last byte is that file's too, so that its end has a position.
static uint32_t next_base(const SourceMap *map) {
    if (map->sources.count == 0) return 1;
    const Source *last = vec_last(&map->sources);
    return last->base + last->length + 1;
}

const Source *source_add(SourceMap *map, const char *path, const char *bytes, size_t length,
                         bool is_library) {
    Text text = decode(map->arena, bytes, length);
    if (text.length >= UINT32_MAX - next_base(map)) checked_memory(NULL);
    Source *source = arena_new(map->arena, Source);
    *source = (Source){.path = arena_copy(map->arena, path, strlen(path) + 1),
                       .text = text.bytes,
                       .length = (uint32_t)text.length,
                       .base = next_base(map),
                       .is_library = is_library};
    find_lines(map->arena, source);
    find_trailing_bytes(map->arena, source);
    vec_push(map->arena, &map->sources, source);
    return source;
}

// Reads to the end rather than trusting a size, since `file` may be a pipe.
static const Source *read_source(SourceMap *map, const char *path, FILE *file, int *error) {
    Arena scratch = {0};
    VEC(char) bytes = {0};
    while (bytes.count == bytes.capacity && bytes.count <= SOURCE_SIZE_LIMIT) {
        vec_reserve(&scratch, &bytes, bytes.count + BUFSIZ);
        bytes.count += fread(bytes.items + bytes.count, 1, bytes.capacity - bytes.count, file);
    }
    const Source *source = NULL;
    if (ferror(file))
        *error = errno;
    else if (bytes.count > SOURCE_SIZE_LIMIT)
        *error = EFBIG;
    else
        source = source_add(map, path, bytes.items, bytes.count, false);
    arena_free(&scratch);
    return source;
}

const Source *source_open(SourceMap *map, const char *path, int *error) {
    vec_each (known, &map->sources)
        if (!map->rereads && !known->is_library && strcmp(known->path, path) == 0) return known;

    FILE *file = map->is_closed ? NULL : fopen(path, "rb");
    if (!file) {
        *error = map->is_closed || errno == ENOTDIR ? ENOENT : errno;
        return NULL;
    }
    const Source *source = read_source(map, path, file, error);
    fclose(file);
    return source;
}

const Source *source_containing(const SourceMap *map, uint32_t offset) {
    if (offset == 0 || offset >= next_base(map)) return NULL;
    uint32_t low = 0, high = map->sources.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (map->sources.items[middle]->base <= offset)
            low = middle;
        else
            high = middle;
    }
    return map->sources.items[low];
}

static uint32_t count_below(const Indices *indices, uint32_t bound) {
    uint32_t low = 0, high = indices->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (indices->items[middle] < bound)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Span source_line(const Source *source, uint32_t line) {
    const uint32_t *starts = source->line_starts.items;
    uint32_t end = line < source->line_starts.count ? starts[line] - 1 : source->length;
    return (Span){source->base + starts[line - 1], source->base + end};
}

Position source_position(const SourceMap *map, uint32_t offset) {
    const Source *source = source_containing(map, offset);
    if (!source) return (Position){0};
    uint32_t index = offset - source->base, line = count_below(&source->line_starts, index + 1);
    uint32_t start = source->line_starts.items[line - 1];
    const Indices *trailing = &source->trailing_bytes;
    uint32_t uncounted = count_below(trailing, index) - count_below(trailing, start);
    return (Position){source, line, 1 + index - start - uncounted};
}
