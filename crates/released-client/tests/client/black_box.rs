//! Brings an operator and a source of randomness of the user's own.
//!
//! Never edit this file to suit a change.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ff_lanes::{Batch, Lanes};
use matvec_core::{
    LaneProduct, Matrix, Operator, Prime, Profile, Seeded, Source, Transposable, engine,
};

use crate::{Outcome, exact, spell};

/// The matrix of order 3 with 2 on the diagonal and 1 above it, with only the required methods.
struct Bidiagonal;

impl Operator for Bidiagonal {
    fn shape(&self) -> (usize, usize) {
        (3, 3)
    }

    fn log2_norm(&self) -> f64 {
        2.0
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        for (i, y) in y.iter_mut().enumerate() {
            *y = prime.add(prime.add(x[i], x[i]), x.get(i + 1).copied().unwrap_or(0));
        }
    }
}

impl Transposable for Bidiagonal {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        for (i, y) in y.iter_mut().enumerate() {
            *y = prime.add(prime.add(x[i], x[i]), i.checked_sub(1).map_or(0, |j| x[j]));
        }
    }
}

/// Three times the identity of order 2, with a profile and products in lanes of its own.
struct Triple;

struct TripleInLanes(Batch);

impl LaneProduct for TripleInLanes {
    fn batch(&self) -> &Batch {
        &self.0
    }

    fn apply(&mut self, x: &[Lanes], y: &mut [Lanes]) {
        y.copy_from_slice(x);
        self.0.scale(self.0.from_i64(3), y);
    }
}

impl Operator for Triple {
    fn shape(&self) -> (usize, usize) {
        (2, 2)
    }

    fn log2_norm(&self) -> f64 {
        2.0
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        y.iter_mut().zip(x).for_each(|(y, &x)| *y = prime.reduce(3 * i128::from(x)));
    }

    fn profile(&self) -> Profile {
        let mut profile = Profile::new(self.shape(), self.log2_norm());
        profile.symmetric = true;
        profile
    }

    fn modulo(&self, batch: &Batch) -> Box<dyn LaneProduct + '_> {
        Box::new(TripleInLanes(*batch))
    }
}

/// A seeded source that notes when it is asked for a prime.
struct Watched(Arc<AtomicBool>);

impl Source for Watched {
    fn prime(&self, index: u64, bits: u32, twos: u32) -> Prime {
        self.0.store(true, Relaxed);
        Seeded::new(1).prime(index, bits, twos)
    }

    fn words(&self, index: u64) -> Box<dyn Iterator<Item = u64> + Send> {
        Seeded::new(1).words(index)
    }
}

#[test]
fn an_operator_needs_only_its_products() -> Outcome {
    let x = linspace_solve::solve(&Bidiagonal, &Matrix::column([1, 1, 1])?, &exact())?.value;
    assert_eq!(spell(x.iter()), "3/8 1/4 1/2");
    assert_eq!(linspace_solve::rank(&Bidiagonal, &exact())?.value, 3);
    let inverse = linspace_solve::inverse(&Bidiagonal, &exact())?.value;
    assert_eq!(spell(inverse.iter()), "1/2 -1/4 1/8 0 1/2 -1/4 0 0 1/2");
    Ok(())
}

#[test]
fn an_operator_may_work_in_lanes() -> Outcome {
    assert_eq!(engine::square_order(&Triple)?, 2);
    assert_eq!(intmat_det::determinant(&Triple, &exact())?.value.to_string(), "9");
    Ok(())
}

#[test]
fn the_primes_come_from_the_source() -> Outcome {
    let was_asked = Arc::new(AtomicBool::new(false));
    let options = exact().source(Watched(was_asked.clone()));
    assert_eq!(intmat_det::determinant(&Bidiagonal, &options)?.value.to_string(), "8");
    assert!(was_asked.load(Relaxed));
    Ok(())
}
