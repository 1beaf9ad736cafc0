#include "passes/pipeline.h"

#include <string.h>
#include <time.h>

#include "ir/printer.h"
#include "ir/verifier.h"

#define AS_INFO(id, name, level, summary) {name, level, summary},
static const struct {
    const char *name;
    int level;
    const char *summary;
} pass_info[PASS_COUNT] = {PASSES(AS_INFO)};

PassId pass_find(const char *name) {
    PassId pass = 0;
    while (pass < PASS_COUNT && strcmp(pass_info[pass].name, name) != 0) pass++;
    return pass;
}

bool pass_is_optional(PassId pass) { return pass_info[pass].level > 0; }

void pass_list(FILE *out) {
    ARRAY_EACH (pass, pass_info, PASS_COUNT)
        fprintf(out, "%-16s -O%d  %s\n", pass.name, pass.level, pass.summary);
}

Module pipeline_run(IrProgram *program, const SourceMap *sources, const PipelineOptions *options) {
    (void)sources;
    if (options->is_dumped[PASS_LOWER]) ir_print(program, stdout);
    fflush(stdout);
    internal_error("only the cek engine can run programs so far");
}
