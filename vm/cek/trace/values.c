#include "vm/cek/trace/values.h"

#include <inttypes.h>

#include "support/escape.h"
#include "support/utf8.h"
#include "vm/primitives/floats.h"

enum { SHOWN_DEPTH = 5, SHOWN_PARTS = 24, SHOWN_BYTES = 40 };

static const char *name_of(const IrConstructor *constructor) {
    return constructor && constructor->name ? constructor->name->text : "";
}

static bool is_tuple(const IrConstructor *constructor) {
    return strcmp(name_of(constructor), ",") == 0 || strcmp(name_of(constructor), "tuple") == 0;
}

static bool is_list_cell(const IrConstructor *constructor) {
    return strcmp(name_of(constructor), "::") == 0 && constructor->arity == 2;
}

typedef struct {
    FILE *out;
    const Origins *origins;
    uint32_t parts_left, depth;
} Printer;

static void print_value(Printer *p, Value value);

// Returns false, after an ellipsis, if there is no room for the item. `name` may be NULL.
static bool print_item(Printer *p, Value item, const char *name) {
    if (p->parts_left == 0 || p->depth == SHOWN_DEPTH) {
        fputs("...", p->out);
        return false;
    }
    p->parts_left--;
    p->depth++;
    if (name && !is_object(item))
        fputs(name, p->out);
    else
        print_value(p, item);
    p->depth--;
    return true;
}

static bool print_field(Printer *p, Value object, uint32_t index) {
    return print_item(p, cek_peek(object, index), origins_field_name(p->origins, object, index));
}

static void print_list(Printer *p, Value cell) {
    fputc('[', p->out);
    for (size_t i = 0; is_object(cell); i++, cell = cek_peek(cell, 1)) {
        if (i > 0) fputs(p->origins->dialect->list_separator, p->out);
        if (!is_list_cell(origins_constructor(p->origins, cell))) {
            print_item(p, cell, NULL);
            break;
        }
        if (!print_field(p, cell, 0)) break;
    }
    fputc(']', p->out);
}

static void print_constructed(Printer *p, Value value) {
    const IrConstructor *constructor = origins_constructor(p->origins, value);
    if (is_list_cell(constructor)) {
        print_list(p, value);
        return;
    }
    if (!constructor) fprintf(p->out, "#%u", as_object(value)->tag);
    fprintf(p->out, "%s(", is_tuple(constructor) ? "" : name_of(constructor));
    for (uint32_t i = 0; i < as_object(value)->size; i++) {
        if (i > 0) fputs(", ", p->out);
        if (!print_field(p, value, i)) break;
    }
    fputc(')', p->out);
}

static void print_array(Printer *p, const Array *array) {
    fputs("[|", p->out);
    for (size_t i = 0; i < array->length; i++) {
        if (i > 0) fputs(", ", p->out);
        if (!print_item(p, array->items[i], NULL)) break;
    }
    fputs("|]", p->out);
}

static void print_string(FILE *out, const char *bytes, size_t length) {
    size_t shown = MIN(length, SHOWN_BYTES);
    while (shown > 0 && shown < length && utf8_is_continuation(bytes[shown])) shown--;
    print_quoted(out, bytes, shown);
    if (shown < length) fputs("...", out);
}

static void print_float(FILE *out, double real) {
    char text[FLOAT_TEXT_SIZE];
    fwrite(text, 1, float_write_exactly(text, real), out);
}

static void print_constant(FILE *out, const IrValue *integer) {
    if (integer->name)
        fputs(integer->name->text, out);
    else
        fprintf(out, "%" PRId64, integer->integer);
}

static void print_closure(FILE *out, Value closure) {
    const IrBlock *function = as_address(cek_peek(closure, 0));
    fprintf(out, "<fn%s%s>", function->name ? " " : "", function->name ? function->name->text : "");
}

static void print_value(Printer *p, Value value) {
    if (!is_object(value)) {
        fprintf(p->out, "%" PRId64, as_int(value));
        return;
    }
    switch (as_object(value)->tag) {
    case CEK_NAMED: fputs(cek_name_of(value), p->out); break;
    case CEK_CLOSURE: print_closure(p->out, value); break;
    case CEK_RESUMPTION:
        fprintf(p->out, "k%" PRIu64, origins_resumption_number(p->origins, value));
        break;
    case TAG_FLOAT: print_float(p->out, as_double(cek_peek(value, 0))); break;
    case TAG_STRING: print_string(p->out, as_string(value)->bytes, as_string(value)->length); break;
    case TAG_ARRAY: print_array(p, as_array(value)); break;
    case TAG_RESOURCE: fputs("<resource>", p->out); break;
    default:
        if (as_object(value)->tag <= IR_MAX_TAG)
            print_constructed(p, value);
        else
            fputs("<object>", p->out);
    }
}

void trace_print_value(FILE *out, const Origins *origins, Value value) {
    print_value(&(Printer){out, origins, SHOWN_PARTS, 0}, value);
}

void trace_print_operand(FILE *out, const Origins *origins, const Cek *machine,
                         const IrValue *operand) {
    switch (operand->kind) {
    case IR_INTEGER: print_constant(out, operand); break;
    case IR_FLOAT: print_float(out, operand->real); break;
    case IR_STRING: print_string(out, operand->string->text, operand->string->length); break;
    default: trace_print_value(out, origins, cek_variable(machine, operand));
    }
}
