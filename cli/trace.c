#include "cli/trace.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "cli/files.h"
#include "cli/help.h"
#include "cli/load.h"
#include "cli/memory_limit.h"
#include "support/memory_stream.h"
#include "vm/cek/trace/page.h"
#include "vm/cek/trace/text.h"
#include "vm/cek/trace/tracer.h"

enum { DEFAULT_LIMIT = 10000 };

// clang-format off
static const char help[] =
    "Usage: hvm trace [OPTION...] FILE [ARG...]\n"
    "Run a program, and show each install, perform, capture, resume and return.\n"
    "\n"
    "  --steps                show every transition of the cek machine too\n"
    "  --reductions           for algeff: show instead the term after each reduction\n"
    "  --html                 write a web page that steps forwards and back\n"
    "  -o FILE                write to FILE instead of standard output\n"
    "  --limit=N              stop the program after N entries (default: 10000)\n"
    MEMORY_OPTION_HELP SEARCH_OPTIONS_HELP STANDARD_OPTIONS_HELP;
// clang-format on

typedef struct {
    TraceOptions trace;
    RunOptions run;
    const char *path;
    const char *output_path; // NULL for standard output
    bool wants_page, wants_reductions;
} Request;

static uint64_t parse_limit(const CommandLine *line, const char *text) {
    char *end;
    errno = 0;
    uint64_t limit = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || errno || limit == 0)
        usage_error(line, "--limit needs a positive number, not '%s'", text);
    return limit;
}

static bool take_trace_option(CommandLine *line, Request *request) {
    const char *value;
    if (take_flag(line, "--steps")) {
        request->trace.shows_steps = true;
    } else if (take_flag(line, "--reductions")) {
        request->wants_reductions = true;
    } else if (take_flag(line, "--html")) {
        request->wants_page = true;
    } else if ((value = take_value(line, "--limit"))) {
        request->trace.limit = parse_limit(line, value);
    } else if ((value = take_value(line, "-o"))) {
        request->output_path = value;
    } else {
        return take_memory_option(line, &request->run.memory_limit);
    }
    return true;
}

static TraceResult trace_as_text(Compilation *c, Request request, FILE *out) {
    TraceText text = {out, &c->sources, c->main};
    request.trace.write = trace_text_write;
    request.trace.context = &text;
    return trace_run(&c->program, &c->sources, request.run, &request.trace);
}

static TraceResult trace_as_page(Compilation *c, Request request, FILE *out) {
    TracePage page = trace_page_begin(out, &c->sources, c->main);
    request.trace.write = trace_page_write;
    request.trace.context = &page;
    TraceResult result = trace_run(&c->program, &c->sources, request.run, &request.trace);
    trace_page_end(&page, result.is_cut);
    return result;
}

static int trace_to_stream(Compilation *c, const Request *request, FILE *out) {
    if (request->wants_reductions)
        return driver_print_reductions(c, request->trace.limit, out) ? STATUS_OK : STATUS_FATAL;
    TraceResult result = (request->wants_page ? trace_as_page : trace_as_text)(c, *request, out);
    if (result.is_cut)
        fprintf(stderr, "note: the trace stops at its limit of %" PRIu64 "; --limit raises it\n",
                request->trace.limit);
    return result.status;
}

static int trace_to_file(Compilation *c, const Request *request) {
    MemoryStream stream;
    int status = trace_to_stream(c, request, memory_stream_open(&stream));
    const char *text = memory_stream_close(&stream, &c->arena);
    return write_file(request->output_path, text, stream.length, WRITE_CACHED) ? status
                                                                               : STATUS_FATAL;
}

static Request parse(Compilation *c, CommandLine *line) {
    Request request = {.trace.limit = DEFAULT_LIMIT, .run.memory_limit = default_memory_limit()};
    do answer_help(line, help);
    while (take_trace_option(line, &request) || take_compile_option(line, &c->arena, &c->options));
    request.path = take_operand(line, "a file to trace");
    take_program_arguments(line, &request.run);
    if (request.wants_reductions && (request.wants_page || request.trace.shows_steps))
        usage_error(line, "--reductions goes with neither --html nor --steps");
    return request;
}

int trace_command(Compilation *c, CommandLine *line) {
    Request request = parse(c, line);
    if (!open_sources(c, request.path)) return STATUS_COMPILE_ERROR;
    if (request.wants_reductions && !driver_has_reductions(c))
        usage_error(line, "--reductions is for algeff programs, which end in .rkt");
    // Checking first tells a compile error from a reduction that fails.
    if (!(request.wants_reductions ? driver_check(c, NULL) : driver_lower(c)))
        return STATUS_COMPILE_ERROR;
    request.trace.dialect = driver_dialect(c);
    const char *output = request.output_path;
    if (!output) return trace_to_stream(c, &request, stdout);
    if (is_same_file(output, request.path) || is_source_file(&c->sources, output))
        usage_error(line, "the output would replace '%s'", output);
    return trace_to_file(c, &request);
}
