// check.h: the loader's checks of a module.
#pragma once

#include "vm/bytecode.h"

// Whether every instruction is whole, and every register, label and index in range. This catches
// damage, not malice: bytecode is untyped, and is trusted like any executable.
bool module_is_well_formed(const Module *module);
