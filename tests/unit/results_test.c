#include <criterion/criterion.h>

#include "vm/check.h"
#include "vm/interp/interp.h"

#define CODE(...) code_of((int32_t[]){__VA_ARGS__}, COUNT_OF(((int32_t[]){__VA_ARGS__})))

static Words code_of(int32_t *words, uint32_t count) { return (Words){words, count, count}; }

// The program, and functions 1 and 2, which take two arguments. All have four registers.
typedef struct {
    Function functions[3];
    Site site;
    Module module;
} Sample;

static const Module *module_of(Sample *s, Words main, Words first, Words second) {
    *s = (Sample){.site.origin = NO_ORIGIN};
    s->functions[0] = (Function){text_of("main"), .register_count = 4, .code = main};
    s->functions[1] = (Function){text_of("first"), 2, .register_count = 4, .code = first};
    s->functions[2] = (Function){text_of("second"), 2, .register_count = 4, .code = second};
    s->module = (Module){.functions = {s->functions, 3, 3}, .sites = {&s->site, 1, 1}};
    return &s->module;
}

static bool loads(Words main, Words first, Words second) {
    return module_is_well_formed(module_of(&(Sample){0}, main, first, second));
}

#define ARGUMENTS OP_INT, 0, 3, OP_INT, 1, 4
#define CALLS_FOR(...) CODE(ARGUMENTS, OP_CALL_SEVERAL, 1, 2, 0, 1, __VA_ARGS__, 0, OP_RETURN, 0)
#define HANDS_ON CODE(OP_TAIL_CALL, 2, 2, 0, 1)
#define SWAPS CODE(OP_RETURN_SEVERAL, 2, 1, 0)

static Value interpret_to_one(Machine *m) {
    Value result = interpret(m);
    cr_expect_eq(result, from_int(1));
    return result;
}

Test(results, arrive_in_order_through_a_tail_call) {
    Words main =
        CODE(ARGUMENTS, OP_CALL_SEVERAL, 1, 2, 0, 1, 2, 3, 2, 0, OP_SUB, 0, 3, 2, OP_RETURN, 0);
    const Module *module = module_of(&(Sample){0}, main, HANDS_ON, SWAPS);
    cr_assert(module_is_well_formed(module));
    cr_expect_eq(run_module(module, interpret_to_one, &(RunOptions){.memory_limit = 1 << 24}),
                 STATUS_OK);
}

Test(results, are_as_many_as_the_call_expects) {
    cr_expect(loads(CALLS_FOR(2, 0, 1), HANDS_ON, SWAPS));
    cr_expect_not(loads(CALLS_FOR(3, 0, 1, 2), HANDS_ON, SWAPS));
    cr_expect_not(loads(CALLS_FOR(2, 0, 1), HANDS_ON, CODE(OP_RETURN, 0)));
    cr_expect_not(loads(CALLS_FOR(2, 0, 1), CODE(OP_TAIL_APPLY, 2, 0, 1), SWAPS));
}

Test(results, go_to_different_registers) {
    cr_expect_not(loads(CALLS_FOR(2, 1, 1), HANDS_ON, SWAPS));
}

Test(results, number_from_two_to_eight) {
    Words main = CODE(OP_TRAP);
    cr_expect(loads(main, HANDS_ON, CODE(OP_RETURN_SEVERAL, 8, 0, 0, 0, 0, 0, 0, 0, 0)));
    cr_expect_not(loads(main, HANDS_ON, CODE(OP_RETURN_SEVERAL, 9, 0, 0, 0, 0, 0, 0, 0, 0, 0)));
    cr_expect_not(loads(main, HANDS_ON, CODE(OP_RETURN_SEVERAL, 1, 0)));
}

Test(results, reach_only_a_call_for_several) {
    cr_expect_not(loads(CODE(ARGUMENTS, OP_CALL, 1, 2, 0, 1, 0, 0, OP_RETURN, 0), HANDS_ON, SWAPS));
    cr_expect_not(loads(CODE(ARGUMENTS, OP_TAIL_CALL, 1, 2, 0, 1), HANDS_ON, SWAPS));
    cr_expect_not(loads(CODE(ARGUMENTS, OP_TAIL_ENTER, 1, 2, 0, 1), HANDS_ON, SWAPS));
    cr_expect_not(loads(CODE(OP_CLOSURE, 1, 0, 0, OP_RETURN, 0), HANDS_ON, SWAPS));
}
