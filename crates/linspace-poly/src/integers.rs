//! Polynomials as lists of integers, constant term first, and their arithmetic.

use matvec_core::engine::{Context, gcd, lcm, lowest_terms};
use matvec_core::{BigInt, BigRational, Error};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// A rational and coprime integers whose products are the `values`. The last of those that is not
/// zero is positive. If all are zero, so is the rational.
pub(crate) fn primitive(values: &[BigRational]) -> (BigRational, Vec<BigInt>) {
    let below = values.iter().fold(BigInt::ONE, |common, x| lcm(common, x.denom()));
    let above = values.iter().fold(BigInt::ZERO, |common, x| gcd(x.numer(), &common));
    let Some(last) = values.iter().rfind(|x| !x.is_zero()) else {
        return (BigRational::zero(), vec![BigInt::ZERO; values.len()]);
    };
    let above = above * last.numer().signum();
    let integers = values.iter().map(|x| x.numer() / &above * (&below / x.denom())).collect();
    (lowest_terms(above, below), integers)
}

/// Returns a polynomial with a positive leading coefficient over the gcd of its coefficients.
pub(crate) fn primitive_part(integers: &[BigInt]) -> Vec<BigInt> {
    let content = integers
        .iter()
        .fold(BigInt::ZERO, |common, x| if common.is_one() { common } else { gcd(x, &common) });
    integers.iter().map(|x| x / &content).collect()
}

/// Returns f·g for polynomials that are not zero, by Kronecker's substitution: their values at a
/// power of two that is more than twice any coefficient of the product are multiplied.
pub(crate) fn whole_product(f: &[BigInt], g: &[BigInt]) -> Vec<BigInt> {
    fn value(p: &[BigInt], bits: usize) -> BigInt {
        let (low, high) = p.split_at(p.len() / 2);
        if low.is_empty() {
            high[0].clone()
        } else {
            value(low, bits) + (value(high, bits) << (bits * low.len()))
        }
    }
    fn digits(value: BigInt, bits: usize, p: &mut [BigInt]) {
        let (low, high) = p.split_at_mut(p.len() / 2);
        if low.is_empty() {
            return high[0] = value;
        }
        let shift = bits * low.len();
        let nearest = ((&value >> (shift - 1)) + 1) >> 1;
        digits(value - (&nearest << shift), bits, low);
        digits(nearest, bits, high);
    }
    let widest = |p: &[BigInt]| p.iter().map(BigInt::bits).max().unwrap_or(0) as usize;
    let bits = widest(f) + widest(g) + f.len().min(g.len()).ilog2() as usize + 2;
    let mut product = vec![BigInt::ZERO; f.len() + g.len() - 1];
    digits(value(f, bits) * value(g, bits), bits, &mut product);
    product
}

/// The coefficient of xᵏ in f·g.
pub(crate) fn coefficient(f: &[BigInt], g: &[BigInt], k: usize) -> BigInt {
    ((k + 1).saturating_sub(g.len())..f.len().min(k + 1)).map(|i| &f[i] * &g[k - i]).sum()
}

/// The first `count` coefficients of f·g.
pub(crate) fn product(
    f: &[BigInt],
    g: &[BigInt],
    count: usize,
    context: &Context,
) -> Result<Vec<BigInt>, Error> {
    (0..count).map(|k| context.advance(0.0).map(|()| coefficient(f, g, k))).collect()
}

/// f/g for a primitive g, if it divides f. By Gauss's lemma the quotient then has integer
/// coefficients.
pub(crate) fn quotient(
    f: &[BigInt],
    g: &[BigInt],
    context: &Context,
) -> Result<Option<Vec<BigInt>>, Error> {
    let Some((leading, lower)) = g.split_last() else { return Ok(None) };
    // The quotient takes the place of the terms that it has cancelled.
    let mut terms = f.to_vec();
    for top in (lower.len()..f.len()).rev() {
        context.advance(0.0)?;
        let (factor, rest) = terms[top].div_rem(leading);
        if !rest.is_zero() {
            return Ok(None);
        } else if !factor.is_zero() {
            terms[top - lower.len()..].iter_mut().zip(lower).for_each(|(x, g)| *x -= &factor * g);
        }
        terms[top] = factor;
    }
    let quotient = terms.split_off(lower.len().min(f.len()));
    Ok(terms.iter().all(Zero::is_zero).then_some(quotient))
}
