#include "cli/command_line.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/standard_streams.h"
#include "vm/bytecode.h"

void usage_error(const CommandLine *line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: error: ", line->command);
    vfprintf(stderr, format, arguments);
    fprintf(stderr, " (see '%s ", line->command);
    if (line->subcommand) fprintf(stderr, "%s ", line->subcommand);
    fputs("--help')\n", stderr);
    va_end(arguments);
    _Exit(STATUS_USAGE);
}

bool take_flag(CommandLine *line, const char *flag) {
    if (!*line->words || strcmp(*line->words, flag) != 0) return false;
    line->words++;
    return true;
}

const char *take_value(CommandLine *line, const char *option) {
    if (take_flag(line, option)) {
        if (!*line->words) usage_error(line, "%s needs a value", option);
        return *line->words++;
    }
    size_t length = strlen(option);
    bool is_long = option[1] == '-';
    const char *word = *line->words;
    if (!word || strncmp(word, option, length) != 0 || (is_long && word[length] != '='))
        return NULL;
    line->words++;
    return word + length + is_long;
}

const char *take_operand(CommandLine *line, const char *what) {
    bool may_start_with_dash = take_flag(line, "--");
    const char *word = *line->words;
    if (!word) usage_error(line, "%s is missing", what);
    if (word[0] == '-' && !may_start_with_dash) usage_error(line, "unknown option '%s'", word);
    line->words++;
    return word;
}

void answer_help(CommandLine *line, const char *help) {
    if (take_flag(line, "--help") || take_flag(line, "-h"))
        fputs(help, stdout);
    else if (take_flag(line, "--version"))
        printf("%s %s (bytecode format %d)\n", line->command, HVM_VERSION, FORMAT_VERSION);
    else
        return;
    _Exit(standard_streams_finish(STATUS_OK));
}
