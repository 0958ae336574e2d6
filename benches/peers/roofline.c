// A yardstick for the sparse product: `roofline N` prints the seconds that one core needs to
// multiply an N x N matrix of ten small entries a row by a vector, modulo eight primes at once.
//
// Residues are doubles, eight to a cache line. Products and row sums stay below 2^53, so they are
// exact, and each row is reduced once. The row length is a compile-time constant, an advantage
// that a general kernel does not have.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define LANES 8
#define ROW_LENGTH 10
#define TRIALS 5
#define ENTRIES_PER_TRIAL 200000000

typedef double Residues __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
    size_t n;
    uint32_t *columns;
    double *values;
    Residues moduli;
} Matrix;

static void multiply(const Matrix *matrix, const Residues *restrict in, Residues *restrict out) {
    // Adding and subtracting 1.5 * 2^52 rounds to the nearest integer.
    const double rounder = 0x1.8p52;
    const Residues moduli = matrix->moduli, reciprocals = 1.0 / moduli;
    const uint32_t *columns = matrix->columns;
    const double *values = matrix->values;
    for (size_t row = 0; row < matrix->n; ++row, columns += ROW_LENGTH, values += ROW_LENGTH) {
        Residues total = {0};
        for (int slot = 0; slot < ROW_LENGTH; ++slot) total += in[columns[slot]] * values[slot];
        const Residues quotient = (total * reciprocals + rounder) - rounder;
        out[row] = total - quotient * moduli;
    }
}

static void *allocate(size_t bytes) {
    void *block = NULL;
    if (posix_memalign(&block, sizeof(Residues), bytes) != 0) {
        fputs("out of memory\n", stderr);
        exit(1);
    }
    return block;
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "version") == 0) {
        puts("Roofline built by cc " __VERSION__);
        return 0;
    }
    const size_t n = argc == 2 ? strtoul(argv[1], NULL, 10) : 0, stored = n * ROW_LENGTH;
    if (n == 0) {
        fputs("usage: roofline version | N\n", stderr);
        return 2;
    }
    Matrix matrix = {
        n, allocate(stored * sizeof(uint32_t)), allocate(stored * sizeof(double)), {0}};
    Residues *even = allocate(n * sizeof(Residues)), *odd = allocate(n * sizeof(Residues));
    for (size_t slot = 0; slot < stored; ++slot) {
        matrix.columns[slot] = lrand48() % n;
        matrix.values[slot] = lrand48() % 201 - 100;
    }
    for (int lane = 0; lane < LANES; ++lane) {
        // Any odd 43-bit moduli cost the same as primes.
        matrix.moduli[lane] = 0x1p43 - (2 * lane + 1);
        for (size_t row = 0; row < n; ++row) even[row][lane] = lrand48();
    }

    const size_t pairs = 1 + ENTRIES_PER_TRIAL / (2 * stored);
    double least = 0;
    for (int trial = 0; trial < TRIALS; ++trial) {
        struct timespec begun, ended;
        clock_gettime(CLOCK_MONOTONIC, &begun);
        for (size_t pair = 0; pair < pairs; ++pair) {
            multiply(&matrix, even, odd);
            multiply(&matrix, odd, even);
        }
        clock_gettime(CLOCK_MONOTONIC, &ended);
        const double taken = (ended.tv_sec - begun.tv_sec) + (ended.tv_nsec - begun.tv_nsec) / 1e9;
        if (trial == 0 || taken < least) least = taken;
    }
    // A volatile store keeps the compiler from dropping the products.
    volatile Residues kept = even[0];
    (void)kept;
    printf("%.6e\n", least / (2 * pairs));
    return 0;
}
