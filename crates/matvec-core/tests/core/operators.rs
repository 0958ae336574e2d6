//! Stored and composed operators against explicit tables.

use crate::common::{check, log2, log2_norm};
use matvec_core::engine::square_order;
use matvec_core::{
    BigInt, Error, Gram, Matrix, Operator, Prime, Product, Profile, Shift, Transposable, Transpose,
};
use proptest::prelude::*;
use test_support::black_box::Laplacian;
use test_support::strategies::{any_square, config, mixed, shaped, square, symmetric, wide};
use test_support::{Table, exact, hard, integer, matrix, ratio, table};

fn factors() -> impl Strategy<Value = (Table, Table)> {
    (1..5usize, 1..5usize, 1..5usize)
        .prop_flat_map(|(m, k, n)| (shaped(m, k, mixed()), shaped(k, n, mixed())))
}

fn shifted(a: &Table, shift: &matvec_core::BigRational) -> Table {
    let mut sum = a.clone();
    sum.iter_mut().enumerate().for_each(|(i, row)| row[i] += shift);
    sum
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn stored(a in any_square(7), (b, _) in factors()) {
        check(&matrix(&a), &a);
        check(&matrix(&b), &b);
    }

    #[test]
    fn transpose((a, _) in factors()) {
        check(&Transpose::new(matrix(&a)).unwrap(), &exact::transpose(&a));
    }

    #[test]
    fn product((a, b) in factors()) {
        check(&Product::new(matrix(&a), &matrix(&b)).unwrap(), &exact::product(&a, &b));
    }

    #[test]
    fn gram((a, _) in factors()) {
        check(&Gram::new(matrix(&a)).unwrap(), &exact::product(&exact::transpose(&a), &a));
    }

    #[test]
    fn shift(a in any_square(4), shift in mixed()) {
        check(&Shift::new(matrix(&a), &shift).unwrap(), &shifted(&a, &shift));
    }

    #[test]
    fn nested((a, b) in factors(), shift in mixed()) {
        let flipped = Transpose::new(Product::new(matrix(&a), matrix(&b)).unwrap()).unwrap();
        let whole = Shift::new(Gram::new(flipped).unwrap(), &shift).unwrap();
        let ab = exact::product(&a, &b);
        check(&whole, &shifted(&exact::product(&ab, &exact::transpose(&ab)), &shift));
    }

    #[test]
    fn stored_bounds_are_tight(a in square(1..=7, wide())) {
        let stored = matrix(&a);
        let log2_length = |row: &Vec<_>| {
            let squares = exact::apply(&vec![row.clone()], row);
            log2(squares[0].numer()).max(0.0) / 2.0
        };
        let hadamard = |a: &Table| a.iter().map(log2_length).sum::<f64>();
        let excess = stored.profile().log2_minors - hadamard(&a).min(hadamard(&exact::transpose(&a)));
        prop_assert!((0.0..0.01).contains(&excess));
        prop_assert!(stored.log2_norm() < log2_norm(&a).max(0.0) + 0.01);
        let widest = a.iter().flatten().map(|entry| entry.numer().bits()).max();
        prop_assert_eq!(Some(stored.profile().entry_bits), widest);
    }

    #[test]
    fn one_changed_bit_breaks_symmetry(a in symmetric(4..=4, wide()), bit in 0..400) {
        prop_assert!(matrix(&a).profile().symmetric);
        for (i, j) in [(0, 2), (3, 1)] {
            let mut changed = a.clone();
            changed[i][j] += integer(BigInt::ONE << bit);
            prop_assert!(!matrix(&changed).profile().symmetric);
        }
    }
}

#[test]
fn hard_matrices() {
    hard::matrices().iter().for_each(|(_, a)| check(&matrix(a), a));
}

#[test]
fn hadamards_bound_holds_where_it_is_attained() {
    let sign = |i: usize, j: usize| if (i & j).count_ones().is_multiple_of(2) { 1 } else { -1 };
    for scale in [BigInt::ONE, (BigInt::ONE << 96) - 1, BigInt::from(3).pow(700)] {
        let a = table(8, 8, |i, j| &scale * sign(i, j));
        check(&matrix(&a), &a);
    }
}

#[test]
fn a_black_box_composes() {
    struct Mirrored(Laplacian);
    impl Operator for Mirrored {
        fn shape(&self) -> (usize, usize) {
            self.0.shape()
        }
        fn log2_norm(&self) -> f64 {
            self.0.log2_norm()
        }
        fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
            self.0.apply_mod(prime, x, y);
        }
    }
    impl Transposable for Mirrored {
        fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
            self.apply_mod(prime, x, y);
        }
    }
    let (hidden, entries) = (Mirrored(Laplacian(6)), Laplacian(6).table());
    check(&hidden, &entries);
    check(&Shift::new(&hidden, ratio(-2, 3)).unwrap(), &shifted(&entries, &ratio(-2, 3)));
}

#[test]
fn shapes_must_agree() {
    let flat = Matrix::from_rows([[1, 2]]).unwrap();
    assert!(matches!(Product::new(&flat, &flat), Err(Error::Invalid(_))));
    assert!(matches!(Shift::new(&flat, 1), Err(Error::NotSquare { rows: 1, columns: 2 })));
    assert!(matches!(Shift::new(Laplacian(2), f64::NAN), Err(Error::Invalid(_))));
}

/// An operator that says whatever it is told to.
struct Claims {
    order: usize,
    log2_norm: f64,
    denominators: Vec<BigInt>,
    profile: Profile,
}

impl Operator for Claims {
    fn shape(&self) -> (usize, usize) {
        (self.order, self.order)
    }
    fn log2_norm(&self) -> f64 {
        self.log2_norm
    }
    fn apply_mod(&self, _: Prime, x: &[u64], y: &mut [u64]) {
        y.copy_from_slice(x);
    }
    fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }
    fn profile(&self) -> Profile {
        self.profile
    }
}

#[test]
fn malformed_operators_are_refused() {
    let refused = |cause: &str, spoil: fn(&mut Claims)| {
        let profile = Profile::new((2, 2), 0.0);
        let mut claims = Claims { order: 2, log2_norm: 0.0, denominators: Vec::new(), profile };
        assert_eq!(square_order(&claims).unwrap(), 2);
        spoil(&mut claims);
        let errors = [
            square_order(&claims).err(),
            Shift::new(&claims, 1).err(),
            Product::new(&claims, Laplacian(2)).err(),
        ];
        for error in errors {
            assert!(error.expect(cause).to_string().contains(cause), "{cause}");
        }
    };
    refused("rows or columns", |claims| claims.order = usize::MAX);
    refused("norm", |claims| claims.log2_norm = f64::NAN);
    refused("norm", |claims| claims.log2_norm = f64::INFINITY);
    refused("minors", |claims| claims.profile.log2_minors = f64::NAN);
    refused("primes", |claims| claims.profile.prime_bits = 51);
    refused("memory", |claims| claims.profile.product_bytes = usize::MAX);
    refused("each row", |claims| claims.denominators = vec![BigInt::ONE]);
    refused("positive", |claims| claims.denominators = vec![BigInt::ONE, BigInt::ZERO]);
}
