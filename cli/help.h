// help.h: the lines of --help for the options that commands share.
// Shell completion reads --help. So an option's line is two spaces, its spellings with commas
// between them, and at least two more spaces; a command's line is the same with its name.
#pragma once

#define SEARCH_OPTIONS_HELP                                                                        \
    "  -I DIR                 look for imports in DIR\n"                                           \
    "  -L DIR                 look for library modules in DIR, as HELIUM_LIB does\n"               \
    "  --no-prelude           do not import the Prelude\n"

#define OPTIMISER_OPTIONS_HELP                                                                     \
    "  -O0, -O1, -O2          how hard to optimise (default: -O2)\n"                               \
    "  --disable-pass=PASS    skip a pass\n"                                                       \
    "  --dump-ir[=PASS|all]   print the IR after a pass (default: the last)\n"                     \
    "  --time-passes          print the time that each pass takes\n"                               \
    "  --verify               check the IR after every pass, and shapes in the interpreter\n"

#define MEMORY_OPTION_HELP                                                                         \
    "  --max-memory=SIZE      limit the heap and stacks, as in 512M (default: half of memory)\n"

#define STANDARD_OPTIONS_HELP                                                                      \
    "  -h, --help             print this help\n"                                                   \
    "  --version              print the version\n"
