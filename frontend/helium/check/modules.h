// modules.h: checks one module against its interface, and adds its code to the program's.
#pragma once

#include "frontend/helium/check/imports.h"

// Also sets what the module exports.
void he_check_module(Program *p, const Module *module);

// Ends the program's code. Returns what is bound at the end of the file, or else by its interface.
BindingList he_check_main_module(Program *p, const Module *module);
