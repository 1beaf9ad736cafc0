// The global is stored wherever it may be out of date: where the line changes, at a label, and
// after a call. Code of the library has no line. It belongs to the line that called it, which it
// reads on entry and stores again once other code has run:
//
//     function step                       function map
//         t = int LINE; set_global t          caller = get_global
//         ys = call map (f xs)                y = apply (x f)
//         t = int LINE; set_global t          set_global caller
//
// Lines come from sites. An instruction that has none is taken to be on the line of the one before
// it, or after it at the start of a block. The primitive POSITION is there only for its site, and
// is left out.
#include "vm/profile/instrument.h"

#include "support/table.h"
#include "vm/primitives/primitives.h"

enum {
    CALLERS_LINE = -1,
    NO_LINE = -2,
    MOST_INLINED = 1000, // frames that one site is followed through
};

typedef struct {
    uint32_t index;
    UT_hash_handle hh;
} Entry;

// The innermost frame of a site that is in the program's own code.
typedef struct {
    int32_t origin; // tells functions of one name apart, and is the same in every clone
    const char *name;
    Location at;
} Frame;

typedef struct {
    uint32_t at; // in the old code
    int32_t line;
    bool is_label;
} Step;

typedef struct {
    Arena *arena, scratch;
    Module *module;
    Profile *profile;
    Entry *entries; // of the profile's functions and lines

    // Of the function in hand.
    Function *function;
    VEC(Step) steps;
    Words code;
    Words labels; // indices of the words of `code` that hold an old index
} Instrumenter;

PRIMITIVE(POSITION) { return VALUE_UNIT; }

static bool find_frame(const Module *module, int32_t index, Location at, int *fuel, Frame *frame) {
    if (index == NO_ORIGIN || --*fuel < 0) return false;
    const Origin *origin = &module->origins.items[index];
    if (origin->kind != ORIGIN_FUNCTION)
        return find_frame(module, origin->inner, at, fuel, frame) ||
               find_frame(module, origin->outer, origin->at, fuel, frame);
    *frame = (Frame){index, origin->name.bytes, at};
    return at.line && origin->name.length;
}

// Returns the index that `key` has, which is `fresh` if it is new.
static uint32_t index_of(Instrumenter *in, const char *key, uint32_t fresh) {
    Arena *table_arena = &in->scratch;
    Entry *entry;
    HASH_FIND_STR(in->entries, key, entry);
    if (entry) return entry->index;
    entry = arena_new(table_arena, Entry);
    entry->index = fresh;
    HASH_ADD_KEYPTR(hh, in->entries, key, strlen(key), entry);
    return fresh;
}

static int32_t line_of_frame(Instrumenter *in, Frame frame) {
    Profile *profile = in->profile;
    const char *key = arena_printf(&in->scratch, "function %d %s", frame.origin, frame.name);
    uint32_t function = index_of(in, key, profile->functions.count);
    if (function == profile->functions.count) vec_push(in->arena, &profile->functions, frame.name);

    key = arena_printf(&in->scratch, "line %u %d %d", function, frame.at.file, frame.at.line);
    uint32_t line = index_of(in, key, profile->lines.count);
    if (line == profile->lines.count)
        vec_push(in->arena, &profile->lines,
                 (ProfileLine){.function = function,
                               .file = in->module->files.items[frame.at.file].bytes,
                               .number = (uint32_t)frame.at.line});
    return (int32_t)line;
}

// Format 1 has no origins, and only the names of the functions that were left after inlining.
static int32_t line_of_site(Instrumenter *in, int32_t index) {
    if (index < 0) return NO_LINE;
    const Site *site = &in->module->sites.items[index];
    Frame frame = {NO_ORIGIN, in->function->name.bytes, site->at};
    bool is_own = in->module->origins.count
                      ? find_frame(in->module, site->origin, site->at, &(int){MOST_INLINED}, &frame)
                      : site->at.line != 0;
    if (is_own) return line_of_frame(in, frame);
    return site->at.line ? NO_LINE : CALLERS_LINE;
}

static int32_t site_of(const Function *function, const Instruction *instruction, uint32_t at) {
    Opcode op = instruction->op;
    if (op == OP_NEW || op == OP_CLOSURE || op == OP_BOX || op == OP_PACK_FLOAT)
        return allocation_site(function, at);
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count)
        if (operand.role == 's') return operand.items[0];
    return -1;
}

static void find_steps(Instrumenter *in) {
    const Words *code = &in->function->code;
    bool *is_label = arena_array(&in->scratch, bool, code->count);
    in->steps.count = 0;
    for (uint32_t at = 0; at < code->count;) {
        Instruction instruction = decode(code, at);
        int32_t line = line_of_site(in, site_of(in->function, &instruction, at));
        vec_push(&in->scratch, &in->steps, (Step){.at = at, .line = line});
        ARRAY_EACH (operand, instruction.operands, instruction.operand_count)
            ARRAY_EACH (label, operand.items, operand.role == 'l' ? operand.count : 0)
                is_label[label] = true;
        at += instruction.length;
    }
    vec_each (step, &in->steps) in->steps.items[step_index].is_label = is_label[step.at];
}

// The first line from a step on, within its block unless that is the function's first.
static int32_t line_ahead(const Instrumenter *in, uint32_t start) {
    const Step *steps = in->steps.items;
    for (uint32_t i = start; i < in->steps.count; i++) {
        if (start > 0 && i > start && steps[i].is_label) break;
        if (steps[i].line != NO_LINE) return steps[i].line;
    }
    return NO_LINE;
}

static void spread_lines(Instrumenter *in) {
    int32_t line = CALLERS_LINE;
    vec_each (step, &in->steps) {
        int32_t own = step_index == 0 || step.is_label ? line_ahead(in, step_index) : step.line;
        if (own != NO_LINE) line = own;
        in->steps.items[step_index].line = line;
    }
}

static void put(Instrumenter *in, const int32_t *words, uint32_t count) {
    ARRAY_EACH (word, words, count) vec_push(in->arena, &in->code, word);
}

static void put_instruction(Instrumenter *in, const Instruction *instruction, uint32_t at) {
    const int32_t *words = &in->function->code.items[at];
    ARRAY_EACH (operand, instruction->operands, instruction->operand_count) {
        int32_t first = (int32_t)in->code.count + (int32_t)(operand.items - words);
        for (uint32_t i = 0; operand.role == 'l' && i < operand.count; i++)
            vec_push(&in->scratch, &in->labels, first + (int32_t)i);
    }
    put(in, words, instruction->length);
}

static bool is_position(const Instrumenter *in, const Instruction *instruction) {
    if (instruction->op != OP_PRIMITIVE) return false;
    Text name = in->module->primitives.items[instruction->operands[0].items[0]];
    return strcmp(name.bytes, primitive_info[PRIM_POSITION].extern_name) == 0;
}

// Such an instruction takes less time than a store before it would.
static bool is_trivial(Opcode op) {
    return op == OP_MOVE || op == OP_INT || op == OP_CONST || op == OP_JUMP || op == OP_RETURN ||
           op == OP_RETURN_SEVERAL;
}

static bool runs_other_code(Opcode op) {
    return op == OP_CALL || op == OP_CALL_SEVERAL || op == OP_APPLY || op == OP_ENTER ||
           op == OP_PERFORM || op == OP_CAPTURE;
}

// Returns the new index of each old instruction.
static const int32_t *put_steps(Instrumenter *in) {
    Function *function = in->function;
    bool has_own = false, has_callers = false;
    vec_each (step, &in->steps) *(step.line == CALLERS_LINE ? &has_callers : &has_own) = true;
    int32_t global = in->profile->global;
    int32_t caller = has_callers ? function->register_count++ : NO_REGISTER;
    int32_t temporary = has_own ? function->register_count++ : NO_REGISTER;
    if (has_callers) put(in, (int32_t[]){OP_GET_GLOBAL, caller, global}, 3);

    int32_t *moved = arena_array(&in->scratch, int32_t, function->code.count);
    int32_t stored = CALLERS_LINE;
    vec_each (step, &in->steps) {
        Instruction instruction = decode(&function->code, step.at);
        if (step.is_label) stored = NO_LINE;
        moved[step.at] = (int32_t)in->code.count;
        if (is_position(in, &instruction)) continue;
        if (step.line != stored && !is_trivial(instruction.op)) {
            bool is_own = step.line != CALLERS_LINE;
            if (is_own) put(in, (int32_t[]){OP_INT, temporary, step.line}, 3);
            put(in, (int32_t[]){OP_SET_GLOBAL, global, is_own ? temporary : caller}, 3);
            stored = step.line;
        }
        put_instruction(in, &instruction, step.at);
        if (runs_other_code(instruction.op)) stored = NO_LINE;
    }
    return moved;
}

static void instrument_function(Instrumenter *in, Function *function) {
    in->function = function;
    in->code = (Words){0};
    in->labels.count = 0;
    find_steps(in);
    spread_lines(in);
    const int32_t *moved = put_steps(in);
    vec_each (label, &in->labels) in->code.items[label] = moved[in->code.items[label]];
    Words *allocations = &function->allocations;
    for (uint32_t i = 0; i + 1 < allocations->count; i += 2)
        if ((uint32_t)allocations->items[i] < function->code.count)
            allocations->items[i] = moved[allocations->items[i]];
    function->code = in->code;
}

Profile *instrument_module(Arena *arena, Module *module) {
    Profile *profile = arena_new(arena, Profile);
    profile->global = module->global_count++;
    vec_push(arena, &profile->functions, "starting up, and code with no position");
    vec_push(arena, &profile->lines, (ProfileLine){0}); // UNKNOWN_LINE
    Instrumenter in = {.arena = arena, .module = module, .profile = profile};
    for (uint32_t i = 0; i < module->functions.count; i++)
        instrument_function(&in, &module->functions.items[i]);
    arena_free(&in.scratch);
    return profile;
}
