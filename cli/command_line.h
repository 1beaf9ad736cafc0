// command_line.h: taking the words of a command line one by one. A wrong line ends the process.
#pragma once

#include "support/base.h"

typedef struct {
    const char *command;    // for messages
    const char *subcommand; // likewise; may be NULL
    char **words;           // those not yet taken; ends with NULL
} CommandLine;

// Prints the message and a pointer to --help, and exits with STATUS_USAGE.
_Noreturn void usage_error(const CommandLine *line, const char *format, ...) PRINTF_LIKE(2);

// Each takes the next word if it matches. A value may be attached (`-Idir`, `--engine=cek`) or be
// the following word; `take_value` returns NULL if the option is not there.
bool take_flag(CommandLine *line, const char *flag);
const char *take_value(CommandLine *line, const char *option);

// Takes a word that is no option; `what` names it in the error if there is none.
const char *take_operand(CommandLine *line, const char *what);

// Prints `help` or the version and exits, if the next word asks for that.
void answer_help(CommandLine *line, const char *help);
