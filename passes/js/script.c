#include "passes/js/script.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { DEEPEST_INDENT = 40 };

typedef struct JsBlockFacts {
    const char *names[2]; // by form
    const char *code;
} JsBlockFacts;

typedef VEC(char) Buffer;

void js_script_init(JsScript *js, IrProgram *program, Diagnostics *diagnostics, FILE *out) {
    *js = (JsScript){.program = program, .diagnostics = diagnostics, .out = out};
    js->styles = js_find_styles(&js->arena, program);
    js->facts = arena_array(&js->arena, JsBlockFacts, program->block_count);
    js->static_names = arena_array(&js->arena, const char *, program->static_count);
    js->spill_slots = arena_array(&js->arena, uint32_t, program->value_count);
    vec_push(&js->arena, &js->sites, "\"\"");
}

static void write_indented(JsScript *js, const char *format, va_list arguments) {
    fprintf(js->out, "%*s", 2 * MIN(js->indent, DEEPEST_INDENT), "");
    vfprintf(js->out, format, arguments);
}

void js_line(JsScript *js, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_indented(js, format, arguments);
    va_end(arguments);
    fputc('\n', js->out);
}

void js_open(JsScript *js, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_indented(js, format, arguments);
    va_end(arguments);
    fputs(" {\n", js->out);
    js->indent++;
}

void js_close(JsScript *js) {
    js->indent--;
    js_line(js, "}");
}

void js_open_function(JsScript *js, const char *name, const char *params, uint32_t words) {
    js_open(js, "function %s(%s)", name, params);
    if (words >= JS_MOST_LOCALS) js_line(js, "const spilled = [];");
}

void js_close_function(JsScript *js) {
    while (js->spilled.count) js->spill_slots[vec_pop(&js->spilled)->id] = 0;
    js->local_count = 0;
    js_close(js);
}

void js_declare(JsScript *js, IrValue *variable, const char *value) {
    if (js->local_count++ < JS_MOST_LOCALS) {
        js_line(js, "let %s%s%s;", js_value(js, variable), value ? " = " : "", value ? value : "");
        return;
    }
    vec_push(&js->arena, &js->spilled, variable);
    js->spill_slots[variable->id] = js->spilled.count;
    if (value) js_line(js, "%s = %s;", js_value(js, variable), value);
}

static void append(JsScript *js, Buffer *buffer, const char *text) {
    for (; *text; text++) vec_push(&js->arena, buffer, *text);
}

static const char *finish(JsScript *js, Buffer *buffer) {
    vec_push(&js->arena, buffer, '\0');
    return buffer->items;
}

// Only ASCII is written, and no `<`, so neither an encoding nor a page's parser can change it.
static const char *string_literal(JsScript *js, const char *bytes, size_t length) {
    Buffer literal = {0};
    append(js, &literal, "\"");
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        char text[sizeof "\\xff"] = {(char)byte};
        if (byte < ' ' || byte > '~' || strchr("\"\\<>&", byte))
            snprintf(text, sizeof text, "\\x%02x", byte);
        append(js, &literal, byte == '\n' ? "\\n" : text);
    }
    append(js, &literal, "\"");
    return finish(js, &literal);
}

static const char *identifier(JsScript *js, const char *name) {
    char *text = js_text(js, "%s", name);
    for (char *c = text; *c; c++)
        if (!isascii(*c) || !(c == text ? isalpha(*c) : isalnum(*c))) *c = '_';
    return text;
}

static const char *float_literal(JsScript *js, double real) {
    if (isnan(real)) return "NaN";
    if (isinf(real)) return real < 0 ? "-Infinity" : "Infinity";
    return js_text(js, "%.17g", real);
}

static const char *define(JsScript *js, const char *prefix, const char *expression) {
    uint32_t index = js->definitions.count;
    bool is_spilled = index >= JS_MOST_LOCALS;
    const char *name = is_spilled ? js_text(js, "data$$$[%u]", index - JS_MOST_LOCALS)
                                  : js_text(js, "%s$$$%u", prefix, index);

    vec_push(&js->arena, &js->definitions,
             js_text(js, "%s%s = %s;", is_spilled ? "" : "const ", name, expression));
    return name;
}

static const char *static_object(JsScript *js, IrValue *value) {
    const IrInstr *maker = value->definition;
    if (maker->op == IR_PRIMITIVE) return js_value(js, maker->args[0]);
    if (!js->static_names[value->id])
        js->static_names[value->id] = define(js, "data", js_object(js, maker));
    return js->static_names[value->id];
}

const char *js_value(JsScript *js, IrValue *value) {
    const char *text;
    switch (value->kind) {
    case IR_VARIABLE:
        if (js->spill_slots[value->id])
            return js_text(js, "spilled[%u]", js->spill_slots[value->id] - 1);
        return js_text(js, "%s$%u", identifier(js, value->name ? value->name->text : ""),
                       value->id);
    case IR_STRING: return string_literal(js, value->string->text, value->string->length);
    case IR_STATIC: return static_object(js, value);
    case IR_FLOAT: text = float_literal(js, value->real); break;
    default:
        text =
            js_text(js, "%" PRId64 "%s", value->integer, js_is_number(value->integer) ? "" : "n");
    }
    return *text == '-' ? js_text(js, "(%s)", text) : text;
}

const char *js_more_values(JsScript *js, IrValue *const *values, uint32_t count) {
    Buffer list = {0};
    ARRAY_EACH (value, values, count) append(js, &list, js_text(js, ", %s", js_value(js, value)));
    return finish(js, &list);
}

const char *js_fields(JsScript *js, IrValue *const *values, uint32_t count, uint32_t first) {
    Buffer list = {0};
    ARRAY_EACH (value, values, count)
        append(js, &list, js_text(js, ", _%u: %s", first + value_index, js_value(js, value)));
    return finish(js, &list);
}

// Code that captures nothing has no parameter for its closure.
const char *js_object(JsScript *js, const IrInstr *maker) {
    if (maker->op == IR_CONSTRUCT)
        return js_text(js, "{t: %u%s}", maker->constructor->tag,
                       js_fields(js, maker->args, maker->arg_count, 0));
    uint32_t arity = maker->target->param_count - (maker->arg_count > 0);
    return js_text(js, "{c: %s%s}", js_code(js, maker->target, arity),
                   js_fields(js, maker->args, maker->arg_count, 1));
}

const char *js_function(JsScript *js, IrBlock *function, JsForm form) {
    if (function == js->program->support.resume) return "resume";
    const char **name = &js->facts[function->id].names[form];
    if (*name) return *name;
    vec_push(&js->arena, &js->functions, (JsFunction){function, form});
    return *name =
               js_text(js, "%s$$%u%s", identifier(js, function->name ? function->name->text : ""),
                       function->id, form == JS_CPS ? "k" : "");
}

const char *js_code(JsScript *js, IrBlock *function, uint32_t arity) {
    const char **code = &js->facts[function->id].code;
    if (*code) return *code;
    bool captures = js_style_of(js->styles, function).captures;
    return *code = define(js, "code",
                          js_text(js, "{arity: %u, cps: %s, direct: %s}", arity,
                                  js_function(js, function, JS_CPS),
                                  captures ? "null" : js_function(js, function, JS_DIRECT)));
}

const char *js_layout(JsScript *js, const IrLayout *layout) {
    Buffer list = {0};
    vec_each (clause, &layout->clauses) {
        if (clause_index) append(js, &list, ", ");
        append(js, &list, clause ? js_code(js, clause, clause->param_count) : "null");
    }
    return define(js, "clauses", js_text(js, "[%s]", finish(js, &list)));
}

uint32_t js_site(JsScript *js, Span span) {
    Position at = source_position(js->diagnostics->sources, span.start);
    if (!at.source || at.source->is_library) return 0;
    const char *text = js_text(js, "%s:%u:%u", at.source->path, at.line, at.column);
    vec_push(&js->arena, &js->sites, string_literal(js, text, strlen(text)));
    return js->sites.count - 1;
}

const char *js_primitive(JsScript *js, Primitive primitive, Span span) {
    const char *extern_name = primitive_info[primitive].extern_name;
    const char *name = identifier(js, extern_name);
    if (!js->is_checked[primitive] && !strstr(js_runtime, js_text(js, "\nfunction %s(", name)))
        report_error(js->diagnostics, span, "the JavaScript target lacks the primitive \"%s\"",
                     extern_name);
    js->is_checked[primitive] = true;
    return name;
}
