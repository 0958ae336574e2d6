// SLIP_LU: sparse fraction-free LU over the integers, with its default ordering and pivoting.
#include "driver.hpp"

#include <mpfr.h>

extern "C" {
#include <suitesparse/SLIP_LU.h>
}

namespace {

void require(SLIP_info status) {
    if (status != SLIP_OK) throw std::runtime_error("SLIP_LU status " + std::to_string(status));
}

void answer(driver::Job &job) {
    if (job.task != "solve") throw std::runtime_error("the only task is solve");
    const SLIP_options *defaults = SLIP_create_default_options();
    const auto allocate = [&](SLIP_kind kind, size_t width, size_t stored) {
        SLIP_matrix *made = nullptr;
        require(SLIP_matrix_allocate(&made, kind, SLIP_MPZ, job.n, width, stored, false, true,
                                     defaults));
        return made;
    };

    SLIP_matrix *listed = allocate(SLIP_TRIPLET, job.n, job.entries.size());
    for (const auto &[row, column, value] : job.entries) {
        const int64_t slot = listed->nz++;
        listed->i[slot] = row;
        listed->j[slot] = column;
        mpz_set(listed->x.mpz[slot], value.get_mpz_t());
    }
    SLIP_matrix *by_column = nullptr, *solution = nullptr, *rhs = allocate(SLIP_DENSE, 1, job.n);
    require(SLIP_matrix_copy(&by_column, SLIP_CSC, SLIP_MPZ, listed, defaults));
    for (size_t row = 0; row < job.n; ++row) mpz_set(rhs->x.mpz[row], job.rhs[row].get_mpz_t());

    job.timed([&] { require(SLIP_backslash(&solution, SLIP_MPQ, by_column, rhs, defaults)); });
    for (size_t index : job.wanted)
        driver::print_fraction(mpq_numref(solution->x.mpq[index]),
                               mpq_denref(solution->x.mpq[index]));
}

} // namespace

int main(int argc, char **argv) {
    // This replaces GMP's allocator, so it comes before the first integer is read.
    SLIP_initialize();
    return driver::serve(argc, argv, "SLIP_LU " SLIP_LU_VERSION, answer);
}
