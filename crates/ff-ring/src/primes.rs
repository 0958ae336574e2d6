//! The field of one word-size prime, and the product of eight such fields, as rings.

use std::array::from_fn;

use ff_lanes::{Batch, Lanes, Prime, with_field};
use matvec_core::Error;
use matvec_core::engine::{Context, Words};

use crate::{Ring, polynomial};

impl Ring for Prime {
    type Element = u64;
    type Sum = u128;

    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn neg(&self, a: &u64) -> u64 {
        Self::sub(*self, 0, *a)
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        Self::inverse(*self, *a)
    }

    #[inline]
    fn add_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        *sum = self.accumulate(*sum, *a, *b);
    }

    #[inline]
    fn reduce(&self, sum: u128) -> u64 {
        self.reduce_wide(sum)
    }

    fn random(&self, words: &mut Words) -> u64 {
        words.residue(*self)
    }

    fn minimal_polynomial(&self, sequence: Vec<u64>, context: &Context) -> Result<Vec<u64>, Error> {
        match sequence.len() >= polynomial::SUBQUADRATIC_TERMS {
            true => polynomial::by_sigma_basis(*self, sequence, context),
            false => polynomial::berlekamp_massey(self, sequence, context),
        }
    }
}

impl Ring for Batch {
    type Element = Lanes;
    type Sum = Lanes;

    fn one(&self) -> Lanes {
        Lanes::ONE
    }

    #[inline]
    fn is_zero(&self, a: &Lanes) -> bool {
        a.is_zero()
    }

    fn neg(&self, a: &Lanes) -> Lanes {
        -*a
    }

    fn inverse(&self, a: &Lanes) -> Option<Lanes> {
        self.may_be_unit(a).then(|| Self::inverse(self, *a))
    }

    fn add_product(&self, sum: &mut Lanes, a: &Lanes, b: &Lanes) {
        *sum = with_field!(self, |field| field.mul_add(*a, *b, *sum));
    }

    fn reduce(&self, sum: Lanes) -> Lanes {
        sum
    }

    /// No residue has a probability above (1 + 2⁻¹⁴)/p, since p < 2⁵⁰.
    fn random(&self, words: &mut Words) -> Lanes {
        self.from_words(from_fn(|_| words.word()))
    }

    fn random_nonzero(&self, words: &mut Words) -> Lanes {
        self.from_words(self.primes().map(|p| 1 + words.word() % (p.get() - 1)))
    }

    fn may_be_unit(&self, a: &Lanes) -> bool {
        !a.zeros().contains(&true)
    }

    fn dot(&self, x: &[Lanes], y: &[Lanes]) -> Lanes {
        Self::dot(self, x, y)
    }

    fn add_scaled(&self, factor: &Lanes, x: &[Lanes], y: &mut [Lanes]) {
        Self::add_scaled(self, *factor, x, y);
    }

    fn scale_each(&self, factors: &[Lanes], y: &mut [Lanes]) {
        Self::scale_each(self, factors, y);
    }

    fn scale_and_dot(
        &self,
        diagonal: &[Lanes],
        w: &[Lanes],
        v: &mut [Lanes],
        u: &[Lanes],
    ) -> Lanes {
        with_field!(self, |field| {
            let n = v.len();
            let [diagonal, w, u] = [&diagonal[..n], &w[..n], &u[..n]];
            let v = &mut v[..n];
            field.dot(
                Lanes::ZERO,
                n,
                #[inline(always)]
                move |i| {
                    v[i] = field.mul(diagonal[i], w[i]);
                    (u[i], v[i])
                },
            )
        })
    }

    fn minimal_polynomial(
        &self,
        terms: Vec<Lanes>,
        context: &Context,
    ) -> Result<Vec<Lanes>, Error> {
        polynomial::berlekamp_massey_in_lanes(self, terms, context)
    }
}
