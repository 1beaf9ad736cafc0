// library.c: the C side of the programs in this folder. test_foreign.py builds it.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Each `next_` adds one, wrapping at the type's width, and each `store_` does so through a pointer.
#define NUMBER(name, T, Wide)                                                                      \
    T next_##name(T x) { return (T)((Wide)x + 1); }                                                \
    void store_##name(T x, T *next) { *next = next_##name(x); }

NUMBER(i8, int8_t, int)
NUMBER(u8, uint8_t, int)
NUMBER(i16, int16_t, int)
NUMBER(u16, uint16_t, int)
NUMBER(i32, int32_t, int64_t)
NUMBER(u32, uint32_t, int64_t)
NUMBER(i64, int64_t, uint64_t)
NUMBER(u64, uint64_t, uint64_t)
NUMBER(float, float, float)
NUMBER(double, double, double)

bool negate(bool x) { return !x; }

double double_of_halves(uint32_t high, uint32_t low) {
    uint64_t bits = (uint64_t)high << 32 | low;
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

uint32_t half_of_double(double real, int shift) {
    uint64_t bits;
    memcpy(&bits, &real, sizeof bits);
    return (uint32_t)(bits >> shift);
}

// More of each class than there are registers for.
double weigh(int a, double b, long c, float d, short e, double f, int8_t g, double h, int i,
             double j, int k, double l, int m, double n, int o, double p, double q, float r) {
    const double all[] = {a, b, (double)c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r};
    double sum = 0;
    for (size_t x = 0; x < sizeof all / sizeof *all; x++) sum += (double)(x + 1) * all[x];
    return sum;
}

// The C library has a function of this name too.
int nice(int inc) { return inc + 1000; }

int tick(void) {
    static int count;
    return ++count;
}

// Past stdio, so that output which was not flushed comes out of order.
void say(const char *text) { dprintf(STDOUT_FILENO, "%s\n", text); }

const char *same_text(const char *text) { return text; }
char *copy_text(const char *text) { return text ? strdup(text) : NULL; }

char *split_text(const char *text, const char **tail) {
    char *copy = strdup(text);
    *tail = copy + 1;
    return copy;
}

void free_text(char *text) {
    dprintf(STDOUT_FILENO, "free %s\n", text);
    text[0] = text[1] = 0;
    free(text);
}

int sum_bytes(const uint8_t *bytes, uint8_t length) {
    int sum = 0;
    while (length--) sum += bytes[length];
    return sum;
}

void fill(char *bytes, int *length, int claimed) {
    memset(bytes, 'x', (size_t)*length);
    *length = claimed;
}

// A node borrows its name and its parent, and reads both when it is freed.
typedef struct Node {
    const char *name;
    struct Node *parent;
} Node;

Node *node_new(const char *name, Node *parent) {
    if (!*name) return NULL;
    Node *node = malloc(sizeof *node);
    *node = (Node){name, parent};
    return node;
}

uint64_t node_open(const char *name, uint64_t status, Node **node) {
    *node = node_new(name, NULL);
    return status + 1;
}

void node_print(const Node *node) { say(node->name); }
Node *node_parent(const Node *node) { return node->parent; }
Node *node_same(Node *node) { return node; }

int node_free(Node *node) {
    dprintf(STDOUT_FILENO, "free %s of %s\n", node->name, node->parent ? node->parent->name : "-");
    node->name = "freed";
    free(node);
    return 7;
}
