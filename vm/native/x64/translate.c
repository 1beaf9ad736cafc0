// translate.c: the x86-64 target. A function is translated in one pass over its bytecode.
#include "vm/disassembler.h"
#include "vm/native/x64/listing.h"
#include "vm/native/x64/steps.h"

Target *target_start(Machine *m, CodeSpace *space, Translate *translate) {
    Target *target = arena_new(&m->arena, Target);
    *target = (Target){.m = m, .space = space, .translate = translate};
    write_stubs(target, &(Assembler){space, space->sections, &m->arena});
    m->map_offset = MAP_MARKER_OFFSET;
    m->spare_words = SPARE_WORDS;
    return target;
}

void target_begin_module(Target *target) {
    Machine *m = target->m;
    target->entries = arena_array(&m->arena, Label, m->module->functions.count);
    for (uint32_t i = 0; i < m->module->functions.count; i++)
        m->routines[i].entry = target->first_call.address;
}

Value target_run(const Target *target, Value *sp) {
    Value (*start)(Machine *, Value *, const void *) = (void *)target->start.address;
    return start(target->m, sp, target->m->routines[0].entry);
}

static void translate_step(Translator *t) {
    begin_step(t);
    if (!translate_arithmetic(t) && !translate_branch(t) && !translate_object(t) &&
        !translate_call(t))
        internal_error("no machine code for '%s'", op_info[t->step->instruction.op].name);
}

// Leaves in `starts` where the code of each step begins, and where the last ends.
static void translate_steps(Translator *t, const uint8_t **starts) {
    bool is_reached = true;
    places_start(t);
    for (uint32_t i = 0; i < t->flow.steps.count; i++) {
        t->step = &t->flow.steps.items[i];
        if (t->step->jump_count) is_reached = enter_step(t, is_reached);
        if (is_reached) translate_step(t);
        is_reached &= !op_info[t->step->instruction.op].ends;
        starts[i + 1] = t->a->section->next;
    }
}

static void print_listing(const Translator *t, const uint8_t **starts, const CodeSpace *before,
                          FILE *out) {
    const CodeSpace *space = t->a->space;
    vec_each (step, &t->flow.steps) {
        fputs("  ; ", out);
        disassemble_instruction(t->m->module, &step.instruction, out);
        list_code(space, starts[step_index], starts[step_index + 1], out);
    }
    if (before->sections[1].next != space->sections[1].next) fputs("  ; slow paths\n", out);
    for (size_t i = 1; i < SECTION_COUNT; i++)
        list_code(space, before->sections[i].next, space->sections[i].next, out);
}

void target_translate(Target *target, Routine *routine, FILE *listing) {
    Label *entry = &target->entries[routine - target->m->routines];
    Arena arena = {0};
    CodeSpace before = *target->space;
    Assembler a = {target->space, target->space->sections, &arena};
    Translator t = {
        target, target->m,         &a,
        &arena, routine->function, .flow = flow_of(&arena, target->m->module, routine->function)};
    t.entries = arena_array(&arena, Entry, t.flow.steps.count);
    const uint8_t **starts = arena_array(&arena, const uint8_t *, t.flow.steps.count + 1);

    align(&a, 32);
    place_label(&a, entry);
    routine->entry = starts[0] = entry->address;
    translate_steps(&t, starts);
    if (listing) print_listing(&t, starts, &before, listing);
    arena_free(&arena);
}
