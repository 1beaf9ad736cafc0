#include "frontend/eff/check/check.h"

#include "frontend/eff/check/commands.h"
#include "frontend/eff/check/sizes.h"

CheckedProgram eff_check(FrontendContext *context, const Source *source) {
    Checker *c = arena_new(context->arena, Checker); // not a local, which longjmp could spoil
    eff_checker_init(c, context);
    if (setjmp(c->failure.escape) == 0) eff_check_source(c, source);
    if (setjmp(c->failure.escape) == 0) eff_limit_printed_sizes(c);
    c->program.error = c->failure.diagnostics;
    return c->program;
}
