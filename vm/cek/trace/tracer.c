#include "vm/cek/trace/tracer.h"

#include <stdlib.h>

#include "support/escape.h"
#include "vm/cek/cek.h"
#include "vm/cek/trace/stack.h"
#include "vm/cek/trace/values.h"

enum { SHOWN_OPERANDS = 1 + IR_MAX_ARITY };

typedef struct {
    CekObserver observer; // first, so that the machine's calls can find the tracer
    const TraceOptions *options;
    Origins origins;
    const Cek *machine;
    const IrInstr *instr;    // the last to start
    const IrValue *returned; // the operand that gave the value being returned, or NULL
    FILE *output;            // the program's
    uint64_t count;
    bool is_giving; // the transition starts from a value, not from `instr`
    bool is_cut, is_refused;
} Tracer;

// An entry whose text is being printed to `out`.
typedef struct {
    TraceEntry entry;
    Arena arena;
    FILE *out;
    char *text;
    size_t length;
} Draft;

static void begin_entry(Draft *d, const char *kind, Span span) {
    *d = (Draft){.entry = {.kind = kind, .span = span}};
    d->out = checked_memory(open_memstream(&d->text, &d->length));
}

static void finish_entry(Tracer *t, Draft *d) {
    fclose(d->out);
    d->entry.text = checked_memory(d->text);
    d->entry.number = ++t->count;
    d->entry.stack = trace_machine_stack(&d->arena, t->machine);
    t->is_cut = t->count > t->options->limit;
    if (!t->is_cut) t->is_refused |= !t->options->write(t->options->context, &d->entry);
    free(d->text);
    arena_free(&d->arena);
}

static Span current_span(const Tracer *t) { return t->instr ? t->instr->span : (Span){0}; }

static ssize_t write_output(void *tracer, const char *bytes, size_t length) {
    Draft d;
    begin_entry(&d, "output", current_span(tracer));
    d.entry.output = memcpy(arena_alloc(&d.arena, length + 1), bytes, length);
    d.entry.output_length = length;
    print_quoted(d.out, bytes, length);
    finish_entry(tracer, &d);
    return (ssize_t)length;
}

// Transitions

// What the instruction is about, besides its operands; may be NULL.
static const Symbol *subject_of(const IrInstr *instr) {
    switch (instr->op) {
    case IR_CONSTRUCT:
    case IR_FIELD: return instr->constructor->name;
    case IR_HANDLE: return instr->signature->name;
    case IR_PERFORM: return instr->signature->operations[instr->index];
    case IR_RAISE:
    case IR_LIFT: return instr->effect->name;
    case IR_FUNCTIONS: return instr->blocks[0]->name;
    default: return NULL;
    }
}

static void print_instruction(const Tracer *t, FILE *out) {
    const IrInstr *instr = t->instr;
    if (instr->result && instr->result->name) fprintf(out, "%s = ", instr->result->name->text);
    fputs(instr->op == IR_PRIMITIVE ? primitive_info[instr->primitive].name : ir_op_name(instr->op),
          out);
    if (instr->op == IR_FIELD) fprintf(out, " %u of", instr->index);
    if (subject_of(instr)) fprintf(out, " %s", subject_of(instr)->text);
    ARRAY_EACH (operand, instr->args, MIN(instr->arg_count, SHOWN_OPERANDS)) {
        fputc(' ', out);
        trace_print_operand(out, &t->origins, t->machine, operand);
    }
    if (instr->arg_count > SHOWN_OPERANDS) fputs(" ...", out);
}

static void trace_transition(Tracer *t, const Cek *m) {
    Draft d;
    begin_entry(&d, "step", current_span(t));
    if (m->instr) {
        print_instruction(t, d.out);
    } else {
        if (m->frames != CEK_NONE && as_object(m->frames)->tag == CEK_BIND_FRAME)
            d.entry.span = cek_instr_of(m->frames)->span;
        fputs("give ", d.out);
        trace_print_value(d.out, &t->origins, m->value, t->returned);
    }
    finish_entry(t, &d);
}

static bool on_step(CekObserver *observer, const Cek *m) {
    Tracer *t = (Tracer *)observer;
    t->machine = m;
    if (t->options->shows_steps) fflush(t->output);
    t->is_giving = !m->instr;
    if (m->instr) {
        t->instr = m->instr;
        t->returned = m->instr->op == IR_RETURN ? m->instr->args[0] : NULL;
    }
    if (t->options->shows_steps) trace_transition(t, m);
    return !t->is_cut && !t->is_refused;
}

// Events

static void describe_install(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "install", current_span(t));
    fputs(trace_handler_name(&d->arena, event->handler), d->out);
}

static void describe_perform(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "perform", current_span(t));
    fputs(subject_of(t->instr)->text, d->out);
    IrValue *const *operands = t->instr->args + (t->instr->arg_count - event->value_count);
    ARRAY_EACH (value, event->values, event->value_count) {
        fputc(' ', d->out);
        trace_print_value(d->out, &t->origins, value, operands[value_index]);
    }
}

static void describe_capture(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "capture", cek_instr_of(event->handler)->blocks[event->clause]->span);
    origins_add_resumption(&t->origins, event->resumption);
    trace_print_value(d->out, &t->origins, event->resumption, NULL);
    fprintf(d->out, " up to %s", trace_handler_name(&d->arena, event->handler));
    d->entry.resumption = trace_resumption_stack(&d->arena, event->resumption);
}

static void describe_resume(Tracer *t, Draft *d, const CekEvent *event) {
    t->returned = t->is_giving ? NULL : t->instr->args[1];
    begin_entry(d, "resume", current_span(t));
    trace_print_value(d->out, &t->origins, event->resumption, NULL);
    fputs(" with ", d->out);
    trace_print_value(d->out, &t->origins, event->values[0], t->returned);
    d->entry.resumption = trace_resumption_stack(&d->arena, event->resumption);
}

static void describe_return(Tracer *t, Draft *d, const CekEvent *event) {
    const IrInstr *binder = cek_instr_of(event->handler);
    bool is_lift = binder->op == IR_LIFT;
    begin_entry(d, "return", is_lift ? binder->span : binder->blocks[HANDLE_RETURN]->span);
    trace_print_value(d->out, &t->origins, event->values[0], t->returned);
    fprintf(d->out, " %s %s", is_lift ? "through" : "to",
            trace_handler_name(&d->arena, event->handler));
}

static void describe_stop(Tracer *t, Draft *d, const Runtime *runtime) {
    begin_entry(d, "stop", current_span(t));
    if (runtime->stop_reason == STOP_EXIT)
        fprintf(d->out, "exit status %d", runtime->status);
    else
        fputs(runtime->message, d->out);
}

static void on_event(CekObserver *observer, const Cek *m, const CekEvent *event) {
    Tracer *t = (Tracer *)observer;
    t->machine = m;
    if (event->kind == CEK_BUILT) {
        origins_add_object(&t->origins, event->values[0], t->instr);
        return;
    }
    fflush(t->output); // an unfinished line was written before the event
    Draft d;
    switch (event->kind) {
    case CEK_INSTALLED: describe_install(t, &d, event); break;
    case CEK_PERFORMED: describe_perform(t, &d, event); break;
    case CEK_CAPTURED: describe_capture(t, &d, event); break;
    case CEK_RESUMED: describe_resume(t, &d, event); break;
    case CEK_RETURNED: describe_return(t, &d, event); break;
    default:
        if (m->runtime.status == STATUS_OK) return;
        describe_stop(t, &d, &m->runtime);
    }
    finish_entry(t, &d);
}

TraceResult trace_run(IrProgram *program, const SourceMap *sources, RunOptions run_options,
                      const TraceOptions *options) {
    Tracer t = {{on_step, on_event}, options, .origins.arena = &program->arena};
    t.output = checked_memory(fopencookie(&t, "w", (cookie_io_functions_t){.write = write_output}));
    setvbuf(t.output, NULL, _IOLBF, 0);
    run_options.output = t.output;
    int status = cek_run_observed(program, sources, &run_options, &t.observer);
    fclose(t.output);
    return (TraceResult){status, t.is_cut};
}
