//! Several elements of one field F_p side by side, so that one product serves a block of vectors.

mod bits;
mod lanes;
mod shares;
mod stored;
mod words;

use ff_lanes::Prime;
use matvec_core::engine::Wire;
use matvec_core::{Error, Operator, Transposable};

pub(crate) use self::bits::Bits;
pub(crate) use self::lanes::InLanes;
pub(crate) use self::shares::{Hands, by_halves};
pub(crate) use self::stored::{Half, Short};
pub(crate) use self::words::Words;
use crate::extension::{Element, Extension};

/// Evaluates an expression with the fastest [`Packed`] for a prime.
macro_rules! with_packed {
    ($prime:expr, |$packed:ident| $work:expr) => {
        match ($prime.get(), $crate::packed::InLanes::new($prime)) {
            (_, Some(ref $packed)) => $work,
            (2, _) => {
                let $packed = &$crate::packed::Bits($prime);
                $work
            }
            _ => {
                let $packed = &$crate::packed::Words::<4>($prime);
                $work
            }
        }
    };
}
pub(crate) use with_packed;

/// A matrix is a slice of rows, in which each of its own rows takes one or more.
pub(crate) trait Packed: Copy + Sync + 'static {
    type Row: Copy + Send + Sync + Wire + 'static;
    /// The elements in a row.
    const WIDTH: usize;
    const ZERO: Self::Row;
    /// Polynomials of matrices with no more terms than this are multiplied term by term.
    const SCHOOLBOOK_TERMS: usize = if Self::WIDTH == 1 { 3 } else { 1 };
    /// What the products with a block take for each row and column, beyond the operator's own heap and a word.
    const COPY_BYTES: usize = 0;

    fn prime(&self) -> Prime;

    fn get(&self, row: &Self::Row, index: usize) -> u64;

    fn set(&self, row: &mut Self::Row, index: usize, value: u64);

    /// y ← y + factor·x, as far as both go.
    fn add_scaled(&self, factor: u64, x: &[Self::Row], y: &mut [Self::Row]);

    /// `sum` ← `sum` + `left`·`right`. A row of `left` takes `inner` rows, and one of the others `outer`,
    /// which is 1 or 2.
    fn multiply(
        &self,
        left: &[Self::Row],
        inner: usize,
        right: &[Self::Row],
        outer: usize,
        sum: &mut [Self::Row],
    );

    /// `sum` ← `sum` + `weights`·x, for one row of weights of which none is zero.
    fn project(&self, weights: &[Self::Row], x: &[Self::Row], sum: &mut [Self::Row]) {
        self.multiply(weights, weights.len(), x, 1, sum);
    }

    /// y ← N·x, for the numerators N.
    fn apply(
        &self,
        a: &dyn Operator,
        x: &[Self::Row],
        y: &mut [Self::Row],
        _: Hands<'_>,
    ) -> Result<(), Error> {
        self.one_by_one(x, y, &|x, y| a.apply_mod(self.prime(), x, y));
        Ok(())
    }

    /// y ← Nᵀ·x.
    fn apply_transposed(&self, a: &dyn Transposable, x: &[Self::Row], y: &mut [Self::Row]) {
        self.one_by_one(x, y, &|x, y| a.apply_transposed_mod(self.prime(), x, y));
    }

    fn one_by_one(
        &self,
        x: &[Self::Row],
        y: &mut [Self::Row],
        product: &dyn Fn(&[u64], &mut [u64]),
    ) {
        let mut output = vec![0; y.len()];
        for index in 0..Self::WIDTH {
            let input = Vec::from_iter(x.iter().map(|row| self.get(row, index)));
            output.fill(0);
            if input.iter().any(|&value| value != 0) {
                product(&input, &mut output);
            }
            y.iter_mut().zip(&output).for_each(|(row, &value)| self.set(row, index, value));
        }
    }

    fn row(&self, mut element: impl FnMut(usize) -> u64) -> Self::Row {
        let mut row = Self::ZERO;
        (0..Self::WIDTH).for_each(|index| self.set(&mut row, index, element(index)));
        row
    }

    /// So many coordinates of an `element`, from the `first` on, which is a multiple of the width.
    fn gather(
        &self,
        field: &Extension,
        element: &Element,
        first: usize,
        count: usize,
    ) -> Self::Row {
        let mut row = Self::ZERO;
        (0..count).for_each(|k| self.set(&mut row, k, field.get(element, first + k)));
        row
    }

    /// The reverse, into coordinates that are zero.
    fn scatter(
        &self,
        field: &Extension,
        row: &Self::Row,
        first: usize,
        count: usize,
        element: &mut Element,
    ) {
        (0..count).for_each(|k| field.set(element, first + k, self.get(row, k)));
    }

    /// Rows as words for another process, with room for one word more.
    fn pack(&self, rows: &[Self::Row]) -> Vec<u64> {
        shares::pack(rows)
    }

    /// The reverse, if the `words` are as many.
    fn unpack(&self, words: &[u64], rows: &mut [Self::Row]) -> Option<()> {
        shares::unpack(words, rows)
    }

    fn is_zero(&self, row: &Self::Row) -> bool {
        (0..Self::WIDTH).all(|index| self.get(row, index) == 0)
    }
}
