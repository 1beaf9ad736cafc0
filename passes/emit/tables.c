#include "passes/emit/tables.h"

#include "ir/origins.h"
#include "support/table.h"

typedef struct Numbered {
    const void *key;
    int32_t index;
    UT_hash_handle hh;
} Numbered;

static int32_t optional_function(const Tables *t, const IrBlock *function) {
    return function ? function_index(t, function) : 0;
}

void tables_init(Tables *t, const IrProgram *program, const SourceMap *sources) {
    *t = (Tables){.arena = program->lasting, .program = program, .sources = sources};
    t->origin_indices = arena_array(&t->scratch, int32_t, program->origins.count);
    t->function_indices = arena_array(&t->scratch, int32_t, program->block_count);
    vec_each (block, &program->functions) {
        t->function_indices[block->id] = (int32_t)block_index;
        Text name = text_of(block->name ? block->name->text : "fn");
        vec_push(t->arena, &t->module.functions,
                 (Function){.name = name, .param_count = (int32_t)block->param_count});
    }
    t->module.global_count = (int32_t)program->global_count;
    t->module.resume = function_index(t, program->support.resume);
    t->module.functions.items[t->module.resume].arity = 1;
    for (size_t i = 0; i < COUNT_OF(t->module.mismatch); i++)
        t->module.mismatch[i] = optional_function(t, program->support.mismatch[i]);
}

int32_t function_index(const Tables *t, const IrBlock *function) {
    return t->function_indices[function->id];
}

// Code that captures nothing has no parameter for its closure.
int32_t closure_code_index(Tables *t, const IrInstr *closure) {
    int32_t index = function_index(t, closure->target);
    Function *function = &t->module.functions.items[index];
    function->arity = function->param_count - (closure->arg_count > 0);
    return index;
}

// Returns where the key's index is kept; that is negative until the caller sets it.
static int32_t *number_of(Tables *t, const void *key) {
    Arena *table_arena = &t->scratch;
    Numbered *entry;
    HASH_FIND_PTR(t->numbered, &key, entry);
    if (entry) return &entry->index;
    entry = arena_new(table_arena, Numbered);
    *entry = (Numbered){.key = key, .index = -1};
    HASH_ADD_PTR(t->numbered, key, entry);
    return &entry->index;
}

static int64_t bits_of(double real) {
    int64_t bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

static Constant static_object(Tables *t, const IrInstr *maker) {
    if (maker->op == IR_PRIMITIVE)
        return (Constant){CONSTANT_PACKED_FLOAT, .number = bits_of(maker->args[0]->real)};
    if (maker->op == IR_CLOSURE)
        return (Constant){CONSTANT_CLOSURE, .number = closure_code_index(t, maker)};
    Constant data = {CONSTANT_DATA, .number = maker->constructor->tag};
    ir_each_arg (field, maker) vec_push(t->arena, &data.fields, constant_index(t, field));
    return data;
}

static Constant describe(Tables *t, const IrValue *value) {
    switch (value->kind) {
    case IR_INTEGER: return (Constant){CONSTANT_INTEGER, .number = value->integer};
    case IR_FLOAT: return (Constant){CONSTANT_FLOAT, .number = bits_of(value->real)};
    case IR_STRING:
        return (Constant){CONSTANT_STRING, .string = {value->string->text, value->string->length}};
    default: return static_object(t, value->definition);
    }
}

int32_t constant_index(Tables *t, const IrValue *constant) {
    int32_t *index =
        number_of(t, constant->kind == IR_STRING ? (const void *)constant->string : constant);
    if (*index >= 0) return *index;
    vec_push(t->arena, &t->module.constants, describe(t, constant));
    return *index = (int32_t)t->module.constants.count - 1;
}

int32_t primitive_index(Tables *t, Primitive primitive) {
    if (!t->primitive_indices[primitive]) {
        vec_push(t->arena, &t->module.primitives, text_of(primitive_info[primitive].extern_name));
        t->primitive_indices[primitive] = (int32_t)t->module.primitives.count;
    }
    return t->primitive_indices[primitive] - 1;
}

static int32_t file_index(Tables *t, const Source *source) {
    int32_t *index = number_of(t, source);
    if (*index >= 0) return *index;
    vec_push(t->arena, &t->module.files, text_of(source->path));
    return *index = (int32_t)t->module.files.count - 1;
}

static Location location_of(Tables *t, Span span) {
    Position at = source_position(t->sources, span.start);
    if (!at.source || at.source->is_library) return (Location){0};
    return (Location){file_index(t, at.source), (int32_t)at.line, (int32_t)at.column};
}

static Text name_of(const Symbol *name) { return text_of(name ? name->text : ""); }

int32_t layout_index(Tables *t, const IrLayout *layout) {
    Layout added = {.state_count = (int32_t)layout->state_count,
                    .captures = layout->captures,
                    .name = name_of(ir_handler_name(layout->signature)),
                    .at = location_of(t, layout->span)};
    vec_each (clause, &layout->clauses) {
        vec_push(t->arena, &added.clauses, clause ? function_index(t, clause) : NO_CLAUSE);
        if (layout->overwritten)
            vec_push(t->arena, &added.overwritten, layout->overwritten[clause_index]);
    }
    vec_push(t->arena, &t->module.layouts, added);
    return (int32_t)t->module.layouts.count - 1;
}

static int32_t origin_index(Tables *t, uint32_t id) {
    if (id == 0) return NO_ORIGIN;
    if (!t->origin_indices[id]) {
        const IrOrigin *origin = &t->program->origins.items[id];
        int32_t inner = origin_index(t, origin->inner), outer = origin_index(t, origin->outer);
        vec_push(t->arena, &t->module.origins,
                 (Origin){origin->kind, inner, outer, location_of(t, origin->span),
                          name_of(origin->name)});
        t->origin_indices[id] = (int32_t)t->module.origins.count;
    }
    return t->origin_indices[id] - 1;
}

int32_t site_index(Tables *t, Site site, const IrInstr *instr) {
    site.at = location_of(t, instr->span);
    site.origin = origin_index(t, instr->origin);
    vec_push(t->arena, &t->module.sites, site);
    return (int32_t)t->module.sites.count - 1;
}
