// One function describes each structure for both directions, so reader and writer cannot disagree.
#include "vm/hbc.h"

#include <string.h>

#include "vm/check.h"

static const uint8_t magic[HBC_MAGIC_LENGTH] = {0x89, 'H', 'B', 'C', '\r', '\n', 0x1A, '\n'};
enum { CHECKSUM_END = 12, SECTION_SOURCES = 1, SECTION_CODE = 2 };

typedef struct {
    Arena *arena;
    bool is_reading, has_failed;
    bool has_fixed_counts;
    uint32_t version; // of the code section
    Bytes written;
    const uint8_t *next, *end;
} Codec;

// And all else that format 2 keeps for backtraces.
static bool has_origins(const Codec *c) { return c->version >= 2; }

static uint32_t crc32_of(const uint8_t *bytes, size_t length) {
    uint32_t table[256], crc = UINT32_MAX;
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++) table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320U;
    }
    for (size_t i = 0; i < length; i++) crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xFF];
    return ~crc;
}

static uint8_t code_byte(Codec *c, uint8_t byte) {
    if (!c->is_reading) {
        vec_push(c->arena, &c->written, byte);
        return byte;
    }
    c->has_failed |= c->next == c->end;
    return c->has_failed ? 0 : *c->next++;
}

static uint64_t code_fixed(Codec *c, uint64_t number, int width) {
    uint64_t coded = 0;
    for (int i = 0; i < width; i++)
        coded |= (uint64_t)code_byte(c, (uint8_t)(number >> 8 * i)) << 8 * i;
    return coded;
}

// Seven bits a byte, with the sign folded into the lowest bit.
static int64_t code_number(Codec *c, int64_t number) {
    uint64_t rest = (uint64_t)number << 1 ^ (uint64_t)(number >> 63), coded = 0;
    for (int shift = 0; shift < 64; shift += 7, rest >>= 7) {
        uint8_t byte = code_byte(c, (uint8_t)((rest & 0x7F) | (rest > 0x7F ? 0x80 : 0)));
        coded |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) break;
    }
    return (int64_t)(coded >> 1 ^ -(coded & 1));
}

static void code_word(Codec *c, int32_t *word) { *word = (int32_t)code_number(c, *word); }

// Every item takes a byte at least, which bounds what a damaged count can make us allocate.
static uint32_t code_count(Codec *c, uint32_t count) {
    uint64_t coded =
        c->has_fixed_counts ? code_fixed(c, count, 4) : (uint64_t)code_number(c, count);
    c->has_failed |= c->is_reading && coded > (uint64_t)(c->end - c->next);
    return c->has_failed ? 0 : (uint32_t)coded;
}

#define CODE_VECTOR(c, vec, code_item)                                                             \
    do {                                                                                           \
        (vec)->count = code_count(c, (vec)->count);                                                \
        if ((c)->is_reading) vec_reserve((c)->arena, vec, (vec)->count);                           \
        for (uint32_t i = 0; i < (vec)->count; i++) code_item(c, &(vec)->items[i]);                \
    } while (0)

static void code_words(Codec *c, Words *words) { CODE_VECTOR(c, words, code_word); }

static void code_text(Codec *c, Text *text) {
    text->length = code_count(c, text->length);
    if (!c->is_reading) {
        for (uint32_t i = 0; i < text->length; i++) code_byte(c, (uint8_t)text->bytes[i]);
        return;
    }
    text->bytes = memcpy(arena_alloc(c->arena, (size_t)text->length + 1), c->next, text->length);
    c->next += text->length;
}

static void code_function(Codec *c, Function *function) {
    code_text(c, &function->name);
    code_word(c, &function->param_count);
    code_word(c, &function->arity);
    code_word(c, &function->register_count);
    code_words(c, &function->code);
    if (has_origins(c)) code_words(c, &function->allocations);
}

static void code_constant(Codec *c, Constant *constant) {
    code_word(c, &constant->kind);
    constant->number = code_number(c, constant->number);
    code_text(c, &constant->string);
    code_words(c, &constant->fields);
}

static void code_location(Codec *c, Location *at) {
    code_word(c, &at->file);
    code_word(c, &at->line);
    code_word(c, &at->column);
}

static void code_origin(Codec *c, Origin *origin) {
    code_word(c, &origin->kind);
    code_word(c, &origin->inner);
    code_word(c, &origin->outer);
    code_location(c, &origin->at);
    code_text(c, &origin->name);
}

static void code_layout(Codec *c, Layout *layout) {
    code_words(c, &layout->clauses);
    code_word(c, &layout->state_count);
    code_word(c, &layout->captures);
    if (!has_origins(c)) return;
    code_text(c, &layout->name);
    code_location(c, &layout->at);
    if (c->version >= 4) code_words(c, &layout->overwritten);
}

static void code_site(Codec *c, Site *site) {
    code_location(c, &site->at);
    if (has_origins(c))
        code_word(c, &site->origin);
    else
        site->origin = NO_ORIGIN;
    code_words(c, &site->references);
    code_words(c, &site->cells);
}

static void code_module(Codec *c, HbcFile *file) {
    Module *module = &file->module;
    c->version = file->version;
    CODE_VECTOR(c, &module->functions, code_function);
    CODE_VECTOR(c, &module->constants, code_constant);
    CODE_VECTOR(c, &module->layouts, code_layout);
    CODE_VECTOR(c, &module->sites, code_site);
    if (has_origins(c)) CODE_VECTOR(c, &module->origins, code_origin);
    CODE_VECTOR(c, &module->files, code_text);
    CODE_VECTOR(c, &module->primitives, code_text);
    code_word(c, &module->global_count);
    code_word(c, &module->resume);
    for (size_t i = 0; i < COUNT_OF(module->mismatch); i++) code_word(c, &module->mismatch[i]);
}

static void code_stored_file(Codec *c, StoredFile *file) {
    code_text(c, &file->path);
    code_text(c, &file->text);
}

static void code_sources(Codec *c, HbcFile *file) {
    c->has_fixed_counts = true;
    CODE_VECTOR(c, &file->sources.options, code_text);
    CODE_VECTOR(c, &file->sources.files, code_stored_file);
    c->has_fixed_counts = false;
}

static void overwrite(Codec *c, uint32_t at, uint64_t number, int width) {
    for (int i = 0; i < width; i++) c->written.items[at + i] = (uint8_t)(number >> 8 * i);
}

static void write_section(Codec *c, uint32_t kind, void (*code)(Codec *, HbcFile *),
                          HbcFile *file) {
    code_fixed(c, kind, 4);
    code_fixed(c, 0, 8);
    uint32_t start = c->written.count;
    code(c, file);
    overwrite(c, start - 8, c->written.count - start, 8);
}

void hbc_seal(uint8_t *bytes, size_t length) {
    if (length < CHECKSUM_END) return;
    Codec c = {.written.items = bytes};
    overwrite(&c, sizeof magic, crc32_of(bytes + CHECKSUM_END, length - CHECKSUM_END), 4);
}

Bytes hbc_encode(Arena *arena, HbcFile *file) {
    Codec c = {.arena = arena};
    ARRAY_EACH (byte, magic, sizeof magic) code_byte(&c, byte);
    code_fixed(&c, 0, 4);
    code_fixed(&c, file->version, 4);
    if (file->sources.files.count) write_section(&c, SECTION_SOURCES, code_sources, file);
    write_section(&c, SECTION_CODE, code_module, file);
    hbc_seal(c.written.items, c.written.count);
    return c.written;
}

// A section of an unknown kind is passed over.
static bool read_section(Codec *c, HbcFile *file) {
    uint64_t kind = code_fixed(c, 0, 4), length = code_fixed(c, 0, 8);
    if (c->has_failed || length > (uint64_t)(c->end - c->next)) return false;
    Codec section = {c->arena, .is_reading = true, .next = c->next, .end = c->next + length};
    c->next = section.end;
    if (kind == SECTION_SOURCES)
        code_sources(&section, file);
    else if (kind == SECTION_CODE && format_is_runnable(file->version))
        code_module(&section, file);
    else
        return true;
    return !section.has_failed && section.next == section.end;
}

bool hbc_has_magic(const uint8_t *bytes, size_t length) {
    return length >= sizeof magic && memcmp(bytes, magic, sizeof magic) == 0;
}

const char *hbc_decode(Arena *arena, const uint8_t *bytes, size_t length, HbcFile *file) {
    *file = (HbcFile){0};
    if (!hbc_has_magic(bytes, length)) return "it is not an HVM bytecode file";
    Codec c = {arena, .is_reading = true, .next = bytes + sizeof magic, .end = bytes + length};
    uint64_t checksum = code_fixed(&c, 0, 4);
    file->version = (uint32_t)code_fixed(&c, 0, 4);
    if (c.has_failed || checksum != crc32_of(bytes + CHECKSUM_END, length - CHECKSUM_END))
        return "it is damaged (the checksum does not match)";
    while (c.next < c.end)
        if (!read_section(&c, file)) return "it is damaged (a section is malformed)";
    if (format_is_runnable(file->version) && !module_is_well_formed(&file->module))
        return "it is damaged (its code is malformed)";
    return NULL;
}
