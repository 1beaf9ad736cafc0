// compare.c: the structural order on two values of one type. A constructor without fields is its
// tag, so constructors are ordered by tag whether or not they are objects.
#include <math.h>
#include <stdlib.h>

#include "vm/primitives/primitives.h"

enum { UNORDERED = 2, PENDING_IN_FRAME = 32 };

// The fields of two objects that are still to be compared.
typedef struct {
    const Value *left, *right;
    size_t count;
} Pending;

typedef struct {
    Pending *items;
    size_t count, capacity;
} PendingStack;

static void push(PendingStack *stack, Pending pending) {
    if (stack->count == stack->capacity) {
        Pending *larger = checked_memory(malloc(2 * stack->capacity * sizeof *larger));
        memcpy(larger, stack->items, stack->count * sizeof *larger);
        if (stack->capacity > PENDING_IN_FRAME) free(stack->items);
        stack->items = larger;
        stack->capacity *= 2;
    }
    stack->items[stack->count++] = pending;
}

// NaN equals itself and is below every other float.
static int compare_floats(double x, double y) {
    if (isnan(x) || isnan(y)) return !isnan(x) - !isnan(y);
    return (x > y) - (x < y);
}

static bool is_float(Value value) {
    return is_object(value) ? as_object(value)->tag == TAG_FLOAT : is_packed_float(value);
}

static int64_t rank(Value value) {
    if (is_packed_float(value)) return TAG_FLOAT;
    return is_object(value) ? as_object(value)->tag : as_int(value);
}

// Compares all but the fields, which it leaves on the stack.
static int compare_heads(Runtime *runtime, Value left, Value right, PendingStack *stack) {
    if (is_int(left & right))
        return (as_int(left) > as_int(right)) - (as_int(left) < as_int(right));
    if (is_float(left) && is_float(right)) return compare_floats(as_float(left), as_float(right));
    if (is_object(left) && is_object(right)) {
        const Object *x = as_object(left), *y = as_object(right);
        if (x->tag == TAG_STRING)
            return (int)as_int(primitive_STRING_COMPARE(runtime, (Value[]){left, right}));
        if (x->tag >= TAG_CLOSURE) return UNORDERED;
        if (x->tag == y->tag) push(stack, (Pending){x->fields, y->fields, x->size});
    }
    return (rank(left) > rank(right)) - (rank(left) < rank(right));
}

// Gives -1, 0 or 1; or UNORDERED if it reaches a function before any difference.
PRIMITIVE(COMPARE) {
    Pending in_frame[PENDING_IN_FRAME];
    PendingStack stack = {in_frame, 0, PENDING_IN_FRAME};
    int order = compare_heads(runtime, args[0], args[1], &stack);
    while (order == 0 && stack.count > 0) {
        Pending *top = &stack.items[stack.count - 1];
        Value left = *top->left++, right = *top->right++;
        if (--top->count == 0) stack.count--;
        order = compare_heads(runtime, left, right, &stack);
    }
    if (stack.capacity > PENDING_IN_FRAME) free(stack.items);
    return from_int(order);
}
