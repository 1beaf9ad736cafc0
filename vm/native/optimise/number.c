// number.c: global value numbering. An instruction that repeats one which dominates it is replaced
// with that one's result, and a test whose outcome is known on the way to it disappears.
//
// One sweep over the blocks suffices, with one hash table, whose entries count only where their
// block dominates. Three things are entered:
//
//   - each value, under its operator and operands, after it has been folded;
//   - each stored value, as the load that would read it back;
//   - each fact, as a CHECK: one that has been passed, or the condition of an edge that was taken.
//
// A key also holds the *version* of the memory that the instruction reads. A store gives its region
// a new version, and so does a join whose entries disagree, or the header of a loop that stores
// there. So a load is never reused past a store that might change it.
//
// A call renews every version, that of pure arithmetic too. That is not for safety: a value kept
// across a call must be stored and reloaded, which costs more than computing it again.
#include "vm/native/backend.h"
#include "vm/native/lir/graph.h"
#include "vm/native/optimise/fold.h"
#include "vm/native/optimise/optimise.h"
#include "vm/native/optimise/ranges.h"

typedef struct {
    uint32_t of[REGION_COUNT];
} Versions;

typedef struct {
    const LirInstr *key;
    LirInstr *value;
    const LirBlock *block;
    uint32_t version, hash;
} Entry;

typedef struct {
    LirFunction *f;
    Entry *table;
    uint32_t capacity, count; // the first is a power of two
    Versions now, *at_exit;   // by block
    uint32_t last_version;
    uint32_t *written;   // by loop: a bit for each region
    uint32_t *copied_at; // by UNSHARE: the version of the items that it saw
    bool has_cut_edge;
} Numberer;

typedef enum { IS_FALSE, IS_TRUE, IS_UNKNOWN } Truth;

enum { ALL_REGIONS = (1 << REGION_COUNT) - 1 };

static uint32_t hash_of(const LirInstr *key, uint32_t version) {
    uint64_t hash = key->op + ((uint64_t)key->condition << 8) + ((uint64_t)key->number << 16);
    lir_each_arg (arg, key)
        hash = hash * 31 + (lir_is_constant(arg) ? (uint64_t)arg->number : arg->id);
    return (uint32_t)((hash * 31 + version) * 0x9E3779B97F4A7C15 >> 32);
}

static bool is_same_key(const LirInstr *a, const LirInstr *b) {
    if (a->op != b->op || a->condition != b->condition || a->number != b->number ||
        a->width != b->width || a->region != b->region || a->arg_count != b->arg_count)
        return false;
    lir_each_arg (arg, a)
        if (!lir_same(arg, b->args[arg_index])) return false;
    return true;
}

// The entry with that key, or else a free one that is ready for it.
static Entry *find_entry(const Numberer *n, const LirInstr *key) {
    uint32_t version = n->now.of[MAX(key->region, REGION_FIXED)], hash = hash_of(key, version);
    for (uint32_t i = hash;; i++) {
        Entry *entry = &n->table[i & (n->capacity - 1)];
        if (!entry->key) *entry = (Entry){.version = version, .hash = hash};
        if (entry->hash == hash && entry->version == version &&
            (!entry->key || is_same_key(entry->key, key)))
            return entry;
    }
}

static LirInstr *available(const Numberer *n, const Entry *entry) {
    return entry->key && lir_dominates(entry->block, n->f->block) ? entry->value : NULL;
}

// An entry that does not dominate is overwritten. A table that fills up only finds less.
static void enter(Numberer *n, Entry *entry, const LirInstr *key, LirInstr *value) {
    if (!entry->key && n->count++ >= n->capacity / 4 * 3) return;
    entry->key = key;
    entry->value = value;
    entry->block = n->f->block;
}

// Facts are kept with "greater" turned round into "less".
static LirInstr fact_of(LirCondition condition, LirInstr *a, LirInstr *b, LirInstr **args) {
    bool turns = condition == IS_GREATER || condition == IS_NOT_GREATER || condition == IS_ABOVE ||
                 condition == IS_NOT_ABOVE;
    args[turns] = a;
    args[!turns] = b;
    return (LirInstr){.op = LIR_CHECK,
                      .condition = turns ? lir_mirror(condition) : condition,
                      .args = args,
                      .arg_count = 2};
}

static bool is_known(const Numberer *n, LirCondition condition, LirInstr *a, LirInstr *b) {
    LirInstr *args[2], fact = fact_of(condition, a, b, args);
    return available(n, find_entry(n, &fact));
}

static void learn(Numberer *n, LirCondition condition, LirInstr *a, LirInstr *b) {
    LirInstr *fact = arena_new(n->f->arena, LirInstr);
    *fact = fact_of(condition, a, b, arena_array(n->f->arena, LirInstr *, 2));
    enter(n, find_entry(n, fact), fact, fact);
    if (fact->condition == IS_NOT_LESS && length_above(fact->args[0]))
        learn(n, IS_LESS, fact->args[1], length_above(fact->args[0]));
}

static Truth decide(const Numberer *n, LirCondition condition, LirInstr *a, LirInstr *b) {
    if (condition < IS_FLOAT_EQUAL && lir_is_constant(a) && lir_is_constant(b))
        return condition_holds(condition, a->number, b->number) ? IS_TRUE : IS_FALSE;
    if (is_known(n, condition, a, b)) return IS_TRUE;
    if (is_known(n, lir_opposite(condition), a, b)) return IS_FALSE;
    if (condition == IS_BELOW && is_known(n, IS_LESS, a, b) && is_non_negative(a)) return IS_TRUE;
    return IS_UNKNOWN;
}

static void keep_only_edge(Numberer *n, LirInstr *terminator, uint32_t index) {
    LirEdges *edges = &n->f->block->edges;
    edges->items[0] = edges->items[index];
    edges->count = 1;
    terminator->op = LIR_JUMP;
    terminator->arg_count = 0;
    n->has_cut_edge = true;
}

// As `fold_instr`, for what tests a condition, or would once it is expanded.
static LirInstr *apply_facts(Numberer *n, LirInstr *instr) {
    LirFunction *f = n->f;
    LirInstr **args = instr->args;
    if (instr->op == LIR_PEEK)
        return decide(n, IS_BELOW, args[1], args[2]) == IS_TRUE
                   ? lir_load(f, item_of(args[0], args[1]))
                   : instr;
    if (instr->op == LIR_RETAIN || instr->op == LIR_RELEASE) {
        Truth is_object = decide(n, HAS_NONE_OF, args[0], lir_word(f, VALUE_TAG_BITS));
        instr->number |= is_object == IS_TRUE;
        return is_object == IS_FALSE ? NULL : instr;
    }
    if (!lir_has_condition(instr->op)) return instr;
    Truth truth = decide(n, instr->condition, args[0], args[1]);
    if (truth == IS_UNKNOWN) return instr;
    switch (instr->op) {
    case LIR_COMPARE: return lir_word(f, truth);
    case LIR_SELECT: return args[truth ? 2 : 3];
    case LIR_CHECK: return truth ? NULL : instr;
    default: keep_only_edge(n, instr, !truth); return instr;
    }
}

// A primitive that reaches the outside world may also empty a handler's slots.
static uint32_t regions_written(const LirInstr *instr) {
    if (lir_is_call(instr)) return ALL_REGIONS;
    if (instr->op == LIR_STORE) return 1U << instr->region;
    if (instr->op == LIR_PRIMITIVE && primitive_info[instr->primitive].effect >= EFFECT_IO)
        return ALL_REGIONS & ~(1U << REGION_FIXED);
    return 0;
}

static void renew(Numberer *n, uint32_t regions) {
    for (; regions; regions &= regions - 1) n->now.of[__builtin_ctz(regions)] = ++n->last_version;
}

static void remember_store(Numberer *n, const LirInstr *store) {
    if (store->region == REGION_VOLATILE) return;
    LirInstr *load = arena_copy(n->f->arena, store, sizeof *store);
    load->op = LIR_LOAD;
    load->args++;
    load->arg_count--;
    enter(n, find_entry(n, load), load, store->args[0]);
}

// Until something is stored in it, an array's copy has the original's items.
static LirInstr *item_of_original(const Numberer *n, const LirInstr *load) {
    if (load->op != LIR_LOAD || load->region != REGION_ITEMS || load->args[0]->op != LIR_UNSHARE)
        return NULL;
    if (n->copied_at[load->args[0]->id] != n->now.of[REGION_ITEMS]) return NULL;
    LirInstr key = *load, *args[] = {load->args[0]->args[0], load->args[load->arg_count - 1]};
    key.args = args;
    return available(n, find_entry(n, &key));
}

static bool can_be_shared(const LirInstr *instr) {
    if (instr->op == LIR_LOAD) return instr->region != REGION_VOLATILE;
    return lir_class(instr) == LIR_PURE || lir_class(instr) == LIR_READS;
}

static void number_instr(Numberer *n, LirInstr *instr);

// Takes what folding has appended off the block again, and numbers that in its turn.
static void number_appended(Numberer *n, uint32_t start) {
    LirInstrs *instrs = &n->f->block->instrs;
    uint32_t count = instrs->count - start;
    if (!count) return;
    LirInstr **appended =
        arena_copy(n->f->arena, instrs->items + start, count * sizeof(LirInstr *));
    instrs->count = start;
    ARRAY_EACH (instr, appended, count) number_instr(n, instr);
}

static void number_instr(Numberer *n, LirInstr *instr) {
    LirFunction *f = n->f;
    uint32_t start = f->block->instrs.count;
    f->at = instr->at;
    lir_resolve_args(instr);
    LirInstr *folded = fold_instr(f, instr);
    if (folded == instr) folded = apply_facts(n, instr);
    if (folded != instr) {
        number_appended(n, start);
        instr->replacement = folded;
        return;
    }
    if (can_be_shared(instr)) {
        instr->replacement = item_of_original(n, instr);
        if (instr->replacement) return;
        Entry *entry = find_entry(n, instr);
        instr->replacement = available(n, entry);
        if (instr->replacement) return;
        enter(n, entry, instr, instr);
    }
    lir_append(f, instr);
    renew(n, regions_written(instr));
    if (instr->op == LIR_UNSHARE) n->copied_at[instr->id] = n->now.of[REGION_ITEMS];
    if (instr->op == LIR_STORE) remember_store(n, instr);
    if (instr->op == LIR_CHECK) learn(n, instr->condition, instr->args[0], instr->args[1]);
}

static void enter_block(Numberer *n, const LirBlock *block) {
    if (!block->entries.count) return;
    const LirEdge *first = block->entries.items[0];
    uint32_t differing = lir_is_header(block) ? n->written[block->loop->id] : 0;
    n->now = n->at_exit[first->from->index];
    vec_each (entry, &block->entries) {
        if (entry == first || lir_goes_back(entry)) continue;
        for (uint32_t i = 0; i < REGION_COUNT; i++)
            differing |= (uint32_t)(n->at_exit[entry->from->index].of[i] != n->now.of[i]) << i;
    }
    renew(n, differing);
    LirCondition condition;
    LirInstr *a, *b;
    if (block->entries.count == 1 && edge_implies(first, &condition, &a, &b))
        learn(n, condition, a, b);
}

// Returns the number of instructions.
static uint32_t survey(const Numberer *n) {
    uint32_t count = 0;
    vec_each (block, &n->f->blocks) {
        count += block->instrs.count;
        if (block->loop)
            vec_each (instr, &block->instrs) n->written[block->loop->id] |= regions_written(instr);
    }
    vec_each (loop, &n->f->loops)
        if (loop->parent) n->written[loop->parent->id] |= n->written[loop->id];
    return count;
}

void lir_number_values(LirFunction *f) {
    Arena *arena = f->arena;
    Numberer n = {f, .capacity = 16, .at_exit = arena_array(arena, Versions, f->blocks.count),
                  .written = arena_array(arena, uint32_t, f->loops.count),
                  .copied_at = arena_array(arena, uint32_t, f->value_count)};
    for (uint32_t count = survey(&n); n.capacity < count + count / 2;) n.capacity *= 2;
    n.table = arena_array(arena, Entry, n.capacity);
    vec_each (block, &f->blocks) {
        f->block = block;
        enter_block(&n, block);
        LirInstrs instrs = lir_reopen(f, block);
        vec_each (instr, &instrs) number_instr(&n, instr);
        n.at_exit[block->index] = n.now;
    }
    lir_resolve_operands(f);
    if (n.has_cut_edge) lir_analyse(f);
}
