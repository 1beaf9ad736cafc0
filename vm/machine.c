#include "vm/machine.h"

_Static_assert((int)LARGEST_TAG < (int)TAG_CLOSURE,
               "no constructor may have a tag of the VM's own");

static const Site nowhere = {.origin = NO_ORIGIN};

static Object *static_object(Machine *m, uint32_t tag, uint32_t size) {
    Object *object = arena_alloc(&m->arena, object_bytes(size));
    *object = (Object){.count = COUNT_STUCK, .tag = (uint16_t)tag, .size = (uint16_t)size};
    return object;
}

static Value load_string(Machine *m, Text text) {
    String *string = arena_alloc(&m->arena, string_bytes(text.length));
    *string = (String){COUNT_STUCK, TAG_STRING, .length = text.length, .capacity = text.length};
    memcpy(string->bytes, text.bytes, text.length);
    return from_object(string);
}

static Value load_float(Machine *m, const Constant *constant) {
    Value bits = (Value)constant->number, packed = pack_float(bits);
    if (constant->kind == CONSTANT_PACKED_FLOAT && is_packed_float(packed)) return packed;
    Object *box = static_object(m, TAG_FLOAT, 1);
    box->fields[0] = bits;
    return from_object(box);
}

static Value load_object(Machine *m, const Constant *constant) {
    uint32_t first = constant->kind == CONSTANT_CLOSURE ? 1 : 0;
    uint32_t tag = first ? TAG_CLOSURE : (uint32_t)constant->number;
    Object *object = static_object(m, tag, first + constant->fields.count);
    if (first) object->fields[0] = from_address(&m->routines[constant->number]);
    vec_each (field, &constant->fields) object->fields[first + field_index] = m->constants[field];
    return from_object(object);
}

static Value load_constant(Machine *m, const Constant *constant) {
    switch (constant->kind) {
    case CONSTANT_INTEGER: return from_int(constant->number);
    case CONSTANT_FLOAT: return (Value)constant->number;
    case CONSTANT_STRING: return load_string(m, constant->string);
    case CONSTANT_BOXED_FLOAT:
    case CONSTANT_PACKED_FLOAT: return load_float(m, constant);
    default: return load_object(m, constant);
    }
}

static const HandlerLayout *load_layout(Machine *m, const Layout *layout) {
    size_t bytes = sizeof(HandlerLayout) + layout->clauses.count * sizeof(Routine *);
    HandlerLayout *loaded = arena_alloc(&m->arena, bytes);
    *loaded =
        (HandlerLayout){(uint32_t)layout->state_count, layout->captures != 0, m->module, layout};
    vec_each (clause, &layout->clauses)
        if (clause != NO_CLAUSE) loaded->clauses[clause_index] = &m->routines[clause];
    return loaded;
}

static Instance *make_no_handler(Machine *m, const Module *module) {
    uint32_t longest = 0;
    vec_each (layout, &module->layouts) longest = MAX(longest, layout.clauses.count);
    if (m->no_handler && longest <= m->clause_room) return m->no_handler;
    m->clause_room = longest;
    Instance *instance = (Instance *)static_object(m, TAG_INSTANCE, INSTANCE_HEADER_FIELDS);
    instance->layout =
        from_address(arena_alloc(&m->arena, sizeof(HandlerLayout) + longest * sizeof(Routine *)));
    return instance;
}

static void load_routines(Machine *m, const Module *module) {
    m->argument_room = MAX(m->argument_room, MAX(LARGEST_APPLY + 1, MOST_RESULTS));
    m->routines = arena_array(&m->arena, Routine, module->functions.count);
    for (uint32_t i = 0; i < module->functions.count; i++) {
        const Function *function = &module->functions.items[i];
        m->routines[i] = (Routine){.arity = (uint32_t)function->arity, .function = function};
        m->argument_room = MAX(m->argument_room, (uint32_t)function->param_count);
        m->largest_frame = MAX(m->largest_frame, frame_words(function));
    }
    m->arguments = arena_array(&m->arena, Value, m->argument_room);
    for (size_t i = 0; i < COUNT_OF(m->mismatch); i++)
        m->mismatch[i] = &m->routines[module->mismatch[i]];
}

void machine_extend(Machine *m, const Module *module) {
    m->module = module;
    load_routines(m, module);
    m->constants = arena_array(&m->arena, Value, module->constants.count);
    vec_each (constant, &module->constants)
        m->constants[constant_index] = load_constant(m, &constant);
    m->layouts = arena_array(&m->arena, const HandlerLayout *, module->layouts.count);
    for (uint32_t i = 0; i < module->layouts.count; i++)
        m->layouts[i] = load_layout(m, &module->layouts.items[i]);
    m->no_handler = make_no_handler(m, module);
    m->primitives = arena_array(&m->arena, Primitive, module->primitives.count);
    vec_each (name, &module->primitives) m->primitives[name_index] = primitive_find(name.bytes);
    m->globals = arena_array(&m->arena, Value, module->global_count);
    for (int32_t i = 0; i < module->global_count; i++) m->globals[i] = VALUE_UNIT;
}

void machine_load(Machine *m, const Module *module, const RunOptions *options) {
    *m = (Machine){.epoch = EPOCH_STEP};
    runtime_init(&m->runtime, options);
    machine_extend(m, module);
    vec_push(&m->arena, &m->maps, (FrameMap){0});          // MAP_OF_MARK
    vec_push(&m->arena, &m->maps, (FrameMap){.words = 1}); // MAP_OF_HALT
    static const int32_t first_slot = 0;
    vec_push(&m->arena, &m->maps,
             (FrameMap){LINK_WORDS, .reference_count = 1, .references = &first_slot,
                        .site = &nowhere}); // MAP_OF_LINK
}

void machine_unload(Machine *m) {
    if (m->close_engine) m->close_engine(m);
    arena_free(&m->arena);
}

FrameMap machine_map_of(const Machine *m, const Function *function, int32_t site_index,
                        uint32_t words) {
    const Site *site = site_index < 0 ? &nowhere : &m->module->sites.items[site_index];
    return (FrameMap){words,
                      frame_words(function),
                      site->references.count,
                      site->cells.count,
                      site->references.items,
                      site->cells.items,
                      site,
                      function,
                      m->module};
}

int32_t machine_add_map(Machine *m, FrameMap map) {
    vec_push(&m->arena, &m->maps, map);
    return (int32_t)m->maps.count - 1;
}
