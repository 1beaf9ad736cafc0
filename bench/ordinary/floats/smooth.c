#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 1000 };

static void smooth(double weight, double *xs, int length) {
    for (int i = 1; i < length; i++) xs[i] = weight * xs[i - 1] + (1 - weight) * xs[i];
}

int main(void) {
    char line[32];
    if (!fgets(line, sizeof line, stdin)) return 1;
    long turns = strtol(line, NULL, 10);
    double xs[LENGTH];
    for (int i = 0; i < LENGTH; i++) xs[i] = 1 + i % 17;
    for (long turn = 1; turn <= turns; turn++) {
        xs[turn % LENGTH] += 1;
        smooth(0.25, xs, LENGTH);
    }
    double total = 0;
    for (int i = 0; i < LENGTH; i++) total += xs[i];
    printf("%ld\n", (long)(1e3 * total));
    return 0;
}
