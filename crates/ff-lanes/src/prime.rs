//! Primes below 2⁶³: testing, sampling, and arithmetic on one residue at a time.

use num_bigint::{BigInt, Sign};

/// A prime below 2⁶³. Its methods take and return residues in `0..p`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prime {
    value: u64,
    /// ⌊(2¹²⁸ − 1)/d⌋ − 2⁶⁴, where d is the prime shifted left until its top bit is set.
    reciprocal: u64,
}

/// No composite below 3·10²³ passes Miller-Rabin to all these bases (Sorenson and Webster,
/// "Strong Pseudoprimes to Twelve Prime Bases").
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The tries at a prime in a progression, where one number in twenty or so is prime.
const TRIALS: usize = 1000;

impl Prime {
    /// `candidate`, if it is a prime below 2⁶³. The test is deterministic.
    pub fn new(candidate: u64) -> Option<Self> {
        if !(2..1 << 63).contains(&candidate) {
            return None;
        }
        let ring = || {
            let normalised = u128::from(candidate << candidate.leading_zeros());
            // The quotient lies between 2⁶⁴ and 2⁶⁵, so the cast subtracts 2⁶⁴.
            Self { value: candidate, reciprocal: (u128::MAX / normalised) as u64 }
        };
        match BASES.iter().find(|&&base| candidate.is_multiple_of(base)) {
            Some(&base) => (base == candidate).then(ring),
            None => Some(ring())
                .filter(|ring| BASES.iter().all(|&base| ring.is_strong_probable_prime(base))),
        }
    }

    /// A random prime of exactly `bits` bits (clamped to `3..=63`), by rejection from the uniformly
    /// random words of `random`: SamplePrime of Liu, Nguyen and Yang.
    ///
    /// It is 1 modulo 2^`twos`, unless a thousand such numbers in a row are composite.
    pub fn sample(bits: u32, twos: u32, mut random: impl FnMut() -> u64) -> Self {
        let bits = bits.clamp(3, 63);
        let mut candidate =
            |twos: u32| Self::new(random() >> (64 - bits) >> twos << twos | 1 << (bits - 1) | 1);
        let mut found = (0..TRIALS).find_map(|_| candidate(twos.min(bits - 1)));
        loop {
            match found {
                Some(prime) => return prime,
                None => found = candidate(0),
            }
        }
    }

    /// A number such that [`sample`](Self::sample), for `bits` ≥ 6, gives no prime with a chance
    /// above its reciprocal.
    ///
    /// π(2x) − π(x) > 3x / (5 ln x) for x ≥ 20.5 (Rosser and Schoenfeld, "Approximate Formulas for
    /// Some Functions of Prime Numbers"). In a progression, each trial hits a given prime with a
    /// chance of 2^`twos`/x, and the ordinary prime that may follow them with less than 32 times
    /// that.
    pub fn count_with_bits(bits: u32, twos: u32) -> f64 {
        let x = (f64::from(bits) - 1.0).exp2();
        match twos {
            0 | 1 => 0.6 * x / x.ln(),
            _ => x / f64::from(twos).exp2() / (TRIALS + 32) as f64,
        }
    }

    /// The prime as an integer.
    pub fn get(self) -> u64 {
        self.value
    }

    /// The residue of a machine integer.
    #[inline]
    pub fn reduce(self, value: i128) -> u64 {
        let magnitude = self.reduce_wide(value.unsigned_abs());
        if value < 0 && magnitude != 0 { self.value - magnitude } else { magnitude }
    }

    /// The residue of an integer of any size.
    pub fn reduce_big(self, value: &BigInt) -> u64 {
        let words = value.iter_u64_digits().rev();
        let magnitude = words.fold(0, |high, word| self.remainder(high, word));
        if value.sign() == Sign::Minus { self.sub(0, magnitude) } else { magnitude }
    }

    /// A sum congruent to `sum` + a·b, and below 2¹²⁷ as `sum` must be. It seldom divides.
    #[inline(always)]
    pub fn accumulate(self, sum: u128, a: u64, b: u64) -> u128 {
        let sum = sum + u128::from(a) * u128::from(b);
        if sum >> 127 == 0 { sum } else { self.reduce_wide(sum).into() }
    }

    /// The residue of such a sum.
    #[inline]
    pub fn reduce_wide(self, sum: u128) -> u64 {
        let high = (sum >> 64) as u64;
        self.remainder(if high < self.value { high } else { self.remainder(0, high) }, sum as u64)
    }

    /// Returns `high`·2⁶⁴ + `low` modulo the prime, which must exceed `high`.
    ///
    /// This is Algorithm 4 of Möller and Granlund, "Improved Division by Invariant Integers", with
    /// both operands shifted so that the divisor has its top bit set.
    #[inline(always)]
    fn remainder(self, high: u64, low: u64) -> u64 {
        // The prime is below 2⁶³, so the shift lies in 1..=62.
        let shift = self.value.leading_zeros();
        let divisor = self.value << shift;
        let upper = high << shift | low >> (64 - shift);
        let lower = low << shift;
        // With upper < divisor this is below (reciprocal + 2⁶⁴)·divisor, and so below 2¹²⁸.
        let estimate = u128::from(self.reciprocal) * u128::from(upper)
            + (u128::from(upper) << 64 | u128::from(lower));
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = lower.wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = if rest > estimate as u64 { rest.wrapping_add(divisor) } else { rest };
        rest.min(rest.wrapping_sub(divisor)) >> shift
    }

    /// a + b.
    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        match a.max(b) < self.value {
            true => (a + b).min((a + b).wrapping_sub(self.value)),
            false => self.reduce(i128::from(a) + i128::from(b)),
        }
    }

    /// a − b.
    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        match a.max(b) < self.value {
            true => difference.min(difference.wrapping_add(self.value)),
            false => self.reduce(i128::from(a) - i128::from(b)),
        }
    }

    /// a · b.
    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce_wide(u128::from(a) * u128::from(b))
    }

    /// `base` to the power `exponent`.
    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// Returns 1/a by the extended Euclidean algorithm, unless a is zero.
    pub fn inverse(self, a: u64) -> Option<u64> {
        let mut remainders = [self.value, a % self.value];
        // Each remainder is its cofactor times a. The signs alternate, and no magnitude exceeds p.
        let mut cofactors = [0i64, 1];
        while remainders[1] > 1 {
            let quotient = (remainders[0] / remainders[1]) as i64;
            remainders = [remainders[1], remainders[0] % remainders[1]];
            cofactors = [cofactors[1], cofactors[0] - quotient * cofactors[1]];
        }
        (remainders[1] == 1).then(|| self.reduce(cofactors[1].into()))
    }

    fn is_strong_probable_prime(self, base: u64) -> bool {
        let minus_one = self.value - 1;
        let twos = minus_one.trailing_zeros();
        let first = self.pow(base, minus_one >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == minus_one)
    }
}

impl std::fmt::Debug for Prime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Prime").field(&self.value).finish()
    }
}

impl std::fmt::Display for Prime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(&self.value, f)
    }
}
