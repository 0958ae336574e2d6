//! The reduction of Lenstra, Lenstra and Lovász in doubles, for a basis that gains one prime.
//!
//! Only the transformation is exact. Rounding distorts the metric a little, which can leave a basis
//! less reduced but never changes its lattice.

use std::array::from_fn;

use dashu_int::ops::BitTest;
use ff_lanes::{Isa, Prime};

use super::{DIMENSION, Square};

type Floats = [[f64; DIMENSION]; DIMENSION];
type Words = [[i64; DIMENSION]; DIMENSION];

/// Lovász's parameter.
const DELTA: f64 = 0.6;
/// One prime takes some two hundred swaps, so this many show that the doubles have failed.
const MOST_SWAPS: usize = 10_000;
/// Rows whose squared lengths differ by more than this are too far apart for doubles.
const WIDEST_RATIO: f64 = 1e60;

/// A multiple of a basis, rounded to doubles.
pub(super) struct FloatBasis(Floats);

impl FloatBasis {
    pub(super) fn new(basis: &Square) -> Self {
        let bits = basis.iter().flatten().map(BitTest::bit_len).max().unwrap_or(0);
        let cut = bits.saturating_sub(256);
        Self(basis.each_ref().map(|row| row.each_ref().map(|x| (x >> cut).to_f64().value())))
    }

    /// Returns whether one `row` is far longer than all the others.
    pub(super) fn stands_out(&self, row: usize) -> bool {
        let squares = self.0.map(|row| dot(&row, &row));
        (0..DIMENSION).all(|i| i == row || squares[row] > 1e6 * squares[i])
    }

    /// Passes to a reduced basis of the combinations whose `residues` add up to zero modulo `prime`,
    /// and returns the transformation. The `first` residue that is not zero is given.
    pub(super) fn restrict(
        &mut self,
        prime: Prime,
        residues: [u64; DIMENSION],
        first: usize,
    ) -> Option<Words> {
        let reciprocal = prime.inverse(residues[first])?;
        let multiples = residues.map(|residue| prime.mul(residue, reciprocal) as i64);
        Isa::best().run(
            #[inline(always)]
            || {
                let mut form = GramSchmidt::new(&self.0)?;
                for (i, &multiple) in multiples.iter().enumerate().skip(first + 1) {
                    form.subtract(i, multiple as f64, first);
                }
                form.multiply(first, prime.get() as i64);
                form.reduce()?;
                self.transform(&form.transformation).then_some(form.transformation)
            },
        )
    }

    /// Returns whether the entries are small enough to show that none has wrapped around.
    #[inline(always)]
    fn transform(&mut self, transformation: &Words) -> bool {
        let scale = dot(&self.0[0], &self.0[0]).sqrt().recip();
        let mut rows = Floats::default();
        for (row, factors) in rows.iter_mut().zip(transformation) {
            for (old, &factor) in self.0.iter().zip(factors) {
                subtract_multiple(row, -scale * factor as f64, old);
            }
        }
        self.0 = rows;
        transformation.iter().flatten().all(|word| word.unsigned_abs() < 1 << 58)
    }
}

/// The Gram-Schmidt form of a basis, with the row operations that have led to it.
struct GramSchmidt {
    /// The coefficients μ, with ones on the diagonal.
    coefficients: Floats,
    /// The squared lengths of the orthogonal vectors.
    squares: [f64; DIMENSION],
    /// It is exact modulo 2⁶⁴.
    transformation: Words,
}

impl GramSchmidt {
    #[inline(always)]
    fn new(basis: &Floats) -> Option<Self> {
        let (mut rows, mut coefficients) = (*basis, Floats::default());
        let mut squares = [0.0; DIMENSION];
        for j in 0..DIMENSION {
            let orthogonal = rows[j];
            squares[j] = dot(&orthogonal, &orthogonal);
            coefficients[j][j] = 1.0;
            let reciprocal = squares[j].recip();
            for i in j + 1..DIMENSION {
                coefficients[i][j] = dot(&rows[i], &orthogonal) * reciprocal;
                subtract_multiple(&mut rows[i], coefficients[i][j], &orthogonal);
            }
        }
        let transformation = from_fn(|i| from_fn(|j| i64::from(i == j)));
        let is_near =
            |square: &f64| (1.0 / WIDEST_RATIO..WIDEST_RATIO).contains(&(square / squares[0]));
        squares.iter().all(is_near).then_some(Self { coefficients, squares, transformation })
    }

    /// Subtracts an integer `multiple` of row j from a later row i.
    #[inline(always)]
    fn subtract(&mut self, i: usize, multiple: f64, j: usize) {
        let (coefficients, words) = (self.coefficients[j], self.transformation[j]);
        subtract_multiple(&mut self.coefficients[i], multiple, &coefficients);
        for (own, word) in self.transformation[i].iter_mut().zip(words) {
            *own = own.wrapping_sub(word.wrapping_mul(multiple as i64));
        }
    }

    /// Multiplies row j, which is still that of the given basis, by a `factor`.
    #[inline(always)]
    fn multiply(&mut self, j: usize, factor: i64) {
        self.transformation[j][j] = factor;
        let factor = factor as f64;
        self.squares[j] *= factor * factor;
        self.coefficients[j][..j].iter_mut().for_each(|mu| *mu *= factor);
        self.coefficients[j + 1..].iter_mut().for_each(|row| row[j] /= factor);
    }

    #[inline(always)]
    fn size_reduce(&mut self, i: usize, j: usize) {
        self.subtract(i, self.coefficients[i][j].round_ties_even(), j);
    }

    /// Swaps neighbours that break Lovász's condition, in sweeps over the even and the odd pairs.
    /// The pairs of a sweep do not wait for one another in the processor.
    #[inline(always)]
    fn reduce(&mut self) -> Option<()> {
        let mut swaps = 0;
        loop {
            let before = swaps;
            for k in [1, 3, 5, 7, 2, 4, 6] {
                self.size_reduce(k, k - 1);
                let mu = self.coefficients[k][k - 1];
                let square = self.squares[k] + mu * mu * self.squares[k - 1];
                if square < DELTA * self.squares[k - 1] {
                    self.swap(k, square);
                    swaps += 1;
                }
            }
            for distance in 2..DIMENSION {
                (distance..DIMENSION).for_each(|i| self.size_reduce(i, i - distance));
            }
            if swaps == before || swaps > MOST_SWAPS {
                return (swaps == before).then_some(());
            }
        }
    }

    /// Swaps rows k − 1 and k, after which the first has this orthogonal `square`.
    #[inline(always)]
    fn swap(&mut self, k: usize, square: f64) {
        let (mu, ratio) = (self.coefficients[k][k - 1], self.squares[k - 1] / square);
        let new_mu = mu * ratio;
        (self.squares[k - 1], self.squares[k]) = (square, self.squares[k] * ratio);
        self.transformation.swap(k - 1, k);
        self.coefficients.swap(k - 1, k);
        self.coefficients[k - 1][k - 1..=k].copy_from_slice(&[1.0, 0.0]);
        self.coefficients[k][k - 1..=k].copy_from_slice(&[new_mu, 1.0]);
        for row in &mut self.coefficients[k + 1..] {
            let upper = row[k];
            row[k] = row[k - 1] - mu * upper;
            row[k - 1] = upper + new_mu * row[k];
        }
    }
}

#[inline(always)]
fn dot(x: &[f64; DIMENSION], y: &[f64; DIMENSION]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

#[inline(always)]
fn subtract_multiple(row: &mut [f64; DIMENSION], multiple: f64, other: &[f64; DIMENSION]) {
    row.iter_mut().zip(other).for_each(|(own, other)| *own -= multiple * other);
}
