//! Exact modular arithmetic in doubles, for one instruction set. Kernels are written against it.
//!
//! Operands and results are reduced (see [`Lanes`]): integers of magnitude at most p/2 + 2, which
//! is at most 2⁴⁹ + 2 since p < 2⁵⁰.

use crate::{Lanes, Simd};

/// The largest prime with p/2 + 2 < 2²⁵.
pub const SMALL_PRIME: u64 = (1 << 26) - 5;

/// The arithmetic of a [`Batch`](crate::Batch) inside a kernel: see [`with_field!`].
///
/// [`with_field!`]: crate::with_field
#[derive(Clone, Copy, Debug)]
pub struct Field<S> {
    pub(crate) simd: S,
    pub(crate) primes: Lanes,
    pub(crate) reciprocals: Lanes,
}

impl<S: Simd> Field<S> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn enable<R>(self, kernel: impl FnOnce(Self) -> R) -> R {
        self.simd.enable(
            #[inline(always)]
            move || kernel(self),
        )
    }

    /// s − qp for an integer s and the integer q nearest to the computed s/p.
    ///
    /// The two roundings in s·(1/p) move it by at most 2⁻⁵²|s|/p, so the result is an integer of
    /// magnitude at most p/2 + 2⁻⁵²|s|. For |s| ≤ 2¹⁰⁴ a double holds it, and the FMA is exact.
    /// For |s| ≤ 2⁵³ it is reduced.
    #[inline(always)]
    pub(crate) fn reduce(self, s: Lanes) -> Lanes {
        let quotient = self.simd.round(self.simd.mul(s, self.reciprocals));
        self.simd.mul_sub_from(quotient, self.primes, s)
    }

    /// The same integer in every lane, not reduced. Up to a magnitude of 2⁴⁹ + 2 it may be a factor
    /// in [`mul`](Self::mul), [`mul_add`](Self::mul_add) and [`Sum::add`].
    #[inline(always)]
    pub fn splat(self, integer: f64) -> Lanes {
        self.simd.splat(integer)
    }

    /// a + b.
    #[inline(always)]
    pub fn add(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(self.simd.add(a, b))
    }

    /// a − b.
    #[inline(always)]
    pub fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(self.simd.sub(a, b))
    }

    /// An integer congruent to a·b, of magnitude below 2⁵⁰.
    ///
    /// The product, at most 2⁹⁹, is exactly `high − error` with |error| ≤ 2⁴⁵, and `reduce` leaves
    /// at most 2⁴⁹ + 2⁴⁷ of `high`. For reduced factors, with h = p/2 + 2, the same steps give at
    /// most h + 1.5·2⁻⁵²·h², which is below 2h.
    #[inline(always)]
    pub(crate) fn mul_unreduced(self, a: Lanes, b: Lanes) -> Lanes {
        let high = self.simd.mul(a, b);
        let error = self.simd.mul_sub_from(a, b, high);
        self.simd.sub(self.reduce(high), error)
    }

    /// a·b.
    #[inline(always)]
    pub fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(self.mul_unreduced(a, b))
    }

    /// a·b + c.
    #[inline(always)]
    pub fn mul_add(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        self.add(self.mul_unreduced(a, b), c)
    }

    /// `start` + Σ aₖ·bₖ over eight terms, for primes up to [`SMALL_PRIME`](crate::SMALL_PRIME).
    ///
    /// A reduced value is then below 2²⁵, so the sum is below 2⁵³ and nothing is rounded.
    #[inline(always)]
    pub fn small_dot(self, start: Lanes, mut term: impl FnMut(usize) -> (Lanes, Lanes)) -> Lanes {
        let mut sum = start;
        for k in 0..8 {
            let (a, b) = term(k);
            sum = self.simd.mul_add(a, b, sum);
        }
        self.reduce(sum)
    }

    /// `chosen` in the lanes where `indicator` is one, and `other` where it is zero.
    #[inline(always)]
    pub fn select(self, indicator: Lanes, chosen: Lanes, other: Lanes) -> Lanes {
        self.simd.mul_add(indicator, self.simd.sub(chosen, other), other)
    }

    /// An empty sum of products.
    #[inline(always)]
    pub fn sum(self) -> Sum<S> {
        Sum { field: self, high: self.splat(OFFSET), low: Lanes::ZERO }
    }

    /// `start` + Σ aₖ·bₖ over any number of terms, where `term(k)` is (aₖ, bₖ).
    #[inline(always)]
    pub fn dot(
        self,
        start: Lanes,
        terms: usize,
        mut term: impl FnMut(usize) -> (Lanes, Lanes),
    ) -> Lanes {
        const RUN: usize = Sum::<()>::RESIDUE_TERMS;
        let mut total = start;
        let whole = terms - terms % RUN;
        for first in (0..whole).step_by(RUN) {
            let mut sum = self.sum();
            for k in first..first + RUN {
                let (a, b) = term(k);
                sum.add(a, b);
            }
            total = sum.plus(total);
        }
        let mut sum = self.sum();
        for k in whole..terms {
            let (a, b) = term(k);
            sum.add(a, b);
        }
        sum.plus(total)
    }
}

/// 1.5 · 2¹⁰². Doubles within 2¹⁰¹ of it are the multiples of 2⁵⁰.
const OFFSET: f64 = (3u128 << 101) as f64;

/// An exact sum of a few wide products, at four instructions each.
///
/// `high` is an offset plus the sum rounded to a multiple of 2⁵⁰, which holds while the products
/// add up to less than 2¹⁰¹ in magnitude. Each rounding error is an integer of at most 2⁴⁹, is
/// recovered exactly by a second FMA, and goes to `low`. At the end `reduce` leaves at most 2⁵⁰ of
/// `high`, so with m products and one reduced addend the total is at most (m + 3)·2⁴⁹ + 2, which
/// is below 2⁵³ for m ≤ 12.
#[derive(Clone, Copy, Debug)]
pub struct Sum<S> {
    field: Field<S>,
    high: Lanes,
    low: Lanes,
}

impl<S> Sum<S> {
    /// How many products of two residues, each just over 2⁹⁸ at most, a sum takes.
    pub const RESIDUE_TERMS: usize = 7;
    /// How many products of a limb and a residue, each just over 2⁹⁷ at most, a sum takes.
    pub const LIMB_TERMS: usize = 12;
}

impl<S: Simd> Sum<S> {
    /// Adds a·b.
    #[inline(always)]
    pub fn add(&mut self, a: Lanes, b: Lanes) {
        let simd = self.field.simd;
        let high = simd.mul_add(a, b, self.high);
        let error = simd.mul_add(a, b, simd.sub(self.high, high));
        self.low = simd.add(self.low, error);
        self.high = high;
    }

    /// The sum plus `addend`, reduced.
    #[inline(always)]
    pub fn plus(self, addend: Lanes) -> Lanes {
        let Self { field, high, low } = self;
        let high = field.reduce(field.simd.sub(high, field.splat(OFFSET)));
        field.add(field.simd.add(high, low), addend)
    }
}
