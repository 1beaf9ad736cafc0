#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 1000 };

static double dot(const double *xs, const double *ys, int length) {
    double sum = 0;
    for (int i = 0; i < length; i++) sum += xs[i] * ys[i];
    return sum;
}

int main(void) {
    char line[32];
    if (!fgets(line, sizeof line, stdin)) return 1;
    long turns = strtol(line, NULL, 10);
    double xs[LENGTH];
    double ys[LENGTH];
    for (int i = 0; i < LENGTH; i++) {
        xs[i] = (i % 17) / 16.0;
        ys[i] = (i % 13) / 8.0;
    }
    double total = 0;
    for (long turn = 1; turn <= turns; turn++) {
        xs[turn % LENGTH] = (double)(turn % 7);
        total += dot(xs, ys, LENGTH);
    }
    printf("%ld\n", (long)total);
    return 0;
}
