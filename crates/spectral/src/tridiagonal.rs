//! Guesses at the eigenvalues and eigenvectors of a symmetric tridiagonal matrix of norm about one.

use matvec_core::Error;
use matvec_core::engine::Context;

use verified_float::float::{Float, dot, normalise};

pub(crate) struct Tridiagonal<T> {
    pub(crate) diagonal: Vec<T>,
    /// The entry below each of those. The last lies in a further row, as in Lanczos's relation.
    pub(crate) below: Vec<T>,
    pub(crate) bits: usize,
}

impl<T: Float> Tridiagonal<T> {
    /// The vectors of this length that one call of either method takes.
    pub(crate) const SCRATCH: usize = 6;

    pub(crate) fn new(bits: usize) -> Self {
        Self { diagonal: Vec::new(), below: Vec::new(), bits }
    }

    pub(crate) fn order(&self) -> usize {
        self.diagonal.len()
    }

    /// The eigenvalues of the square part, ascending, by the QR algorithm with Wilkinson's shift.
    pub(crate) fn eigenvalues(&self, context: &Context) -> Result<Vec<T>, Error> {
        const MAX_SWEEPS: usize = 64;
        let (mut values, negligible) =
            (self.diagonal.clone(), T::power(-2 * self.bits as isize, self.bits));
        let mut squares = Vec::from_iter(self.below.iter().map(|entry| entry.clone() * entry));
        for last in (1..values.len()).rev() {
            for _ in 0..MAX_SWEEPS {
                let first = squares[..last]
                    .iter()
                    .rposition(|square| *square <= negligible)
                    .map_or(0, |k| k + 1);
                if first == last {
                    break;
                }
                T::run(
                    #[inline(always)]
                    || sweep(&mut values[first..=last], &mut squares[first..last]),
                );
            }
            context.advance(0.0)?;
        }
        values.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        values.retain(|value| value.log2() < 2.0);
        Ok(values)
    }

    /// A unit vector s that makes (T − `value`)·s small, the further row included, and log₂ of
    /// that length. If it `may_stop`, s ends where the residual is first near its least: a Lanczos
    /// process that goes on from there finds the same eigenvalue again, and the copies may cancel.
    ///
    /// With T − `value` = Q·R by rotations, it solves Rᵀ·z = e for signs e that make z grow, and
    /// then R·s = z. That is one step of inverse iteration for the least singular vector.
    pub(crate) fn vector(&self, value: &T, may_stop: bool) -> (Vec<T>, f64) {
        let [one, tiny, enough] = [0, -(self.bits as isize) - 8, 2 * (self.bits as isize - 6)]
            .map(|e| T::power(e, self.bits));
        // For each column of R its three entries, and z with the sum of its squares so far.
        let mut columns = Vec::<[T; 5]>::with_capacity(self.order());
        T::run(
            #[inline(always)]
            || {
                let (mut older, mut newer) = ((one.clone(), T::ZERO), (one.clone(), T::ZERO));
                let (mut above, mut z, mut total) = (T::ZERO, (T::ZERO, T::ZERO), T::ZERO);
                for (entry, below) in self.diagonal.iter().zip(&self.below) {
                    let (entry, top, turned) =
                        (entry.clone() - value, older.1.clone() * &above, above * &older.0);
                    let middle = T::fused(&newer.0, &turned, newer.1.clone() * &entry);
                    let rest = entry * &newer.0 - &(turned * &newer.1);
                    let length = T::fused(&rest, &rest, below.clone() * below).root();
                    let (rest, pivot) =
                        if length > tiny { (rest, length) } else { (tiny.clone(), tiny.clone()) };
                    let reciprocal = one.clone() / &pivot;
                    older = std::mem::replace(
                        &mut newer,
                        (rest * &reciprocal, below.clone() * &reciprocal),
                    );
                    let known = T::fused(&middle, &z.1, top.clone() * &z.0);
                    let next = if known > T::ZERO { -one.clone() } else { one.clone() } - &known;
                    z = (z.1, next * &reciprocal);
                    total = T::fused(&z.1, &z.1, total);
                    columns.push([top, middle, reciprocal, z.1.clone(), total.clone()]);
                    above = below.clone();
                    if may_stop && total > enough {
                        break;
                    }
                }
                if may_stop && total <= enough {
                    let near = total.times(1.0 / 64.0);
                    columns.truncate(columns.partition_point(|column| column[4] < near) + 1);
                }
            },
        );
        let mut s = Vec::from_iter(columns.iter().map(|column| column[3].clone()));
        let log2_z = dot(&s, &s).log2() / 2.0;
        T::run(
            #[inline(always)]
            || {
                for (j, [top, middle, reciprocal, ..]) in columns.iter().enumerate().rev() {
                    s[j] = s[j].clone() * reciprocal;
                    for (k, entry) in [(j.wrapping_sub(1), middle), (j.wrapping_sub(2), top)] {
                        if k < j {
                            s[k] = s[k].clone() - &(entry.clone() * &s[j]);
                        }
                    }
                }
            },
        );
        let log2_s = normalise(&mut s).log2();
        (s, log2_z - log2_s)
    }
}

/// One QR step on the squares of the entries beside the diagonal, in the form of Pal, Walker and
/// Kahan, which needs no roots.
#[inline(always)]
fn sweep<T: Float>(diagonal: &mut [T], squares: &mut [T]) {
    let last = squares.len();
    let half = (diagonal[last - 1].clone() - &diagonal[last]).times(0.5);
    let radius = T::fused(&half, &half, squares[last - 1].clone()).root();
    let away = if half < T::ZERO { half - &radius } else { half + &radius };
    let shift = diagonal[last].clone() - &(squares[last - 1].clone() / &away);

    // The squares of the cosine and the sine of the last rotation, and of the next pivot.
    let (mut cosine, mut sine) = (away.clone() / &away, T::ZERO);
    let mut gamma = diagonal[0].clone() - &shift;
    let mut pivot = gamma.clone() * &gamma;
    for i in 0..last {
        let length = pivot.clone() + &squares[i];
        if i > 0 {
            squares[i - 1] = sine * &length;
        }
        let earlier = std::mem::replace(&mut cosine, pivot / &length);
        sine = squares[i].clone() / &length;
        let next = (diagonal[i + 1].clone() - &shift) * &cosine - &(sine.clone() * &gamma);
        diagonal[i] = diagonal[i + 1].clone() - &next + &gamma;
        pivot =
            if cosine > T::ZERO { next.clone() * &next / &cosine } else { earlier * &squares[i] };
        gamma = next;
    }
    squares[last - 1] = sine * &pivot;
    diagonal[last] = gamma + &shift;
}
