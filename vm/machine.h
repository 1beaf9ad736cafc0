// machine.h: a loaded program and its running state, shared by the bytecode engines.
//
// Frames live on fibers: heap stacks that grow downwards, by moving. Nothing points into one.
//
//     base   +-----------------------+
//            | mark of the handler   |   a handler that captures has a fiber of its own;
//            | address of `leave`    |   any other is just a mark among the frames
//     top    +-----------------------+
//            | slot 0, slot 1, ...   |   slot i is top[-1 - i]
//     sp     | return address        |   the word at a fixed distance from what this points to
//            +-----------------------+   is the index of the frame's map
//     limit
#pragma once

#include "ir/primitives.h"
#include "vm/bytecode.h"
#include "vm/runtime.h"

// A function at run time. A closure's first field is the address of one.
typedef struct {
    const void *entry;
    uint32_t arity;
    uint32_t frame_bytes; // the interpreter's
    const Function *function;
} Routine;

typedef struct {
    uint32_t state_count;
    bool captures;
    const Module *module;
    const Layout *stored; // NULL for `no_handler`
    const Routine *clauses[];
} HandlerLayout;

// Only its marks own an instance. Types ensure that a program uses one only under its handler, so
// programs hold it as an uncounted address.
typedef struct {
    int32_t count;
    uint16_t tag, size;
    Value layout;  // the address of a HandlerLayout
    Value place;   // the address of the fiber with its nearest linked mark
    Value slots[]; // the state, then what the clauses capture
} Instance;

enum { INSTANCE_HEADER_FIELDS = 2 };

// The frame of an installed handler. Copies of a mark share their instance, so such a *shared* mark
// swaps `saved_place` and `saved_state` with the instance's whenever it is linked or unlinked.
typedef struct {
    const void *leave;
    Instance *instance;
    size_t previous; // the next mark out on this fiber, in words below the base; 0 if none
    Value saved_place;
    Value saved_state[];
} Mark;

// Suspended, the fiber of a handler is also the resumption, and can be called like a closure.
typedef struct Fiber {
    int32_t count;
    uint16_t tag, size;
    Value routine;
    struct Fiber *parent;    // or the next in the pool
    struct Fiber *innermost; // of a resumption
    Value *sp;               // while it is not running
    Value *limit, *base;
    size_t last_mark;          // as Mark.previous
    size_t last_shared_mark;   // those from here out were there when it was last copied; may be 0
    struct Fiber *next_shared; // in Machine.linked_shared, or in a resumption's `unlinked_shared`
    struct Fiber *unlinked_shared; // of a resumption: its fibers with shared marks, outermost first
    Instance *outside;             // what the last search from outside it found
    uint64_t outside_key;          // that search's clause, plus Machine.epoch at the time
    uint32_t large_index;          // its place in Machine.large_fibers plus one, or 0
    bool has_links;                // some of its frames have been frozen
} Fiber;

// Frames that the copies of a fiber share; see segments.h.
typedef struct {
    int32_t count;
    uint16_t tag, size;
    uint32_t length; // of its frames, in words
    uint32_t reach;  // the words that they may use once they run again
    Value frames[];  // then the address of `halt`, which ends every walk
} Segment;

// A link is a frame that returns to `thaw`, and whose one slot owns a segment.
enum { LINK_WORDS = 2 };

// What a frame owns while it waits at one call.
typedef struct {
    uint32_t words; // from its return address up to the next frame's
    uint32_t reach; // the most that the frame may take later, without checking for room again
    uint32_t reference_count, cell_count;
    const int32_t *references, *cells; // slots
    const Site *site;
    const Function *function;
    const Module *module;
} FrameMap;

// An instruction of the interpreter that allocates, and a map that says where it is.
typedef struct {
    const int32_t *pc;
    int32_t map;
} Allocation;

enum { MAP_OF_MARK, MAP_OF_HALT, MAP_OF_LINK };

enum { STUB_SLOTS = 32 };

enum { EPOCH_STEP = LARGEST_IMMEDIATE + 1 }; // more than any clause's index

typedef struct Machine {
    Runtime runtime;      // first, so that its hooks can find the machine
    Fiber *fiber;         // the running one
    Value *limit;         // that fiber's
    Fiber *linked_shared; // the linked fibers that have shared marks, innermost first
    uint64_t epoch;       // steps whenever what lies outside a linked fiber may have changed
    Fiber *pool;
    uint32_t pool_count;
    VEC(Fiber *) large_fibers; // those whose stacks may be worth shrinking
    bool is_walking_frames;    // of a suspended fiber, which must therefore not move
    uint32_t largest_frame;    // in words
    VEC(Mark *) marks_to_link;

    // What the engine provides: where a body, the program and the frame above a segment return to,
    // and how to find maps.
    const void *leave, *halt, *thaw;
    ptrdiff_t map_offset;
    uint32_t spare_words; // that it may use below any `sp` unchecked
    VEC(FrameMap) maps;
    VEC(Allocation) allocations;
    const int32_t *allocating_pc; // while the interpreter asks the heap for more; otherwise NULL
    void *engine, *system_sp;     // its own
    void (*close_engine)(struct Machine *m); // may be NULL

    // For machine code: a primitive's arguments, and the slots of the two kinds of stub.
    Value primitive_arguments[PRIMITIVE_MAX_ARITY], stub_slots[2][STUB_SLOTS];

    bool is_open;        // it takes further modules, so an engine must finish with each at once
    VEC(Value) kept;     // for later modules
    Value parked_result; // 0 unless the program has just parked

    Arena arena; // for all of the following; the tables are those of the latest module
    const Module *module;
    Routine *routines;
    const Routine *mismatch[LARGEST_APPLY + 1];
    const HandlerLayout **layouts;
    Instance *no_handler; // for the mark that a shallow handler leaves behind
    Primitive *primitives;
    Value *constants, *globals;
    Value *arguments;                    // room for those of any one call, on their way
    uint32_t argument_room, clause_room; // of `arguments` and `no_handler`
} Machine;

// Loads a well-formed module, which must outlive the machine.
void machine_load(Machine *m, const Module *module, const RunOptions *options);

// Loads a further module into an open machine, whose last program has finished. Earlier code and
// values stay valid. The modules must agree on what each clause index and tag means.
void machine_extend(Machine *m, const Module *module);
void machine_unload(Machine *m);

// The map of a frame of `words` that keeps register i in slot i. With a negative site the frame
// owns nothing, and is at no known position.
FrameMap machine_map_of(const Machine *m, const Function *function, int32_t site, uint32_t words);

// Returns its index.
int32_t machine_add_map(Machine *m, FrameMap map);

// What the interpreter's frame for the function takes, with the return address of its calls.
static inline uint32_t frame_words(const Function *function) {
    return (uint32_t)function->register_count + 1;
}

ALWAYS_INLINE const FrameMap *map_at(const Machine *m, const Value *sp) {
    int32_t index;
    memcpy(&index, (const char *)*sp + m->map_offset, sizeof index);
    return &m->maps.items[index];
}

// A recursion leaves a run of frames with one return address; passing them needs no look-up.
ALWAYS_INLINE Value *past_like_frames(const Value *sp, size_t words) {
    for (Value address = *sp; *sp == address;) sp += words;
    return (Value *)sp;
}

ALWAYS_INLINE const Routine *routine_of(Value closure) {
    return as_address(as_object(closure)->fields[0]);
}

ALWAYS_INLINE const HandlerLayout *layout_of(const Instance *instance) {
    return as_address(instance->layout);
}

ALWAYS_INLINE size_t mark_words(const Instance *instance) {
    return sizeof(Mark) / sizeof(Value) + layout_of(instance)->state_count;
}
