// LinBox: Dixon lifting over a sparse or a dense factorisation, and the Wiedemann determinant.
#include "driver.hpp"

#include <linbox/matrix/dense-matrix.h>
#include <linbox/matrix/sparse-matrix.h>
#include <linbox/ring/modular.h>
#include <linbox/solutions/det.h>
#include <linbox/solutions/solve.h>

namespace {

using Givaro::Integer;
using Ring = Givaro::ZRing<Integer>;
using Sparse = LinBox::SparseMatrix<Ring>;
using Dense = LinBox::DenseMatrix<Ring>;

const Ring ring;

template <class Matrix> void load(Matrix &matrix, const driver::Job &job) {
    for (const auto &[row, column, value] : job.entries)
        matrix.setEntry(row, column, Integer(value));
    matrix.finalize();
}

// The matrix type selects the factorisation modulo a prime: Gauss on sparse rows, or FFLAS.
template <class Matrix> void dixon(const driver::Job &job) {
    Matrix matrix(ring, job.n, job.n);
    load(matrix, job);
    LinBox::DenseVector<Ring> rhs(ring, job.n), numerators(ring, job.n);
    for (size_t row = 0; row < job.n; ++row) rhs[row] = Integer(job.rhs[row]);
    Integer denominator;
    job.timed(
        [&] { LinBox::solve(numerators, denominator, matrix, rhs, LinBox::Method::Dixon()); });
    for (size_t index : job.wanted)
        driver::print_fraction(numerators[index].get_mpz_const(), denominator.get_mpz_const());
}

void determinant(const driver::Job &job) {
    Sparse matrix(ring, job.n, job.n);
    load(matrix, job);
    Integer result;
    job.timed([&] { LinBox::det(result, matrix, LinBox::Method::Wiedemann()); });
    std::cout << result << '\n';
}

void answer(driver::Job &job) {
    if (job.task == "solve-sparse") return dixon<Sparse>(job);
    if (job.task == "solve-dense") return dixon<Dense>(job);
    if (job.task == "det") return determinant(job);
    throw std::runtime_error("the tasks are solve-sparse, solve-dense and det");
}

} // namespace

int main(int argc, char **argv) {
    return driver::serve(argc, argv, "LinBox " __LINBOX_VERSION, answer);
}
