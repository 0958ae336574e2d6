//! Computes modulo one prime and modulo eight.
//!
//! Never edit this file to suit a change.

use ff_lanes::{Batch, Isa, LANES, Lanes, LimbMatrix, Prime, Stored, ToLimbs, with_field};

/// A positive integer of the user's own that fits one limb.
struct Digit(u8);

impl ToLimbs for Digit {
    fn limbs(&self) -> impl ExactSizeIterator<Item = f64> {
        std::iter::once(f64::from(self.0))
    }
}

#[derive(Clone, Copy)]
struct Wrapped(Lanes);

impl Stored for Wrapped {
    fn load(self) -> Lanes {
        self.0
    }

    fn store(lanes: Lanes) -> Self {
        Self(lanes)
    }
}

fn batch() -> Batch {
    Batch::new([5, 7, 11, 13, 17, 19, 23, 29].map(|p| Prime::new(p).unwrap())).unwrap()
}

#[test]
fn one_prime_is_a_field() {
    assert_eq!(Prime::new(15), None);
    let prime = Prime::new(101).unwrap();
    assert_eq!([prime.reduce(-1), prime.mul(20, 6), prime.pow(2, 10)], [100, 19, 14]);
    assert_eq!(prime.inverse(2), Some(51));
}

#[test]
fn every_instruction_set_runs_a_kernel() {
    for isa in Isa::available() {
        let batch = batch().on(isa);
        let six = batch.from_i64(6);
        let square = with_field!(batch, |field| field.mul(six, six));
        assert_eq!(batch.residues(square), [1, 1, 3, 10, 2, 17, 13, 7]);
        assert_eq!(batch.residues(batch.mul(six, batch.inverse(six))), [1; LANES]);
    }
}

#[test]
fn a_limb_matrix_takes_the_types_of_a_user() {
    let batch = batch();
    let mut matrix = LimbMatrix::new(2);
    assert!(matrix.push_row(&[(0, Digit(2)), (1, Digit(3))]));
    let x = [1, 2].map(|x| Wrapped(batch.from_i64(x)));
    let mut y = [Wrapped(batch.from_i64(0))];
    matrix.apply_rows(&batch, &x, 0, &mut y);
    assert_eq!(batch.residues(y[0].0), [3, 1, 8, 8, 8, 8, 8, 8]);
}
