//! Primes below 2⁶³: testing, sampling, and arithmetic on one residue at a time.

use num_bigint::{BigInt, Sign};

/// A prime below 2⁶³. Its methods take and return residues in `0..p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prime(u64);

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
        let ring = Self(candidate);
        let is_prime = match BASES.iter().find(|&&base| candidate.is_multiple_of(base)) {
            Some(&base) => base == candidate,
            None => BASES.iter().all(|&base| ring.is_strong_probable_prime(base)),
        };
        is_prime.then_some(ring)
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

    /// A number such that [`sample`](Self::sample), for `bits` ≥ 6, gives no prime with a chance above
    /// its reciprocal.
    ///
    /// π(2x) − π(x) > 3x / (5 ln x) for x ≥ 20.5 (Rosser and Schoenfeld, "Approximate Formulas for
    /// Some Functions of Prime Numbers"). In a progression, each trial hits a given prime with a chance
    /// of 2^`twos`/x, and the ordinary prime that may follow them with less than 32 times that.
    pub fn count_with_bits(bits: u32, twos: u32) -> f64 {
        let x = (f64::from(bits) - 1.0).exp2();
        match twos {
            0 | 1 => 0.6 * x / x.ln(),
            _ => x / f64::from(twos).exp2() / (TRIALS + 32) as f64,
        }
    }

    /// The prime as an integer.
    pub fn get(self) -> u64 {
        self.0
    }

    /// The residue of a machine integer.
    pub fn reduce(self, value: i128) -> u64 {
        value.rem_euclid(i128::from(self.0)) as u64
    }

    /// The residue of an integer of any size.
    pub fn reduce_big(self, value: &BigInt) -> u64 {
        let magnitude = value.iter_u64_digits().rev().fold(0, |high, word| {
            ((u128::from(high) << 64 | u128::from(word)) % u128::from(self.0)) as u64
        });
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
        u64::try_from(sum).map_or_else(|_| (sum % u128::from(self.0)) as u64, |word| word % self.0)
    }

    /// a + b.
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.reduce(i128::from(a) + i128::from(b))
    }

    /// a − b.
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.reduce(i128::from(a) - i128::from(b))
    }

    /// a · b.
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

    /// 1/a, unless a is zero.
    pub fn inverse(self, a: u64) -> Option<u64> {
        (!a.is_multiple_of(self.0)).then(|| self.pow(a, self.0 - 2))
    }

    fn is_strong_probable_prime(self, base: u64) -> bool {
        let minus_one = self.0 - 1;
        let twos = minus_one.trailing_zeros();
        let first = self.pow(base, minus_one >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == minus_one)
    }
}

impl std::fmt::Display for Prime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
