#include "passes/pipeline.h"

#include <string.h>
#include <time.h>

#include "ir/census.h"
#include "ir/origins.h"
#include "ir/printer.h"
#include "ir/verifier.h"
#include "passes/emit/capacity.h"
#include "passes/emit/emit.h"
#include "passes/explain.h"
#include "passes/js/js.h"

typedef struct {
    PassId id;
    Pass *run;
} Step;

// Steps that are repeated, up to `rounds` times, while they find something to do.
typedef struct {
    int rounds;
    Step steps[12];
} Phase;

// clang-format off
static const Phase phases[] = {
    {1, {{PASS_FLATTEN, flatten_currying},
         {PASS_DEEPEN, deepen_handlers},
         {PASS_SEARCHING, encode_searching}}},
    {6, {{PASS_FLATTEN, flatten_currying},
         {PASS_LOOPS, make_loops},
         {PASS_CONDITIONS, split_conditions},
         {PASS_RESOLVE, resolve_handlers},
         {PASS_SIMPLIFY, simplify}}},
    {2, {{PASS_PARAMETERISE, parameterise_handlers},
         {PASS_SIMPLIFY, simplify},
         {PASS_FLATTEN, flatten_currying}}},
    {1, {{PASS_CLAUSES, lower_clauses}}},
    {8, {{PASS_FLATTEN, flatten_currying},
         {PASS_LOOPS, make_loops},
         {PASS_CONDITIONS, split_conditions},
         {PASS_RESOLVE, resolve_handlers},
         {PASS_ACCUMULATE, introduce_accumulators},
         {PASS_ELIMINATE, eliminate_handlers},
         {PASS_CPS, pass_continuations},
         {PASS_FUSE, fuse_lists},
         {PASS_UNBOX, unbox_parameters},
         {PASS_SIMPLIFY, simplify}}},
    {1, {{PASS_UNROLL, unroll_recursion},
         {PASS_SHARE_CALLS, share_calls},
         {PASS_DEVIRTUALISE, devirtualise_operations},
         {PASS_SINK, sink_instructions},
         {PASS_HOIST_READS, hoist_reads_of_clauses},
         {PASS_CLOSE, convert_closures},
         {PASS_LONG_LISTS, gather_long_lists}}},
};

// JavaScript has a collector of its own, and so needs none of this.
static const Phase counting =
    {1, {{PASS_WORKERS, make_workers},
         {PASS_REPRESENTATIONS, infer_representations},
         {PASS_TAKE_STATE, take_state},
         {PASS_TRMC, recur_modulo_constructor},
         {PASS_TWINS, merge_twins},
         {PASS_INVARIANTS, hoist_invariants},
         {PASS_BORROW, infer_borrowing},
         {PASS_HOIST_READS, hoist_reads},
         {PASS_TAKE_ITEMS, take_items},
         {PASS_PERCEUS, insert_counting}}};
// clang-format on

// Inlining and specialising may add this many instructions, and as many again as there were.
enum { BASE_GROWTH = 20000 };

// Functors are always inlined, short of this many instructions. Only those that apply each other
// twice, many levels deep, get there.
enum { FUNCTOR_GROWTH = 1000000 };

// Late rounds find little, and past this many instructions each is a trip through main memory.
enum { HALF_ROUNDS_SIZE = 250000 };

#define AS_INFO(id, name, level, summary) {name, level, summary},
static const struct {
    const char *name;
    int level;
    const char *summary;
} pass_info[PASS_COUNT] = {PASSES(AS_INFO)};

PassId pass_find(const char *name) {
    PassId pass = 0;
    while (pass < PASS_COUNT && strcmp(pass_info[pass].name, name) != 0) pass++;
    return pass;
}

bool pass_is_optional(PassId pass) { return pass_info[pass].level > 0; }

void pass_list(FILE *out) {
    ARRAY_EACH (pass, pass_info, PASS_COUNT)
        if (pass.summary) fprintf(out, "%-16s -O%d  %s\n", pass.name, pass.level, pass.summary);
}

typedef struct {
    PassContext context;
    const PipelineOptions *options;
    bool is_large;
    double seconds[PASS_COUNT];
} Pipeline;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

// A switch within a pass has no output of its own, nor has a pass that has gone.
static PassId host_of(PassId pass) {
    if (pass == PASS_UNROLL_LOOPS) return PASS_UNROLL;
    if (pass == PASS_INLINE || pass == PASS_SPECIALISE) return PASS_SIMPLIFY;
    return pass == PASS_IN_PLACE ? PASS_CLAUSES : pass == PASS_REUSE ? PASS_PERCEUS : pass;
}

static void inspect(const Pipeline *p, PassId pass) {
    bool is_dumped = false;
    for (PassId other = 0; other < PASS_COUNT; other++)
        is_dumped |= p->options->is_dumped[other] && host_of(other) == pass;
    if (is_dumped) {
        printf("// after %s\n", pass_info[pass].name);
        ir_print(p->context.program, stdout);
        putchar('\n');
    }
    if (p->options->verifies) ir_verify(p->context.program, pass_info[pass].name);
}

// Returns whether the phase should go round again.
static bool run_step(Pipeline *p, Step step) {
    IrProgram *program = p->context.program;
    if (step.id == PASS_CLOSE && p->context.explanation) explain_remaining_handlers(&p->context);
    double start = now();
    PassResult result = p->context.is_enabled[step.id] ? step.run(&p->context) : (PassResult){0};
    if (result.spoils_census) program->has_census = false;
    // Nothing needs a census once counting is explicit.
    if (!program->has_census && program->stage < STAGE_COUNTED) ir_census(program);
    p->seconds[step.id] += now() - start;
    inspect(p, step.id);
    return result.wants_round;
}

static void run_phase(Pipeline *p, const Phase *phase) {
    bool wants_round = true;
    int rounds = p->is_large ? (phase->rounds + 1) / 2 : phase->rounds;
    for (int round = 0; wants_round && round < rounds; round++) {
        wants_round = false;
        for (const Step *step = phase->steps; step->run; step++) wants_round |= run_step(p, *step);
    }
}

static void print_times(const Pipeline *p, double emit_seconds) {
    for (PassId pass = PASS_LOWER + 1; pass < PASS_COUNT; pass++)
        if (p->context.is_enabled[pass] && host_of(pass) == pass)
            fprintf(stderr, "%-16s %9.3f ms\n", pass_info[pass].name, 1e3 * p->seconds[pass]);
    fprintf(stderr, "%-16s %9.3f ms\n", "emit", 1e3 * emit_seconds);
}

static Pipeline optimise(IrProgram *program, const SourceMap *sources,
                         const PipelineOptions *options) {
    Pipeline p = {.context = {.program = program, .sources = sources}, .options = options};
    for (PassId pass = 0; pass < PASS_COUNT; pass++)
        p.context.is_enabled[pass] =
            pass_info[pass].level <= options->level && !options->is_disabled[pass];
    if (options->explains) p.context.explanation = explanation_new(program->lasting);
    ir_find_origins(program, sources);
    inspect(&p, PASS_LOWER);
    uint32_t size = ir_census(program);
    p.context.growth_budget = BASE_GROWTH + (uint64_t)size;
    p.context.functor_budget = FUNCTOR_GROWTH;
    p.is_large = size > HALF_ROUNDS_SIZE;
    for (size_t i = 0; i < COUNT_OF(phases); i++) run_phase(&p, &phases[i]);
    return p;
}

static void finish(const Pipeline *p, double emit_start) {
    if (p->options->times) print_times(p, now() - emit_start);
    explanation_print(p->context.explanation, p->context.sources, stdout);
}

bool pipeline_run(IrProgram *program, Diagnostics *diagnostics, const PipelineOptions *options,
                  Module *module) {
    Pipeline p = optimise(program, diagnostics->sources, options);
    if (!fits_object_headers(program, diagnostics)) return false;
    run_phase(&p, &counting);
    double start = now();
    *module = emit_module(program, diagnostics->sources);
    finish(&p, start);
    return true;
}

bool pipeline_run_to_js(IrProgram *program, Diagnostics *diagnostics, PipelineOptions options,
                        FILE *out) {
    // The last pass is dumped by default.
    options.is_dumped[PASS_LONG_LISTS] |= options.is_dumped[PASS_PERCEUS];
    Pipeline p = optimise(program, diagnostics->sources, &options);
    double start = now();
    bool is_whole = js_emit(program, diagnostics, out);
    finish(&p, start);
    return is_whole;
}
