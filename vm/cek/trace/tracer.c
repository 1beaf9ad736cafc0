#include "vm/cek/trace/tracer.h"

#include "support/escape.h"
#include "support/memory_stream.h"
#include "vm/cek/cek.h"
#include "vm/cek/trace/stack.h"
#include "vm/cek/trace/values.h"

enum { SHOWN_OPERANDS = 1 + IR_MAX_ARITY };

typedef struct {
    CekObserver observer; // first, so that the machine's calls can find the tracer
    const TraceOptions *options;
    const SourceMap *sources;
    Origins origins;
    const Cek *machine;
    const IrInstr *instr; // the last to start
    Span own_span; // of the last to start that the program's author wrote; at first "nowhere"
    FILE *output;  // the program's
    uint64_t count;
    bool is_cut, is_refused;
} Tracer;

// An entry whose text is being printed to `out`.
typedef struct {
    TraceEntry entry;
    Arena arena;
    MemoryStream text;
    FILE *out;
} Draft;

// Code that a front end adds to the whole program has an empty span.
static bool is_written(Span span) { return span.end > span.start; }

static void begin_entry(Draft *d, const char *kind, Span span) {
    *d = (Draft){.entry = {.kind = kind, .span = is_written(span) ? span : (Span){0}}};
    d->out = memory_stream_open(&d->text);
}

static void finish_entry(Tracer *t, Draft *d) {
    d->entry.text = memory_stream_close(&d->text, &d->arena);
    d->entry.number = ++t->count;
    d->entry.stack = trace_machine_stack(&d->arena, t->options->dialect, t->machine);
    t->is_cut = t->count > t->options->limit;
    if (!t->is_cut) t->is_refused |= !t->options->write(t->options->context, &d->entry);
    arena_free(&d->arena);
}

static Span current_span(const Tracer *t) { return t->instr ? t->instr->span : (Span){0}; }

static bool is_own(const Tracer *t, Span span) {
    return is_written(span) && !source_containing(t->sources, span.start)->is_library;
}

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
    const Symbol *result = instr->result ? instr->result->name : NULL;
    if (result && result->length > 0) fprintf(out, "%s = ", result->text);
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
        trace_print_value(d.out, &t->origins, m->value);
    }
    finish_entry(t, &d);
}

static bool on_step(CekObserver *observer, const Cek *m) {
    Tracer *t = (Tracer *)observer;
    t->machine = m;
    if (t->options->shows_steps) fflush(t->output);
    if (m->instr) t->instr = m->instr;
    if (m->instr && is_own(t, m->instr->span)) t->own_span = m->instr->span;
    // What comes before the program's own code only defines the library.
    if (t->options->shows_steps && is_written(t->own_span)) trace_transition(t, m);
    return !t->is_cut && !t->is_refused;
}

static const char *name_result(CekObserver *observer, const Cek *m, Value result) {
    const Tracer *t = (Tracer *)observer;
    return origins_result_name(&t->origins, m, t->instr, result);
}

// Events

static void describe_install(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "install", current_span(t));
    fputs(trace_handler_name(&d->arena, t->options->dialect, event->handler), d->out);
}

static void describe_perform(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "perform", current_span(t));
    fputs(subject_of(t->instr)->text, d->out);
    ARRAY_EACH (value, event->values, event->value_count) {
        fputc(' ', d->out);
        trace_print_value(d->out, &t->origins, value);
    }
}

static void describe_capture(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "capture", cek_instr_of(event->handler)->blocks[event->clause]->span);
    origins_add_resumption(&t->origins, event->resumption);
    trace_print_value(d->out, &t->origins, event->resumption);
    fprintf(d->out, " up to %s",
            trace_handler_name(&d->arena, t->options->dialect, event->handler));
    d->entry.resumption = trace_resumption_stack(&d->arena, t->options->dialect, event->resumption);
}

static void describe_resume(Tracer *t, Draft *d, const CekEvent *event) {
    begin_entry(d, "resume", current_span(t));
    trace_print_value(d->out, &t->origins, event->resumption);
    fputs(" with ", d->out);
    trace_print_value(d->out, &t->origins, event->values[0]);
    d->entry.resumption = trace_resumption_stack(&d->arena, t->options->dialect, event->resumption);
}

static void describe_return(Tracer *t, Draft *d, const CekEvent *event) {
    const IrInstr *binder = cek_instr_of(event->handler);
    bool is_lift = binder->op == IR_LIFT;
    begin_entry(d, "return", is_lift ? binder->span : binder->blocks[HANDLE_RETURN]->span);
    trace_print_value(d->out, &t->origins, event->values[0]);
    fprintf(d->out, " %s %s", is_lift ? "through" : "to",
            trace_handler_name(&d->arena, t->options->dialect, event->handler));
}

// The library stops a program on its behalf, so the program's own last place says more.
static void describe_stop(Tracer *t, Draft *d, const Runtime *runtime) {
    begin_entry(d, "stop", t->own_span);
    if (runtime->stop_reason != STOP_FAILURE)
        fprintf(d->out, "exit status %d", runtime->status);
    else
        fputs(runtime->message, d->out);
}

// Every program enters and leaves the top level alike.
static bool is_routine(const Tracer *t, const CekEvent *event) {
    return (event->kind == CEK_INSTALLED || event->kind == CEK_RETURNED) &&
           trace_is_top_level(t->options->dialect, event->handler);
}

static void on_event(CekObserver *observer, const Cek *m, const CekEvent *event) {
    Tracer *t = (Tracer *)observer;
    t->machine = m;
    if (event->kind == CEK_BUILT) {
        origins_add_object(&t->origins, event->values[0], m, t->instr);
        return;
    }
    if (is_routine(t, event)) return;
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
    Tracer t = {.observer = {on_step, on_event, name_result},
                .options = options,
                .sources = sources,
                .origins = {.arena = &program->arena, .dialect = options->dialect}};
    t.output = checked_memory(fopencookie(&t, "w", (cookie_io_functions_t){.write = write_output}));
    setvbuf(t.output, NULL, _IOLBF, 0);
    run_options.output = t.output;
    int status = cek_run_observed(program, sources, &run_options, &t.observer);
    fclose(t.output);
    return (TraceResult){status, t.is_cut};
}
