// LinBox: Dixon lifting over a sparse or a dense factorisation, the Wiedemann determinant,
// the rank by sparse elimination, and Wiedemann's solve and rank modulo a prime.
#include "driver.hpp"

#include <linbox/matrix/dense-matrix.h>
#include <linbox/matrix/sparse-matrix.h>
#include <linbox/ring/modular.h>
#include <linbox/solutions/det.h>
#include <linbox/solutions/rank.h>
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

// LinBox's fastest field and sparse format; over doubles it is ten times slower.
using Field = Givaro::Modular<uint32_t, uint64_t>;
using Rows = LinBox::SparseMatrix<Field, LinBox::SparseMatrixFormat::CSR>;
// Its elimination works in place on this one.
using Lists = LinBox::SparseMatrix<Field, LinBox::SparseMatrixFormat::SparseSeq>;
const Field field(67108859);

// The field's own `init` takes a negative integer to a wrong unsigned residue.
Field::Element residue(const Integer &value) {
    return mpz_fdiv_ui(value.get_mpz_const(), field.characteristic());
}

template <class Matrix> void reduce(Matrix &matrix, const driver::Job &job) {
    for (const auto &[row, column, value] : job.entries)
        matrix.setEntry(row, column, residue(Integer(value)));
    matrix.finalize();
}

template <class Matrix, class Method> void rank_modulo(const driver::Job &job) {
    Matrix matrix(field, job.n, job.width);
    reduce(matrix, job);
    size_t rank = 0;
    job.timed([&] { LinBox::rank(rank, matrix, Method()); });
    std::cout << rank << '\n';
}

void solve_modulo(const driver::Job &job) {
    Rows matrix(field, job.n, job.width);
    reduce(matrix, job);
    LinBox::DenseVector<Field> rhs(field, job.n), solution(field, job.n);
    for (size_t row = 0; row < job.n; ++row) rhs[row] = residue(Integer(job.rhs[row]));
    job.timed([&] { LinBox::solve(solution, matrix, rhs, LinBox::Method::Wiedemann()); });
    for (size_t index : job.wanted) std::cout << static_cast<long>(solution[index]) << '\n';
}

void answer(driver::Job &job) {
    if (job.task == "solve-sparse") return dixon<Sparse>(job);
    if (job.task == "solve-dense") return dixon<Dense>(job);
    if (job.task == "det") return determinant(job);
    if (job.task == "solve-modulo") return solve_modulo(job);
    if (job.task == "rank-modulo") return rank_modulo<Rows, LinBox::Method::Wiedemann>(job);
    if (job.task == "rank") return rank_modulo<Lists, LinBox::Method::SparseElimination>(job);
    throw std::runtime_error("there is no such task; benches/README.md lists them");
}

} // namespace

int main(int argc, char **argv) {
    return driver::serve(argc, argv, "LinBox " __LINBOX_VERSION, answer);
}
