#include "frontend/algeff/show_type.h"

enum { TEXT_LIMIT = 10000, LETTERS = 26 };

typedef struct {
    TypeStore *store;
    VEC(char) text;
} Writer;

static void write_type(Writer *w, AlgeffType *type);

static void write_text(Writer *w, const char *text) {
    for (; *text; text++) vec_push(w->store->arena, &w->text, *text);
}

static void write_unknown(Writer *w, AlgeffType *unknown) {
    if (!unknown->name) unknown->name = ++w->store->name_count;
    uint32_t letter = (unknown->name - 1) % LETTERS, round = (unknown->name - 1) / LETTERS;
    write_text(w, (char[]){(char)('a' + letter), '\0'});
    if (round) write_text(w, arena_printf(w->store->arena, "%u", round));
}

static void write_operand(Writer *w, AlgeffType *type, bool is_element) {
    TypeKind kind = algeff_resolve(type)->kind;
    bool is_enclosed = kind == TYPE_FUNCTION || (is_element && kind == TYPE_LIST);
    if (is_enclosed) write_text(w, "(");
    write_type(w, type);
    if (is_enclosed) write_text(w, ")");
}

static void write_row(Writer *w, AlgeffType *row) {
    write_text(w, "{");
    write_type(w, row);
    write_text(w, "}");
}

static void write_entries(Writer *w, const AlgeffType *entry) {
    write_text(w, entry->operation->name->text);
    write_text(w, " : ");
    write_operand(w, entry->argument, false);
    write_text(w, " => ");
    write_operand(w, entry->result, false);
    if (algeff_resolve(entry->row)->kind != ROW_EMPTY) write_text(w, ", ");
    write_type(w, entry->row);
}

static void write_type(Writer *w, AlgeffType *type) {
    if (w->text.count > TEXT_LIMIT) {
        write_text(w, "...");
        return;
    }
    type = algeff_resolve(type);
    switch (type->kind) {
    case TYPE_UNKNOWN: write_unknown(w, type); break;
    case TYPE_NUMBER: write_text(w, "Num"); break;
    case TYPE_BOOLEAN: write_text(w, "Bool"); break;
    case TYPE_LIST:
        write_text(w, "List ");
        write_operand(w, type->argument, true);
        break;
    case TYPE_FUNCTION:
        write_operand(w, type->argument, false);
        write_text(w, " -> ");
        write_row(w, type->row);
        write_text(w, " ");
        write_type(w, type->result);
        break;
    case ROW_EMPTY: break;
    case ROW_ENTRY: write_entries(w, type); break;
    }
}

static const char *show(TypeStore *store, void (*write)(Writer *, AlgeffType *), AlgeffType *type) {
    Writer w = {.store = store};
    write(&w, type);
    vec_push(store->arena, &w.text, '\0');
    return w.text.items;
}

const char *algeff_show_type(TypeStore *store, AlgeffType *type) {
    return show(store, write_type, type);
}

const char *algeff_show_row(TypeStore *store, AlgeffType *row) {
    return show(store, write_row, row);
}
