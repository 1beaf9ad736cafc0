// load.h: a program from a file that holds either source or bytecode.
// A function that returns false has printed its reason on standard error.
#pragma once

#include "cli/driver.h"

// Compiles the program, unless the file has code in a format that this version runs.
bool load_module(Compilation *c, const char *path, HbcFile *file);

// Gives the compilation its main file.
bool open_sources(Compilation *c, const char *path);
