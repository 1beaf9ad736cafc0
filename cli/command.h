// command.h: the surroundings in which `hvmc` and `hvm` do their work.
#pragma once

#include "cli/driver.h"

typedef int Command(Compilation *compilation, char **words);

// Runs a command with a fresh compilation, on a stack deep enough for the compiler's recursion.
// Returns the exit status of the process.
int command_run(Command *command, char **words);
