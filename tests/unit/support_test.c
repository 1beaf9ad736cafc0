#include <criterion/criterion.h>
#include <string.h>

#include "support/symbol.h"
#include "support/vec.h"

typedef VEC(uint32_t) Numbers;

Test(arena, gives_zeroed_aligned_memory_of_any_size) {
    Arena arena = {0};
    size_t misaligned = 0, dirty = 0;
    for (size_t size = 0; size < 4 << 20; size += size / 2 + 1) {
        char *bytes = arena_alloc(&arena, size);
        misaligned += (uintptr_t)bytes % 8 != 0;
        for (size_t i = 0; i < size; i++) dirty += bytes[i] != 0;
        memset(bytes, 0xFF, size);
    }
    cr_expect_eq(misaligned, 0);
    cr_expect_eq(dirty, 0);
    arena_free(&arena);
}

Test(arena, formats_text_longer_than_a_chunk) {
    Arena arena = {0};
    const char *text = arena_printf(&arena, "%*d!", 100000, 7);
    cr_assert_eq(strlen(text), 100001);
    cr_expect_str_eq(text + 99998, " 7!");
    arena_free(&arena);
}

Test(arena, is_empty_and_usable_after_it_is_freed) {
    Arena arena = {0};
    arena_copy(&arena, "old", 4);
    arena_free(&arena);
    cr_expect_eq(arena.reserved, 0);
    cr_expect_eq(*arena_new(&arena, uint32_t), 0);
    arena_free(&arena);
}

Test(vec, keeps_its_items_as_it_grows) {
    Arena arena = {0};
    Numbers numbers = {0};
    for (uint32_t i = 0; i < 10000; i++) vec_push(&arena, &numbers, 3 * i);
    uint32_t right = 0;
    vec_each (number, &numbers) right += number == 3 * number_index;
    cr_expect_eq(right, 10000);
    arena_free(&arena);
}

static uint32_t push_many(Arena *arena, Numbers *numbers) {
    for (uint32_t i = 0; i < 100; i++) vec_push(arena, numbers, 0);
    return 7;
}

Test(vec, computes_an_item_before_making_room_for_it) {
    Arena arena = {0};
    Numbers numbers = {0};
    vec_push(&arena, &numbers, push_many(&arena, &numbers));
    cr_expect_eq(numbers.count, 101);
    cr_expect_eq(vec_last(&numbers), 7);
    arena_free(&arena);
}

Test(vec, loop_visits_items_pushed_meanwhile) {
    Arena arena = {0};
    Numbers numbers = {0};
    vec_push(&arena, &numbers, 20);
    vec_each (number, &numbers)
        if (number > 0) vec_push(&arena, &numbers, number - 1);
    cr_expect_eq(numbers.count, 21);
    arena_free(&arena);
}

Test(vec, loop_obeys_break_and_continue) {
    const int digits[] = {1, 2, 3, 4, 5};
    int seen = 0;
    ARRAY_EACH (digit, digits, COUNT_OF(digits)) {
        if (digit == 2) continue;
        if (digit == 4) break;
        seen = 10 * seen + digit;
    }
    cr_expect_eq(seen, 13);
}

Test(symbol, is_the_same_for_the_same_bytes) {
    Arena arena = {0};
    SymbolTable table = {.arena = &arena};
    const Symbol *name = symbol_intern(&table, "names", 4);
    cr_expect_str_eq(name->text, "name");
    cr_expect_eq(symbol_of(&table, "name"), name);
    cr_expect_eq(symbol_intern(&table, NULL, 0), symbol_of(&table, ""));
    arena_free(&arena);
}

Test(symbol, differs_in_bytes_after_a_nul) {
    Arena arena = {0};
    SymbolTable table = {.arena = &arena};
    cr_expect_neq(symbol_intern(&table, "a\0b", 3), symbol_intern(&table, "a\0c", 3));
    arena_free(&arena);
}

Test(symbol, keeps_its_index_as_the_table_grows) {
    Arena arena = {0};
    SymbolTable table = {.arena = &arena};
    uint32_t right = 0;
    for (uint32_t i = 0; i < 20000; i++)
        right += symbol_of(&table, arena_printf(&arena, "x%u", i % 10000))->index == i % 10000;
    cr_expect_eq(right, 20000);
    cr_expect_eq(table.count, 10000);
    arena_free(&arena);
}
