//! Eight primes with an instruction set: conversions, single operations, and the entry to kernels.

use std::array::from_fn;

use num_bigint::BigInt;

use crate::isa::{Token, portable::Portable};
#[cfg(target_arch = "x86_64")]
use crate::isa::{avx2::Avx2, avx512::Avx512};
use crate::{Field, Isa, LANES, LIMB_BITS, Lanes, Prime, limbs};

/// The primes of the eight lanes. They need not differ.
#[derive(Clone, Copy, Debug)]
pub struct Batch {
    primes: Lanes,
    reciprocals: Lanes,
    moduli: [Prime; LANES],
    isa: Isa,
}

/// Runs a kernel with the [`Field`](crate::Field) of a [`Batch`](crate::Batch), compiled once for
/// each instruction set.
///
/// Whatever the kernel calls with the field must be `#[inline(always)]`, closures included, or it
/// is compiled without the instruction set and runs slowly.
///
/// ```
/// # use ff_lanes::{Batch, Lanes, Prime, with_field};
/// # let batch = Batch::new([Prime::new(7).unwrap(); 8]).unwrap();
/// let mut values = vec![batch.from_i64(3); 100];
/// with_field!(batch, |field| for x in &mut values {
///     *x = field.mul(*x, *x);
/// });
/// assert_eq!(batch.residues(values[99]), [2; 8]);
/// ```
#[macro_export]
macro_rules! with_field {
    ($batch:expr, |$field:ident| $kernel:expr) => {
        match $batch.any_field() {
            #[cfg(target_arch = "x86_64")]
            $crate::AnyField::Avx512(field) => field.enable(
                #[inline(always)]
                |$field| $kernel,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::AnyField::Avx2(field) => field.enable(
                #[inline(always)]
                |$field| $kernel,
            ),
            $crate::AnyField::Portable(field) => field.enable(
                #[inline(always)]
                |$field| $kernel,
            ),
        }
    };
}

#[doc(hidden)]
pub enum AnyField {
    #[cfg(target_arch = "x86_64")]
    Avx512(Field<Avx512>),
    #[cfg(target_arch = "x86_64")]
    Avx2(Field<Avx2>),
    Portable(Field<Portable>),
}

impl Batch {
    /// The primes of a batch have at most this many bits.
    pub const MAX_BITS: u32 = 50;

    /// A batch on the fastest instruction set, if each prime lies between 5 and 2⁵⁰.
    pub fn new(moduli: [Prime; LANES]) -> Option<Self> {
        // From 5 on, p/2 + 2 < p: zero has one reduced form.
        let fits = moduli.iter().all(|p| (5..1 << Self::MAX_BITS).contains(&p.get()));
        let primes = Lanes(moduli.map(|p| p.get() as f64));
        let reciprocals = Lanes(primes.0.map(f64::recip));
        fits.then(|| Self { primes, reciprocals, moduli, isa: Isa::best() })
    }

    /// The same primes on another instruction set.
    #[must_use]
    pub fn on(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    pub(crate) fn isa(&self) -> Isa {
        self.isa
    }

    /// The prime of each lane.
    pub fn primes(&self) -> [Prime; LANES] {
        self.moduli
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn any_field(&self) -> AnyField {
        let Self { primes, reciprocals, .. } = *self;
        match self.isa.0 {
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(simd) => AnyField::Avx512(Field { simd, primes, reciprocals }),
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(simd) => AnyField::Avx2(Field { simd, primes, reciprocals }),
            Token::Portable(simd) => AnyField::Portable(Field { simd, primes, reciprocals }),
        }
    }

    /// Each lane's word modulo its prime.
    pub fn from_words(&self, words: [u64; LANES]) -> Lanes {
        Lanes(from_fn(|lane| balanced(words[lane], self.moduli[lane])))
    }

    /// Replaces one lane of `value` by `word` modulo its prime.
    #[inline]
    pub fn set_residue(&self, value: &mut Lanes, lane: usize, word: u64) {
        value.0[lane] = balanced(word, self.moduli[lane]);
    }

    /// One integer modulo each prime.
    pub fn from_i64(&self, integer: i64) -> Lanes {
        let magnitude = self.from_words([integer.unsigned_abs(); LANES]);
        if integer < 0 { -magnitude } else { magnitude }
    }

    /// One integer of any size modulo each prime.
    pub fn from_big(&self, integer: &BigInt) -> Lanes {
        with_field!(self, |field| {
            let radix = field.splat((1u64 << LIMB_BITS) as f64);
            let (mut total, mut weight) = (Lanes::ZERO, Lanes::ONE);
            for limb in limbs(integer) {
                total = field.mul_add(field.splat(limb), weight, total);
                weight = field.mul(weight, radix);
            }
            total
        })
    }

    /// The residue of one lane, in `0..p`.
    #[inline]
    pub fn residue(&self, value: &Lanes, lane: usize) -> u64 {
        let held = value.0[lane];
        (if held < 0.0 { held + self.primes.0[lane] } else { held }) as u64
    }

    /// The residue of each lane, in `0..p`.
    pub fn residues(&self, value: Lanes) -> [u64; LANES] {
        from_fn(|lane| self.residue(&value, lane))
    }

    /// Σ rₗ/pₗ over the integers rₗ that the lanes hold, within 2⁻⁴⁸.
    #[inline]
    pub fn fraction(&self, value: &Lanes) -> f64 {
        let terms: [f64; LANES] = from_fn(|lane| value.0[lane] * self.reciprocals.0[lane]);
        let pairs: [f64; 4] = from_fn(|lane| terms[lane] + terms[lane + 4]);
        (pairs[0] + pairs[2]) + (pairs[1] + pairs[3])
    }

    /// a − b.
    pub fn sub(&self, a: Lanes, b: Lanes) -> Lanes {
        with_field!(self, |field| field.sub(a, b))
    }

    /// a·b.
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        with_field!(self, |field| field.mul(a, b))
    }

    /// 1/a, and zero in the lanes where a is zero.
    pub fn inverse(&self, a: Lanes) -> Lanes {
        // Fermat's a^(p − 2), from the lowest bit so that squares and products overlap.
        let mut exponents = self.moduli.map(|p| p.get() - 2);
        with_field!(self, |field| {
            let (mut power, mut square) = (Lanes::ONE, a);
            while exponents != [0; LANES] {
                let mut odd = Lanes::ZERO;
                for (odd, exponent) in odd.0.iter_mut().zip(&mut exponents) {
                    *odd = if *exponent & 1 == 1 { 1.0 } else { 0.0 };
                    *exponent >>= 1;
                }
                power = field.mul(power, field.select(odd, square, Lanes::ONE));
                square = field.mul(square, square);
            }
            power
        })
    }

    /// A ‖row‖₁ up to which a double sums the products with reduced values exactly, with room for
    /// an addend as large as two of them.
    pub(crate) fn narrow_norm(&self) -> f32 {
        let largest = self.moduli.iter().fold(0, |largest, p| p.get().max(largest));
        let exact = (1u64 << 53) / (largest / 2 + 2) - 2;
        let rounded = exact as f32;
        if rounded as u64 > exact { rounded.next_down() } else { rounded }
    }
}

#[inline]
fn balanced(word: u64, prime: Prime) -> f64 {
    let p = prime.get();
    let residue = if word < p { word } else { word % p };
    residue as f64 - if residue > p / 2 { p as f64 } else { 0.0 }
}
