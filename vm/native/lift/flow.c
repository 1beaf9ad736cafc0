// Loops are peeled here: a copy of the body runs the first turn, and the loop proper runs the rest.
//
//     loop: body; jump loop       =>       body; jump loop
//                                    loop: body; jump loop
//
// The copy dominates the loop, so value numbering then removes from the loop every load and check
// that the first turn has made with the same operands. That hoists them without asking whether they
// would be safe in a loop that never runs, or in which order they would fail. Copying is trivial
// before the code is in SSA, which is why it is done so early.
#include "vm/native/lift/flow.h"

#include "vm/native/lir/builder.h"
#include "vm/native/lir/graph.h"

enum { LARGEST_PEELED_WORDS = 1000 };

typedef struct {
    LirFunction *f;
    const Module *module;
    const Words *code;
    uint32_t set_words; // in a set of bytecode registers
    Extents extents;
} Flow;

#define each_word(word, instruction, condition)                                                    \
    ARRAY_EACH (operand, (instruction).operands, (instruction).operand_count)                      \
        ARRAY_EACH (word, operand.items, (condition) ? operand.count : 0)

static bool set_has(const uint64_t *set, int32_t number) {
    return set[number / 64] >> number % 64 & 1;
}

static void set_add(uint64_t *set, int32_t number) {
    set[number / 64] |= (uint64_t)1 << number % 64;
}

static LirBlock *add_block(Flow *flow, Extent extent) {
    vec_push(flow->f->arena, &flow->extents, extent);
    return lir_block(flow->f, 0);
}

static Extent *extent_of(const Flow *flow, const LirBlock *block) {
    return &flow->extents.items[block->id];
}

// The registers that a block reads before it writes them, those that it writes, and those that are
// live on entry.
typedef struct {
    uint64_t *read, *written, *live;
    bool has_call;
} Sets;

static void note_read(const Sets *sets, int32_t number) {
    if (number != NO_REGISTER && !set_has(sets->written, number)) set_add(sets->read, number);
}

// What a frame owns during a call counts as read, even if no instruction reads it again.
static void note_registers(const Flow *flow, const Sets *sets, const Instruction *instruction) {
    each_word (read, *instruction, role_reads(operand.role)) note_read(sets, read);
    each_word (index, *instruction, operand.role == 's') {
        const Site *site = &flow->module->sites.items[index];
        vec_each (owned, &site->references) note_read(sets, owned);
        vec_each (owned, &site->cells) note_read(sets, owned);
    }
    each_word (written, *instruction, operand.role == 'd') set_add(sets->written, written);
}

// Returns the block that starts at each index of the code.
static LirBlock **find_starts(Flow *flow) {
    LirBlock **starting = arena_array(flow->f->arena, LirBlock *, flow->code->count + 1);
    starting[0] = add_block(flow, (Extent){0});
    for (uint32_t at = 0; at < flow->code->count;) {
        Instruction instruction = decode(flow->code, at);
        bool ends = op_info[instruction.op].ends;
        at += instruction.length;
        each_word (label, instruction, operand.role == 'l') {
            ends = true;
            if (!starting[label]) starting[label] = add_block(flow, (Extent){.start = label});
        }
        if (ends && !starting[at]) starting[at] = add_block(flow, (Extent){.start = at});
    }
    return starting;
}

static Sets *connect_blocks(Flow *flow) {
    LirFunction *f = flow->f;
    LirBlock **starting = find_starts(flow);
    Sets *all = arena_array(f->arena, Sets, f->block_count);
    lir_add_edge(f, f->block, starting[0], NULL, 0);
    for (uint32_t at = 0; at < flow->code->count;) {
        LirBlock *block = starting[at];
        size_t words = flow->set_words;
        uint64_t *sets = arena_array(f->arena, uint64_t, 3 * words);
        all[block->id] = (Sets){sets, sets + words, sets + 2 * words, false};
        lir_begin(f, block);
        Instruction last;
        do {
            last = decode(flow->code, at);
            note_registers(flow, &all[block->id], &last);
            all[block->id].has_call |= opcode_calls(last.op);
            at += last.length;
        } while (!starting[at]);
        extent_of(flow, block)->end = at;
        each_word (label, last, operand.role == 'l')
            lir_add_edge(f, block, starting[label], NULL, 0);
        if (!op_info[last.op].ends) lir_add_edge(f, block, starting[at], NULL, 0);
    }
    return all;
}

// Returns whether more is live than was thought.
static bool update_liveness(const Flow *flow, const Sets *all, const LirBlock *block) {
    const Sets *own = &all[block->id];
    bool has_grown = false;
    for (uint32_t i = 0; i < flow->set_words; i++) {
        uint64_t after = 0;
        vec_each (edge, &block->edges) after |= all[edge->to->id].live[i];
        uint64_t before = own->read[i] | (after & ~own->written[i]);
        has_grown |= before != own->live[i];
        own->live[i] = before;
    }
    return has_grown;
}

static void find_liveness(const Flow *flow, const Sets *all) {
    const LirFunction *f = flow->f;
    for (bool goes_on = true; goes_on;) {
        goes_on = false;
        for (uint32_t i = f->blocks.count; i-- > 1;) {
            const LirBlock *block = f->blocks.items[i];
            goes_on |= update_liveness(flow, all, block) && lir_is_header(block);
        }
    }
    ARRAY_EACH (block, f->blocks.items + 1, f->blocks.count - 1)
        ARRAY_EACH (word, all[block->id].live, flow->set_words)
            for (uint64_t rest = word; rest; rest &= rest - 1)
                vec_push(f->arena, &extent_of(flow, block)->live,
                         (int32_t)(64 * word_index) + __builtin_ctzll(rest));
}

// Whether a later turn may be spared some of this instruction, given what the loop writes.
static bool may_be_invariant(const Instruction *instruction, const uint64_t *written) {
    switch (instruction->op) {
    case OP_UPDATE:
    case OP_GET_GLOBAL: return true;
    case OP_FIELD:
    case OP_SLOT:
    case OP_UNBOX:
    case OP_LENGTH:
    case OP_BYTE:
    case OP_ITEM:
    case OP_PEEK: return !set_has(written, instruction->operands[1].items[0]);
    default: return false;
    }
}

static bool is_worth_peeling(const Flow *flow, const Sets *all, const LirLoop *loop) {
    if (loop->has_inner_loop) return false;
    uint64_t *written = arena_array(flow->f->arena, uint64_t, flow->set_words);
    uint32_t size = 0;
    lir_each_in_loop (block, flow->f, loop) {
        size += extent_of(flow, block)->end - extent_of(flow, block)->start;
        for (uint32_t i = 0; i < flow->set_words; i++) written[i] |= all[block->id].written[i];
    }
    if (size > LARGEST_PEELED_WORDS) return false;
    bool gains = false;
    lir_each_in_loop (block, flow->f, loop) {
        for (uint32_t at = extent_of(flow, block)->start; at < extent_of(flow, block)->end;) {
            Instruction instruction = decode(flow->code, at);
            gains |= may_be_invariant(&instruction, written);
            at += instruction.length;
        }
    }
    return gains;
}

// Lists a copy of the loop's blocks, whose jumps back lead to `next`. Returns the copy's header.
static LirBlock *peel(Flow *flow, const LirLoop *loop, LirBlock *next, LirBlocks *order) {
    LirFunction *f = flow->f;
    uint32_t first = loop->header->index;
    LirBlock **copies = arena_array(f->arena, LirBlock *, loop->last + 1 - first);
    lir_each_in_loop (block, f, loop) {
        copies[block->index - first] = add_block(flow, *extent_of(flow, block));
        vec_push(f->arena, order, copies[block->index - first]);
    }
    lir_each_in_loop (block, f, loop) {
        vec_each (edge, &block->edges) {
            LirBlock *to = edge->to == loop->header ? next : edge->to;
            if (to->loop == loop) to = copies[to->index - first];
            lir_add_edge(f, copies[block->index - first], to, NULL, 0);
        }
    }
    return copies[0];
}

// A loop that starts with a test gets a copy of that as a guard. Skipping the loop, as the base
// case of a recursion does, then skips the frame and the stores that its preheader makes.
static LirBlock *guard(Flow *flow, const LirLoop *loop, LirBlock *next, LirBlocks *order) {
    const LirBlock *header = loop->header;
    Extent extent = *extent_of(flow, header);
    bool is_lone_test = header->edges.count == 2 &&
                        extent.start + decode(flow->code, extent.start).length == extent.end;
    if (!is_lone_test ||
        lir_leaves_loop(header->edges.items[0]) == lir_leaves_loop(header->edges.items[1]))
        return next;
    LirBlock *copy = add_block(flow, extent);
    vec_push(flow->f->arena, order, copy);
    vec_each (edge, &header->edges)
        lir_add_edge(flow->f, copy, lir_leaves_loop(edge) ? edge->to : next, NULL, 0);
    return copy;
}

static bool makes_call(const Flow *flow, const Sets *all, const LirLoop *loop) {
    lir_each_in_loop (block, flow->f, loop)
        if (all[block->id].has_call) return true;
    return false;
}

// No register survives a call, so a loop that makes one has nowhere to keep what is hoisted.
static LirBlock *lead_in(Flow *flow, const Sets *all, const LirLoop *loop, LirBlock *preheader,
                         LirBlocks *order) {
    if (makes_call(flow, all, loop)) return guard(flow, loop, preheader, order);
    return is_worth_peeling(flow, all, loop) ? peel(flow, loop, preheader, order) : preheader;
}

// Gives each loop a preheader, and perhaps a guard or a peeled turn before that.
static void prepare_loops(Flow *flow, const Sets *all) {
    LirFunction *f = flow->f;
    LirBlocks order = {0};
    LirBlock **fronts = arena_array(f->arena, LirBlock *, f->loops.count);
    vec_each (block, &f->blocks) {
        if (lir_is_header(block)) {
            LirBlock *preheader = add_block(flow, (Extent){.live = extent_of(flow, block)->live});
            lir_add_edge(f, preheader, block, NULL, 0);
            fronts[block->loop->id] = lead_in(flow, all, block->loop, preheader, &order);
            vec_push(f->arena, &order, preheader);
        }
        vec_push(f->arena, &order, block);
    }
    f->blocks = order;
    vec_each (block, &order) block->index = block_index;
    vec_each (block, &order) {
        const Extent *extent = extent_of(flow, block);
        if (block_index > 0 && extent->start == extent->end) continue;
        vec_each (edge, &block->edges)
            if (lir_is_header(edge->to) && !lir_goes_back(edge))
                edge->to = fronts[edge->to->loop->id];
    }
    lir_analyse(f);
}

Extents cut_into_blocks(LirFunction *f, const Module *module, const Function *function) {
    Flow flow = {f, module, &function->code,
                 .set_words = (uint32_t)function->register_count / 64 + 1};
    vec_push(f->arena, &flow.extents, (Extent){0}); // the entry's
    const Sets *sets = connect_blocks(&flow);
    lir_analyse(f);
    find_liveness(&flow, sets);
    if (f->loops.count) prepare_loops(&flow, sets);
    return flow.extents;
}
