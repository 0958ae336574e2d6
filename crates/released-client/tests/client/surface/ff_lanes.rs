//! Uses each item of `ff_lanes` with the types that it had in the release.
//!
//! This was generated from the documentation of the released commit.
//! Never edit this file to suit a change.

const _: u32 = ff_lanes::Batch::MAX_BITS;

fn batch_new(moduli: [ff_lanes::Prime; 8]) -> Option<ff_lanes::Batch> {
    ff_lanes::Batch::new(moduli)
}

fn batch_on(this: ff_lanes::Batch, isa: ff_lanes::Isa) -> ff_lanes::Batch {
    ff_lanes::Batch::on(this, isa)
}

fn batch_primes(this: &ff_lanes::Batch) -> [ff_lanes::Prime; 8] {
    ff_lanes::Batch::primes(this)
}

fn batch_from_words(this: &ff_lanes::Batch, words: [u64; 8]) -> ff_lanes::Lanes {
    ff_lanes::Batch::from_words(this, words)
}

fn batch_set_residue(this: &ff_lanes::Batch, value: &mut ff_lanes::Lanes, lane: usize, word: u64) {
    ff_lanes::Batch::set_residue(this, value, lane, word)
}

fn batch_from_i64(this: &ff_lanes::Batch, integer: i64) -> ff_lanes::Lanes {
    ff_lanes::Batch::from_i64(this, integer)
}

fn batch_from_big(this: &ff_lanes::Batch, integer: &num_bigint::BigInt) -> ff_lanes::Lanes {
    ff_lanes::Batch::from_big(this, integer)
}

fn batch_residue(this: &ff_lanes::Batch, value: &ff_lanes::Lanes, lane: usize) -> u64 {
    ff_lanes::Batch::residue(this, value, lane)
}

fn batch_residues(this: &ff_lanes::Batch, value: ff_lanes::Lanes) -> [u64; 8] {
    ff_lanes::Batch::residues(this, value)
}

fn batch_fraction(this: &ff_lanes::Batch, value: &ff_lanes::Lanes) -> f64 {
    ff_lanes::Batch::fraction(this, value)
}

fn batch_sub(this: &ff_lanes::Batch, a: ff_lanes::Lanes, b: ff_lanes::Lanes) -> ff_lanes::Lanes {
    ff_lanes::Batch::sub(this, a, b)
}

fn batch_mul(this: &ff_lanes::Batch, a: ff_lanes::Lanes, b: ff_lanes::Lanes) -> ff_lanes::Lanes {
    ff_lanes::Batch::mul(this, a, b)
}

fn batch_inverse(this: &ff_lanes::Batch, a: ff_lanes::Lanes) -> ff_lanes::Lanes {
    ff_lanes::Batch::inverse(this, a)
}

fn batch_add_matrix_products(
    this: &ff_lanes::Batch,
    argument1: (usize, usize, usize),
    left: &[ff_lanes::Lanes],
    right: &[ff_lanes::Lanes],
    sum: &mut [ff_lanes::Lanes],
) {
    ff_lanes::Batch::add_matrix_products(this, argument1, left, right, sum)
}

fn batch_dot(
    this: &ff_lanes::Batch,
    x: &[ff_lanes::Lanes],
    y: &[ff_lanes::Lanes],
) -> ff_lanes::Lanes {
    ff_lanes::Batch::dot(this, x, y)
}

fn batch_product(this: &ff_lanes::Batch, x: &[ff_lanes::Lanes]) -> ff_lanes::Lanes {
    ff_lanes::Batch::product(this, x)
}

fn batch_scale(this: &ff_lanes::Batch, factor: ff_lanes::Lanes, y: &mut [ff_lanes::Lanes]) {
    ff_lanes::Batch::scale(this, factor, y)
}

fn batch_scale_each(
    this: &ff_lanes::Batch,
    factors: &[ff_lanes::Lanes],
    y: &mut [ff_lanes::Lanes],
) {
    ff_lanes::Batch::scale_each(this, factors, y)
}

fn batch_add_scaled(
    this: &ff_lanes::Batch,
    factor: ff_lanes::Lanes,
    x: &[ff_lanes::Lanes],
    y: &mut [ff_lanes::Lanes],
) {
    ff_lanes::Batch::add_scaled(this, factor, x, y)
}

implements!(
    ff_lanes::Batch: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
);

fn field_splat<S: ff_lanes::Simd>(this: ff_lanes::Field<S>, integer: f64) -> ff_lanes::Lanes {
    ff_lanes::Field::splat(this, integer)
}

fn field_add<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    a: ff_lanes::Lanes,
    b: ff_lanes::Lanes,
) -> ff_lanes::Lanes {
    ff_lanes::Field::add(this, a, b)
}

fn field_sub<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    a: ff_lanes::Lanes,
    b: ff_lanes::Lanes,
) -> ff_lanes::Lanes {
    ff_lanes::Field::sub(this, a, b)
}

fn field_mul<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    a: ff_lanes::Lanes,
    b: ff_lanes::Lanes,
) -> ff_lanes::Lanes {
    ff_lanes::Field::mul(this, a, b)
}

fn field_mul_add<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    a: ff_lanes::Lanes,
    b: ff_lanes::Lanes,
    c: ff_lanes::Lanes,
) -> ff_lanes::Lanes {
    ff_lanes::Field::mul_add(this, a, b, c)
}

fn field_small_dot<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    start: ff_lanes::Lanes,
    term: impl FnMut(usize) -> (ff_lanes::Lanes, ff_lanes::Lanes),
) -> ff_lanes::Lanes {
    ff_lanes::Field::small_dot(this, start, term)
}

fn field_select<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    indicator: ff_lanes::Lanes,
    chosen: ff_lanes::Lanes,
    other: ff_lanes::Lanes,
) -> ff_lanes::Lanes {
    ff_lanes::Field::select(this, indicator, chosen, other)
}

fn field_sum<S: ff_lanes::Simd>(this: ff_lanes::Field<S>) -> ff_lanes::Sum<S> {
    ff_lanes::Field::sum(this)
}

fn field_dot<S: ff_lanes::Simd>(
    this: ff_lanes::Field<S>,
    start: ff_lanes::Lanes,
    terms: usize,
    term: impl FnMut(usize) -> (ff_lanes::Lanes, ff_lanes::Lanes),
) -> ff_lanes::Lanes {
    ff_lanes::Field::dot(this, start, terms, term)
}

fn field_traits<S: Clone>(this: ff_lanes::Field<S>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn field_traits1<S: Copy>(this: ff_lanes::Field<S>) {
    fn check(_: impl Copy) {}
    check(this);
}

fn field_traits2<S: std::fmt::Debug>(this: ff_lanes::Field<S>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn isa_available() -> impl Iterator<Item = ff_lanes::Isa> {
    ff_lanes::Isa::available()
}

fn isa_best() -> ff_lanes::Isa {
    ff_lanes::Isa::best()
}

fn isa_run<R>(this: ff_lanes::Isa, kernel: impl FnOnce() -> R) -> R {
    ff_lanes::Isa::run(this, kernel)
}

fn isa_name(this: ff_lanes::Isa) -> &'static str {
    ff_lanes::Isa::name(this)
}

implements!(ff_lanes::Isa: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);

const _: usize = ff_lanes::LANES;

const _: u32 = ff_lanes::LIMB_BITS;

const _: ff_lanes::Lanes = ff_lanes::Lanes::ZERO;

const _: ff_lanes::Lanes = ff_lanes::Lanes::ONE;

const _: usize = ff_lanes::Lanes::BYTES;

fn lanes_indicator(chosen: [bool; 8]) -> ff_lanes::Lanes {
    ff_lanes::Lanes::indicator(chosen)
}

fn lanes_balanced(this: ff_lanes::Lanes) -> [i64; 8] {
    ff_lanes::Lanes::balanced(this)
}

fn lanes_from_balanced(integers: [i64; 8]) -> ff_lanes::Lanes {
    ff_lanes::Lanes::from_balanced(integers)
}

fn lanes_to_short<const N: usize>(this: ff_lanes::Lanes) -> [i32; N] {
    ff_lanes::Lanes::to_short(this)
}

fn lanes_from_short<const N: usize>(integers: [i32; N]) -> ff_lanes::Lanes {
    ff_lanes::Lanes::from_short(integers)
}

fn lanes_first<const N: usize>(this: ff_lanes::Lanes) -> [f64; N] {
    ff_lanes::Lanes::first(this)
}

fn lanes_from_first<const N: usize>(first: [f64; N]) -> ff_lanes::Lanes {
    ff_lanes::Lanes::from_first(first)
}

fn lanes_zeros(this: ff_lanes::Lanes) -> [bool; 8] {
    ff_lanes::Lanes::zeros(this)
}

fn lanes_is_zero(this: ff_lanes::Lanes) -> bool {
    ff_lanes::Lanes::is_zero(this)
}

fn lanes_lane(this: &ff_lanes::Lanes, lane: usize) -> f64 {
    ff_lanes::Lanes::lane(this, lane)
}

fn lanes_copy_lane(this: &mut ff_lanes::Lanes, lane: usize, other: ff_lanes::Lanes) {
    ff_lanes::Lanes::copy_lane(this, lane, other)
}

implements!(
    ff_lanes::Lanes: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + Default + std::ops::Neg + ff_lanes::Stored
);

fn limb_matrix_try_reserve(this: &mut ff_lanes::LimbMatrix, rows: usize, entries: usize) -> bool {
    ff_lanes::LimbMatrix::try_reserve(this, rows, entries)
}

fn limb_matrix_push_row(
    this: &mut ff_lanes::LimbMatrix,
    entries: &[(u32, impl ff_lanes::ToLimbs)],
) -> bool {
    ff_lanes::LimbMatrix::push_row(this, entries)
}

fn limb_matrix_push_narrow_row(this: &mut ff_lanes::LimbMatrix, entries: &[(u32, i128)]) -> bool {
    ff_lanes::LimbMatrix::push_narrow_row(this, entries)
}

fn limb_matrix_append(this: &mut ff_lanes::LimbMatrix, other: &mut ff_lanes::LimbMatrix) -> bool {
    ff_lanes::LimbMatrix::append(this, other)
}

fn limb_matrix_shrink_to_fit(this: &mut ff_lanes::LimbMatrix) {
    ff_lanes::LimbMatrix::shrink_to_fit(this)
}

fn limb_matrix_new(columns: usize) -> ff_lanes::LimbMatrix {
    ff_lanes::LimbMatrix::new(columns)
}

fn limb_matrix_stores_no_zero(this: &ff_lanes::LimbMatrix) -> bool {
    ff_lanes::LimbMatrix::stores_no_zero(this)
}

fn limb_matrix_rows(this: &ff_lanes::LimbMatrix) -> usize {
    ff_lanes::LimbMatrix::rows(this)
}

fn limb_matrix_columns(this: &ff_lanes::LimbMatrix) -> usize {
    ff_lanes::LimbMatrix::columns(this)
}

fn limb_matrix_low_plane<'s>(this: &'s ff_lanes::LimbMatrix, row: usize) -> ff_lanes::Plane<'s> {
    ff_lanes::LimbMatrix::low_plane(this, row)
}

fn limb_matrix_upper_planes<'s>(
    this: &'s ff_lanes::LimbMatrix,
    row: usize,
) -> impl DoubleEndedIterator<Item = ff_lanes::Plane<'s>> + ExactSizeIterator {
    ff_lanes::LimbMatrix::upper_planes(this, row)
}

fn limb_matrix_planes<'s>(
    this: &'s ff_lanes::LimbMatrix,
    row: usize,
) -> impl DoubleEndedIterator<Item = ff_lanes::Plane<'s>> {
    ff_lanes::LimbMatrix::planes(this, row)
}

fn limb_matrix_pattern<'s>(
    this: &'s ff_lanes::LimbMatrix,
    row: usize,
) -> impl Iterator<Item = usize> {
    ff_lanes::LimbMatrix::pattern(this, row)
}

fn limb_matrix_get(this: &ff_lanes::LimbMatrix, row: usize, column: usize) -> num_bigint::BigInt {
    ff_lanes::LimbMatrix::get(this, row, column)
}

fn limb_matrix_row<'s>(
    this: &'s ff_lanes::LimbMatrix,
    row: usize,
) -> impl Iterator<Item = (usize, num_bigint::BigInt)> {
    ff_lanes::LimbMatrix::row(this, row)
}

fn limb_matrix_row_mod(
    this: &ff_lanes::LimbMatrix,
    row: usize,
    prime: ff_lanes::Prime,
) -> Vec<(u32, u64)> {
    ff_lanes::LimbMatrix::row_mod(this, row, prime)
}

fn limb_matrix_approximate_row(
    this: &ff_lanes::LimbMatrix,
    row: usize,
    values: &mut Vec<(f64, u64)>,
) {
    ff_lanes::LimbMatrix::approximate_row(this, row, values)
}

fn limb_matrix_is_symmetric(this: &ff_lanes::LimbMatrix) -> bool {
    ff_lanes::LimbMatrix::is_symmetric(this)
}

fn limb_matrix_best_prime_bits(this: &ff_lanes::LimbMatrix) -> (u32, f64) {
    ff_lanes::LimbMatrix::best_prime_bits(this)
}

fn limb_matrix_times<'a, R: ff_lanes::Stored>(
    this: &'a ff_lanes::LimbMatrix,
    batch: &ff_lanes::Batch,
    x: &'a [R],
) -> ff_lanes::RowProducts<'a, R> {
    ff_lanes::LimbMatrix::times(this, batch, x)
}

fn limb_matrix_apply(
    this: &ff_lanes::LimbMatrix,
    batch: &ff_lanes::Batch,
    x: &[ff_lanes::Lanes],
    y: &mut [ff_lanes::Lanes],
) {
    ff_lanes::LimbMatrix::apply(this, batch, x, y)
}

fn limb_matrix_apply_rows<R: ff_lanes::Stored>(
    this: &ff_lanes::LimbMatrix,
    batch: &ff_lanes::Batch,
    x: &[R],
    first: usize,
    y: &mut [R],
) {
    ff_lanes::LimbMatrix::apply_rows(this, batch, x, first, y)
}

fn limb_matrix_apply_plus(
    this: &ff_lanes::LimbMatrix,
    batch: &ff_lanes::Batch,
    x: &[ff_lanes::Lanes],
    argument3: (ff_lanes::Lanes, &[ff_lanes::Lanes]),
    y: &mut [ff_lanes::Lanes],
) {
    ff_lanes::LimbMatrix::apply_plus(this, batch, x, argument3, y)
}

fn limb_matrix_apply_transposed(
    this: &ff_lanes::LimbMatrix,
    batch: &ff_lanes::Batch,
    x: &[ff_lanes::Lanes],
    y: &mut [ff_lanes::Lanes],
) {
    ff_lanes::LimbMatrix::apply_transposed(this, batch, x, y)
}

fn limb_matrix_apply_gram(
    this: &ff_lanes::LimbMatrix,
    batch: &ff_lanes::Batch,
    weight: &dyn Fn(usize) -> ff_lanes::Lanes,
    x: &[ff_lanes::Lanes],
    y: &mut [ff_lanes::Lanes],
) {
    ff_lanes::LimbMatrix::apply_gram(this, batch, weight, x, y)
}

fn limb_matrix_apply_mod(
    this: &ff_lanes::LimbMatrix,
    prime: ff_lanes::Prime,
    x: &[u64],
    y: &mut [u64],
) {
    ff_lanes::LimbMatrix::apply_mod(this, prime, x, y)
}

fn limb_matrix_apply_transposed_mod(
    this: &ff_lanes::LimbMatrix,
    prime: ff_lanes::Prime,
    x: &[u64],
    y: &mut [u64],
) {
    ff_lanes::LimbMatrix::apply_transposed_mod(this, prime, x, y)
}

implements!(ff_lanes::LimbMatrix: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn plane_columns<'a>(this: &ff_lanes::Plane<'a>) -> &'a [u32] {
    ff_lanes::Plane::columns(this)
}

fn plane_limbs<'a>(this: &ff_lanes::Plane<'a>) -> &'a [f64] {
    ff_lanes::Plane::limbs(this)
}

implements!(
    ff_lanes::Plane<'_>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
);

fn prime_new(candidate: u64) -> Option<ff_lanes::Prime> {
    ff_lanes::Prime::new(candidate)
}

fn prime_sample(bits: u32, twos: u32, random: impl FnMut() -> u64) -> ff_lanes::Prime {
    ff_lanes::Prime::sample(bits, twos, random)
}

fn prime_count_with_bits(bits: u32, twos: u32) -> f64 {
    ff_lanes::Prime::count_with_bits(bits, twos)
}

fn prime_get(this: ff_lanes::Prime) -> u64 {
    ff_lanes::Prime::get(this)
}

fn prime_reduce(this: ff_lanes::Prime, value: i128) -> u64 {
    ff_lanes::Prime::reduce(this, value)
}

fn prime_reduce_big(this: ff_lanes::Prime, value: &num_bigint::BigInt) -> u64 {
    ff_lanes::Prime::reduce_big(this, value)
}

fn prime_accumulate(this: ff_lanes::Prime, sum: u128, a: u64, b: u64) -> u128 {
    ff_lanes::Prime::accumulate(this, sum, a, b)
}

fn prime_reduce_wide(this: ff_lanes::Prime, sum: u128) -> u64 {
    ff_lanes::Prime::reduce_wide(this, sum)
}

fn prime_add(this: ff_lanes::Prime, a: u64, b: u64) -> u64 {
    ff_lanes::Prime::add(this, a, b)
}

fn prime_sub(this: ff_lanes::Prime, a: u64, b: u64) -> u64 {
    ff_lanes::Prime::sub(this, a, b)
}

fn prime_mul(this: ff_lanes::Prime, a: u64, b: u64) -> u64 {
    ff_lanes::Prime::mul(this, a, b)
}

fn prime_pow(this: ff_lanes::Prime, base: u64, exponent: u64) -> u64 {
    ff_lanes::Prime::pow(this, base, exponent)
}

fn prime_inverse(this: ff_lanes::Prime, a: u64) -> Option<u64> {
    ff_lanes::Prime::inverse(this, a)
}

implements!(
    ff_lanes::Prime: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug
        + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash + Display
);

fn row_products_get<'t, R: ff_lanes::Stored, S: ff_lanes::Simd>(
    this: &ff_lanes::RowProducts<'t, R>,
    field: ff_lanes::Field<S>,
    row: usize,
) -> ff_lanes::Lanes {
    ff_lanes::RowProducts::get(this, field, row)
}

fn row_products_traits<'a, R: Clone>(this: ff_lanes::RowProducts<'a, R>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn row_products_traits1<'a, R: Copy>(this: ff_lanes::RowProducts<'a, R>) {
    fn check(_: impl Copy) {}
    check(this);
}

fn row_products_traits2<'a, R: std::fmt::Debug>(this: ff_lanes::RowProducts<'a, R>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

const _: u64 = ff_lanes::SMALL_PRIME;

fn spectrum_copy_into(
    this: &ff_lanes::Spectrum,
    buffer: Vec<ff_lanes::Lanes>,
) -> ff_lanes::Spectrum {
    ff_lanes::Spectrum::copy_into(this, buffer)
}

fn spectrum_into_buffer(this: ff_lanes::Spectrum) -> Vec<ff_lanes::Lanes> {
    ff_lanes::Spectrum::into_buffer(this)
}

implements!(ff_lanes::Spectrum: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn stored_load<This: ff_lanes::Stored>(this: This) -> ff_lanes::Lanes {
    <This as ff_lanes::Stored>::load(this)
}

fn stored_store<This: ff_lanes::Stored>(lanes: ff_lanes::Lanes) -> This {
    <This as ff_lanes::Stored>::store(lanes)
}

fn sum_residue_terms<S>() -> usize {
    <ff_lanes::Sum<S>>::RESIDUE_TERMS
}

fn sum_limb_terms<S>() -> usize {
    <ff_lanes::Sum<S>>::LIMB_TERMS
}

fn sum_add<S: ff_lanes::Simd>(this: &mut ff_lanes::Sum<S>, a: ff_lanes::Lanes, b: ff_lanes::Lanes) {
    <ff_lanes::Sum<S>>::add(this, a, b)
}

fn sum_plus<S: ff_lanes::Simd>(this: ff_lanes::Sum<S>, addend: ff_lanes::Lanes) -> ff_lanes::Lanes {
    <ff_lanes::Sum<S>>::plus(this, addend)
}

fn sum_traits<S: Clone>(this: ff_lanes::Sum<S>) {
    fn check(_: impl Clone) {}
    check(this);
}

fn sum_traits1<S: Copy>(this: ff_lanes::Sum<S>) {
    fn check(_: impl Copy) {}
    check(this);
}

fn sum_traits2<S: std::fmt::Debug>(this: ff_lanes::Sum<S>) {
    fn check(_: impl std::fmt::Debug) {}
    check(this);
}

fn to_limbs_limbs<'s, This: ff_lanes::ToLimbs>(
    this: &'s This,
) -> impl ExactSizeIterator<Item = f64> {
    <This as ff_lanes::ToLimbs>::limbs(this)
}

fn transform_buffer(this: &ff_lanes::Transform, length: usize) -> Vec<ff_lanes::Lanes> {
    ff_lanes::Transform::buffer(this, length)
}

fn transform_forward_in_place(
    this: &ff_lanes::Transform,
    values: Vec<ff_lanes::Lanes>,
    length: usize,
) -> ff_lanes::Spectrum {
    ff_lanes::Transform::forward_in_place(this, values, length)
}

fn transform_multiply_in_place(
    this: &ff_lanes::Transform,
    left: ff_lanes::Spectrum,
    right: &ff_lanes::Spectrum,
) -> ff_lanes::Spectrum {
    ff_lanes::Transform::multiply_in_place(this, left, right)
}

fn transform_new(batch: &ff_lanes::Batch, length: usize) -> ff_lanes::Transform {
    ff_lanes::Transform::new(batch, length)
}

fn transform_parts(batch: &ff_lanes::Batch, length: usize) -> usize {
    ff_lanes::Transform::parts(batch, length)
}

fn transform_batch<'s>(this: &'s ff_lanes::Transform) -> &'s ff_lanes::Batch {
    ff_lanes::Transform::batch(this)
}

fn transform_forward(
    this: &ff_lanes::Transform,
    coefficients: &[ff_lanes::Lanes],
    width: usize,
    length: usize,
) -> ff_lanes::Spectrum {
    ff_lanes::Transform::forward(this, coefficients, width, length)
}

fn transform_multiply(
    this: &ff_lanes::Transform,
    left: &ff_lanes::Spectrum,
    right: &ff_lanes::Spectrum,
    inner: usize,
) -> ff_lanes::Spectrum {
    ff_lanes::Transform::multiply(this, left, right, inner)
}

fn transform_add_product(
    this: &ff_lanes::Transform,
    left: &ff_lanes::Spectrum,
    right: &ff_lanes::Spectrum,
    inner: usize,
    sum: &mut ff_lanes::Spectrum,
) {
    ff_lanes::Transform::add_product(this, left, right, inner, sum)
}

fn transform_inverse(
    this: &ff_lanes::Transform,
    argument1: ff_lanes::Spectrum,
) -> Vec<ff_lanes::Lanes> {
    ff_lanes::Transform::inverse(this, argument1)
}

implements!(ff_lanes::Transform: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);

fn limb_count(bits: u64) -> usize {
    ff_lanes::limb_count(bits)
}

fn limbs(integer: &num_bigint::BigInt) -> impl ExactSizeIterator<Item = f64> {
    ff_lanes::limbs(integer)
}
