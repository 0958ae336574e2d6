//! Uses each item of `ff_structured` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

fn generators_fields<T>(this: ff_structured::Generators<T>) {
    let _: Vec<(Vec<T>, Vec<T>)> = this.pairs;
    let _: bool = this.is_reversed;
}

fn generators_traits<T: Clone>(this: ff_structured::Generators<T>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn generators_traits1<T: std::fmt::Debug>(this: ff_structured::Generators<T>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn structured_toeplitz(
    first_column: impl IntoIterator<Item: matvec_core::Entry>,
    first_row: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::toeplitz(first_column, first_row)
}

fn structured_hankel(
    first_column: impl IntoIterator<Item: matvec_core::Entry>,
    last_row: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::hankel(first_column, last_row)
}

fn structured_circulant(
    first_column: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::circulant(first_column)
}

fn structured_sylvester(
    f: impl IntoIterator<Item: matvec_core::Entry>,
    g: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::sylvester(f, g)
}

fn structured_from_generators(
    g: &matvec_core::Matrix,
    h: &matvec_core::Matrix,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::from_generators(g, h)
}

fn structured_cauchy(
    x: impl IntoIterator<Item: matvec_core::Entry>,
    y: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::cauchy(x, y)
}

fn structured_vandermonde(
    x: impl IntoIterator<Item: matvec_core::Entry>,
    columns: usize,
) -> Result<ff_structured::Structured, matvec_core::Error> {
    ff_structured::Structured::vandermonde(x, columns)
}

fn structured_to_matrix(
    this: &ff_structured::Structured,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    ff_structured::Structured::to_matrix(this)
}

fn structured_recognise(a: &matvec_core::Matrix) -> Option<ff_structured::Structured> {
    ff_structured::Structured::recognise(a)
}

implements!(
    ff_structured::Structured: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + matvec_core::Rows
        + Clone + Debug + matvec_core::Operator + matvec_core::Transposable
);
