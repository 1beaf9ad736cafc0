#include "vm/cek/trace/values.h"

#include <inttypes.h>

#include "support/escape.h"
#include "support/table.h"
#include "support/utf8.h"

enum { SHOWN_DEPTH = 5, SHOWN_PARTS = 24, SHOWN_BYTES = 40 };

// An entry outlives its object, until another object at that address replaces it.
typedef struct Origin {
    Value object;
    const IrInstr *construct; // NULL for a resumption
    uint64_t number;          // of a resumption
    UT_hash_handle hh;
} Origin;

static Origin *find_origin(const Origins *origins, Value object) {
    Origin *origin;
    HASH_FIND(hh, origins->table, &object, sizeof object, origin);
    return origin;
}

static Origin *claim_origin(Origins *origins, Value object) {
    Origin *origin = find_origin(origins, object);
    if (origin) return origin;
    Arena *table_arena = origins->arena;
    origin = arena_new(table_arena, Origin);
    origin->object = object;
    HASH_ADD(hh, origins->table, object, sizeof object, origin);
    return origin;
}

void origins_add_object(Origins *origins, Value object, const IrInstr *construct) {
    claim_origin(origins, object)->construct = construct;
}

void origins_add_resumption(Origins *origins, Value resumption) {
    Origin *origin = claim_origin(origins, resumption);
    origin->construct = NULL;
    origin->number = ++origins->resumption_count;
}

// The instruction that made the value, or NULL if it is no constructed object.
static const IrInstr *maker_of(const Origins *origins, Value value) {
    const Origin *origin = is_object(value) ? find_origin(origins, value) : NULL;
    const IrInstr *maker = origin ? origin->construct : NULL;
    bool is_current = maker && maker->constructor->tag == as_object(value)->tag &&
                      maker->arg_count == as_object(value)->size;
    return is_current ? maker : NULL;
}

static const char *name_of(const IrInstr *maker) {
    return maker && maker->constructor->name ? maker->constructor->name->text : "";
}

static bool is_tuple(const IrInstr *maker) {
    return strcmp(name_of(maker), ",") == 0 || strcmp(name_of(maker), "tuple") == 0;
}

static bool is_list_cell(const IrInstr *maker) {
    return strcmp(name_of(maker), "::") == 0 && maker->arg_count == 2;
}

typedef struct {
    FILE *out;
    const Origins *origins;
    uint32_t parts_left, depth;
} Printer;

static void print_value(Printer *p, Value value, const IrValue *operand);

// Returns false, after an ellipsis, if there is no room for the item.
static bool print_item(Printer *p, size_t index, Value item, const IrValue *operand) {
    if (index > 0) fputs(", ", p->out);
    if (p->parts_left == 0 || p->depth == SHOWN_DEPTH) {
        fputs("...", p->out);
        return false;
    }
    p->parts_left--;
    p->depth++;
    print_value(p, item, operand);
    p->depth--;
    return true;
}

static void print_list(Printer *p, Value cell) {
    fputc('[', p->out);
    for (size_t i = 0; is_object(cell); i++, cell = cek_peek(cell, 1)) {
        const IrInstr *maker = maker_of(p->origins, cell);
        if (!is_list_cell(maker)) {
            print_item(p, i, cell, NULL);
            break;
        }
        if (!print_item(p, i, cek_peek(cell, 0), maker->args[0])) break;
    }
    fputc(']', p->out);
}

static void print_constructed(Printer *p, Value value) {
    const IrInstr *maker = maker_of(p->origins, value);
    if (is_list_cell(maker)) {
        print_list(p, value);
        return;
    }
    if (!maker) fprintf(p->out, "#%u", as_object(value)->tag);
    fprintf(p->out, "%s(", is_tuple(maker) ? "" : name_of(maker));
    ARRAY_EACH (field, as_object(value)->fields, as_object(value)->size)
        if (!print_item(p, field_index, field, maker ? maker->args[field_index] : NULL)) break;
    fputc(')', p->out);
}

static void print_array(Printer *p, const Array *array) {
    fputs("[|", p->out);
    for (size_t i = 0; i < array->length; i++)
        if (!print_item(p, i, array->items[i], NULL)) break;
    fputs("|]", p->out);
}

static void print_string(FILE *out, const char *bytes, size_t length) {
    size_t shown = MIN(length, SHOWN_BYTES);
    while (shown > 0 && shown < length && utf8_is_continuation(bytes[shown])) shown--;
    print_quoted(out, bytes, shown);
    if (shown < length) fputs("...", out);
}

static void print_float(FILE *out, double real) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", real);
    fprintf(out, "%s%s", text, strpbrk(text, ".en") ? "" : ".0");
}

static void print_integer(FILE *out, int64_t integer, const IrValue *operand) {
    if (operand && operand->kind == IR_INTEGER && operand->name)
        fputs(operand->name->text, out);
    else
        fprintf(out, "%" PRId64, integer);
}

static void print_closure(FILE *out, Value closure) {
    const IrBlock *function = as_address(cek_peek(closure, 0));
    fprintf(out, "<fn%s%s>", function->name ? " " : "", function->name ? function->name->text : "");
}

static void print_value(Printer *p, Value value, const IrValue *operand) {
    if (!is_object(value)) {
        print_integer(p->out, as_int(value), operand);
        return;
    }
    switch (as_object(value)->tag) {
    case CEK_CLOSURE: print_closure(p->out, value); break;
    case CEK_RESUMPTION:
        fprintf(p->out, "k%" PRIu64, find_origin(p->origins, value)->number);
        break;
    case TAG_FLOAT: print_float(p->out, as_double(cek_peek(value, 0))); break;
    case TAG_STRING: print_string(p->out, as_string(value)->bytes, as_string(value)->length); break;
    case TAG_ARRAY: print_array(p, as_array(value)); break;
    case TAG_CHANNEL: fputs("<channel>", p->out); break;
    default:
        if (as_object(value)->tag <= IR_MAX_TAG)
            print_constructed(p, value);
        else
            fputs("<object>", p->out);
    }
}

void trace_print_value(FILE *out, const Origins *origins, Value value, const IrValue *operand) {
    print_value(&(Printer){out, origins, SHOWN_PARTS, 0}, value, operand);
}

void trace_print_operand(FILE *out, const Origins *origins, const Cek *machine,
                         const IrValue *operand) {
    switch (operand->kind) {
    case IR_INTEGER: print_integer(out, operand->integer, operand); break;
    case IR_FLOAT: print_float(out, operand->real); break;
    case IR_STRING: print_string(out, operand->string->text, operand->string->length); break;
    default: trace_print_value(out, origins, as_array(machine->slots)->items[operand->id], NULL);
    }
}
