// IML: dense p-adic lifting on BLAS, through its machine-word entry point where the entries fit.
#include "driver.hpp"

#include <algorithm>

extern "C" {
#include <iml.h>
}

// IML's header does not state its version, so the build passes the package's.
#ifndef PACKAGE_VERSION
#define PACKAGE_VERSION "(version unknown)"
#endif

namespace {

// An mpz_class holds one mpz_t and nothing else, so a vector of them is an array of mpz_t.
mpz_t *as_array(std::vector<mpz_class> &values) {
    static_assert(sizeof(mpz_class) == sizeof(mpz_t));
    return reinterpret_cast<mpz_t *>(values.data());
}

void answer(driver::Job &job) {
    if (job.task != "solve") throw std::runtime_error("the only task is solve");
    const size_t n = job.n;
    std::vector<mpz_class> numerators(n);
    mpz_class denominator;
    mpz_t *const b = as_array(job.rhs), *const x = as_array(numerators);

    const auto is_narrow = [](const driver::Entry &entry) { return entry.value.fits_sint_p(); };
    if (std::all_of(job.entries.begin(), job.entries.end(), is_narrow)) {
        std::vector<long> words(n * n);
        for (const auto &[row, column, value] : job.entries)
            words[row * n + column] = value.get_si();
        job.timed(
            [&] { nonsingSolvMM(RightSolu, n, 1, words.data(), b, x, denominator.get_mpz_t()); });
    } else {
        std::vector<mpz_class> wide(n * n);
        for (const auto &[row, column, value] : job.entries) wide[row * n + column] = value;
        job.timed([&] {
            nonsingSolvLlhsMM(RightSolu, n, 1, as_array(wide), b, x, denominator.get_mpz_t());
        });
    }
    for (size_t index : job.wanted) driver::print_fraction(x[index], denominator.get_mpz_t());
}

} // namespace

int main(int argc, char **argv) {
    return driver::serve(argc, argv, "IML " PACKAGE_VERSION, answer);
}
