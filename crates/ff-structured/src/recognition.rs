//! Recognises a stored matrix as Toeplitz or Hankel, exactly, in one pass that ends at the first
//! entry that differs.

use matvec_core::engine::{Context, gcd, lcm};
use matvec_core::{BigInt, Error, Matrix, Operator};

use crate::Structured;

/// Whether row `lower` is row `upper` moved one place to the right, where they overlap.
fn is_shifted(a: &Matrix, upper: usize, lower: usize) -> bool {
    let (numerators, width) = (a.numerators(), a.columns());
    // The places in the lower row, from 1 on.
    let overlap = move |j: usize, shift: usize| Some(j + shift).filter(|j| (1..width).contains(j));
    let (above, below) = (a.denominators().get(upper), a.denominators().get(lower));
    if let Some((above, below)) = above.zip(below).filter(|_| above != below) {
        let common = gcd(above, below);
        let terms = |row: usize, shift: usize, factor: BigInt| {
            numerators.row(row).filter_map(move |(j, x)| Some((overlap(j, shift)?, x * &factor)))
        };
        return terms(upper, 1, below / &common).eq(terms(lower, 0, above / &common));
    }
    let limbs = |row: usize, shift: usize| {
        numerators.planes(row).enumerate().flat_map(move |(k, plane)| {
            let terms = plane.columns().iter().zip(plane.limbs()).filter(|term| *term.1 != 0.0);
            terms.filter_map(move |(&j, &limb)| Some((k, overlap(j as usize, shift)?, limb)))
        })
    };
    limbs(upper, 1).eq(limbs(lower, 0))
}

/// Whether `a` is Hankel rather than Toeplitz, if it is either.
pub(crate) fn reversal(a: &Matrix, context: Option<&Context>) -> Result<Option<bool>, Error> {
    'kinds: for is_reversed in [false, true] {
        for i in 1..a.rows() {
            context.map_or(Ok(()), |context| context.advance(0.0))?;
            let (upper, lower) = if is_reversed { (i, i - 1) } else { (i - 1, i) };
            if !is_shifted(a, upper, lower) {
                continue 'kinds;
            }
        }
        return Ok(Some(is_reversed));
    }
    Ok(None)
}

pub(crate) fn common_denominator(a: &Matrix) -> BigInt {
    a.denominators().iter().fold(BigInt::ONE, lcm)
}

pub(crate) fn copy(a: &Matrix, is_reversed: bool, common: BigInt) -> Result<Structured, Error> {
    let (rows, columns) = a.shape();
    let entry = |(i, j): (usize, usize)| {
        let i = if is_reversed { rows - 1 - i } else { i };
        let numerator = a.numerators().get(i, j);
        a.denominators().get(i).map_or(numerator.clone(), |own| &common / own * numerator)
    };
    let places = (1..columns).rev().map(|j| (0, j)).chain((0..rows).map(|i| (i, 0)));
    let diagonals = if rows.min(columns) == 0 { Vec::new() } else { places.map(entry).collect() };
    Structured::from_diagonals((rows, columns), (diagonals, common), is_reversed)
}

impl Structured {
    /// `a` by its defining vectors, if it is a Toeplitz or a Hankel matrix.
    pub fn recognise(a: &Matrix) -> Option<Self> {
        copy(a, reversal(a, None).ok()??, common_denominator(a)).ok()
    }

    /// Room enough for its own route to solve a system or find a nullspace.
    #[doc(hidden)]
    pub fn ample_bytes(&self) -> usize {
        let (profile, (rows, columns)) = (self.profile(), self.shape());
        let product = profile.product_bytes + 256 * (rows + columns);
        let products = (2.0 + self.log2_norm() / 390.0) * product as f64;
        let copies = self.bytes_for_one_prime(3) + 16 * self.vector_bytes();
        (2.0 * (copies as f64 + products + 16.0 * profile.log2_minors)) as usize
    }
}

/// The error for forcing the structured route on a matrix that has none.
pub fn no_structure() -> Error {
    Error::Invalid(
        "the method structured needs a Toeplitz or Hankel matrix, or one given by its defining \
         vectors"
            .into(),
    )
}
