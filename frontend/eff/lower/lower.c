// lower.c: lays out a program: the library, the printers of all types, and then the commands under
// the handler that stands for the top level.
#include "frontend/eff/lower/lower.h"

#include <stdlib.h>

#include "frontend/eff/lower/lowering.h"

static void lower_report(Lowering *l, Report report) {
    IrValue *line = text_value(l, report.heading);
    if (report.value)
        line = eff_show_after(l, arena_printf(l->arena, "%s = ", report.heading),
                              report.value->type, eff_lower_expr(l, report.value));
    call_library(l, "_report", line);
}

static void lower_commands(Lowering *l, Commands commands) {
    vec_each (command, &commands) {
        if (command->kind == COMMAND_DEFINE) eff_lower_definition(l, &command->definition);
        at(l, command->span);
        vec_each (report, &command->reports) lower_report(l, report);
    }
}

static void lower_error(Lowering *l, Diagnostics *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = checked_memory(open_memstream(&text, &length));
    diagnostics_print(error, out);
    fclose(out);
    call_library(l, "_stop", text_value(l, checked_memory(text)));
    free(text);
}

void eff_lower(CheckedProgram *checked, Span start, IrProgram *program) {
    Lowering l = {program->lasting, program->symbols, {.program = program}, checked};
    ir_begin(at(&l, start), program->main);
    lower_commands(&l, checked->library);
    vec_each (command, &checked->library) eff_define_printers(&l, command->types);
    vec_each (command, &checked->commands) eff_define_printers(&l, command->types);

    at(&l, start);
    IrInstr *top_level = eff_top_level_handler(&l);
    ir_return(&l.b, top_level->result);
    ir_begin(&l.b, top_level->blocks[HANDLE_BODY]);
    lower_commands(&l, checked->commands);
    if (checked->error.error_count > 0) lower_error(&l, &checked->error);
    ir_return(&l.b, unit_value(&l));
}
