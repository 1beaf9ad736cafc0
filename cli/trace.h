// trace.h: the command `hvm trace`.
#pragma once

#include "cli/driver.h"

// `line` holds the words after `trace`. Returns the exit status.
int trace_command(Compilation *c, CommandLine *line);
