//! Long products of polynomials over Z or F_p, by Kronecker substitution in a product tree. The
//! time is softly linear in the size of the result, and the memory a small multiple of that size.

use std::collections::BTreeMap;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig, Word};
use ff_lanes::Prime;
use matvec_core::engine::{Context, from_fast, lowest_terms, to_fast};
use matvec_core::{BigInt, BigRational, Error};

/// A product is taken term by term if that needs at most so many multiplications for each
/// coefficient of the result.
const SPARSE_TERMS: usize = 8;

/// A nonzero polynomial with integer coefficients, which stands for its monic multiple. Over F_p it
/// is monic itself, and has residues for coefficients.
#[derive(Clone, Debug)]
pub struct IntegerPolynomial(pub(super) Vec<IBig>);

impl IntegerPolynomial {
    /// Returns the polynomial with these `coefficients`, of which the last must be positive.
    pub fn from_integers(coefficients: impl Iterator<Item = BigInt>) -> Self {
        Self(coefficients.map(|own| to_fast(&own)).collect())
    }

    /// Returns the monic polynomial over F_p with these `coefficients`.
    pub fn from_residues(coefficients: Vec<u64>) -> Self {
        Self(coefficients.into_iter().map(IBig::from).collect())
    }

    /// Returns the coefficients of the monic polynomial over Q.
    pub fn into_rationals(self) -> Vec<BigRational> {
        let leading = self.0.last().filter(|leading| !leading.is_one()).map(from_fast);
        let coefficient = |own: IBig| match &leading {
            Some(leading) => lowest_terms(from_fast(&own), leading.clone()),
            None => from_fast(&own).into(),
        };
        self.0.into_iter().map(coefficient).collect()
    }

    /// Returns the coefficients of a polynomial over F_p.
    pub fn into_residues(self) -> Vec<u64> {
        self.0.into_iter().map(|own| own.try_into().unwrap_or(0)).collect()
    }

    /// Returns the product of the `factors`, each to its power, over Z or modulo a prime.
    pub fn product_of_powers(
        mut factors: Vec<(Self, usize)>,
        modulus: Option<Prime>,
        context: &Context,
    ) -> Result<Self, Error> {
        // All powers share one chain of squarings.
        let bits =
            usize::BITS - factors.iter().fold(0, |all, factor| all | factor.1).leading_zeros();
        let mut total = Self(vec![IBig::ONE]);
        for bit in (0..bits).rev() {
            let chosen = factors.iter_mut().filter(|factor| factor.1 >> bit & 1 == 1);
            let chosen = chosen.map(|(own, _)| match bit {
                0 => Self(std::mem::take(&mut own.0)),
                _ => own.clone(),
            });
            let square = total.times(&total, modulus);
            total = Self::product(chosen.chain([square]), modulus, context)?;
        }
        Ok(total)
    }

    /// Multiplies the two shortest `factors` until one is left.
    fn product(
        factors: impl Iterator<Item = Self>,
        modulus: Option<Prime>,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut queue = BTreeMap::from_iter(factors.enumerate().map(|(k, f)| ((f.0.len(), k), f)));
        while let Some(((_, k), first)) = queue.pop_first() {
            let Some((_, second)) = queue.pop_first() else { return Ok(first) };
            context.advance(0.0)?;
            let both = first.times(&second, modulus);
            queue.insert((both.0.len(), k), both);
        }
        Ok(Self(vec![IBig::ONE]))
    }

    fn times(&self, other: &Self, modulus: Option<Prime>) -> Self {
        let length = self.0.len() + other.0.len() - 1;
        let pairs = self.terms().count().saturating_mul(other.terms().count());
        let mut product = vec![IBig::ZERO; length];
        if pairs <= SPARSE_TERMS * length {
            let others = Vec::from_iter(other.terms());
            for (i, left) in self.terms() {
                others.iter().for_each(|&(j, right)| product[i + j] += left * right);
            }
        } else {
            // A coefficient is a sum of at most `length` products, and has a sign.
            let bits = self.bits() + other.bits() + length.ilog2() as usize + 2;
            let words = bits.div_ceil(Word::BITS as usize);
            unpack(&(self.packed(words) * other.packed(words)), words, &mut product);
        }
        Self(product.into_iter().map(|own| reduced(own, modulus)).collect())
    }

    fn terms(&self) -> impl Iterator<Item = (usize, &IBig)> {
        self.0.iter().enumerate().filter(|term| !term.1.is_zero())
    }

    /// Returns a b for which every coefficient is below 2ᵇ in magnitude.
    fn bits(&self) -> usize {
        self.0.iter().map(BitTest::bit_len).max().unwrap_or(0) + 1
    }

    /// Returns the value at the power of two that has so many zero `words`.
    fn packed(&self, words: usize) -> IBig {
        let [positive, negative] = [Sign::Positive, Sign::Negative].map(|wanted| {
            let mut slots = vec![0; self.0.len() * words];
            for (slot, own) in slots.chunks_mut(words).zip(&self.0) {
                let (sign, digits) = own.as_sign_words();
                if sign == wanted {
                    slot[..digits.len()].copy_from_slice(digits);
                }
            }
            IBig::from(UBig::from_words(&slots))
        });
        positive - negative
    }
}

/// Sets the `coefficients` to the digits of `value`, each of so many `words` and less than half of
/// their base in magnitude.
fn unpack(value: &IBig, words: usize, coefficients: &mut [IBig]) {
    let ((sign, digits), bits) = (value.as_sign_words(), words * Word::BITS as usize);
    let (base, mut slots, mut carry) = (IBig::ONE << bits, digits.chunks(words), false);
    for coefficient in coefficients {
        let digit = UBig::from_words(slots.next().unwrap_or_default()) + u8::from(carry);
        carry = digit.bit_len() >= bits;
        *coefficient = sign * if carry { IBig::from(digit) - &base } else { digit.into() };
    }
}

/// Returns the residue of `value`, or over Z the value itself.
pub(super) fn reduced(value: IBig, modulus: Option<Prime>) -> IBig {
    let Some(prime) = modulus else { return value };
    let (sign, rest) = (value.sign(), value.unsigned_abs() % prime.get());
    if sign == Sign::Negative { prime.sub(0, rest) } else { rest }.into()
}
