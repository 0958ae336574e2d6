//! Uses each item of `matvec_core` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

use matvec_core::engine::Held;

fn accuracy_variants(this: matvec_core::Accuracy) {
    match this {
        matvec_core::Accuracy::Digits(field0) => {
            let _: u64 = field0;
        }
        matvec_core::Accuracy::Epsilon(field0) => {
            let _: f64 = field0;
        }
        matvec_core::Accuracy::Exact => {}
        _ => {}
    }
}

implements!(
    matvec_core::Accuracy: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq
);

fn answer_fields<T>(this: matvec_core::Answer<T>) {
    let _: T = this.value;
    let _: matvec_core::Report = this.report;
}

fn answer_traits<T: Clone>(this: matvec_core::Answer<T>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn answer_traits1<T: std::fmt::Debug>(this: matvec_core::Answer<T>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn bounded_fields(this: matvec_core::Bounded) {
    let _: String = this.name;
    let _: Option<num_rational::BigRational> = this.lower;
    let _: Option<num_rational::BigRational> = this.upper;
}

implements!(
    matvec_core::Bounded: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + PartialEq + Eq
);

fn budget_variants(this: matvec_core::Budget) {
    match this {
        matvec_core::Budget::Default => {}
        matvec_core::Budget::Linear => {}
        matvec_core::Budget::Bytes(field0) => {
            let _: usize = field0;
        }
        _ => {}
    }
}

fn budget_bytes(this: matvec_core::Budget, n: usize, entry_bits: u64, threads: usize) -> usize {
    matvec_core::Budget::bytes(this, n, entry_bits, threads)
}

fn budget_rounded_up(bytes: usize) -> matvec_core::Budget {
    matvec_core::Budget::rounded_up(bytes)
}

implements!(
    matvec_core::Budget: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + Default + PartialEq + Eq + Display + std::str::FromStr
);

fn certainty_variants(this: matvec_core::Certainty) {
    match this {
        matvec_core::Certainty::Proven => {}
        matvec_core::Certainty::Probable { bits } => {
            let _: u32 = bits;
        }
        _ => {}
    }
}

fn certainty_from_log2_failure(log2_failure: f64) -> Option<matvec_core::Certainty> {
    matvec_core::Certainty::from_log2_failure(log2_failure)
}

implements!(
    matvec_core::Certainty: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq + Display
);

fn checkpoint_new(path: impl Into<std::path::PathBuf>) -> matvec_core::Checkpoint {
    matvec_core::Checkpoint::new(path)
}

fn checkpoint_every(
    this: matvec_core::Checkpoint,
    interval: std::time::Duration,
) -> matvec_core::Checkpoint {
    matvec_core::Checkpoint::every(this, interval)
}

fn checkpoint_remove(this: &matvec_core::Checkpoint) -> std::io::Result<()> {
    matvec_core::Checkpoint::remove(this)
}

implements!(
    matvec_core::Checkpoint: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
);

fn cluster_rank<This: matvec_core::Cluster>(this: &This) -> usize {
    <This as matvec_core::Cluster>::rank(this)
}

fn cluster_size<This: matvec_core::Cluster>(this: &This) -> usize {
    <This as matvec_core::Cluster>::size(this)
}

fn cluster_exchange<This: matvec_core::Cluster>(
    this: &This,
    parts: &[&[u64]],
) -> std::io::Result<Vec<Vec<u64>>> {
    <This as matvec_core::Cluster>::exchange(this, parts)
}

fn entry_into_scalar<This: matvec_core::Entry>(
    this: This,
) -> Result<matvec_core::Scalar, matvec_core::Error> {
    <This as matvec_core::Entry>::into_scalar(this)
}

fn error_variants(this: matvec_core::Error) {
    match this {
        matvec_core::Error::Singular(field0) => {
            let _: matvec_core::Certainty = field0;
        }
        matvec_core::Error::Inconsistent(field0) => {
            let _: matvec_core::Certainty = field0;
        }
        matvec_core::Error::Collinear { column, others, certainty, .. } => {
            let _: String = column;
            let _: Vec<String> = others;
            let _: matvec_core::Certainty = certainty;
        }
        matvec_core::Error::NotSymmetric { row, column, .. } => {
            let _: usize = row;
            let _: usize = column;
        }
        matvec_core::Error::NotSquare { rows, columns } => {
            let _: usize = rows;
            let _: usize = columns;
        }
        matvec_core::Error::Invalid(field0) => {
            let _: String = field0;
        }
        matvec_core::Error::TooLarge(field0) => {
            let _: String = field0;
        }
        matvec_core::Error::OverBudget { allowed, needed } => {
            let _: usize = allowed;
            let _: usize = needed;
        }
        matvec_core::Error::Unlucky(field0) => {
            let _: &'static str = field0;
        }
        matvec_core::Error::Stalled(field0) => {
            let _: &'static str = field0;
        }
        matvec_core::Error::System(field0) => {
            let _: String = field0;
        }
        matvec_core::Error::Checkpoint(field0) => {
            let _: String = field0;
        }
        matvec_core::Error::Sink(field0) => {
            let _: std::io::Error = field0;
        }
        matvec_core::Error::Cancelled => {}
        _ => {}
    }
}

implements!(
    matvec_core::Error: Send + Sync + Unpin + Debug + std::error::Error + Display
        + From<std::io::Error>
);

fn gram_new<A: matvec_core::Transposable>(
    operand: A,
) -> Result<matvec_core::Gram<A>, matvec_core::Error> {
    matvec_core::Gram::new(operand)
}

fn gram_traits<A: Clone>(this: matvec_core::Gram<A>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn gram_traits1<A: std::fmt::Debug>(this: matvec_core::Gram<A>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn gram_traits2<A: matvec_core::Transposable>(this: matvec_core::Gram<A>) {
    fn check(_: impl matvec_core::Operator + matvec_core::Transposable) {}
    check(this);
}

fn lane_product_batch<'s, This: matvec_core::LaneProduct>(this: &'s This) -> &'s ff_lanes::Batch {
    <This as matvec_core::LaneProduct>::batch(this)
}

fn lane_product_apply<This: matvec_core::LaneProduct>(
    this: &mut This,
    x: &[ff_lanes::Lanes],
    y: &mut [ff_lanes::Lanes],
) {
    <This as matvec_core::LaneProduct>::apply(this, x, y)
}

fn lane_product_apply_plus<This: matvec_core::LaneProduct>(
    this: &mut This,
    x: &[ff_lanes::Lanes],
    argument2: (ff_lanes::Lanes, &[ff_lanes::Lanes]),
    y: &mut [ff_lanes::Lanes],
) {
    <This as matvec_core::LaneProduct>::apply_plus(this, x, argument2, y)
}

const _: usize = matvec_core::MAX_DIMENSION;

fn matrix_from_triplets<T: matvec_core::Entry>(
    rows: usize,
    columns: usize,
    triplets: impl IntoIterator<Item = (usize, usize, T)>,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::Matrix::from_triplets(rows, columns, triplets)
}

fn matrix_from_fn<T: matvec_core::Entry>(
    rows: usize,
    columns: usize,
    entry: impl FnMut(usize, usize) -> T,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::Matrix::from_fn(rows, columns, entry)
}

fn matrix_from_rows<Row: IntoIterator<Item: matvec_core::Entry>>(
    rows: impl IntoIterator<Item = Row>,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::Matrix::from_rows(rows)
}

fn matrix_column(
    values: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::Matrix::column(values)
}

fn matrix_diagonal(
    values: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::Matrix::diagonal(values)
}

fn matrix_rows(this: &matvec_core::Matrix) -> usize {
    matvec_core::Matrix::rows(this)
}

fn matrix_columns(this: &matvec_core::Matrix) -> usize {
    matvec_core::Matrix::columns(this)
}

fn matrix_nonzeros(this: &matvec_core::Matrix) -> usize {
    matvec_core::Matrix::nonzeros(this)
}

fn matrix_get(this: &matvec_core::Matrix, row: usize, column: usize) -> num_rational::BigRational {
    matvec_core::Matrix::get(this, row, column)
}

fn matrix_column_mod(
    this: &matvec_core::Matrix,
    column: usize,
    prime: ff_lanes::Prime,
) -> Option<Vec<u64>> {
    matvec_core::Matrix::column_mod(this, column, prime)
}

fn matrix_numerators<'s>(this: &'s matvec_core::Matrix) -> &'s ff_lanes::LimbMatrix {
    matvec_core::Matrix::numerators(this)
}

implements!(
    matvec_core::Matrix: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + matvec_core::Operator + matvec_core::Transposable + matvec_core::Rows
);

fn matrix_try_from1<
    T: matvec_core::Entry + Clone,
    R: nalgebra::Dim,
    C: nalgebra::Dim,
    S: nalgebra::RawStorage<T, R, C>,
>(
    from: &nalgebra::Matrix<T, R, C, S>,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::Matrix::try_from(from)
}

fn matrix_try_from2<T, I, P, Pointers, Indices, Values>(
    from: &sprs::CsMatBase<T, I, Pointers, Indices, Values, P>,
) -> Result<matvec_core::Matrix, matvec_core::Error>
where
    T: matvec_core::Entry + Clone,
    I: sprs::SpIndex,
    P: sprs::SpIndex,
    Pointers: std::ops::Deref<Target = [P]>,
    Indices: std::ops::Deref<Target = [I]>,
    Values: std::ops::Deref<Target = [T]>,
{
    matvec_core::Matrix::try_from(from)
}

fn matrix_builder_new(
    rows: usize,
    columns: usize,
) -> Result<matvec_core::MatrixBuilder, matvec_core::Error> {
    matvec_core::MatrixBuilder::new(rows, columns)
}

fn matrix_builder_parallel(this: matvec_core::MatrixBuilder) -> matvec_core::MatrixBuilder {
    matvec_core::MatrixBuilder::parallel(this)
}

fn matrix_builder_max_growth(
    this: matvec_core::MatrixBuilder,
    digits: u64,
) -> matvec_core::MatrixBuilder {
    matvec_core::MatrixBuilder::max_growth(this, digits)
}

fn matrix_builder_add(
    this: &mut matvec_core::MatrixBuilder,
    row: usize,
    column: usize,
    value: impl matvec_core::Entry,
) -> Result<(), matvec_core::Error> {
    matvec_core::MatrixBuilder::add(this, row, column, value)
}

fn matrix_builder_repeated(this: &mut matvec_core::MatrixBuilder) -> Option<(usize, usize, usize)> {
    matvec_core::MatrixBuilder::repeated(this)
}

fn matrix_builder_build(
    this: matvec_core::MatrixBuilder,
) -> Result<matvec_core::Matrix, matvec_core::Error> {
    matvec_core::MatrixBuilder::build(this)
}

implements!(
    matvec_core::MatrixBuilder: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
);

fn method_variants(this: matvec_core::Method) {
    match this {
        matvec_core::Method::Auto => {}
        matvec_core::Method::Wiedemann => {}
        matvec_core::Method::Block => {}
        matvec_core::Method::Structured => {}
        matvec_core::Method::Elimination => {}
        matvec_core::Method::Refine => {}
        matvec_core::Method::Certify => {}
        matvec_core::Method::Bisect => {}
        _ => {}
    }
}

implements!(
    matvec_core::Method: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + Default + PartialEq + Eq + Display
);

fn operator_shape<This: matvec_core::Operator>(this: &This) -> (usize, usize) {
    <This as matvec_core::Operator>::shape(this)
}

fn operator_log2_norm<This: matvec_core::Operator>(this: &This) -> f64 {
    <This as matvec_core::Operator>::log2_norm(this)
}

fn operator_apply_mod<This: matvec_core::Operator>(
    this: &This,
    prime: ff_lanes::Prime,
    x: &[u64],
    y: &mut [u64],
) {
    <This as matvec_core::Operator>::apply_mod(this, prime, x, y)
}

fn operator_denominators<'s, This: matvec_core::Operator>(
    this: &'s This,
) -> &'s [num_bigint::BigInt] {
    <This as matvec_core::Operator>::denominators(this)
}

fn operator_profile<This: matvec_core::Operator>(this: &This) -> matvec_core::Profile {
    <This as matvec_core::Operator>::profile(this)
}

fn operator_modulo<'s, This: matvec_core::Operator>(
    this: &'s This,
    batch: &ff_lanes::Batch,
) -> Box<dyn matvec_core::LaneProduct + 's> {
    <This as matvec_core::Operator>::modulo(this, batch)
}

fn operator_entries<'s, This: matvec_core::Operator>(
    this: &'s This,
) -> Option<&'s matvec_core::Matrix> {
    <This as matvec_core::Operator>::entries(this)
}

fn options_new() -> matvec_core::Options {
    matvec_core::Options::new()
}

fn options_digits(this: matvec_core::Options, digits: u64) -> matvec_core::Options {
    matvec_core::Options::digits(this, digits)
}

fn options_epsilon(this: matvec_core::Options, epsilon: f64) -> matvec_core::Options {
    matvec_core::Options::epsilon(this, epsilon)
}

fn options_exact(this: matvec_core::Options) -> matvec_core::Options {
    matvec_core::Options::exact(this)
}

fn options_tolerance(
    this: matvec_core::Options,
    epsilon: impl matvec_core::Entry,
) -> matvec_core::Options {
    matvec_core::Options::tolerance(this, epsilon)
}

fn options_entries(
    this: matvec_core::Options,
    rows: impl IntoIterator<Item = usize>,
) -> matvec_core::Options {
    matvec_core::Options::entries(this, rows)
}

fn options_column_major(this: matvec_core::Options, column_major: bool) -> matvec_core::Options {
    matvec_core::Options::column_major(this, column_major)
}

fn options_memory(this: matvec_core::Options, budget: matvec_core::Budget) -> matvec_core::Options {
    matvec_core::Options::memory(this, budget)
}

fn options_method(this: matvec_core::Options, method: matvec_core::Method) -> matvec_core::Options {
    matvec_core::Options::method(this, method)
}

fn options_threads(this: matvec_core::Options, threads: usize) -> matvec_core::Options {
    matvec_core::Options::threads(this, threads)
}

fn options_seed(this: matvec_core::Options, seed: u64) -> matvec_core::Options {
    matvec_core::Options::seed(this, seed)
}

fn options_source(
    this: matvec_core::Options,
    source: impl matvec_core::Source + 'static,
) -> matvec_core::Options {
    matvec_core::Options::source(this, source)
}

fn options_progress(
    this: matvec_core::Options,
    report: impl Fn(matvec_core::Progress) + Send + Sync + 'static,
) -> matvec_core::Options {
    matvec_core::Options::progress(this, report)
}

fn options_checkpoint(
    this: matvec_core::Options,
    checkpoint: matvec_core::Checkpoint,
) -> matvec_core::Options {
    matvec_core::Options::checkpoint(this, checkpoint)
}

fn options_cluster(
    this: matvec_core::Options,
    cluster: std::sync::Arc<dyn matvec_core::Cluster>,
) -> matvec_core::Options {
    matvec_core::Options::cluster(this, cluster)
}

fn options_cancel_when(
    this: matvec_core::Options,
    cancelled: impl Fn() -> bool + Send + Sync + 'static,
) -> matvec_core::Options {
    matvec_core::Options::cancel_when(this, cancelled)
}

implements!(matvec_core::Options: Send + Sync + Unpin + Clone + Default + Debug);

fn prediction_fields(this: matvec_core::Prediction) {
    let _: matvec_core::Method = this.method;
    let _: Option<std::time::Duration> = this.time;
    let _: Option<usize> = this.memory;
}

implements!(
    matvec_core::Prediction: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy
        + Debug
);

fn product_new<A: matvec_core::Operator, B: matvec_core::Operator>(
    left: A,
    right: B,
) -> Result<matvec_core::Product<A, B>, matvec_core::Error> {
    matvec_core::Product::new(left, right)
}

fn product_traits<A: Clone, B: Clone>(this: matvec_core::Product<A, B>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn product_traits1<A: std::fmt::Debug, B: std::fmt::Debug>(this: matvec_core::Product<A, B>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn product_traits2<A: matvec_core::Operator, B: matvec_core::Operator>(
    this: matvec_core::Product<A, B>,
) {
    fn check(_: impl matvec_core::Operator) {}
    check(this);
}

fn product_traits3<A: matvec_core::Transposable, B: matvec_core::Transposable>(
    this: matvec_core::Product<A, B>,
) {
    fn check(_: impl matvec_core::Transposable) {}
    check(this);
}

fn profile_fields(this: matvec_core::Profile) {
    let _: f64 = this.log2_minors;
    let _: u64 = this.entry_bits;
    let _: bool = this.symmetric;
    let _: u32 = this.prime_bits;
    let _: u32 = this.prime_twos;
    let _: f64 = this.product_work;
    let _: usize = this.product_bytes;
}

fn profile_new(argument0: (usize, usize), log2_norm: f64) -> matvec_core::Profile {
    matvec_core::Profile::new(argument0, log2_norm)
}

implements!(
    matvec_core::Profile: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
);

fn program_sense(this: &matvec_core::Program) -> matvec_core::Sense {
    matvec_core::Program::sense(this)
}

fn program_constant<'s>(this: &'s matvec_core::Program) -> &'s num_rational::BigRational {
    matvec_core::Program::constant(this)
}

fn program_costs<'s>(this: &'s matvec_core::Program) -> &'s [num_rational::BigRational] {
    matvec_core::Program::costs(this)
}

fn program_matrix<'s>(this: &'s matvec_core::Program) -> &'s matvec_core::Matrix {
    matvec_core::Program::matrix(this)
}

fn program_variables<'s>(this: &'s matvec_core::Program) -> &'s [matvec_core::Bounded] {
    matvec_core::Program::variables(this)
}

fn program_constraints<'s>(this: &'s matvec_core::Program) -> &'s [matvec_core::Bounded] {
    matvec_core::Program::constraints(this)
}

implements!(matvec_core::Program: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn program_builder_new(sense: matvec_core::Sense) -> matvec_core::ProgramBuilder {
    matvec_core::ProgramBuilder::new(sense)
}

fn program_builder_constant(
    this: &mut matvec_core::ProgramBuilder,
    value: impl matvec_core::Entry,
) -> Result<(), matvec_core::Error> {
    matvec_core::ProgramBuilder::constant(this, value)
}

fn program_builder_variable<T: matvec_core::Entry + Clone>(
    this: &mut matvec_core::ProgramBuilder,
    name: impl Into<String>,
    cost: T,
    range: impl std::ops::RangeBounds<T>,
) -> Result<usize, matvec_core::Error> {
    matvec_core::ProgramBuilder::variable(this, name, cost, range)
}

fn program_builder_constraint<T: matvec_core::Entry + Clone>(
    this: &mut matvec_core::ProgramBuilder,
    name: impl Into<String>,
    terms: impl IntoIterator<Item = (usize, T)>,
    range: impl std::ops::RangeBounds<T>,
) -> Result<usize, matvec_core::Error> {
    matvec_core::ProgramBuilder::constraint(this, name, terms, range)
}

fn program_builder_build(
    this: matvec_core::ProgramBuilder,
) -> Result<matvec_core::Program, matvec_core::Error> {
    matvec_core::ProgramBuilder::build(this)
}

implements!(
    matvec_core::ProgramBuilder: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
);

fn progress_fields(this: matvec_core::Progress) {
    let _: &'static str = this.stage;
    let _: f64 = this.fraction;
}

implements!(
    matvec_core::Progress: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq
);

fn report_fields(this: matvec_core::Report) {
    let _: matvec_core::Method = this.method;
    let _: matvec_core::Certainty = this.certainty;
    let _: std::time::Duration = this.elapsed;
    let _: Option<std::time::Duration> = this.saving;
    let _: usize = this.memory;
    let _: u64 = this.seed;
}

fn report_with<T>(this: matvec_core::Report, value: T) -> matvec_core::Answer<T> {
    matvec_core::Report::with(this, value)
}

implements!(
    matvec_core::Report: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + Display
);

fn rows_width<This: matvec_core::Rows>(this: &This) -> usize {
    <This as matvec_core::Rows>::width(this)
}

fn rows_read<This: matvec_core::Rows>(
    this: &This,
    columns: &[usize],
    visit: &mut matvec_core::RowVisitor<'_>,
) -> Result<(), matvec_core::Error> {
    <This as matvec_core::Rows>::read(this, columns, visit)
}

fn rows_name<This: matvec_core::Rows>(this: &This, column: usize) -> String {
    <This as matvec_core::Rows>::name(this, column)
}

fn rows_is_repeatable<This: matvec_core::Rows>(this: &This) -> bool {
    <This as matvec_core::Rows>::is_repeatable(this)
}

const _: u32 = matvec_core::Scalar::MAX_EXPONENT;

fn scalar_decimal(significand: i64, exponent: i32) -> matvec_core::Scalar {
    matvec_core::Scalar::decimal(significand, exponent)
}

fn scalar_long_decimal(significand: num_bigint::BigInt, exponent: i32) -> matvec_core::Scalar {
    matvec_core::Scalar::long_decimal(significand, exponent)
}

fn scalar_ratio(
    numerator: num_bigint::BigInt,
    denominator: num_bigint::BigInt,
) -> Option<matvec_core::Scalar> {
    matvec_core::Scalar::ratio(numerator, denominator)
}

fn scalar_is_zero(this: &matvec_core::Scalar) -> bool {
    matvec_core::Scalar::is_zero(this)
}

fn scalar_to_rational(this: &matvec_core::Scalar) -> num_rational::BigRational {
    matvec_core::Scalar::to_rational(this)
}

implements!(
    matvec_core::Scalar: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + std::ops::Neg + From<i64> + From<num_bigint::BigInt>
        + From<num_rational::Ratio<num_bigint::BigInt>> + matvec_core::Entry
);

fn seeded_new(seed: u64) -> matvec_core::Seeded {
    matvec_core::Seeded::new(seed)
}

implements!(
    matvec_core::Seeded: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + matvec_core::Source
);

fn sense_variants(this: matvec_core::Sense) {
    match this {
        matvec_core::Sense::Minimize => {}
        matvec_core::Sense::Maximize => {}
    }
}

implements!(
    matvec_core::Sense: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq
);

fn shift_new<A: matvec_core::Operator>(
    operand: A,
    shift: impl matvec_core::Entry,
) -> Result<matvec_core::Shift<A>, matvec_core::Error> {
    matvec_core::Shift::new(operand, shift)
}

fn shift_by_diagonal<A: matvec_core::Operator>(
    operand: A,
    shifts: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<matvec_core::Shift<A>, matvec_core::Error> {
    matvec_core::Shift::by_diagonal(operand, shifts)
}

fn shift_traits<A: Clone>(this: matvec_core::Shift<A>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn shift_traits1<A: std::fmt::Debug>(this: matvec_core::Shift<A>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn shift_traits2<A: matvec_core::Operator>(this: matvec_core::Shift<A>) {
    fn check(_: impl matvec_core::Operator) {}
    check(this);
}

fn shift_traits3<A: matvec_core::Transposable>(this: matvec_core::Shift<A>) {
    fn check(_: impl matvec_core::Transposable) {}
    check(this);
}

fn source_prime<This: matvec_core::Source>(
    this: &This,
    index: u64,
    bits: u32,
    twos: u32,
) -> ff_lanes::Prime {
    <This as matvec_core::Source>::prime(this, index, bits, twos)
}

fn source_words<This: matvec_core::Source>(
    this: &This,
    index: u64,
) -> Box<dyn Iterator<Item = u64> + Send> {
    <This as matvec_core::Source>::words(this, index)
}

fn transposable_apply_transposed_mod<This: matvec_core::Transposable>(
    this: &This,
    prime: ff_lanes::Prime,
    x: &[u64],
    y: &mut [u64],
) {
    <This as matvec_core::Transposable>::apply_transposed_mod(this, prime, x, y)
}

fn transposable_log2_transposed_norm<This: matvec_core::Transposable>(this: &This) -> f64 {
    <This as matvec_core::Transposable>::log2_transposed_norm(this)
}

fn transposable_transposed_modulo<'s, This: matvec_core::Transposable>(
    this: &'s This,
    batch: &ff_lanes::Batch,
) -> Box<dyn matvec_core::LaneProduct + 's> {
    <This as matvec_core::Transposable>::transposed_modulo(this, batch)
}

fn transpose_new<A: matvec_core::Transposable>(
    operand: A,
) -> Result<matvec_core::Transpose<A>, matvec_core::Error> {
    matvec_core::Transpose::new(operand)
}

fn transpose_traits<A: Clone>(this: matvec_core::Transpose<A>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn transpose_traits1<A: std::fmt::Debug>(this: matvec_core::Transpose<A>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn transpose_traits2<A: matvec_core::Transposable>(this: matvec_core::Transpose<A>) {
    fn check(_: impl matvec_core::Operator + matvec_core::Transposable) {}
    check(this);
}

fn engine_context_new(
    options: &matvec_core::Options,
) -> Result<matvec_core::engine::Context, matvec_core::Error> {
    matvec_core::engine::Context::new(options)
}

fn engine_context_team<'s>(
    this: &'s matvec_core::engine::Context,
) -> &'s matvec_core::engine::Team {
    matvec_core::engine::Context::team(this)
}

fn engine_context_saves<'s>(
    this: &'s matvec_core::engine::Context,
) -> matvec_core::engine::Saves<'s> {
    matvec_core::engine::Context::saves(this)
}

fn engine_context_restart(this: &matvec_core::engine::Context) {
    matvec_core::engine::Context::restart(this)
}

fn engine_context_settings<'s>(
    this: &'s matvec_core::engine::Context,
) -> &'s matvec_core::engine::Settings {
    matvec_core::engine::Context::settings(this)
}

fn engine_context_words(this: &matvec_core::engine::Context) -> matvec_core::engine::Words {
    matvec_core::engine::Context::words(this)
}

fn engine_context_threads(this: &matvec_core::engine::Context) -> usize {
    matvec_core::engine::Context::threads(this)
}

fn engine_context_map<T: Send, U: Send>(
    this: &matvec_core::engine::Context,
    items: impl IntoIterator<Item = T>,
    job: impl Fn(T) -> Result<U, matvec_core::Error> + Sync,
) -> Result<Vec<U>, matvec_core::Error> {
    matvec_core::engine::Context::map(this, items, job)
}

fn engine_context_expect(
    this: &matvec_core::engine::Context,
    stage: &'static str,
    remaining_work: f64,
) {
    matvec_core::engine::Context::expect(this, stage, remaining_work)
}

fn engine_context_advance(
    this: &matvec_core::engine::Context,
    work: f64,
) -> Result<(), matvec_core::Error> {
    matvec_core::engine::Context::advance(this, work)
}

fn engine_context_allowance(
    this: &matvec_core::engine::Context,
    n: usize,
    entry_bits: u64,
) -> usize {
    matvec_core::engine::Context::allowance(this, n, entry_bits)
}

fn engine_context_hold<'s>(
    this: &'s matvec_core::engine::Context,
    bytes: usize,
) -> matvec_core::engine::Held<'s> {
    matvec_core::engine::Context::hold(this, bytes)
}

fn engine_context_room(this: &matvec_core::engine::Context, allowance: usize) -> usize {
    matvec_core::engine::Context::room(this, allowance)
}

fn engine_context_total(this: &matvec_core::engine::Context, bytes: usize) -> usize {
    matvec_core::engine::Context::total(this, bytes)
}

fn engine_context_note(this: &matvec_core::engine::Context, bytes: usize) {
    matvec_core::engine::Context::note(this, bytes)
}

fn engine_context_reserve(
    this: &matvec_core::engine::Context,
    bytes: usize,
    allowance: usize,
) -> Result<(), matvec_core::Error> {
    matvec_core::engine::Context::reserve(this, bytes, allowance)
}

fn engine_context_refusal(
    this: &matvec_core::engine::Context,
    bytes: usize,
    room: usize,
) -> matvec_core::Error {
    matvec_core::engine::Context::refusal(this, bytes, room)
}

fn engine_context_part(this: &matvec_core::engine::Context, bytes: usize) -> matvec_core::Options {
    matvec_core::engine::Context::part(this, bytes)
}

fn engine_context_adopt(
    this: &matvec_core::engine::Context,
    outcome: Result<matvec_core::Report, matvec_core::Error>,
) -> Result<matvec_core::Report, matvec_core::Error> {
    matvec_core::engine::Context::adopt(this, outcome)
}

fn engine_context_adopt_error(
    this: &matvec_core::engine::Context,
    error: matvec_core::Error,
) -> matvec_core::Error {
    matvec_core::engine::Context::adopt_error(this, error)
}

fn engine_context_report(
    this: &matvec_core::engine::Context,
    method: matvec_core::Method,
    certainty: matvec_core::Certainty,
) -> matvec_core::Report {
    matvec_core::engine::Context::report(this, method, certainty)
}

implements!(matvec_core::engine::Context: Send + Sync + Unpin);

fn engine_cost_fields(this: matvec_core::engine::Cost) {
    let _: u32 = this.prime_bits;
    let _: u32 = this.prime_twos;
    let _: f64 = this.determinant_work;
    let _: f64 = this.invert_work;
    let _: f64 = this.solve_work;
    let _: usize = this.setup_bytes;
    let _: usize = this.inverse_bytes;
}

implements!(
    matvec_core::engine::Cost: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy
        + Debug + Default
);

fn engine_digest_of(write: impl FnOnce(&mut matvec_core::engine::Digest)) -> u64 {
    matvec_core::engine::Digest::of(write)
}

fn engine_digest_named(name: &str, write: impl FnOnce(&mut matvec_core::engine::Digest)) -> u64 {
    matvec_core::engine::Digest::named(name, write)
}

implements!(
    matvec_core::engine::Digest: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone
        + matvec_core::engine::Encoder
);

fn engine_draw_fields(this: matvec_core::engine::Draw) {
    let _: ff_lanes::Batch = this.batch;
    let _: matvec_core::engine::Words = this.words;
}

fn engine_draw_literal(this: matvec_core::engine::Draw) -> matvec_core::engine::Draw {
    matvec_core::engine::Draw { batch: this.batch, words: this.words }
}

implements!(matvec_core::engine::Draw: Send + Unpin);

fn engine_encoder_word<This: matvec_core::engine::Encoder>(this: &mut This, word: u64) {
    <This as matvec_core::engine::Encoder>::word(this, word)
}

fn engine_held_bytes<'t>(this: &matvec_core::engine::Held<'t>) -> usize {
    matvec_core::engine::Held::bytes(this)
}

implements!(matvec_core::engine::Held<'_>: Send + Sync + Unpin);

fn engine_inverse_solve<This: matvec_core::engine::Inverse>(
    this: &mut This,
    b: &[ff_lanes::Lanes],
    x: &mut [ff_lanes::Lanes],
    context: &matvec_core::engine::Context,
) -> Result<bool, matvec_core::Error> {
    <This as matvec_core::engine::Inverse>::solve(this, b, x, context)
}

fn engine_inversion_variants<'a>(this: matvec_core::engine::Inversion<'a>) {
    match this {
        matvec_core::engine::Inversion::Ready(field0) => {
            let _: Box<dyn matvec_core::engine::Inverse + 'a> = field0;
        }
        matvec_core::engine::Inversion::Singular => {}
        matvec_core::engine::Inversion::Unlucky => {}
    }
}

implements!(matvec_core::engine::Inversion<'_>: Send + Unpin);

const _: usize = matvec_core::engine::MAX_ATTEMPTS;

const _: f64 = matvec_core::engine::PROOF_WORK;

const _: usize = matvec_core::engine::Primes::BYTES_PER_PRIME;

fn engine_primes_new<'a>(
    context: &'a matvec_core::engine::Context,
    bits: u32,
) -> matvec_core::engine::Primes<'a> {
    matvec_core::engine::Primes::new(context, bits)
}

fn engine_primes_for_route<'a>(
    context: &'a matvec_core::engine::Context,
    cost: &matvec_core::engine::Cost,
) -> matvec_core::engine::Primes<'a> {
    matvec_core::engine::Primes::for_route(context, cost)
}

fn engine_primes_rewind<'a>(
    this: &mut matvec_core::engine::Primes<'a>,
    cost: &matvec_core::engine::Cost,
) {
    matvec_core::engine::Primes::rewind(this, cost)
}

fn engine_primes_draw<'a>(
    this: &mut matvec_core::engine::Primes<'a>,
) -> Result<matvec_core::engine::Draw, matvec_core::Error> {
    matvec_core::engine::Primes::draw(this)
}

fn engine_primes_log2_chance_all_divide<'a>(
    this: &matvec_core::engine::Primes<'a>,
    count: usize,
    log2_bound: f64,
) -> f64 {
    matvec_core::engine::Primes::log2_chance_all_divide(this, count, log2_bound)
}

implements!(matvec_core::engine::Primes<'_>: Send + Sync + Unpin);

fn engine_route_method<This: matvec_core::engine::Route>(this: &This) -> matvec_core::Method {
    <This as matvec_core::engine::Route>::method(this)
}

fn engine_route_cost<This: matvec_core::engine::Route>(this: &This) -> matvec_core::engine::Cost {
    <This as matvec_core::engine::Route>::cost(this)
}

fn engine_route_determinant<This: matvec_core::engine::Route>(
    this: &This,
    draw: matvec_core::engine::Draw,
    context: &matvec_core::engine::Context,
) -> Result<[Option<u64>; 8], matvec_core::Error> {
    <This as matvec_core::engine::Route>::determinant(this, draw, context)
}

fn engine_route_invert<'s, This: matvec_core::engine::Route>(
    this: &'s This,
    draw: matvec_core::engine::Draw,
    context: &matvec_core::engine::Context,
) -> Result<matvec_core::engine::Inversion<'s>, matvec_core::Error> {
    <This as matvec_core::engine::Route>::invert(this, draw, context)
}

fn engine_saved_read<T: matvec_core::engine::Wire>(
    this: &mut matvec_core::engine::Saved,
) -> Result<T, matvec_core::Error> {
    matvec_core::engine::Saved::read(this)
}

implements!(
    matvec_core::engine::Saved: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Iterator
);

fn engine_saves_are_kept<'a>(this: &matvec_core::engine::Saves<'a>) -> bool {
    matvec_core::engine::Saves::are_kept(this)
}

fn engine_saves_have_progress<'a>(this: &matvec_core::engine::Saves<'a>) -> bool {
    matvec_core::engine::Saves::have_progress(this)
}

fn engine_saves_have<'a>(this: &matvec_core::engine::Saves<'a>, key: u64) -> bool {
    matvec_core::engine::Saves::have(this, key)
}

fn engine_saves_recall<'a>(
    this: &matvec_core::engine::Saves<'a>,
    key: u64,
) -> Result<Option<matvec_core::engine::Saved>, matvec_core::Error> {
    matvec_core::engine::Saves::recall(this, key)
}

fn engine_saves_resume<'a>(
    this: &matvec_core::engine::Saves<'a>,
    key: u64,
) -> Option<matvec_core::engine::Saved> {
    matvec_core::engine::Saves::resume(this, key)
}

fn engine_saves_record<'a>(
    this: &matvec_core::engine::Saves<'a>,
    key: u64,
    write: &mut (
             dyn FnMut(&mut dyn matvec_core::engine::Encoder) -> Result<(), matvec_core::Error> + '_
         ),
) -> Result<(), matvec_core::Error> {
    matvec_core::engine::Saves::record(this, key, write)
}

fn engine_saves_once<'a, T: matvec_core::engine::Wire>(
    this: &matvec_core::engine::Saves<'a>,
    key: u64,
    work: impl FnOnce() -> Result<T, matvec_core::Error>,
) -> Result<T, matvec_core::Error> {
    matvec_core::engine::Saves::once(this, key, work)
}

fn engine_saves_keep<'a>(
    this: &matvec_core::engine::Saves<'a>,
    key: u64,
    value: &impl matvec_core::engine::Wire,
) -> Result<(), matvec_core::Error> {
    matvec_core::engine::Saves::keep(this, key, value)
}

fn engine_saves_step<'a, S, T>(
    this: &matvec_core::engine::Saves<'a>,
    argument1: (u64, &mut S),
    write: impl Fn(&S, &mut dyn matvec_core::engine::Encoder) -> Result<(), matvec_core::Error>,
    step: impl FnOnce(&mut S) -> Result<T, matvec_core::Error>,
) -> Result<T, matvec_core::Error> {
    matvec_core::engine::Saves::step(this, argument1, write, step)
}

fn engine_saves_save<'a>(
    this: &matvec_core::engine::Saves<'a>,
    key: u64,
    write: &mut (
             dyn FnMut(&mut dyn matvec_core::engine::Encoder) -> Result<(), matvec_core::Error> + '_
         ),
) -> Result<(), matvec_core::Error> {
    matvec_core::engine::Saves::save(this, key, write)
}

implements!(matvec_core::engine::Saves<'_>: Send + Sync + Unpin + Clone + Copy);

fn engine_settings_fields(this: matvec_core::engine::Settings) {
    let _: matvec_core::Accuracy = this.accuracy;
    let _: Option<matvec_core::Scalar> = this.tolerance;
    let _: Option<std::sync::Arc<[usize]>> = this.entries;
    let _: bool = this.column_major;
    let _: matvec_core::Budget = this.budget;
    let _: matvec_core::Method = this.method;
}

implements!(
    matvec_core::engine::Settings: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug
        + Default
);

fn engine_task_fields<'a>(this: matvec_core::engine::Task<'a>) {
    let _: &'static str = this.name;
    let _: &'a [&'a dyn matvec_core::Operator] = this.operators;
    let _: &'a [&'a [u64]] = this.numbers;
}

fn engine_task_literal<'a>(this: matvec_core::engine::Task<'a>) -> matvec_core::engine::Task<'a> {
    matvec_core::engine::Task { name: this.name, operators: this.operators, numbers: this.numbers }
}

fn engine_task_run<'t, T>(
    this: &matvec_core::engine::Task<'t>,
    options: &matvec_core::Options,
    work: impl FnOnce(matvec_core::engine::Context) -> Result<T, matvec_core::Error>,
) -> Result<T, matvec_core::Error> {
    matvec_core::engine::Task::run(this, options, work)
}

implements!(matvec_core::engine::Task<'_>: Send + Sync + Unpin);

fn engine_team_rank(this: &matvec_core::engine::Team) -> usize {
    matvec_core::engine::Team::rank(this)
}

fn engine_team_size(this: &matvec_core::engine::Team) -> usize {
    matvec_core::engine::Team::size(this)
}

fn engine_team_owns(this: &matvec_core::engine::Team, k: usize) -> bool {
    matvec_core::engine::Team::owns(this, k)
}

fn engine_team_exchange(
    this: &matvec_core::engine::Team,
    parts: Vec<Vec<u64>>,
) -> Result<Vec<Vec<u64>>, matvec_core::Error> {
    matvec_core::engine::Team::exchange(this, parts)
}

fn engine_team_gather_words(
    this: &matvec_core::engine::Team,
    own: Vec<u64>,
    stride: usize,
) -> Result<Vec<Vec<u64>>, matvec_core::Error> {
    matvec_core::engine::Team::gather_words(this, own, stride)
}

fn engine_team_gather<T: matvec_core::engine::Wire>(
    this: &matvec_core::engine::Team,
    own: T,
) -> Result<Vec<T>, matvec_core::Error> {
    matvec_core::engine::Team::gather(this, own)
}

fn engine_team_in_turn<T: matvec_core::engine::Wire>(
    this: &matvec_core::engine::Team,
    items: impl Iterator<Item = usize>,
    own: impl FnMut(usize) -> Option<T>,
    visit: impl FnMut(usize, T) -> Result<(), matvec_core::Error>,
) -> Result<(), matvec_core::Error> {
    matvec_core::engine::Team::in_turn(this, items, own, visit)
}

fn engine_team_turn(this: &matvec_core::engine::Team) -> usize {
    matvec_core::engine::Team::turn(this)
}

implements!(matvec_core::engine::Team: Send + Sync + Unpin + Default);

fn engine_wire_put<This: matvec_core::engine::Wire>(
    this: &This,
    to: &mut (impl matvec_core::engine::Encoder + ?Sized),
) {
    <This as matvec_core::engine::Wire>::put(this, to)
}

fn engine_wire_get<This: matvec_core::engine::Wire>(
    from: &mut (impl Iterator<Item = u64> + ?Sized),
) -> Option<This> {
    <This as matvec_core::engine::Wire>::get(from)
}

fn engine_wire_words<This: matvec_core::engine::Wire>(this: &This) -> Vec<u64> {
    <This as matvec_core::engine::Wire>::words(this)
}

fn engine_words_word(this: &mut matvec_core::engine::Words) -> u64 {
    matvec_core::engine::Words::word(this)
}

fn engine_words_residue(this: &mut matvec_core::engine::Words, prime: ff_lanes::Prime) -> u64 {
    matvec_core::engine::Words::residue(this, prime)
}

fn engine_words_vector(
    this: &mut matvec_core::engine::Words,
    batch: &ff_lanes::Batch,
    length: usize,
) -> Vec<ff_lanes::Lanes> {
    matvec_core::engine::Words::vector(this, batch, length)
}

fn engine_words_nonzero_vector(
    this: &mut matvec_core::engine::Words,
    batch: &ff_lanes::Batch,
    length: usize,
) -> Vec<ff_lanes::Lanes> {
    matvec_core::engine::Words::nonzero_vector(this, batch, length)
}

implements!(matvec_core::engine::Words: Send + Unpin);

fn engine_cleared(
    values: Vec<num_rational::BigRational>,
) -> (Vec<num_bigint::BigInt>, num_bigint::BigInt) {
    matvec_core::engine::cleared(values)
}

fn engine_gcd(a: &num_bigint::BigInt, b: &num_bigint::BigInt) -> num_bigint::BigInt {
    matvec_core::engine::gcd(a, b)
}

fn engine_lane_product<'a>(
    batch: &ff_lanes::Batch,
    apply: impl FnMut(&ff_lanes::Batch, &[ff_lanes::Lanes], &mut [ff_lanes::Lanes]) + Send + 'a,
) -> Box<dyn matvec_core::LaneProduct + 'a> {
    matvec_core::engine::lane_product(batch, apply)
}

fn engine_lcm(a: num_bigint::BigInt, b: &num_bigint::BigInt) -> num_bigint::BigInt {
    matvec_core::engine::lcm(a, b)
}

fn engine_log2_magnitude(integer: &num_bigint::BigInt) -> f64 {
    matvec_core::engine::log2_magnitude(integer)
}

fn engine_lowest_terms(
    numerator: num_bigint::BigInt,
    denominator: num_bigint::BigInt,
) -> num_rational::BigRational {
    matvec_core::engine::lowest_terms(numerator, denominator)
}

fn engine_malformed() -> matvec_core::Error {
    matvec_core::engine::malformed()
}

fn engine_out_of_step() -> matvec_core::Error {
    matvec_core::engine::out_of_step()
}

fn engine_put_all<T: matvec_core::engine::Wire>(
    values: &[T],
    to: &mut (impl matvec_core::engine::Encoder + ?Sized),
) {
    matvec_core::engine::put_all(values, to)
}

fn engine_rationals(
    values: impl IntoIterator<Item: matvec_core::Entry>,
) -> Result<Vec<num_rational::BigRational>, matvec_core::Error> {
    matvec_core::engine::rationals(values)
}

fn engine_split_float(integer: &num_bigint::BigInt) -> (f64, u64) {
    matvec_core::engine::split_float(integer)
}

fn engine_square_order(operator: &dyn matvec_core::Operator) -> Result<usize, matvec_core::Error> {
    matvec_core::engine::square_order(operator)
}

fn engine_transposed<'a>(
    a: &'a dyn matvec_core::Transposable,
    room: usize,
    context: &'a matvec_core::engine::Context,
) -> Result<(Box<dyn matvec_core::Operator + 'a>, Held<'a>), matvec_core::Error> {
    matvec_core::engine::transposed(a, room, context)
}

fn engine_unit_columns(
    n: usize,
    chosen: impl ExactSizeIterator<Item = usize>,
    room: usize,
    context: &matvec_core::engine::Context,
) -> Result<(matvec_core::Matrix, matvec_core::engine::Held<'_>), matvec_core::Error> {
    matvec_core::engine::unit_columns(n, chosen, room, context)
}

fn engine_validate(operator: &dyn matvec_core::Operator) -> Result<(), matvec_core::Error> {
    matvec_core::engine::validate(operator)
}
