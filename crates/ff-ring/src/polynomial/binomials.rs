//! The least common multiple of binomials xⁿ − c over Q or F_p, without a gcd of dense polynomials.
//!
//! The gcd of two binomials is a binomial or one. So by inclusion and exclusion, their lcm is a
//! product F = Π bᵉ of binomials with integer exponents. The same identity holds for the gcds of
//! the binomials with any g, so gcd(F, g) = Π gcd(b, g)ᵉ, and lcm(F, g) = F·g/gcd(F, g) has that
//! form too.

use std::collections::BTreeMap;

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use ff_lanes::Prime;
use matvec_core::engine::{Context, to_fast};
use matvec_core::{BigInt, Error};

use super::integers::{IntegerPolynomial, reduced};

/// The polynomial xⁿ − c, where c is not zero unless n is one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binomial {
    degree: usize,
    /// The constant c in lowest terms. Over F_p it is a residue over one.
    numerator: IBig,
    denominator: IBig,
}

impl Binomial {
    /// Returns xⁿ − c for this `degree`, where c is the product of the `numerators` over that of
    /// the `denominators`. There is none if c is zero and the degree is not one.
    pub fn new(
        degree: usize,
        numerators: &[BigInt],
        denominators: &[BigInt],
        modulus: Option<Prime>,
    ) -> Option<Self> {
        Self::from_ratio(
            degree,
            product(numerators, modulus),
            product(denominators, modulus),
            modulus,
        )
        .filter(|own| degree == 1 || !own.numerator.is_zero())
    }

    fn from_ratio(degree: usize, above: IBig, below: IBig, modulus: Option<Prime>) -> Option<Self> {
        let (numerator, denominator) = match modulus {
            _ if below.is_one() => (above, below),
            Some(prime) => {
                let reciprocal = prime.inverse(below.try_into().ok()?)?;
                (reduced(above * reciprocal, modulus), IBig::ONE)
            }
            None => {
                let common = below.sign() * IBig::from((&above).gcd(&below));
                (above / &common, below / &common)
            }
        };
        Some(Self { degree, numerator, denominator })
    }

    /// Returns it with all its coefficients.
    pub fn expanded(&self, modulus: Option<Prime>) -> IntegerPolynomial {
        let mut coefficients = vec![IBig::ZERO; self.degree + 1];
        coefficients[0] = reduced(-&self.numerator, modulus);
        coefficients[self.degree] = self.denominator.clone();
        IntegerPolynomial(coefficients)
    }

    /// Returns the least common multiple of the `binomials`.
    pub fn lcm(
        mut binomials: Vec<Self>,
        modulus: Option<Prime>,
        context: &Context,
    ) -> Result<IntegerPolynomial, Error> {
        binomials.sort_unstable_by(|a, b| b.cmp(a));
        binomials.dedup();
        let mut exponents = BTreeMap::<Self, isize>::new();
        // Different binomials of one degree are coprime, so they can all be taken at once.
        for group in binomials.chunk_by(|a, b| a.degree == b.degree) {
            let earlier = exponents.clone();
            for new in group {
                context.advance(0.0)?;
                *exponents.entry(new.clone()).or_default() += 1;
                for (known, exponent) in &earlier {
                    if let Some(common) = known.clone().gcd(new.clone(), modulus) {
                        *exponents.entry(common).or_default() -= exponent;
                    }
                }
            }
            exponents.retain(|_, exponent| *exponent != 0);
        }
        let above = exponents.iter().filter(|factor| *factor.1 > 0);
        let above = above.map(|(own, exponent)| (own.expanded(modulus), exponent.unsigned_abs()));
        let mut total = IntegerPolynomial::product_of_powers(above.collect(), modulus, context)?;
        for (own, exponent) in exponents {
            for _ in exponent..0 {
                context.advance(0.0)?;
                own.divide(&mut total, modulus);
            }
        }
        Ok(total)
    }

    /// Returns the gcd by Euclid's algorithm, unless it is one. Modulo xᵇ − d, the binomial
    /// x^(q·b + r) − c is a multiple of xʳ − c/d^q by a constant.
    fn gcd(mut self, mut other: Self, modulus: Option<Prime>) -> Option<Self> {
        if self.numerator.is_zero() || other.numerator.is_zero() {
            return (self == other).then_some(self);
        }
        while other.degree > 0 {
            let quotient = self.degree / other.degree;
            // If the gcd is xᵍ − e, each constant is e to the power of its degree over g. Then d^q
            // is no longer than c, so a longer one need not be computed.
            if modulus.is_none() && (other.bits() - 1).saturating_mul(quotient) > self.bits() {
                return None;
            }
            let scaled = |own: &IBig, base: &IBig| match modulus {
                Some(prime) => {
                    let power = prime.pow(base.try_into().unwrap_or(0), quotient as u64);
                    reduced(own * power, modulus)
                }
                None => own * base.pow(quotient),
            };
            let above = scaled(&self.numerator, &other.denominator);
            let below = scaled(&self.denominator, &other.numerator);
            let rest = Self::from_ratio(self.degree % other.degree, above, below, modulus)?;
            self = std::mem::replace(&mut other, rest);
        }
        (other.numerator == other.denominator).then_some(self)
    }

    /// Returns the length of the longer of the numerator and the denominator.
    fn bits(&self) -> usize {
        let length = |own: &IBig| UBig::bit_len(&own.unsigned_abs());
        length(&self.numerator).max(length(&self.denominator))
    }

    /// Divides a `multiple` of it by it. By Gauss's lemma the quotient has integer coefficients.
    fn divide(&self, multiple: &mut IntegerPolynomial, modulus: Option<Prime>) {
        let terms = &mut multiple.0;
        for k in (self.degree..terms.len()).rev() {
            if !terms[k].is_zero() {
                terms[k] /= &self.denominator;
                let lower = &terms[k] * &self.numerator + &terms[k - self.degree];
                terms[k - self.degree] = reduced(lower, modulus);
            }
        }
        terms.drain(..self.degree);
    }
}

/// Returns the product of the `factors`, by a product tree.
fn product(factors: &[BigInt], modulus: Option<Prime>) -> IBig {
    let value = match factors {
        [] => IBig::ONE,
        [only] => to_fast(only),
        _ => {
            let (low, high) = factors.split_at(factors.len() / 2);
            product(low, modulus) * product(high, modulus)
        }
    };
    reduced(value, modulus)
}
