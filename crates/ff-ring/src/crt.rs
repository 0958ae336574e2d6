//! Chinese remaindering by Garner's method, one prime at a time: Lemma 3.13 of Liu, Nguyen and
//! Yang.

use ff_lanes::Prime;
use matvec_core::engine::{Encoder, Wire};
use num_bigint::BigInt;

/// The integers of least magnitude that have all the residues seen so far.
pub struct Crt {
    pub values: Vec<BigInt>,
    /// The product of the primes that have been used.
    pub modulus: BigInt,
    /// How many of the last primes in a row have left `values` unchanged.
    pub confirmations: usize,
}

impl Default for Crt {
    fn default() -> Self {
        Self { values: Vec::new(), modulus: BigInt::ONE, confirmations: 0 }
    }
}

impl Crt {
    /// Takes in the `residues` of the integers modulo an odd `prime`, or that they are not known.
    ///
    /// A list that is shorter than the earlier ones is ignored, and a longer one replaces them all.
    pub fn add(&mut self, prime: Prime, residues: Option<&[u64]>) {
        if let Some(longer) = residues.filter(|residues| residues.len() > self.values.len()) {
            *self = Self { values: vec![BigInt::ZERO; longer.len()], ..Self::default() };
        }
        let residues = residues.filter(|residues| residues.len() == self.values.len());
        let Some((residues, reciprocal)) =
            residues.zip(prime.inverse(prime.reduce_big(&self.modulus)))
        else {
            self.confirmations = 0;
            return;
        };
        self.confirmations += 1;
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = prime.mul(prime.sub(residue, prime.reduce_big(value)), reciprocal);
            self.confirmations *= usize::from(digit == 0);
            // Balanced digits to odd bases give a value below half the modulus in magnitude.
            let balanced =
                digit as i64 - if digit > prime.get() / 2 { prime.get() as i64 } else { 0 };
            *value += &self.modulus * balanced;
        }
        self.modulus *= prime.get();
    }

    /// Returns whether the modulus determines any integer of magnitude at most 2^`log2_bound`.
    pub fn determines(&self, log2_bound: f64) -> bool {
        (self.modulus.bits() - 1) as f64 >= log2_bound + 1.0
    }
}

/// The confirmations are not saved, since a resumed run may draw primes of another size.
impl Wire for Crt {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.values.put(to);
        self.modulus.put(to);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        let (values, modulus): (_, BigInt) = Wire::get(from)?;
        (modulus >= BigInt::ONE).then_some(Self { values, modulus, confirmations: 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_undecided_prime_confirms_nothing() {
        let mut crt = Crt::default();
        let mut add = |prime, residue: Option<u64>| {
            crt.add(Prime::new(prime).unwrap(), residue.as_ref().map(std::slice::from_ref));
            (crt.values[0].clone(), crt.confirmations)
        };
        assert_eq!(add(101, Some(98)), (BigInt::from(-3), 0));
        assert_eq!(add(103, Some(100)), (BigInt::from(-3), 1));
        assert_eq!(add(107, None), (BigInt::from(-3), 0));
        assert_eq!(add(109, Some(106)), (BigInt::from(-3), 1));
    }
}
