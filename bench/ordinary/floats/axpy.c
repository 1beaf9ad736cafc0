#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 1000 };

static void axpy(double a, const double *xs, double *ys, int length) {
    for (int i = 0; i < length; i++) ys[i] = a * xs[i] + ys[i];
}

int main(void) {
    char line[32];
    if (!fgets(line, sizeof line, stdin)) return 1;
    long turns = strtol(line, NULL, 10);
    double xs[LENGTH];
    double ys[LENGTH] = {0};
    for (int i = 0; i < LENGTH; i++) xs[i] = (i % 17) / 16.0;
    for (long turn = 1; turn <= turns; turn++) axpy((double)(turn % 7) / 4, xs, ys, LENGTH);
    double total = 0;
    for (int i = 0; i < LENGTH; i++) total += ys[i];
    printf("%ld\n", (long)total);
    return 0;
}
