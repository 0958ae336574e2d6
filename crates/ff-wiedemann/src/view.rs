//! An operator modulo one prime, with the rows and columns that are still of interest.

use ff_lanes::{Lanes, Prime};
use matvec_core::engine::{Context, Held, validate};
use matvec_core::{Error, Operator, Transposable};

use crate::extension::{Element, Extension, ZERO};
use crate::packed::{Hands, Packed, with_packed};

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
    pub(crate) fn reciprocals(&self) -> Vec<u64> {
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
        if field.degree == 1 {
            return Ok(in_base(x, height, |x, y| self.a.apply_mod(self.prime, x, y)));
        }
        with_packed!(self.prime, |packed| by_coordinates(packed, field, x, height, |x, y| packed
            .apply(self.a, x, y, Hands::all(self.context))))
    }

    /// Nᵀ·x, where `a` is the operator of this view.
    pub(crate) fn apply_transposed(
        &self,
        a: &dyn Transposable,
        field: &Extension,
        x: &[Element],
    ) -> Result<Vec<Element>, Error> {
        let width = a.shape().1;
        if field.degree == 1 {
            return Ok(in_base(x, width, |x, y| a.apply_transposed_mod(self.prime, x, y)));
        }
        with_packed!(self.prime, |packed| by_coordinates(packed, field, x, width, |x, y| {
            packed.apply_transposed(a, x, y);
            Ok(())
        }))
    }
}

fn in_base(x: &[Element], length: usize, product: impl Fn(&[u64], &mut [u64])) -> Vec<Element> {
    let mut y = vec![0; length];
    product(&Vec::from_iter(x.iter().map(|element| element[0])), &mut y);
    y.into_iter().map(|value| [value, 0, 0, 0, 0]).collect()
}

fn by_coordinates<P: Packed>(
    packed: &P,
    field: &Extension,
    x: &[Element],
    length: usize,
    product: impl Fn(&[P::Row], &mut [P::Row]) -> Result<(), Error>,
) -> Result<Vec<Element>, Error> {
    let (mut y, mut image) = (vec![ZERO; length], vec![P::ZERO; length]);
    for first in (0..field.degree).step_by(P::WIDTH) {
        let count = P::WIDTH.min(field.degree - first);
        product(
            &Vec::from_iter(x.iter().map(|element| packed.gather(field, element, first, count))),
            &mut image,
        )?;
        y.iter_mut()
            .zip(&image)
            .for_each(|(element, row)| packed.scatter(field, row, first, count, element));
    }
    Ok(y)
}
