//! The stored matrix: sparse or dense, with integer or rational entries of any size.

mod product;

use std::sync::OnceLock;

use ff_lanes::{Batch, Lanes, LimbMatrix, Prime};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::integers::lowest_terms;
use crate::norms::Norms;
use crate::operator::lane_product;
use crate::{Entry, Error, LaneProduct, MatrixBuilder, Operator, Profile, Transposable};

/// A matrix of exact rationals, kept as integer rows with one denominator each.
///
/// Each row is stored sparsely or densely, whichever is smaller. Two matrices are equal if they
/// have the same shape and the same values.
#[derive(Clone, Debug)]
pub struct Matrix {
    numerators: LimbMatrix,
    denominators: Vec<BigInt>,
    measures: OnceLock<(Norms, Profile)>,
}

impl Matrix {
    /// Returns the matrix of integer rows over their positive `denominators`, of which there is one
    /// for each row or none at all.
    #[doc(hidden)]
    pub fn from_parts(numerators: LimbMatrix, denominators: Vec<BigInt>) -> Self {
        Self { numerators, denominators, measures: OnceLock::new() }
    }

    pub(crate) fn into_numerators(self) -> LimbMatrix {
        self.numerators
    }

    /// The matrix of these integers.
    #[doc(hidden)]
    pub fn from_numerators(numerators: LimbMatrix) -> Self {
        Self::from_parts(numerators, Vec::new())
    }

    /// A matrix from (row, column, value), counted from 0. Values at one position are summed.
    pub fn from_triplets<T: Entry>(
        rows: usize,
        columns: usize,
        triplets: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        let mut builder = MatrixBuilder::new(rows, columns)?;
        triplets
            .into_iter()
            .try_for_each(|(row, column, value)| builder.add(row, column, value))?;
        builder.build()
    }

    /// A matrix whose entry at (row, column), counted from 0, is `entry(row, column)`.
    pub fn from_fn<T: Entry>(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Result<Self, Error> {
        let mut builder = MatrixBuilder::new(rows, columns)?;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let value = entry(row, column).into_scalar()?;
            if !value.is_zero() {
                builder.add(row, column, value)?;
            }
        }
        builder.build()
    }

    /// A matrix from its rows, which must have one length.
    pub fn from_rows<Row: IntoIterator<Item: Entry>>(
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<Self, Error> {
        let rows: Vec<Vec<_>> = rows.into_iter().map(Vec::from_iter).collect();
        let (height, width) = (rows.len(), rows.first().map_or(0, Vec::len));
        if let Some(ragged) = rows.iter().position(|row| row.len() != width) {
            let length = rows[ragged].len();
            return Err(Error::Invalid(format!(
                "row {ragged} has {length} entries, but row 0 has {width}"
            )));
        }
        let values = rows.into_iter().flatten().enumerate();
        Self::from_triplets(height, width, values.map(|(k, value)| (k / width, k % width, value)))
    }

    /// A matrix of one column, such as a right-hand side.
    pub fn column(values: impl IntoIterator<Item: Entry>) -> Result<Self, Error> {
        let triplets =
            Vec::from_iter(values.into_iter().enumerate().map(|(i, value)| (i, 0, value)));
        Self::from_triplets(triplets.len(), 1, triplets)
    }

    /// A diagonal matrix. With [`Product`](crate::Product) it scales rows or columns.
    pub fn diagonal(values: impl IntoIterator<Item: Entry>) -> Result<Self, Error> {
        let triplets =
            Vec::from_iter(values.into_iter().enumerate().map(|(i, value)| (i, i, value)));
        Self::from_triplets(triplets.len(), triplets.len(), triplets)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.numerators.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.numerators.columns()
    }

    /// The number of entries that are not zero.
    pub fn nonzeros(&self) -> usize {
        (0..self.rows()).map(|row| self.numerators.pattern(row).count()).sum()
    }

    /// The entry at a position counted from 0; zero outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> BigRational {
        let numerator =
            if row < self.rows() { self.numerators.get(row, column) } else { BigInt::ZERO };
        lowest_terms(numerator, self.denominators.get(row).cloned().unwrap_or(BigInt::ONE))
    }

    /// Iterates over the nonzero entries as (row, column, value), by rows and then by columns.
    pub fn triplets(&self) -> impl Iterator<Item = (usize, usize, BigRational)> + '_ {
        (0..self.rows()).flat_map(move |row| {
            self.numerators.row(row).map(move |(column, numerator)| {
                (row, column, lowest_terms(numerator, self.denominator(row).clone()))
            })
        })
    }

    fn denominator(&self, row: usize) -> &BigInt {
        static ONE: BigInt = BigInt::ONE;
        self.denominators.get(row).unwrap_or(&ONE)
    }

    /// A column modulo `prime`, unless that divides a denominator of a row.
    pub fn column_mod(&self, column: usize, prime: Prime) -> Option<Vec<u64>> {
        let entry = |row: usize| {
            let scale = self
                .denominators
                .get(row)
                .map_or(Some(1), |own| prime.inverse(prime.reduce_big(own)))?;
            Some(prime.mul(prime.reduce_big(&self.numerators.get(row, column)), scale))
        };
        (0..self.rows()).map(entry).collect()
    }

    /// The rows, each multiplied by its element of [`denominators`](Operator::denominators).
    pub fn numerators(&self) -> &LimbMatrix {
        &self.numerators
    }

    fn measures(&self) -> &(Norms, Profile) {
        self.measures.get_or_init(|| {
            let norms = Norms::of(&self.numerators);
            let (prime_bits, terms) = self.numerators.best_prime_bits();
            let profile = Profile {
                log2_minors: norms.log2_minors,
                entry_bits: self
                    .denominators
                    .iter()
                    .map(BigInt::bits)
                    .fold(norms.entry_bits, u64::max),
                symmetric: self.numerators.is_symmetric(),
                prime_bits,
                prime_twos: 0,
                product_work: terms,
                product_bytes: size_of::<Bound<'_>>(),
            };
            (norms, profile)
        })
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        self.shape() == other.shape() && self.triplets().eq(other.triplets())
    }
}

impl Eq for Matrix {}

/// A matrix with the primes of its products.
struct Bound<'a>(&'a LimbMatrix, Batch);

impl LaneProduct for Bound<'_> {
    fn batch(&self) -> &Batch {
        &self.1
    }

    fn apply(&mut self, x: &[Lanes], y: &mut [Lanes]) {
        self.0.apply(&self.1, x, y);
    }

    fn apply_plus(&mut self, x: &[Lanes], multiple: (Lanes, &[Lanes]), y: &mut [Lanes]) {
        self.0.apply_plus(&self.1, x, multiple, y);
    }
}

impl Operator for Matrix {
    fn shape(&self) -> (usize, usize) {
        (self.rows(), self.columns())
    }

    fn log2_norm(&self) -> f64 {
        self.measures().0.log2_row_sum
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.numerators.apply_mod(prime, x, y);
    }

    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    fn profile(&self) -> Profile {
        self.measures().1
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        Box::new(Bound(&self.numerators, *batch))
    }

    fn entries(&self) -> Option<&Matrix> {
        Some(self)
    }
}

impl Transposable for Matrix {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.numerators.apply_transposed_mod(prime, x, y);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.measures().0.log2_column_sum
    }

    fn transposed_modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        lane_product(batch, |batch, x, y| self.numerators.apply_transposed(batch, x, y))
    }
}
