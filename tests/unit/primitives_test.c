#include "ir/primitives.h"

#include <criterion/criterion.h>

#define GREATEST (INT64_MAX / 2)
#define LEAST (INT64_MIN / 2)

static int64_t computed(Primitive primitive, int64_t left, int64_t right) {
    int64_t result = 0;
    cr_assert(primitive_compute(primitive, left, right, &result));
    return result;
}

Test(primitives, arithmetic_wraps_at_63_bits) {
    cr_expect_eq(computed(PRIM_ADD, GREATEST, 1), LEAST);
    cr_expect_eq(computed(PRIM_SUB, LEAST, 1), GREATEST);
    cr_expect_eq(computed(PRIM_MUL, GREATEST, 2), -2);
    cr_expect_eq(computed(PRIM_MUL, GREATEST, GREATEST), 1);
    cr_expect_eq(computed(PRIM_NEG, LEAST, 0), LEAST);
    cr_expect_eq(computed(PRIM_DIV, LEAST, -1), LEAST);
}

Test(primitives, division_truncates_towards_zero) {
    cr_expect_eq(computed(PRIM_DIV, -7, 2), -3);
    cr_expect_eq(computed(PRIM_DIV, 7, -2), -3);
    cr_expect_eq(computed(PRIM_MOD, -7, 2), -1);
    cr_expect_eq(computed(PRIM_MOD, 7, -2), 1);
    cr_expect_eq(computed(PRIM_MOD, LEAST, -1), 0);
}

Test(primitives, shifts_work_on_63_bits) {
    cr_expect_eq(computed(PRIM_LSL, 1, 62), LEAST);
    cr_expect_eq(computed(PRIM_LSR, -1, 0), -1);
    cr_expect_eq(computed(PRIM_LSR, -1, 1), GREATEST);
    cr_expect_eq(computed(PRIM_LSR, LEAST, 62), 1);
    cr_expect_eq(computed(PRIM_ASR, LEAST, 62), -1);
}

Test(primitives, shift_count_out_of_range_gives_zero_or_the_sign) {
    const int64_t counts[] = {63, 64, -1, (int64_t)1 << 32, GREATEST, LEAST};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        cr_expect_eq(computed(PRIM_LSL, -5, counts[i]), 0);
        cr_expect_eq(computed(PRIM_LSR, -5, counts[i]), 0);
        cr_expect_eq(computed(PRIM_ASR, -5, counts[i]), -1);
        cr_expect_eq(computed(PRIM_ASR, GREATEST, counts[i]), 0);
    }
}

Test(primitives, bit_operations_keep_the_sign) {
    cr_expect_eq(computed(PRIM_AND, -1, LEAST), LEAST);
    cr_expect_eq(computed(PRIM_OR, GREATEST, LEAST), -1);
    cr_expect_eq(computed(PRIM_XOR, -1, LEAST), GREATEST);
    cr_expect_eq(computed(PRIM_NOT, GREATEST, 0), LEAST);
}

Test(primitives, comparisons_are_signed) {
    const struct {
        Primitive primitive;
        bool below, same, above;
    } rows[] = {{PRIM_LT, 1, 0, 0}, {PRIM_LE, 1, 1, 0}, {PRIM_EQ, 0, 1, 0},
                {PRIM_NE, 1, 0, 1}, {PRIM_GE, 0, 1, 1}, {PRIM_GT, 0, 0, 1}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        cr_expect_eq(computed(rows[i].primitive, LEAST, GREATEST), rows[i].below);
        cr_expect_eq(computed(rows[i].primitive, LEAST, LEAST), rows[i].same);
        cr_expect_eq(computed(rows[i].primitive, 0, -1), rows[i].above);
    }
}

Test(primitives, zero_divisors_and_other_primitives_are_not_computed) {
    int64_t result;
    cr_expect_not(primitive_compute(PRIM_DIV, 1, 0, &result));
    cr_expect_not(primitive_compute(PRIM_MOD, 1, 0, &result));
    cr_expect_not(primitive_compute(PRIM_PRINT_INT, 1, 1, &result));
}

Test(primitives, each_extern_name_finds_its_own_row) {
    for (Primitive primitive = 0; primitive < PRIM_COUNT; primitive++) {
        const char *name = primitive_info[primitive].extern_name;
        if (name) cr_expect_eq(primitive_find(name), primitive, "%s", name);
    }
    cr_expect_eq(primitive_find("helium_unheardOf"), PRIM_COUNT);
}
