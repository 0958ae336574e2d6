//! Dixon's steps for a dense matrix with short entries, modulo a prime p below 2²².
//!
//! A solve is a product with the inverse, which is stored in `f32` and summed in `f64`. The next
//! residual is known to be short, so the product with N is needed only modulo 2³².

use dashu_int::IBig;
use dashu_int::ops::DivRem;
use ff_lanes::{Isa, LimbMatrix, Prime};
use matvec_core::Error;
use matvec_core::engine::Context;

use super::power_route::PowerRoute;
use crate::cost;

/// The most that log₂ ‖N‖∞ may be.
pub(super) const LOG2_NORM: f64 = 30.0;
/// The solves in a step. A digit then fills the limbs of one [`Lanes`](ff_lanes::Lanes).
pub(super) const EXPONENT: usize = 17;

/// The rows whose sums are kept in registers together.
const HEIGHT: usize = 64;
/// Balanced residues are below 2²¹, so so many products and one more residue are below 2⁵¹.
const RUN: usize = 256;

/// One column of a panel of rows.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Column<T>([T; HEIGHT]);

/// A square matrix as panels of [`HEIGHT`] rows, each stored by columns and padded with zeros.
type Panels<T> = Vec<Vec<Column<T>>>;

enum Entries {
    Narrow(Panels<i16>),
    Wide(Panels<i32>),
}

/// The matrix N, and its inverse modulo p in balanced residues.
pub(super) struct ShortInverse {
    prime: Prime,
    inverse: Panels<f32>,
    entries: Entries,
    workers: usize,
}

impl ShortInverse {
    /// Returns the inverse, unless N is singular modulo `prime`.
    pub(super) fn new(
        route: &PowerRoute<'_>,
        prime: Prime,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let (n, p) = (route.matrix.rows(), prime.get() as i32);
        let mut inverse = zeros(n);
        let balanced = |residue: i32| (residue - if residue > p / 2 { p } else { 0 }) as f32;
        let is_invertible = route.dense.for_inverse_rows(prime, context, &mut |i, row| {
            for (column, &residue) in inverse[i / HEIGHT].iter_mut().zip(row) {
                column.0[i % HEIGHT] = balanced(residue as i32);
            }
        })?;
        Ok(is_invertible.then(|| {
            let entries = match is_narrow(route.entry_bits) {
                true => Entries::Narrow(copy(route.matrix, |limb| limb as i16)),
                false => Entries::Wide(copy(route.matrix, |limb| limb as i32)),
            };
            Self { prime, inverse, entries, workers: route.workers }
        }))
    }

    /// Returns the heap of the inverse alone, and that of the whole with the scratch of a step.
    pub(super) fn bytes(n: usize, entry_bits: u64) -> (usize, usize) {
        let (rows, entry) = (n.next_multiple_of(HEIGHT), if is_narrow(entry_bits) { 2 } else { 4 });
        (rows * (4 * n + 1), rows * ((4 + entry) * n + 8 * EXPONENT + 256))
    }

    /// Returns the work of all threads in one solve.
    pub(super) fn solve_work(n: usize, entry_bits: u64) -> f64 {
        cost::streamed(Self::bytes(n, entry_bits).1) + cost::SHORT_SOLVE_ROW * n as f64
    }

    /// Returns z, and replaces the `residual` r by (r − N·z)/M.
    ///
    /// The part of r below M is fed to a word w for each row, one digit d in base p at a time. A
    /// solve sets z ≡ N⁻¹·(w + d) and w ← (w + d − N·z)/p. With |z| < p/2, |d| < p and ‖N‖∞ ≤ 2³⁰,
    /// any |w| ≤ 2³¹ gives one below 2³⁰. So w is its own residue modulo 2³², and the exact division
    /// is a product with the inverse of p modulo 2³².
    pub(super) fn step(
        &self,
        residual: &mut [IBig],
        modulus: &IBig,
        context: &Context,
    ) -> Result<Vec<IBig>, Error> {
        let (n, p) = (residual.len(), self.prime.get() as i32);
        let mut words = vec![0i32; n];
        // The digits of r in each row give way to those of z.
        let mut digits = vec![[0i32; EXPONENT]; n];
        for ((r, w), digits) in residual.iter_mut().zip(&mut words).zip(&mut digits) {
            let whole = std::mem::take(r);
            if let Ok(word) = i32::try_from(&whole) {
                *w = word;
                continue;
            }
            let mut low;
            (*r, low) = whole.div_rem(modulus);
            digits.iter_mut().for_each(|digit| (low, *digit) = (&low).div_rem(p));
        }
        // Newton's iteration doubles the three bits to which an odd number is its own inverse.
        let reciprocal =
            (0..4).fold(p, |x, _| x.wrapping_mul(2i32.wrapping_sub(p.wrapping_mul(x))));
        let field = Balanced { modulus: p.into(), reciprocal: f64::from(p).recip() };
        for k in 0..EXPONENT {
            let incoming = words.iter().zip(&digits).map(|(&w, d)| f64::from(w) + f64::from(d[k]));
            let b = Vec::from_iter(incoming.map(|sum| field.reduce(sum)));
            let z = self.by_panels(
                &self.inverse,
                context,
                #[inline(always)]
                |panel| field.product(panel, &b),
            )?;
            let products = match &self.entries {
                Entries::Narrow(panels) => self.by_panels(
                    panels,
                    context,
                    #[inline(always)]
                    |x| wrapping_product(x, &z),
                ),
                Entries::Wide(panels) => self.by_panels(
                    panels,
                    context,
                    #[inline(always)]
                    |x| wrapping_product(x, &z),
                ),
            }?;
            for (i, (w, digits)) in words.iter_mut().zip(&mut digits).enumerate() {
                *w = w.wrapping_add(digits[k]).wrapping_sub(products[i]).wrapping_mul(reciprocal);
                digits[k] = z[i];
            }
            context.advance(Self::solve_work(n, 0))?;
        }
        residual.iter_mut().zip(words).for_each(|(r, w)| *r += w);
        Ok(digits.iter().map(|digits| evaluate(digits, p)).collect())
    }

    /// Returns the results of a `kernel` on all `panels`, which the workers share.
    #[inline(always)]
    fn by_panels<T: Sync>(
        &self,
        panels: &Panels<T>,
        context: &Context,
        kernel: impl Fn(&[Column<T>]) -> [i32; HEIGHT] + Sync,
    ) -> Result<Vec<i32>, Error> {
        let mut results = vec![[0; HEIGHT]; panels.len()];
        let share = panels.len().div_ceil(self.workers).max(1);
        context.map(panels.chunks(share).zip(results.chunks_mut(share)), |(panels, results)| {
            for (panel, result) in panels.iter().zip(results) {
                *result = Isa::best().run(
                    #[inline(always)]
                    || kernel(panel),
                );
            }
            Ok(())
        })?;
        Ok(results.into_flattened())
    }
}

/// Arithmetic in doubles modulo an odd prime below 2²².
#[derive(Clone, Copy)]
struct Balanced {
    modulus: f64,
    reciprocal: f64,
}

impl Balanced {
    /// 1.5·2⁵². A sum with it has a last place of one, if the other term is below 2⁵¹.
    const ROUNDER: f64 = (3u64 << 51) as f64;

    /// Returns the balanced residue of an integer below 2⁵¹ in magnitude. Two roundings move the
    /// quotient by less than 1/(2p), which is its least distance from half an integer.
    #[inline(always)]
    fn reduce(self, sum: f64) -> f64 {
        sum - ((sum * self.reciprocal + Self::ROUNDER) - Self::ROUNDER) * self.modulus
    }

    /// Returns the balanced residues of a `panel` times b.
    #[inline(always)]
    fn product(self, panel: &[Column<f32>], b: &[f64]) -> [i32; HEIGHT] {
        let mut sums = [0.0; HEIGHT];
        for (columns, b) in panel.chunks(RUN).zip(b.chunks(RUN)) {
            for (column, &factor) in columns.iter().zip(b) {
                for (sum, &entry) in sums.iter_mut().zip(&column.0) {
                    *sum += f64::from(entry) * factor;
                }
            }
            sums.iter_mut().for_each(|sum| *sum = self.reduce(*sum));
        }
        let mut residues = [0; HEIGHT];
        for (residue, sum) in residues.iter_mut().zip(sums) {
            *residue = (sum + Self::ROUNDER).to_bits() as i32;
        }
        residues
    }
}

/// Returns a `panel` times z, modulo 2³².
#[inline(always)]
fn wrapping_product<T: Copy + Into<i32>>(panel: &[Column<T>], z: &[i32]) -> [i32; HEIGHT] {
    let mut sums = [0i32; HEIGHT];
    for (column, &factor) in panel.iter().zip(z) {
        for (sum, &entry) in sums.iter_mut().zip(&column.0) {
            *sum = sum.wrapping_add(factor.wrapping_mul(entry.into()));
        }
    }
    sums
}

/// Returns Σ digitₖ·pᵏ. Five digits at a time are below 2¹¹⁰.
fn evaluate(digits: &[i32], p: i32) -> IBig {
    let p = i128::from(p);
    let group = |digits: &[i32]| digits.iter().rev().fold(0, |high, &d| high * p + i128::from(d));
    digits.chunks(5).rev().fold(IBig::ZERO, |high, digits| high * p.pow(5) + group(digits))
}

fn is_narrow(entry_bits: u64) -> bool {
    entry_bits < i16::BITS.into()
}

fn zeros<T: Copy + Default>(n: usize) -> Panels<T> {
    (0..n.div_ceil(HEIGHT)).map(|_| vec![Column([T::default(); HEIGHT]); n]).collect()
}

/// Returns the entries of a `matrix` that has one limb for each.
fn copy<T: Copy + Default>(matrix: &LimbMatrix, convert: impl Fn(f64) -> T) -> Panels<T> {
    let mut panels = zeros(matrix.rows());
    for i in 0..matrix.rows() {
        let row = matrix.low_plane(i);
        for (&j, &limb) in row.columns().iter().zip(row.limbs()) {
            panels[i / HEIGHT][j as usize].0[i % HEIGHT] = convert(limb);
        }
    }
    panels
}
