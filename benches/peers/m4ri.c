// M4RI: the rank of a square `.npy` array of bytes over GF(2), by the faster of its two methods.
#include <m4ri/m4ri.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc == 2 && !strcmp(argv[1], "version")) return puts("M4RI " PACKAGE_VERSION) < 0;
    FILE *file = argc >= 4 ? fopen(argv[3], "rb") : NULL;
    char header[129] = {0};
    if (!file || fread(header, 1, 128, file) != 128) return 2;
    const char *shape = strchr(header + 10, '(');
    if (!shape) return 2;
    const rci_t n = atoi(shape + 1);
    mzd_t *a = mzd_init(n, n);
    for (rci_t i = 0; i < n; i++)
        for (rci_t j = 0; j < n; j++) mzd_write_bit(a, i, j, getc_unlocked(file) & 1);
    mzd_t *copy = mzd_copy(NULL, a);
    mzp_t *rows = mzp_init(n), *columns = mzp_init(n);

    const double begun = now();
    const rci_t rank = mzd_ple(a, rows, columns, 0);
    const double between = now();
    mzd_echelonize_m4ri(copy, 0, 0);
    const double first = between - begun, second = now() - between;
    printf("%f\n%d\n", first < second ? first : second, rank);
    return 0;
}
