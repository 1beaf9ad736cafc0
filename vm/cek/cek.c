// The transitions of the machine that state.h describes.
//
// Every function here that takes a Value consumes it. Floats stay boxed throughout.
#include "vm/cek/cek.h"

#include "ir/origins.h"
#include "vm/cek/scopes.h"
#include "vm/cek/unwind.h"
#include "vm/primitives/primitives.h"
#include "vm/primitives/values.h"

#define REPORT(m, ...)                                                                             \
    do {                                                                                           \
        if ((m)->observer)                                                                         \
            (m)->observer->on_event((m)->observer, m, &(CekEvent){.kind = __VA_ARGS__});           \
    } while (0)

static Value make(Cek *m, CekTag tag, const Value *fields, uint32_t count) {
    return value_construct(&m->runtime, tag, fields, count);
}

static Value part(Value object, uint32_t index) { return value_dup(cek_peek(object, index)); }
static void drop(Cek *m, Value value) { value_drop(&m->runtime.heap, value); }

static Value take(Value *place) {
    Value value = *place;
    *place = CEK_NONE;
    return value;
}

static Value with_name(Cek *m, Value integer, const char *name) {
    if (!name || !m->observer) return integer;
    return make(m, CEK_NAMED, (Value[]){integer, from_int((intptr_t)name)}, 2);
}

static Value without_name(Cek *m, Value value) {
    if (!cek_name_of(value)) return value;
    Value integer = cek_peek(value, 0);
    drop(m, value);
    return integer;
}

static Value named_by_observer(Cek *m, Value result) {
    if (!m->observer || is_object(result)) return result;
    return with_name(m, result, m->observer->name_result(m->observer, m, result));
}

static Value new_slots(Cek *m, uint32_t count) {
    Array *slots = array_new(&m->runtime.heap, count, count);
    for (uint32_t i = 0; i < count; i++) slots->items[i] = CEK_NONE;
    return from_object(slots);
}

static void bind(Cek *m, const IrValue *variable, Value value) {
    m->slots = primitive_ARRAY_SET(
        &m->runtime, (Value[]){m->slots, from_int(slot_of(&m->scopes, variable)), value});
}

static Value evaluate(Cek *m, const IrValue *value) {
    switch (value->kind) {
    case IR_VARIABLE: return value_dup(cek_variable(m, value));
    case IR_INTEGER:
        return with_name(m, from_int(value->integer), value->name ? value->name->text : NULL);
    case IR_FLOAT: return float_new(&m->runtime.heap, value->real);
    case IR_STRING:
        return string_from(&m->runtime.heap, value->string->text, value->string->length);
    default: internal_error("the cek engine met an optimised constant");
    }
}

static void evaluate_args(Cek *m, const IrInstr *instr, Value *values) {
    ir_each_arg (arg, instr) values[arg_index] = evaluate(m, arg);
}

static void evaluate_bare_args(Cek *m, const IrInstr *instr, Value *values) {
    ir_each_arg (arg, instr) values[arg_index] = without_name(m, evaluate(m, arg));
}

static bool is_sibling(const Scope *scope, const IrValue *variable) {
    return variable->function && variable->definition == scope->group;
}

// The functions of a group share one environment, which leaves out the functions themselves.
static Value capture_environment(Cek *m, const IrInstr *group) {
    const Scope *last = scope_of(&m->scopes, group->blocks[group->block_count - 1]);
    Value environment = new_slots(m, last->first_capture + last->captures.count);
    ir_each_block (function, group) {
        const Scope *scope = scope_of(&m->scopes, function);
        Value *captured = as_array(environment)->items + scope->first_capture;
        vec_each (capture, &scope->captures)
            if (!is_sibling(scope, capture.outer))
                captured[capture_index] = evaluate(m, capture.outer);
    }
    return environment;
}

static Value make_closure(Cek *m, const IrBlock *function, Value environment) {
    return make(m, CEK_CLOSURE, (Value[]){from_address(function), environment}, 2);
}

static void enter(Cek *m, const IrBlock *function, Value environment, const Value *args) {
    const Scope *scope = scope_of(&m->scopes, function);
    m->slots = new_slots(m, scope->slot_count);
    vec_each (capture, &scope->captures) {
        Value captured = as_array(environment)->items[scope->first_capture + capture_index];
        bind(m, capture.inner,
             is_sibling(scope, capture.outer)
                 ? make_closure(m, capture.outer->function, value_dup(environment))
                 : value_dup(captured));
    }
    ir_each_param (param, function) bind(m, param, args[param_index]);
    drop(m, environment);
    m->instr = function->first;
}

static void enter_handler_part(Cek *m, Value handler, uint32_t index, const Value *args) {
    enter(m, cek_instr_of(handler)->blocks[index], part(handler, 2), args);
    drop(m, handler);
}

static void give(Cek *m, Value value) {
    m->instr = m->running = NULL;
    m->value = value;
}

static void push_segment(Cek *m, Value handler) {
    m->segments = make(m, CEK_SEGMENT, (Value[]){m->segments, handler, take(&m->frames)}, 3);
}

// Returns the segment's handler.
static Value pop_segment(Cek *m) {
    Value segment = m->segments, handler = part(segment, 1);
    m->frames = part(segment, 2);
    m->segments = part(segment, 0);
    drop(m, segment);
    return handler;
}

// Returns the frames of `inner` followed by those of `outer`.
static Value append_frames(Cek *m, Value inner, Value outer) {
    if (outer == CEK_NONE) return inner;
    Value all = CEK_NONE, *end = &all;
    for (Value frame = inner; frame != CEK_NONE; frame = cek_peek(frame, 0)) {
        Object *copy = object_new(&m->runtime.heap, as_object(frame)->tag, as_object(frame)->size);
        for (uint32_t i = 1; i < copy->size; i++) copy->fields[i] = part(frame, i);
        *end = from_object(copy);
        end = &copy->fields[0];
    }
    *end = outer;
    drop(m, inner);
    return all;
}

// The outermost segment of a shallow resumption has no handler.
static void resume(Cek *m, Value resumption, Value value) {
    for (Value segment = cek_peek(resumption, 0); segment != CEK_NONE;
         segment = cek_peek(segment, 0)) {
        if (cek_peek(segment, 1) != CEK_NONE) push_segment(m, part(segment, 1));
        m->frames = append_frames(m, part(segment, 2), m->frames);
    }
    REPORT(m, CEK_RESUMED, .resumption = resumption, .values = &value, .value_count = 1);
    drop(m, take(&m->served));
    drop(m, resumption);
    give(m, value);
}

static void push_call_frame(Cek *m, const Value *args, uint32_t count) {
    if (count == 0) return;
    Value fields[1 + IR_MAX_ARITY] = {m->frames};
    memcpy(fields + 1, args, count * sizeof(Value));
    m->frames = make(m, CEK_CALL_FRAME, fields, 1 + count);
}

static void apply(Cek *m, Value callee, const Value *args, uint32_t count) {
    if (as_object(callee)->tag == CEK_RESUMPTION) {
        push_call_frame(m, args + 1, count - 1);
        resume(m, callee, args[0]);
        return;
    }
    const IrBlock *function = as_address(cek_peek(callee, 0));
    Value fields[2 + IR_MAX_ARITY] = {0};
    uint32_t size = as_object(callee)->size, used = 0;
    for (uint32_t i = 0; i < size; i++) fields[i] = part(callee, i);
    drop(m, callee);
    while (used < count && size - 2 < function->param_count) fields[size++] = args[used++];
    push_call_frame(m, args + used, count - used);
    if (size - 2 < function->param_count)
        give(m, make(m, CEK_CLOSURE, fields, size));
    else
        enter(m, function, fields[1], fields + 2);
}

// Leaves the current function, to come back after `instr` unless that is in tail position.
static void suspend(Cek *m, const IrInstr *instr) {
    Value slots = take(&m->slots);
    m->running = NULL;
    if (ir_is_returned(instr))
        drop(m, slots);
    else
        m->frames = make(m, CEK_BIND_FRAME, (Value[]){m->frames, from_address(instr), slots}, 3);
}

static void step_call(Cek *m, const IrInstr *instr) {
    Value values[1 + IR_MAX_ARITY] = {0};
    evaluate_args(m, instr, values);
    suspend(m, instr);
    apply(m, values[0], values + 1, instr->arg_count - 1);
}

static void step_handle(Cek *m, const IrInstr *instr) {
    Value label = from_int(m->label_count++), environment = capture_environment(m, instr);
    Value handler = make(m, CEK_HANDLER, (Value[]){label, from_address(instr), environment}, 3);
    suspend(m, instr);
    push_segment(m, value_dup(handler));
    REPORT(m, CEK_INSTALLED, .handler = handler);
    enter_handler_part(m, handler, HANDLE_BODY, &label);
}

// The clause with which the handler takes the operation, or -1. `lifts` counts the handlers of a
// raised effect that are yet to be passed by.
static int clause_taking(Value handler, const IrInstr *operation, Value label, uint32_t *lifts) {
    const IrInstr *binder = cek_instr_of(handler);
    if (operation->op == IR_PERFORM)
        return cek_peek(handler, 0) == label ? (int)operation->index : -1;
    if (binder->op == IR_LIFT) {
        *lifts += binder->effect->id == operation->effect->id;
        return -1;
    }
    int clause = ir_clause_for(binder->signature, operation->effect);
    if (clause < 0 || *lifts == 0) return clause;
    --*lifts;
    return -1;
}

static void step_perform(Cek *m, const IrInstr *instr) {
    Value values[1 + IR_MAX_ARITY] = {0}, captured = CEK_NONE, handler;
    uint32_t lifts = 0, first = instr->op == IR_PERFORM; // an instance is no argument
    int clause;
    evaluate_args(m, instr, values);
    suspend(m, instr);
    REPORT(m, CEK_PERFORMED, .values = values + first, .value_count = instr->arg_count - first);
    do {
        if (m->segments == CEK_NONE) internal_error("an operation has no handler");
        Value inside = take(&m->frames);
        handler = pop_segment(m);
        captured = make(m, CEK_SEGMENT, (Value[]){captured, handler, inside}, 3);
    } while ((clause = clause_taking(handler, instr, values[0], &lifts)) < 0);
    m->runtime.captures++;
    if (cek_instr_of(handler)->signature->is_shallow)
        as_object(captured)->fields[1] = CEK_NONE;
    else
        value_dup(handler);
    values[instr->arg_count] = make(m, CEK_RESUMPTION, &captured, 1);
    if (cek_instr_of(handler)->signature->is_built_in)
        m->served = value_dup(values[instr->arg_count]);
    uint32_t block = HANDLE_CLAUSES + (uint32_t)clause;
    REPORT(m, CEK_CAPTURED, .handler = handler, .resumption = values[instr->arg_count],
           .clause = block);
    enter_handler_part(m, handler, block, values + first);
}

static void leave_handler(Cek *m, Value value) {
    Value handler = pop_segment(m);
    REPORT(m, CEK_RETURNED, .handler = handler, .values = &value, .value_count = 1);
    if (cek_instr_of(handler)->op == IR_HANDLE) {
        enter_handler_part(m, handler, HANDLE_RETURN, &value);
        return;
    }
    drop(m, handler);
    give(m, value);
}

static Value run_primitive(Cek *m, const IrInstr *instr) {
    const PrimitiveInfo *info = &primitive_info[instr->primitive];
    Value values[PRIMITIVE_MAX_ARITY] = {0}, operands[PRIMITIVE_MAX_ARITY] = {0};
    evaluate_bare_args(m, instr, values);
    for (uint32_t i = 0; i < info->arity; i++)
        operands[i] = info->parameters[i] == 'f' ? cek_peek(values[i], 0) : values[i];

    Value result = primitive_functions[instr->primitive](&m->runtime, operands);
    for (uint32_t i = 0; i < info->arity; i++)
        if (info->parameters[i] != 'o') drop(m, values[i]);
    if (info->result == 'f') return float_new(&m->runtime.heap, as_double(result));
    return named_by_observer(m, result);
}

static Value construct(Cek *m, const IrInstr *instr) {
    Object *object = object_new(&m->runtime.heap, instr->constructor->tag, instr->arg_count);
    evaluate_bare_args(m, instr, object->fields);
    REPORT(m, CEK_BUILT, .values = (Value[]){from_object(object)}, .value_count = 1);
    return from_object(object);
}

static Value select_field(Cek *m, const IrInstr *instr) {
    Value object = evaluate(m, instr->args[0]), field = part(object, instr->index);
    drop(m, object);
    return named_by_observer(m, field);
}

static void bind_functions(Cek *m, const IrInstr *group) {
    Value environment = capture_environment(m, group);
    ir_each_block (function, group)
        bind(m, function->self, make_closure(m, function, value_dup(environment)));
    drop(m, environment);
}

static bool matches(const IrBlock *arm, Value subject) {
    if (arm->integer) return subject == from_int(arm->integer->integer);
    if (!arm->constructor) return true;
    return is_object(subject) && as_object(subject)->tag == arm->constructor->tag;
}

static const IrBlock *choose_arm(Cek *m, const IrInstr *choice) {
    Value subject = without_name(m, evaluate(m, choice->args[0]));
    ir_each_block (arm, choice) {
        if (!matches(arm, subject)) continue;
        drop(m, subject);
        return arm;
    }
    internal_error("no arm of a switch matches");
}

static void step_instruction(Cek *m) {
    const IrInstr *instr = m->instr;
    m->running = instr;
    m->instr = instr->next;
    switch (instr->op) {
    case IR_JOIN: break;
    case IR_FUNCTIONS: bind_functions(m, instr); break;
    case IR_PRIMITIVE: bind(m, instr->result, run_primitive(m, instr)); break;
    case IR_CONSTRUCT: bind(m, instr->result, construct(m, instr)); break;
    case IR_FIELD: bind(m, instr->result, select_field(m, instr)); break;
    case IR_CALL: step_call(m, instr); break;
    case IR_LIFT:
    case IR_HANDLE: step_handle(m, instr); break;
    case IR_RAISE:
    case IR_PERFORM: step_perform(m, instr); break;
    case IR_SWITCH: m->instr = choose_arm(m, instr)->first; break;
    case IR_JUMP:
        ir_each_arg (arg, instr) bind(m, instr->target->params[arg_index], evaluate(m, arg));
        m->instr = instr->target->first;
        break;
    case IR_RETURN:
        give(m, evaluate(m, instr->args[0]));
        drop(m, take(&m->slots));
        break;
    default: internal_error("the cek engine reached '%s'", ir_op_name(instr->op));
    }
}

static void step_value(Cek *m) {
    Value value = take(&m->value), frame = m->frames;
    if (frame == CEK_NONE) {
        leave_handler(m, value);
        return;
    }
    Value parts[1 + IR_MAX_ARITY] = {0};
    uint32_t size = as_object(frame)->size;
    CekTag tag = as_object(frame)->tag;
    for (uint32_t i = 0; i < size; i++) parts[i] = part(frame, i);
    drop(m, frame);
    m->frames = parts[0];
    if (tag == CEK_CALL_FRAME) {
        apply(m, value, parts + 1, size - 1);
        return;
    }
    const IrInstr *waiting = as_address(parts[1]);
    m->slots = parts[2];
    bind(m, waiting->result, value);
    m->instr = waiting->next;
}

static void run_to_stop(Cek *m, const IrBlock *main) {
    if (setjmp(m->runtime.on_stop)) return;
    enter(m, main, CEK_NONE, NULL);
    while (m->instr || m->frames != CEK_NONE || m->segments != CEK_NONE) {
        if (m->observer && !m->observer->on_step(m->observer, m)) return;
        if (m->instr)
            step_instruction(m);
        else
            step_value(m);
    }
}

int cek_run_observed(IrProgram *program, const SourceMap *sources, const RunOptions *options,
                     CekObserver *observer) {
    ir_find_origins(program, sources);
    Cek m = {.scopes = assign_scopes(program),
             .value = CEK_NONE,
             .slots = CEK_NONE,
             .frames = CEK_NONE,
             .segments = CEK_NONE,
             .served = CEK_NONE,
             .observer = observer};
    runtime_init(&m.runtime, options);
    run_to_stop(&m, program->main);
    REPORT(&m, CEK_STOPPED);
    if (m.runtime.stop_reason == STOP_EXIT) {
        Value registers[] = {m.value, m.slots, m.frames, m.segments, m.served};
        ARRAY_EACH (value, registers, COUNT_OF(registers)) drop(&m, value);
    } else {
        runtime_report_failure(&m.runtime, cek_backtrace(&m, program, sources));
    }
    return runtime_finish(&m.runtime);
}

int cek_run(IrProgram *program, const SourceMap *sources, const RunOptions *options) {
    return cek_run_observed(program, sources, options, NULL);
}
