//! Uses each item of `linspace_solve` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn number_new(
    value: &num_rational::BigRational,
    accuracy: matvec_core::Accuracy,
) -> Result<linspace_solve::Number, matvec_core::Error> {
    linspace_solve::Number::new(value, accuracy)
}

fn number_is_zero(this: &linspace_solve::Number) -> bool {
    linspace_solve::Number::is_zero(this)
}

fn number_to_f64(this: &linspace_solve::Number) -> f64 {
    linspace_solve::Number::to_f64(this)
}

fn number_to_rational(this: &linspace_solve::Number) -> num_rational::BigRational {
    linspace_solve::Number::to_rational(this)
}

implements!(
    linspace_solve::Number: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
        + matvec_core::engine::Wire + Clone + Debug + Display
);

fn solution_rows<T>(this: &linspace_solve::Solution<T>) -> usize {
    linspace_solve::Solution::rows(this)
}

fn solution_columns<T>(this: &linspace_solve::Solution<T>) -> usize {
    linspace_solve::Solution::columns(this)
}

fn solution_get<'s, T>(
    this: &'s linspace_solve::Solution<T>,
    row: usize,
    column: usize,
) -> Option<&'s T> {
    linspace_solve::Solution::get(this, row, column)
}

fn solution_iter<'s, T>(this: &'s linspace_solve::Solution<T>) -> std::slice::Iter<'s, T> {
    linspace_solve::Solution::iter(this)
}

fn solution_traits<T: Clone>(this: linspace_solve::Solution<T>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn solution_traits1<T: std::fmt::Debug>(this: linspace_solve::Solution<T>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn solution_traits2<T>(this: linspace_solve::Solution<T>) {
    fn check(_: impl std::ops::Index<usize> + std::ops::Index<(usize, usize)> + IntoIterator) {}
    check(this);
}

fn solution_traits3<'a, T>(this: &'a linspace_solve::Solution<T>) {
    fn check(_: impl IntoIterator) {}
    check(this);
}

fn solver_new<'a>(
    a: &'a dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<linspace_solve::Solver<'a>, matvec_core::Error> {
    linspace_solve::Solver::new(a, options)
}

fn solver_solve<'a>(
    this: &mut linspace_solve::Solver<'a>,
    b: &matvec_core::Matrix,
) -> Result<matvec_core::Answer<linspace_solve::Solution>, matvec_core::Error> {
    linspace_solve::Solver::solve(this, b)
}

fn solver_solve_into<'a>(
    this: &mut linspace_solve::Solver<'a>,
    b: &matvec_core::Matrix,
    sink: impl FnMut(usize, usize, linspace_solve::Number) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    linspace_solve::Solver::solve_into(this, b, sink)
}

implements!(linspace_solve::Solver<'_>: Send + Unpin);

fn determinant(
    a: &dyn matvec_core::Operator,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<num_rational::BigRational>, matvec_core::Error> {
    linspace_solve::determinant(a, options)
}

fn inconsistency(
    a: &matvec_core::Matrix,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Option<Vec<num_bigint::BigInt>>>, matvec_core::Error> {
    linspace_solve::inconsistency(a, b, options)
}

fn inverse(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Solution>, matvec_core::Error> {
    linspace_solve::inverse(a, options)
}

fn inverse_generators(
    a: &ff_structured::Structured,
    options: &matvec_core::Options,
) -> Result<
    matvec_core::Answer<ff_structured::Generators<linspace_solve::Number>>,
    matvec_core::Error,
> {
    linspace_solve::inverse_generators(a, options)
}

fn inverse_into(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
    sink: impl FnMut(usize, usize, linspace_solve::Number) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    linspace_solve::inverse_into(a, options, sink)
}

fn nullspace(
    a: &dyn matvec_core::Operator,
    limit: Option<usize>,
    options: &matvec_core::Options,
    sink: impl FnMut(&[num_bigint::BigInt]) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    linspace_solve::nullspace(a, limit, options, sink)
}

fn predict(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<Vec<matvec_core::Prediction>, matvec_core::Error> {
    linspace_solve::predict(a, b, options)
}

fn rank(
    a: &dyn matvec_core::Transposable,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<usize>, matvec_core::Error> {
    linspace_solve::rank(a, options)
}

fn smith_form(
    a: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<Vec<(num_bigint::BigInt, usize)>>, matvec_core::Error> {
    linspace_solve::smith_form(a, options)
}

fn solve(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Solution>, matvec_core::Error> {
    linspace_solve::solve(a, b, options)
}

fn solve_any(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Solution>, matvec_core::Error> {
    linspace_solve::solve_any(a, b, options)
}

fn solve_any_into(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
    sink: impl FnMut(usize, usize, linspace_solve::Number) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    linspace_solve::solve_any_into(a, b, options, sink)
}

fn solve_into(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
    sink: impl FnMut(usize, usize, linspace_solve::Number) -> std::io::Result<()>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    linspace_solve::solve_into(a, b, options, sink)
}

fn support(
    a: &dyn matvec_core::Operator,
    b: &matvec_core::Matrix,
    options: &matvec_core::Options,
) -> Result<matvec_core::Answer<linspace_solve::Solution<bool>>, matvec_core::Error> {
    linspace_solve::support(a, b, options)
}
