//! An operator modulo one prime, with the rows and columns that are still of interest.

use ff_lanes::{Lanes, Prime};
use ff_ring::extension::{Element, Extension};
use ff_ring::packed::{InBits, Packed};
use ff_ring::with_packed;
use matvec_core::engine::{Context, Held, validate};
use matvec_core::{Error, Operator, Transposable};

use crate::scalar::BlackBox;
use crate::workers::WorkerGroups;

/// The numerators N of an operator modulo a prime that divides none of its denominators.
pub struct View<'a> {
    pub(crate) a: &'a dyn Operator,
    pub(crate) prime: Prime,
    /// The live rows and columns, ascending. The others count as zero.
    pub(crate) rows: Vec<u32>,
    pub(crate) columns: Vec<u32>,
    /// The denominators of the rows, or nothing.
    pub(crate) denominators: Vec<u64>,
    pub(crate) context: &'a Context,
    allowance: usize,
    _held: Held<'a>,
}

impl<'a> View<'a> {
    /// All of `a`.
    pub fn new(a: &'a dyn Operator, prime: Prime, context: &'a Context) -> Result<Self, Error> {
        validate(a)?;
        let (height, width) = a.shape();
        let (allowance, bytes) =
            (context.allowance(height.max(width), a.profile().entry_bits), 48 * (height + width));
        context.reserve(bytes, allowance)?;
        let denominators = Vec::from_iter(a.denominators().iter().map(|own| prime.reduce_big(own)));
        if let Some(row) = denominators.iter().position(|&own| own == 0) {
            let row = row + 1;
            return Err(Error::Invalid(format!(
                "{prime} divides a denominator in row {row}, counted from 1"
            )));
        }
        let [rows, columns] = [height, width].map(|count| (0..count as u32).collect());
        Ok(Self {
            a,
            prime,
            rows,
            columns,
            denominators,
            context,
            allowance,
            _held: context.hold(bytes),
        })
    }

    /// The live rows and columns.
    pub fn live(&self) -> (&[u32], &[u32]) {
        (&self.rows, &self.columns)
    }

    /// Keeps only the rows and the columns that are marked.
    pub fn retain(&mut self, rows: &[bool], columns: &[bool]) {
        self.rows.retain(|&i| rows[i as usize]);
        self.columns.retain(|&j| columns[j as usize]);
    }

    /// The bytes that are still free.
    pub fn room(&self) -> usize {
        self.context.room(self.allowance)
    }

    /// c with N·x = c where A·x = `b`. It also turns a combination of the rows of N into one of A.
    pub fn cleared(&self, b: &[u64]) -> Result<Vec<u64>, Error> {
        let (height, prime) = (self.a.shape().0, self.prime);
        if b.len() != height {
            return Err(Error::Invalid(format!(
                "the matrix has {height} rows, but b has {}",
                b.len()
            )));
        }
        Ok((0..height)
            .map(|i| prime.mul(b[i] % prime.get(), self.denominators.get(i).map_or(1, |&own| own)))
            .collect())
    }

    /// det A, from det N.
    pub fn determinant_from(&self, of_numerators: u64) -> u64 {
        let below = self.denominators.iter().fold(1, |product, &own| self.prime.mul(product, own));
        self.prime.mul(of_numerators, self.prime.inverse(below).unwrap_or(0))
    }

    /// The factors that turn the rows of N into those of A, or nothing.
    pub fn reciprocals(&self) -> Vec<u64> {
        self.denominators.iter().filter_map(|&own| self.prime.inverse(own)).collect()
    }

    pub(crate) fn admits(&self, bytes: usize) -> bool {
        self.reserve(bytes).is_ok()
    }

    /// Returns the bytes that are free on all threads, for choices that leave the answer alone.
    pub(crate) fn room_on_all_threads(&self) -> usize {
        let (height, width) = self.a.shape();
        let bits = self.a.profile().entry_bits;
        self.context.room(self.context.whole_allowance(height.max(width), bits))
    }

    /// Returns whether `bytes` fit [that room](Self::room_on_all_threads), and if so notes them.
    pub(crate) fn admits_on_all_threads(&self, bytes: usize) -> bool {
        let fits = bytes <= self.room_on_all_threads();
        self.context.note(if fits { bytes } else { 0 });
        fits
    }

    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Error> {
        self.context.reserve(bytes, self.allowance)
    }

    /// The heap of one product with a block, beside the block.
    pub(crate) fn product_bytes(&self) -> usize {
        let (height, width) = self.a.shape();
        self.a.profile().product_bytes + 8 * (height + width)
    }

    /// Reserves so many vectors over an extension for each row and for each column, and a product.
    pub(crate) fn reserve_vectors(&self, for_rows: usize, for_columns: usize) -> Result<(), Error> {
        let (height, width) = self.a.shape();
        let vectors = (for_rows * (height + 4) + for_columns * (width + 4)) * size_of::<Element>();
        let exchanged = if self.context.team().size() > 1 { 2 * height } else { 0 };
        self.reserve(vectors + (height + width + exchanged) * Lanes::BYTES + self.product_bytes())
    }

    /// N·x over `field`, in all rows and columns.
    pub(crate) fn apply(&self, field: &Extension, x: &[Element]) -> Result<Vec<Element>, Error> {
        self.context.advance(1.0)?;
        let height = self.a.shape().0;
        let workers = WorkerGroups::all(self.context);
        if field.degree == 1 {
            field.apply_by_words(x, height, |x, y| {
                self.a.apply_mod(self.prime, x, y);
                Ok(())
            })
        } else if self.prime.get() == 2 {
            field.apply_by_words(x, height, |x, y| workers.apply(&InBits(self.prime), self.a, x, y))
        } else {
            with_packed!(self.prime, |packed| {
                field.apply_by_coordinates(packed, x, height, |x, y| {
                    workers.apply(packed, self.a, x, y)
                })
            })
        }
    }

    /// Nᵀ·x, where `a` is the operator of this view.
    pub(crate) fn apply_transposed(
        &self,
        a: &dyn Transposable,
        field: &Extension,
        x: &[Element],
    ) -> Result<Vec<Element>, Error> {
        let width = a.shape().1;
        if field.degree == 1 || self.prime.get() == 2 {
            return field.apply_by_words(x, width, |x, y| {
                match field.degree {
                    1 => a.apply_transposed_mod(self.prime, x, y),
                    _ => InBits(self.prime).apply_transposed(a, x, y),
                }
                Ok(())
            });
        }
        with_packed!(self.prime, |packed| field.apply_by_coordinates(packed, x, width, |x, y| {
            packed.apply_transposed(a, x, y);
            Ok(())
        }))
    }
}

/// The square matrix of a view, over an extension of its field.
#[derive(Clone, Copy)]
pub(crate) struct OverExtension<'a> {
    pub(crate) view: &'a View<'a>,
    pub(crate) field: &'a Extension,
}

impl BlackBox<Extension> for OverExtension<'_> {
    fn order(&self) -> usize {
        self.view.columns.len()
    }

    fn apply(&mut self, x: &[Element], y: &mut [Element]) -> Result<(), Error> {
        self.view.apply(self.field, x).map(|image| y.copy_from_slice(&image))
    }
}
