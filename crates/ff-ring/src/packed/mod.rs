//! Layouts that hold several elements of a ring side by side, so that one product with a matrix
//! serves a block of vectors.

mod batch;
mod bits;
mod lanes;
mod stored;
mod words;

use ff_lanes::Prime;
use matvec_core::engine::Wire;
use matvec_core::{Operator, Transposable};

pub use self::bits::InBits;
pub use self::lanes::InLanes;
pub use self::stored::{Half, Short};
pub use self::words::InWords;
use crate::Ring;

/// Evaluates an expression with the fastest [`Packed`] for a prime.
#[doc(hidden)]
#[macro_export]
macro_rules! with_packed {
    ($prime:expr, |$packed:ident| $work:expr) => {
        match ($prime.get(), $crate::packed::InLanes::new($prime)) {
            (_, Some(ref $packed)) => $work,
            (2, _) => {
                let $packed = &$crate::packed::InBits($prime);
                $work
            }
            _ => {
                let $packed = &$crate::packed::InWords::<4>($prime);
                $work
            }
        }
    };
}

/// An element of the ring of a layout.
pub type Element<P> = <<P as Packed>::Ring as Ring>::Element;

/// A function that sets some rows of a product, from the index of the first.
pub type RowProduct<'a, T> = Box<dyn Fn(usize, &mut [T]) + Sync + 'a>;

/// A layout of a few elements of a ring in one *packed row*, with the kernels for that layout.
///
/// A matrix is a slice of packed rows, in which each of its own rows takes one or more.
pub trait Packed: Copy + Sync + 'static {
    type Ring: Ring<Element: Copy>;
    type Row: Copy + Send + Sync + Wire + 'static;
    /// The number of elements in a packed row.
    const WIDTH: usize;
    const ZERO: Self::Row;
    /// Polynomials of matrices with no more terms than this are multiplied term by term.
    const SCHOOLBOOK_TERMS: usize = if Self::WIDTH == 1 { 3 } else { 1 };
    /// The heap that a product with an operator takes for each row and column, beyond the
    /// operator's own and one word.
    const COPY_BYTES: usize = 0;

    fn ring(&self) -> &Self::Ring;

    fn get(&self, row: &Self::Row, index: usize) -> Element<Self>;

    fn set(&self, row: &mut Self::Row, index: usize, value: Element<Self>);

    /// Adds `factor`·x to y, as far as both go.
    fn add_scaled(&self, factor: Element<Self>, x: &[Self::Row], y: &mut [Self::Row]);

    /// Adds `left`·`right` to `sum`. A row of `left` takes `inner` packed rows, and a row of either
    /// other matrix takes `outer`, which is 1 or 2.
    fn multiply(
        &self,
        left: &[Self::Row],
        inner: usize,
        right: &[Self::Row],
        outer: usize,
        sum: &mut [Self::Row],
    );

    /// Sets y to N·x, for the numerators N of `a`.
    fn apply(&self, a: &dyn Operator, x: &[Self::Row], y: &mut [Self::Row]);

    /// Sets y to Nᵀ·x.
    fn apply_transposed(&self, a: &dyn Transposable, x: &[Self::Row], y: &mut [Self::Row]);

    /// Returns N·x as a function of its rows, if those can be found apart and so be shared out.
    fn row_product<'a>(
        &'a self,
        _a: &'a dyn Operator,
        _x: &'a [Self::Row],
    ) -> Option<RowProduct<'a, Self::Row>> {
        None
    }

    /// Adds `weights`·x to `sum`, for one row of weights of which none is zero.
    fn project(&self, weights: &[Self::Row], x: &[Self::Row], sum: &mut [Self::Row]) {
        self.multiply(weights, weights.len(), x, 1, sum);
    }

    /// Returns the packed row that has `element(k)` in place k.
    fn row(&self, mut element: impl FnMut(usize) -> Element<Self>) -> Self::Row {
        let mut row = Self::ZERO;
        (0..Self::WIDTH).for_each(|index| self.set(&mut row, index, element(index)));
        row
    }

    fn is_zero(&self, row: &Self::Row) -> bool {
        (0..Self::WIDTH).all(|index| self.ring().is_zero(&self.get(row, index)))
    }

    /// Returns `rows` as words for another process, with capacity for one word more.
    fn to_words(&self, rows: &[Self::Row]) -> Vec<u64> {
        to_words(rows)
    }

    /// Reads what [`to_words`](Self::to_words) wrote, if there are words enough.
    fn read_words(&self, words: &[u64], rows: &mut [Self::Row]) -> Option<()> {
        read_words(words, rows)
    }
}

fn to_words<T: Wire>(rows: &[T]) -> Vec<u64> {
    let mut words = Vec::with_capacity(size_of_val(rows) / 8 + 1);
    rows.iter().for_each(|row| row.put(&mut words));
    words
}

fn read_words<T: Wire>(words: &[u64], rows: &mut [T]) -> Option<()> {
    let words = &mut words.iter().copied();
    rows.iter_mut().try_for_each(|row| T::get(words).map(|own| *row = own))
}

/// Sets each vector of the block y to the `product` of that vector of x.
fn one_by_one<P: Packed<Ring = Prime>>(
    packed: &P,
    x: &[P::Row],
    y: &mut [P::Row],
    product: &dyn Fn(&[u64], &mut [u64]),
) {
    let mut output = vec![0; y.len()];
    for index in 0..P::WIDTH {
        let input = Vec::from_iter(x.iter().map(|row| packed.get(row, index)));
        output.fill(0);
        if input.iter().any(|&value| value != 0) {
            product(&input, &mut output);
        }
        y.iter_mut().zip(&output).for_each(|(row, &value)| packed.set(row, index, value));
    }
}
