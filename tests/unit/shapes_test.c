#include "vm/interp/shapes.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>

#include "vm/interp/interp.h"

// Runs a program of one function with four registers, whose shapes are checked.
#define RUN(...) run((int32_t[]){__VA_ARGS__}, COUNT_OF(((int32_t[]){__VA_ARGS__})))

static int run(int32_t *code, uint32_t length) {
    Function main = {text_of("main"), .register_count = 4, .code = {code, length, length}};
    Module module = {.functions = {&main, 1, 1}};
    return run_module(&module, interpret,
                      &(RunOptions){.memory_limit = 1 << 24, .checks_shapes = true});
}

// r1 = a pair of integers.
#define PAIR OP_INT, 0, 7, OP_NEW, 0, 2, 0, 0, 1

#define STOPS(name) Test(shapes, name, .init = cr_redirect_stderr, .exit_code = STATUS_INTERNAL)

Test(shapes, accepts_a_field_that_is_there) {
    cr_expect_eq(RUN(PAIR, OP_FIELD, 2, 1, 1, OP_DROP_PTR, 1, OP_RETURN, 2), STATUS_OK);
}

STOPS(field_past_the_last) { RUN(PAIR, OP_FIELD, 2, 1, 2, OP_RETURN, 0); }
STOPS(field_of_an_integer) { RUN(PAIR, OP_FIELD, 2, 0, 0, OP_RETURN, 0); }
STOPS(pair_opened_as_a_float) { RUN(PAIR, OP_UNBOX, 2, 1, OP_RETURN, 0); }
STOPS(pair_added_to) { RUN(PAIR, OP_ADDI, 2, 1, 1, OP_RETURN, 0); }
STOPS(pair_measured) { RUN(PAIR, OP_LENGTH, 2, 1, OP_RETURN, 0); }
STOPS(pair_called) { RUN(PAIR, OP_TAIL_APPLY, 2, 0, 1); }
STOPS(pair_freed_as_one_field) { RUN(PAIR, OP_FREE, 1, 1, OP_RETURN, 0); }
STOPS(integer_counted_as_an_object) { RUN(PAIR, OP_DUP_PTR, 0, OP_RETURN, 0); }

STOPS(packed_float_added_to) {
    RUN(PAIR, OP_FINT, 2, 0, OP_PACK_FLOAT, 2, 2, OP_ADDI, 2, 2, 1, OP_RETURN, 0);
}

STOPS(float_read_as_a_constructor) {
    RUN(PAIR, OP_FINT, 2, 0, OP_BOX, 2, 2, OP_FIELD, 3, 2, 0, OP_RETURN, 0);
}

#ifndef HVM_PLAIN_MALLOC // where the sanitizers see it first
STOPS(freed_pair_counted) { RUN(PAIR, OP_DROP_PTR, 1, OP_DUP, 1, OP_RETURN, 0); }
#endif
