// files.h: the files that commands read and write, other than sources.
// A read or write that returns false has printed its reason on standard error.
#pragma once

#include "support/replace_file.h"
#include "support/source.h"
#include "vm/hbc.h"

// Judges by the extension, and failing that by the first bytes.
bool is_bytecode_file(const char *path);

bool read_bytecode(Arena *arena, const char *path, HbcFile *file);

// Replaces the file whole or not at all.
bool write_file(const char *path, const void *bytes, size_t length, Durability durability);

// These see through links and other spellings of a path.
bool is_same_file(const char *path, const char *other);
bool is_source_file(const SourceMap *sources, const char *path);
