//! Products and quotients of many long integers by one, eight at a time in the lanes.
//!
//! The entries of an exact solution all meet the same few numbers: the powers of a base, and their
//! denominator. Transforms in lanes multiply by those several times faster than one product after
//! another. Without lanes the results are the same, and take no tables.

use std::array::from_fn;
use std::mem::take;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use ff_lanes::{Isa, LANES, Lanes, LongProducts};

/// Shorter factors are multiplied faster one by one.
const LEAST_BITS: usize = 5000;
/// So are fewer than this many.
const LEAST_COUNT: usize = 3;

/// Returns whether lanes are faster for factors of so many `bits` on this processor.
fn repays(bits: usize) -> bool {
    match Isa::best().name() {
        "avx512" => bits >= LEAST_BITS,
        // Without FMA in hardware a transform is slow at any length.
        "portable" if cfg!(not(target_arch = "aarch64")) => false,
        _ => bits >= 2 * LEAST_BITS,
    }
}

/// Returns a bound on what one thread takes in lanes, beyond its integers, if no factor has more
/// than so many `bits`. It covers a divisor, or multipliers whose lengths halve.
pub fn bytes_in_lanes(bits: usize) -> usize {
    let length = LongProducts::length([bits + 64; 2]).filter(|_| bits >= LEAST_BITS);
    length.map_or(0, |length| 4 * length * Lanes::BYTES + 16 * bits)
}

/// A factor that multiplies many integers.
pub struct Multiplier {
    value: IBig,
    /// The most bits of the integers that the lanes take.
    other_bits: usize,
    lanes: Option<(LongProducts, Vec<f64>)>,
}

impl Multiplier {
    /// Prepares for integers of up to `other_bits`, with tables if it may work `in_lanes`.
    pub fn new(value: IBig, other_bits: usize, in_lanes: bool) -> Self {
        let bits = magnitude_bits(&value);
        let products = (in_lanes && repays(bits.min(other_bits)))
            .then(|| LongProducts::new([other_bits, bits]))
            .flatten();
        let lanes = products.map(|products| {
            let fixed = products.fix(&bytes(&value));
            (products, fixed)
        });
        Self { value, other_bits, lanes }
    }

    /// Returns the factor.
    pub fn value(&self) -> &IBig {
        &self.value
    }

    /// Multiplies each of some `integers`, which may have any length.
    pub fn multiply(&self, integers: &mut [IBig]) {
        let suited = self.other_bits / 4..=self.other_bits;
        let (long, mut others): (Vec<_>, Vec<_>) = integers
            .iter_mut()
            .partition(|x| self.lanes.is_some() && suited.contains(&magnitude_bits(x)));
        let mut long = long.into_iter();
        while let Some((products, fixed)) =
            self.lanes.as_ref().filter(|_| long.len() >= LEAST_COUNT)
        {
            let group = Vec::from_iter(long.by_ref().take(LANES));
            let left: [_; LANES] = from_fn(|k| group.get(k).map(|x| bytes(x)).unwrap_or_default());
            let results = products.times_fixed(left.each_ref().map(|x| &**x), fixed);
            for (x, result) in group.into_iter().zip(results) {
                *x = IBig::from_parts(x.sign() * self.value.sign(), UBig::from_le_bytes(&result));
            }
        }
        others.extend(long);
        others.into_iter().for_each(|x| *x *= &self.value);
    }
}

/// A positive divisor of many integers, by Barrett's method where that is in lanes.
pub struct Divisor {
    divisor: Multiplier,
    /// ⌊2ˢ/d⌋ for the length s of the dividends, and the bits of a quotient.
    reciprocal: Option<(Multiplier, usize)>,
}

impl Divisor {
    /// Prepares for dividends of up to `dividend_bits`, with tables if it may work `in_lanes`.
    pub fn new(value: IBig, dividend_bits: usize, in_lanes: bool) -> Self {
        let quotient_bits = (dividend_bits + 1).saturating_sub(value.bit_len());
        let divisor = Multiplier::new(value, quotient_bits, in_lanes);
        let reciprocal = divisor.lanes.as_ref().map(|_| {
            let reciprocal = (IBig::ONE << dividend_bits) / &divisor.value;
            (Multiplier::new(reciprocal, quotient_bits, true), quotient_bits)
        });
        Self { divisor, reciprocal }
    }

    /// Replaces each of some `integers` by its least residue that is not negative, and returns the
    /// quotients.
    pub fn divide(&self, integers: &mut [IBig]) -> Vec<IBig> {
        let d = &self.divisor.value;
        let mut quotients = vec![IBig::ZERO; integers.len()];
        if let Some((reciprocal, quotient_bits)) = &self.reciprocal {
            quotients = Vec::from_iter(integers.iter().map(|x| x >> (d.bit_len() - 1)));
            reciprocal.multiply(&mut quotients);
            quotients.iter_mut().for_each(|q| *q >>= *quotient_bits);
            let mut multiples = quotients.clone();
            self.divisor.multiply(&mut multiples);
            integers.iter_mut().zip(multiples).for_each(|(x, multiple)| *x -= multiple);
        }
        // An estimate is off by two or so, and this exact division mends any error.
        for (x, q) in integers.iter_mut().zip(&mut quotients) {
            let (more, rest) = take(x).div_rem(d);
            let is_negative = rest < IBig::ZERO;
            *q += more - u8::from(is_negative);
            *x = if is_negative { rest + d } else { rest };
        }
        quotients
    }
}

/// A product of many integers modulo a positive one, up to its sign.
pub struct ProductModulo {
    modulus: Divisor,
    products: Option<LongProducts>,
    /// The partial product of each lane.
    partial: Vec<IBig>,
}

impl ProductModulo {
    /// Returns the empty product, for factors of up to `factor_bits`.
    pub fn new(modulus: IBig, factor_bits: usize, in_lanes: bool) -> Self {
        let bits = [modulus.bit_len(), factor_bits];
        let modulus = Divisor::new(modulus, bits[0] + bits[1], in_lanes);
        let products = modulus.reciprocal.as_ref().and_then(|_| LongProducts::new(bits));
        let partial = vec![IBig::ONE; if products.is_some() { LANES } else { 1 }];
        Self { modulus, products, partial }
    }

    /// Takes in at most [`LANES`] `factors`.
    pub fn multiply(&mut self, factors: &[&IBig]) {
        let Some(products) = &self.products else {
            for &factor in factors {
                self.partial[0] = &self.partial[0] * factor % &self.modulus.divisor.value;
            }
            return;
        };
        let left: [_; LANES] = from_fn(|k| bytes(&self.partial[k]));
        let right: [_; LANES] = from_fn(|k| bytes(factors.get(k).unwrap_or(&&IBig::ONE)));
        let results =
            products.times_each(left.each_ref().map(|x| &**x), right.each_ref().map(|x| &**x));
        self.partial = results.map(|result| UBig::from_le_bytes(&result).into()).into();
        self.modulus.divide(&mut self.partial);
    }

    /// Returns an integer that is congruent to the product or to its negative.
    pub fn finish(self) -> IBig {
        let modulus = &self.modulus.divisor.value;
        self.partial.into_iter().reduce(|all, own| all * own % modulus).unwrap_or(IBig::ONE)
    }
}

/// Returns the bits of the magnitude of an `integer`.
pub fn magnitude_bits(integer: &IBig) -> usize {
    let words = integer.as_sign_words().1;
    words.last().map_or(0, |top| 8 * size_of_val(words) - top.leading_zeros() as usize)
}

fn bytes(integer: &IBig) -> Box<[u8]> {
    integer.unsigned_abs().to_le_bytes()
}

#[cfg(test)]
mod tests {
    use dashu_int::ops::{DivRemEuclid, RemEuclid};

    use super::*;

    /// Numbers of all ones give the largest coefficients.
    fn samples(bits: usize) -> Vec<IBig> {
        let ones = (IBig::ONE << bits) - 1;
        let power = |k: usize| IBig::from(-3).pow(bits * 5 / 8 - k * bits / 40);
        [ones, IBig::ZERO, 5.into(), IBig::ONE << (bits - 1)]
            .into_iter()
            .chain((0..15).map(power))
            .collect()
    }

    #[test]
    fn lanes_agree_with_plain_arithmetic() {
        // At 77_700 bits the limbs are as wide as the prime allows.
        for (bits, other_bits) in [(100, 100), (10_000, 10_007), (77_700, 77_700), (40_000, 11_000)]
        {
            for value in samples(bits).into_iter().step_by(5) {
                let mut products = samples(other_bits);
                products.push(IBig::ONE << (2 * other_bits));
                let expected = Vec::from_iter(products.iter().map(|x| x * &value));
                Multiplier::new(value.clone(), other_bits, true).multiply(&mut products);
                assert_eq!(products, expected);

                let (d, mut rests) = (IBig::from(value.unsigned_abs()), samples(bits + other_bits));
                let quotients = Divisor::new(d.clone(), bits + other_bits, true).divide(&mut rests);
                for ((q, r), x) in quotients.into_iter().zip(rests).zip(samples(bits + other_bits))
                {
                    let (quotient, rest) = x.div_rem_euclid(&d);
                    assert_eq!((q, r), (quotient, rest.into()));
                }
            }
        }
    }

    #[test]
    fn a_product_modulo_is_right_up_to_its_sign() {
        let (modulus, factors) = (IBig::from(7).pow(4000), &samples(12_000)[2..]);
        let expected = factors.iter().product::<IBig>();
        for in_lanes in [false, true] {
            let mut product = ProductModulo::new(modulus.clone(), 12_000, in_lanes);
            factors.chunks(LANES).for_each(|group| product.multiply(&Vec::from_iter(group)));
            let found = product.finish();
            assert!(
                [&expected - &found, &expected + &found]
                    .iter()
                    .any(|x| x.rem_euclid(&modulus).is_zero())
            );
        }
    }
}
