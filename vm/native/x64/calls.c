// calls.c: calls, returns, primitives and handlers.
//
// Calls and returns pair up wherever they can, so that the processor predicts them. A capture and
// a resume, which cannot, use plain jumps, and leave the pairs around them intact.
#include "vm/control.h"
#include "vm/native/x64/runtime_calls.h"
#include "vm/native/x64/steps.h"

#define FIRST value_registers[0]
#define FIBER(r, field) mem(r, offsetof(Fiber, field))

// Puts what the frame owns where its map says. Returns the depth that covers those slots.
static int32_t spill_owned(Translator *t, int32_t site_index) {
    const Site *site = &t->m->module->sites.items[site_index];
    const Words *lists[] = {&site->references, &site->cells};
    int32_t depth = 0;
    ARRAY_EACH (owned, lists, COUNT_OF(lists)) {
        vec_each (number, owned) {
            make_room(t);
            spill(t, number);
            depth = MAX(depth, number + 1);
        }
    }
    return depth;
}

// A unique array or string that has room takes one more item without a call. Neither primitive can
// end the program but for want of memory, so the frame's references need not be saved.
static void push(Translator *t, Primitive primitive) {
    Assembler *a = t->a;
    const int32_t *args = list(t, 1)->items;
    Reg sequence = use(t, args[0]);
    Label *done = label_new(a), *slow = begin_cold(a);
    call_primitive(t, primitive, args, word(t, 3));
    branch(a, ALWAYS, done);
    end_cold(a);
    ASM(a, CMP, sized(4, mem(sequence, offsetof(Array, count))), imm(1));
    branch(a, IF_NOT_EQUAL, slow);
    ASM(a, MOV, reg(RDX), mem(sequence, offsetof(Array, length)));
    ASM(a, CMP, reg(RDX), mem(sequence, offsetof(Array, capacity)));
    branch(a, IF_NOT_BELOW, slow);
    if (primitive == PRIM_ARRAY_PUSH) {
        store(t, indexed(sequence, RDX, sizeof(Value), offsetof(Array, items)), args[1]);
    } else {
        load(t, RAX, args[1]);
        ASM(a, SHR, reg32(RAX), imm(1));
        ASM(a, MOV, sized(1, indexed(sequence, RDX, 1, offsetof(String, bytes))), reg8(RAX));
    }
    ASM(a, ADD, reg(RDX), imm(1));
    ASM(a, MOV, mem(sequence, offsetof(Array, length)), reg(RDX));
    move(a, RAX, sequence);
    place_label(a, done);
    move(a, define(t, word(t, 2)), RAX);
}

// The first word decides most comparisons: by its first byte that differs, or by the lengths if a
// string ends before that. A string that is not empty has a whole word.
static void compare_strings(Translator *t) {
    Assembler *a = t->a;
    const int32_t *args = list(t, 1)->items;
    Reg left = use(t, args[0]), right = use(t, args[1]);
    int32_t length = offsetof(String, length), bytes = offsetof(String, bytes);
    Label *done = label_new(a), *order = label_new(a), *slow = begin_cold(a);
    call_primitive(t, PRIM_STRING_COMPARE, args, word(t, 3));
    branch(a, ALWAYS, done);
    Label *same_word = label_new(a), *by_length = label_new(a);
    place_label(a, same_word);
    ASM(a, CMP, reg(RCX), imm(sizeof(Value)));
    branch(a, IF_ABOVE, slow);
    place_label(a, by_length);
    ASM(a, MOV, reg(RAX), mem(left, length));
    ASM(a, MOV, reg(RCX), mem(right, length));
    branch(a, ALWAYS, order);
    end_cold(a);

    ASM(a, MOV, reg(RCX), mem(left, length));
    ASM(a, CMP, reg(RCX), mem(right, length));
    ASM(a, CMOVNBE, reg(RCX), mem(right, length));
    ASM(a, TEST, reg(RCX), reg(RCX));
    branch(a, IF_EQUAL, by_length);
    ASM(a, MOV, reg(RDX), mem(left, bytes));
    ASM(a, XOR, reg(RDX), mem(right, bytes));
    branch(a, IF_EQUAL, same_word);
    ASM(a, TZCNT, reg(RDX), reg(RDX)); // an older processor takes it for `bsf`, which does as well
    ASM(a, SHR, reg32(RDX), imm(3));
    ASM(a, CMP, reg(RDX), reg(RCX));
    branch(a, IF_NOT_BELOW, by_length);
    ASM(a, MOVZX, reg32(RAX), sized(1, indexed(left, RDX, 1, bytes)));
    ASM(a, MOVZX, reg32(RCX), sized(1, indexed(right, RDX, 1, bytes)));
    place_label(a, order);
    ASM(a, CMP, reg(RAX), reg(RCX));
    ASM(a, SBB, reg(RDX), reg(RDX));
    ASM(a, CMP, reg(RCX), reg(RAX));
    ASM(a, ADC, reg(RDX), imm(0));
    ASM(a, LEA, reg(RAX), indexed(RDX, RDX, 1, 1));
    place_label(a, done);
    move(a, define(t, word(t, 2)), RAX);
}

// A character is its code, if that is in range.
static void char_of_code(Translator *t) {
    const int32_t *args = list(t, 1)->items;
    Reg code = use(t, args[0]);
    Label *failure = begin_cold(t->a);
    call_primitive(t, PRIM_CHAR_OF_CODE, args, word(t, 3));
    ASM_BARE(t->a, UD2);
    end_cold(t->a);
    ASM(t->a, CMP, reg(code), imm((int64_t)from_int(UINT8_MAX)));
    branch(t->a, IF_ABOVE, failure);
    define_copy(t, word(t, 2), args[0]);
}

static void primitive(Translator *t) {
    Primitive primitive = t->m->primitives[word(t, 0)];
    switch (primitive) {
    case PRIM_ARRAY_PUSH:
    case PRIM_STRING_PUSH: push(t, primitive); return;
    case PRIM_STRING_COMPARE: compare_strings(t); return;
    case PRIM_CHAR_OF_CODE: char_of_code(t); return;
    default: break;
    }
    spill_owned(t, word(t, 3));
    call_primitive(t, primitive, list(t, 1)->items, word(t, 3));
    bool is_float = primitive_info[primitive].result == 'f';
    move(t->a, is_float ? define_float(t, word(t, 2)) : define(t, word(t, 2)), RAX);
}

// A call's last three operands are its arguments, its result and its site; a tail call's last is
// its arguments.
static int last_operand(const Translator *t) { return (int)t->step->instruction.operand_count - 1; }
static bool is_tail(const Translator *t) { return op_info[t->step->instruction.op].ends; }

static const Operand *arguments(const Translator *t) {
    return list(t, last_operand(t) - (is_tail(t) ? 0 : 2));
}

static bool is_result(const Translator *t, int32_t number) {
    const Operand *results = list(t, last_operand(t) - 1);
    ARRAY_EACH (result, results->items, results->count)
        if (result == number) return true;
    return false;
}

// Saves what outlasts the call, loads the arguments, and leaves rsp where the callee wants it.
static void begin_call(Translator *t) {
    int32_t depth = 0;
    if (!is_tail(t)) {
        make_room(t);
        depth = spill_owned(t, word(t, last_operand(t)));
        each_in_set (number, &t->flow, t->step->live_out) {
            if (is_result(t, number) || t->now.of[number].is_constant) continue;
            spill(t, number);
            depth = MAX(depth, number + 1);
        }
        // A slightly larger frame is cheaper than moving rsp again.
        if (t->now.depth > depth && t->now.depth <= depth + 2) depth = t->now.depth;
    }
    pass_arguments(t, arguments(t));
    set_depth(t, depth);
}

static void end_call(Translator *t) {
    if (is_tail(t)) return;
    mark_site(t, word(t, last_operand(t)));
    // A constant need not be saved, so its slot may lie below the frame, where the callee has been.
    each_in_set (number, &t->flow, t->step->live_out)
        if (number >= t->now.depth) t->now.of[number].is_in_slot = false;
    const Operand *results = list(t, last_operand(t) - 1);
    ARRAY_EACH (result, results->items, results->count) {
        t->now.of[result] = (Place){.reg = NOWHERE};
        occupy(t, result, value_registers[result_index]);
    }
}

// Calls or jumps to the function that is operand 0. Until that is translated, the instruction
// leads to cold code that has it translated, and is listed to be redirected.
static void transfer(Translator *t, bool is_jump) {
    Assembler *a = t->a;
    Label *entry = &t->target->entries[word(t, 0)], *target = entry;
    if (!entry->address) {
        target = begin_cold(a);
        load_integer(a, RAX, (int64_t)&t->m->routines[word(t, 0)]);
        branch(a, ALWAYS, &t->target->first_call);
        end_cold(a);
    }
    if (is_jump)
        branch(a, ALWAYS, target);
    else
        call(a, target);
    if (!entry->address) vec_push(&t->m->arena, &entry->uses, a->section->next);
}

// Runs the routine at rax + `offset`.
static void transfer_indirectly(Translator *t, int64_t offset) {
    ASM_AS(t->a, is_tail(t) ? ZYDIS_MNEMONIC_JMP : ZYDIS_MNEMONIC_CALL,
           mem(RAX, offset + (int64_t)offsetof(Routine, entry)));
}

static void apply(Translator *t) {
    Assembler *a = t->a;
    uint32_t count = arguments(t)->count - 1;
    Label *ready = label_new(a), *mismatch = begin_cold(a);
    load_integer(a, RAX, (int64_t)from_address(t->m->mismatch[count]));
    branch(a, ALWAYS, ready);
    end_cold(a);
    ASM(a, MOV, reg(RAX), mem(value_registers[count], offsetof(Object, fields)));
    ASM(a, CMP, sized(4, mem(RAX, offsetof(Routine, arity) - 1)), imm(count));
    branch(a, IF_NOT_EQUAL, mismatch);
    place_label(a, ready);
    transfer_indirectly(t, -1);
}

static Arg clause_in(Reg tagged_layout, int64_t index) {
    return mem(tagged_layout, (int64_t)offsetof(HandlerLayout, clauses) - 1 + 8 * index);
}

static void perform(Translator *t) {
    ASM(t->a, MOV, reg(RAX), mem(FIRST, offsetof(Instance, layout) - 1));
    ASM(t->a, MOV, reg(RAX), clause_in(RAX, word(t, 0)));
    transfer_indirectly(t, 0);
}

// As `control_search`, with the fiber in rcx and the mark's depth in rax.
static void search(Assembler *a, Reg instance, int32_t clause) {
    Label *next_fiber = label_new(a), *next_mark = label_new(a), *exhausted = begin_cold(a);
    ASM(a, MOV, reg(RCX), FIBER(RCX, parent));
    branch(a, ALWAYS, next_fiber);
    end_cold(a);

    place_label(a, next_fiber);
    ASM(a, MOV, reg(RAX), FIBER(RCX, last_mark));
    place_label(a, next_mark);
    ASM(a, NEG, reg(RAX));
    branch(a, IF_EQUAL, exhausted);
    ASM(a, MOV, reg(RDX), FIBER(RCX, base));
    ASM(a, MOV, reg(instance), indexed(RDX, RAX, 8, offsetof(Mark, instance)));
    ASM(a, MOV, reg(RAX), indexed(RDX, RAX, 8, offsetof(Mark, previous)));
    ASM(a, MOV, reg(RDX), mem(instance, offsetof(Instance, layout)));
    ASM(a, CMP, clause_in(RDX, clause), imm(0));
    branch(a, IF_EQUAL, next_mark);
    ASM(a, ADD, reg(instance), imm(1));
}

static void find(Translator *t) {
    Reg instance = define(t, word(t, 0));
    ASM(t->a, MOV, reg(RCX), MACHINE(fiber));
    search(t->a, instance, word(t, 1));
}

static Instance *search_outside(const Machine *m, const Value *args) {
    return control_find_outside(m, as_address(args[0]), (int32_t)args[1]);
}

// As `control_find_outside`, which is called unless the fiber remembers the answer.
static void find_outside(Translator *t) {
    Assembler *a = t->a;
    Reg inner = use(t, word(t, 1));
    Label *found = label_new(a), *search = begin_cold(a);
    load_integer(a, RCX, (int64_t)t->m->arguments);
    ASM(a, MOV, mem(RCX, 0), reg(inner));
    ASM(a, MOV, mem(RCX, 8), imm(word(t, 2)));
    call_runtime(t, search_outside, -1);
    branch(a, ALWAYS, found);
    end_cold(a);

    ASM(a, MOV, reg(RCX), mem(inner, offsetof(Instance, place) - 1));
    ASM(a, MOV, reg(RAX), MACHINE(epoch));
    ASM(a, ADD, reg(RAX), imm(word(t, 2)));
    ASM(a, CMP, reg(RAX), mem(RCX, offsetof(Fiber, outside_key) - 1));
    branch(a, IF_NOT_EQUAL, search);
    ASM(a, MOV, reg(RAX), mem(RCX, offsetof(Fiber, outside) - 1));
    place_label(a, found);
    ASM(a, LEA, reg(define(t, word(t, 0))), mem(RAX, 1));
}

static void switch_on_instance(Translator *t, const void *function) {
    ASM(t->a, LEA, reg(RCX), mem(FIRST, -1));
    call_c(t->a, t->target, C_SWITCH, false, function);
}

// The mark's first word is a return address, which the call of the body writes.
static void enter(Translator *t) {
    Assembler *a = t->a;
    Label *handled = begin_cold(a);
    switch_on_instance(t, control_enter);
    ASM(a, LEA, reg(RSP), mem(RSP, 8));
    transfer(t, false);
    put_map_marker(a, MAP_OF_MARK);
    ASM(a, LEA, reg(RSP), mem(RSP, -8));
    call_c(a, t->target, C_SWITCH, false, control_leave);
    ASM_BARE(a, RET);
    end_cold(a);
    if (is_tail(t))
        branch(a, ALWAYS, handled);
    else
        call(a, handled);
}

// As `fiber_switch`, with rsp going to where the fiber stopped.
static void switch_to(Assembler *a, Reg fiber) {
    ASM(a, MOV, MACHINE(fiber), reg(fiber));
    ASM(a, MOV, reg(RCX), FIBER(fiber, limit));
    ASM(a, MOV, MACHINE(limit), reg(RCX));
    ASM(a, MOV, reg(RSP), FIBER(fiber, sp));
}

// Leaves the running fiber in rax.
static void suspend(Assembler *a) {
    ASM(a, MOV, reg(RAX), MACHINE(fiber));
    ASM(a, MOV, FIBER(RAX, sp), reg(RSP));
}

// As `control_capture`.
static void capture(Translator *t) {
    Assembler *a = t->a;
    Label *resumed = label_new(a), *unlinked = label_new(a), *unlink = begin_cold(a);
    move(a, RCX, FIRST);
    call_c(a, t->target, C_CALL, false, control_unlink);
    branch(a, ALWAYS, unlinked);
    end_cold(a);

    count_statistic(t, MACHINE(runtime.captures), imm(1));
    ASM(a, MOV, reg(FIRST), mem(FIRST, offsetof(Instance, place) - 1));
    ASM(a, SUB, reg(FIRST), imm(1));
    ASM(a, CMP, MACHINE(linked_shared), imm(0));
    branch(a, IF_NOT_EQUAL, unlink);
    place_label(a, unlinked);
    load_address(a, RAX, resumed);
    ASM(a, PUSH, reg(RAX));
    suspend(a);
    ASM(a, MOV, FIBER(FIRST, innermost), reg(RAX));
    ASM(a, MOV, reg(RAX), FIBER(FIRST, parent));
    switch_to(a, RAX);
    transfer(t, true);
    place_label(a, resumed);
}

// As `control_resume`.
static void resume(Translator *t) {
    Assembler *a = t->a;
    Reg resumption = value_registers[1];
    pass_arguments(t, &(Operand){.count = 2, .items = (int32_t[]){word(t, 1), word(t, 0)}});
    set_depth(t, 0);
    Label *linked = label_new(a), *link = begin_cold(a);
    move(a, RCX, resumption);
    call_c(a, t->target, C_CALL, false, control_link);
    mark_site(t, -1);
    move(a, resumption, RAX);
    branch(a, ALWAYS, linked);
    end_cold(a);

    ASM(a, MOV, reg32(RAX), sized(4, FIBER(resumption, count)));
    ASM(a, SUB, reg32(RAX), imm(1));
    ASM(a, OR, reg(RAX), FIBER(resumption, unlinked_shared));
    branch(a, IF_NOT_EQUAL, link);
    place_label(a, linked);
    ASM(a, ADD, MACHINE(epoch), imm(EPOCH_STEP));
    suspend(a);
    ASM(a, MOV, FIBER(resumption, parent), reg(RAX));
    ASM(a, MOV, reg(RAX), FIBER(resumption, innermost));
    switch_to(a, RAX);
    ASM(a, POP, reg(RAX));
    ASM(a, JMP, reg(RAX));
}

static void call_directly(Translator *t) { transfer(t, is_tail(t)); }

static void abort_to_handler(Translator *t) {
    switch_on_instance(t, control_abort);
    transfer(t, true);
}

static void return_value(Translator *t) {
    load(t, FIRST, word(t, 0));
    set_depth(t, 0);
    ASM_BARE(t->a, RET);
}

static void return_several(Translator *t) {
    pass_arguments(t, list(t, 0));
    set_depth(t, 0);
    ASM_BARE(t->a, RET);
}

bool translate_call(Translator *t) {
    void (*go)(Translator *);
    switch (t->step->instruction.op) {
    case OP_PRIMITIVE: primitive(t); return true;
    case OP_FIND: find(t); return true;
    case OP_FIND_OUTSIDE: find_outside(t); return true;
    case OP_RETURN: return_value(t); return true;
    case OP_RESUME: resume(t); return true;
    case OP_RETURN_SEVERAL: return_several(t); return true;
    case OP_CALL:
    case OP_CALL_SEVERAL:
    case OP_TAIL_CALL: go = call_directly; break;
    case OP_APPLY:
    case OP_TAIL_APPLY: go = apply; break;
    case OP_PERFORM:
    case OP_TAIL_PERFORM: go = perform; break;
    case OP_ENTER:
    case OP_TAIL_ENTER: go = enter; break;
    case OP_CAPTURE: go = capture; break;
    case OP_ABORT: go = abort_to_handler; break;
    default: return false;
    }
    begin_call(t);
    go(t);
    end_call(t);
    return true;
}
