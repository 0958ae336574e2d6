//! A residue number system: integers held as residues modulo the primes of a few batches, whose
//! product is M.
//!
//! An integer z is held in *weighted* form: wₚ ≡ z·(M/p)⁻¹ modulo each prime p. It stands for
//! Σ wₚ·M/p − α·M, where α is the integer nearest to Σ wₚ/p. That is congruent to z, and at most
//! (½ + 2⁻³²)·M in magnitude, so it is z itself unless |z| is about M/2 or more.

use dashu_int::IBig;
use ff_lanes::{Batch, LANES, Lanes, with_field};
use num_bigint::BigInt;

/// The primes of a residue number system, with the constants of Chinese remaindering.
pub struct RnsBasis {
    pub batches: Vec<Batch>,
    /// The product M of the primes.
    pub modulus: BigInt,
    /// (M/p)⁻¹ modulo each p.
    pub weights: Vec<Lanes>,
    /// M/p for each p.
    cofactors: Vec<BigInt>,
}

impl RnsBasis {
    /// The basis of batches with no prime in common.
    pub fn new(batches: Vec<Batch>) -> Self {
        let primes = || batches.iter().flat_map(Batch::primes);
        let modulus: BigInt = primes().map(|p| p.get()).product();
        let cofactors: Vec<_> = primes().map(|p| &modulus / p.get()).collect();
        let weight = |(batch, cofactors): (&Batch, &[BigInt])| {
            let own = std::array::from_fn(|lane| batch.primes()[lane].reduce_big(&cofactors[lane]));
            batch.inverse(batch.from_words(own))
        };
        let weights = batches.iter().zip(cofactors.chunks(LANES)).map(weight).collect();
        Self { batches, modulus, weights, cofactors }
    }

    /// The heap of a basis of so many batches, with its conversions to `targets` batches.
    pub fn bytes(batches: usize, targets: usize) -> usize {
        (batches * LANES + 8) * ((batches + targets + 4) * Lanes::BYTES)
    }

    /// Σ wₚ/p. Its rounding is the same wherever it is computed.
    #[inline(always)]
    fn fraction(&self, weighted: impl Fn(usize) -> Lanes) -> f64 {
        let mut sum = 0.0;
        for (k, batch) in self.batches.iter().enumerate() {
            sum += batch.fraction(&weighted(k));
        }
        sum
    }

    /// The integer whose weighted form has one element for each batch.
    pub fn integer(&self, weighted: &[Lanes]) -> IBig {
        let excess = self.fraction(|k| weighted[k]).round_ties_even() as i64;
        let factors = weighted.iter().flat_map(|w| w.balanced()).chain([-excess]);
        // Each column gets a term below 2¹¹⁴ for each prime. Carrying after every 2¹² of them
        // keeps it within an i128.
        let mut columns = vec![0i128; self.modulus.iter_u64_digits().len() + 1];
        let terms = self.cofactors.iter().chain([&self.modulus]).zip(factors);
        for (count, (term, factor)) in terms.enumerate() {
            for (column, word) in columns.iter_mut().zip(term.iter_u64_digits()) {
                *column += i128::from(word) * i128::from(factor);
            }
            if count % (1 << 12) == 1 << 11 {
                carry(&mut columns);
            }
        }
        carry(&mut columns);
        // The last column is within 2⁶³, so its low word ends the two's complement.
        let bytes = columns.iter().flat_map(|&word| (word as u64).to_le_bytes());
        IBig::from_le_bytes(&Vec::from_iter(bytes))
    }

    /// Prepares to convert integers to residues modulo the primes of `target`.
    pub fn conversion(&self, target: Batch) -> BaseConversion {
        let cofactors = self.cofactors.iter().map(|cofactor| target.from_big(cofactor)).collect();
        BaseConversion { target, cofactors, modulus: target.from_big(&self.modulus) }
    }

    /// Sets `residues` to entries `first`.. of a vector, modulo the target of `conversion`. The
    /// vector is given in weighted form, a slice for each batch. Returns the largest |entry|/M.
    pub fn convert(
        &self,
        conversion: &BaseConversion,
        weighted: &[&[Lanes]],
        first: usize,
        residues: &mut [Lanes],
    ) -> f64 {
        let (cofactors, _) = conversion.cofactors.as_chunks::<LANES>();
        with_field!(conversion.target, |field| {
            let mut largest = 0.0;
            for (i, residue) in (first..).zip(residues.iter_mut()) {
                let fraction = self.fraction(
                    #[inline(always)]
                    |k| weighted[k][i],
                );
                let excess = fraction.round_ties_even();
                if (fraction - excess).abs() > largest {
                    largest = (fraction - excess).abs();
                }
                let mut total = field.mul(field.splat(-excess), conversion.modulus);
                for (vector, cofactors) in weighted.iter().zip(cofactors) {
                    let w = &vector[i];
                    for half in [0, LANES / 2] {
                        let mut sum = field.sum();
                        for (lane, &cofactor) in (half..).zip(&cofactors[half..half + LANES / 2]) {
                            sum.add(field.splat(w.lane(lane)), cofactor);
                        }
                        total = sum.plus(total);
                    }
                }
                *residue = total;
            }
            largest
        })
    }
}

/// Leaves all columns but the last in `0..2⁶⁴`.
fn carry(columns: &mut [i128]) {
    for k in 1..columns.len() {
        columns[k] += columns[k - 1] >> 64;
        columns[k - 1] &= i128::from(u64::MAX);
    }
}

/// The constants of a [`RnsBasis`] modulo another batch.
pub struct BaseConversion {
    pub target: Batch,
    cofactors: Vec<Lanes>,
    /// M modulo the target.
    pub modulus: Lanes,
}
