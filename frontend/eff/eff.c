#include "frontend/eff/eff.h"

#include "frontend/eff/failure.h"
#include "frontend/eff/lower/lower.h"

static bool has_observable_command(const CheckedProgram *checked) {
    vec_each (command, &checked->commands)
        if (command->kind == COMMAND_DEFINE || command->reports.count > 0) return true;
    return false;
}

static void print_types(FILE *out, const CheckedProgram *checked) {
    vec_each (command, &checked->commands) {
        if (command->kind == COMMAND_HELP) continue;
        vec_each (report, &command->reports) fprintf(out, "%s\n", report.heading);
    }
}

static void warn_of_deferred_error(Diagnostics *diagnostics, const CheckedProgram *checked) {
    vec_each (error, &checked->error.reported)
        report_warning(diagnostics, error.span, "the program stops here: %s", error.text);
}

bool eff_compile(FrontendContext *context, const Source *source, IrProgram *program) {
    CheckedProgram checked = eff_check(context, source);
    if (checked.error.error_count > 0 && !(program && has_observable_command(&checked))) {
        report_failure(context->diagnostics, &checked.error);
        return false;
    }
    if (context->runs_later) warn_of_deferred_error(context->diagnostics, &checked);
    if (context->types) print_types(context->types, &checked);
    if (program) eff_lower(&checked, (Span){source->base, source->base}, program);
    return true;
}
