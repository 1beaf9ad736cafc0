// lower.c: lays out a program: the library, the printers of all types, and then the commands under
// the handler that stands for the top level.
#include "frontend/eff/lower/lower.h"

#include "frontend/eff/lower/expressions.h"
#include "frontend/eff/lower/handlers.h"
#include "frontend/eff/lower/printers.h"
#include "frontend/eff/lower/tuples.h"
#include "support/memory_stream.h"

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
    MemoryStream stream;
    diagnostics_print(error, memory_stream_open(&stream));
    call_library(l, "_stop", text_value(l, memory_stream_close(&stream, l->arena)));
}

static Lowering begin_program(CheckedProgram *checked, Span start, IrProgram *program) {
    Lowering l = {program->lasting, program->symbols, {.program = program},
                  checked,          eff_lower_expr,   eff_lower_to};
    ir_begin(at(&l, start), program->main);
    lower_commands(&l, checked->library);
    vec_each (command, &checked->library) eff_define_printers(&l, command->types);
    return l;
}

static void enter_top_level(Lowering *l, Span start) {
    vec_each (command, &l->checked->commands) eff_define_printers(l, command->types);
    at(l, start);
    IrInstr *top_level = eff_top_level_handler(l);
    ir_return(&l->b, top_level->result);
    ir_begin(&l->b, top_level->blocks[HANDLE_BODY]);
}

void eff_lower(CheckedProgram *checked, Span start, IrProgram *program) {
    Lowering l = begin_program(checked, start, program);
    enter_top_level(&l, start);
    lower_commands(&l, checked->commands);
    if (checked->error.error_count > 0) lower_error(&l, &checked->error);
    ir_return(&l.b, unit_value(&l));
}

// Sessions

static bool is_code(const Binding *binding) {
    ExprKind kind = without_annotations(binding->value)->kind;
    return kind == EXPR_FUNCTION || kind == EXPR_HANDLER || binding->scheme->printed.count > 0;
}

static void keep_definition(Lowering *l, EffLoweredSoFar *earlier, Definition definition) {
    if (definition.is_recursive) {
        vec_push(l->arena, &earlier->values, definition);
        return;
    }
    vec_each (binding, &definition.bindings) {
        const Symbol *name = binding->pattern->name.symbol;
        if (name && name->length == 0) continue; // an expression
        if (is_code(binding))
            vec_push(l->arena, &earlier->values,
                     (Definition){.bindings = {definition.bindings.items + binding_index, 1, 1}});
        else
            vec_each (variable, &binding->scheme->variables)
                session_keep(&l->b, &earlier->kept, &variable->run_time);
    }
}

// A function need not be compiled only to be called "<fun>".
static IrValue *reported_value(Lowering *l, Report report) {
    TypeKind kind = report.value ? solved(report.value->type)->kind : TYPE_FUNCTION;
    bool is_read = kind != TYPE_FUNCTION && kind != TYPE_HANDLER;
    return is_read ? eff_lower_expr(l, report.value) : unit_value(l);
}

void eff_lower_command(CheckedProgram *checked, Span start, IrProgram *program,
                       EffLoweredSoFar *earlier) {
    Lowering l = begin_program(checked, start, program);
    vec_each (command, &earlier->types) eff_define_printers(&l, command->types);
    session_restore(&l.b, &earlier->kept);
    vec_each (definition, &earlier->values) eff_lower_definition(&l, &definition);
    enter_top_level(&l, start);
    IrValues reported = {0};
    vec_each (command, &checked->commands) {
        if (command->kind == COMMAND_TYPES) vec_push(l.arena, &earlier->types, command);
        if (command->kind == COMMAND_DEFINE) {
            eff_lower_definition(&l, &command->definition);
            keep_definition(&l, earlier, command->definition);
        }
        vec_each (report, &command->reports)
            vec_push(l.arena, &reported, reported_value(&l, report));
    }
    IrValue *chain = unit_value(&l);
    while (reported.count > 0) chain = eff_tuple(&l, (IrValue *[]){vec_pop(&reported), chain}, 2);
    ir_return(&l.b, chain);
}
