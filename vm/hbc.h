// hbc.h: the `.hbc` file. All numbers are little-endian.
//
//     header    magic (8 bytes), CRC-32 of all that follows it (4), format version (4)
//     sections  kind (4), length (8), contents; to the end of the file
//
// The header and the sources section never change shape, so a program whose code section has
// another format version is compiled again from its sources. In that section every count and
// length is 4 bytes: the option words, then the files as path and text, the main one first.
#pragma once

#include "vm/bytecode.h"

typedef struct {
    Text path, text;
} StoredFile;

// What a program was compiled from. A stripped file has no files.
typedef struct {
    VEC(Text) options; // words of the compiler's command line
    VEC(StoredFile) files;
} StoredSources;

typedef struct {
    uint32_t version;
    Module module; // empty unless `version` is runnable
    StoredSources sources;
} HbcFile;

typedef VEC(uint8_t) Bytes;

enum { HBC_MAGIC_LENGTH = 8 };

bool hbc_has_magic(const uint8_t *bytes, size_t length);

// Makes the checksum match the rest, if the bytes are enough to hold one.
void hbc_seal(uint8_t *bytes, size_t length);

// The same contents always give the same bytes.
Bytes hbc_encode(Arena *arena, HbcFile *file);

// Returns NULL, or what is wrong with the bytes.
const char *hbc_decode(Arena *arena, const uint8_t *bytes, size_t length, HbcFile *file);
