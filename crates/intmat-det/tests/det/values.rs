//! Determinants against elimination, nalgebra and closed forms.

use approx::assert_relative_eq;
use intmat_det::{BigRational, Error, Matrix, Method, Operator, Options, determinant};
use matvec_core::{BigInt, Certainty, Gram, Product, Shift, Transpose};
use num_traits::ToPrimitive;
use proptest::collection::vec;
use proptest::prelude::*;
use test_support::black_box::{Laplacian, Opaque};
use test_support::strategies::{any_square, config, mixed, shaped, square, wide};
use test_support::{exact, hard, integer, matrix, table};

fn value(a: &dyn Operator, seed: u64) -> BigRational {
    let by = |method| determinant(a, &Options::new().seed(seed).method(method)).unwrap().value;
    let value = by(Method::Auto);
    assert_eq!(by(Method::Wiedemann), value);
    if a.entries().is_some() {
        assert_eq!(by(Method::Elimination), value);
    }
    value
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn agrees_with_elimination(a in any_square(9), seed: u64) {
        // Equal parts show lowest terms too.
        prop_assert_eq!(value(&matrix(&a), seed).into_raw(), exact::determinant(&a).into_raw());
    }

    #[test]
    fn black_boxes_agree_with_elimination(a in square(0..=5, wide()), seed: u64) {
        prop_assert_eq!(value(&Opaque::new(&a), seed), exact::determinant(&a));
    }

    #[test]
    fn composed_operators_agree_with_elimination(a in shaped(4, 3, mixed()), seed: u64) {
        let (stored, expected) = (matrix(&a), exact::product(&exact::transpose(&a), &a));
        prop_assert_eq!(value(&Gram::new(&stored).unwrap(), seed), exact::determinant(&expected));
        let outer = Product::new(&stored, Transpose::new(&stored).unwrap()).unwrap();
        prop_assert_eq!(value(&outer, seed), integer(0));
        // Sylvester: det(I + A·Aᵀ) = det(I + Aᵀ·A).
        let inner = Shift::new(matrix(&expected), 1).unwrap();
        prop_assert_eq!(value(&Shift::new(outer, 1).unwrap(), seed), value(&inner, seed));
    }

    #[test]
    fn agrees_with_nalgebra(n in 1..=12usize, noise in vec(-1.0..1.0, 144), seed: u64) {
        let dominant = |i: usize, j: usize| noise[12 * i + j] + if i == j { -13.0 } else { 0.0 };
        let a = nalgebra::DMatrix::<f64>::from_fn(n, n, dominant);
        let found = value(&Matrix::try_from(&a).unwrap(), seed).to_f64().unwrap();
        assert_relative_eq!(found, a.determinant(), max_relative = 1e-12);
    }
}

#[test]
fn hard_matrices() {
    for (name, a) in hard::matrices() {
        let expected = exact::determinant(&a);
        assert_eq!(value(&matrix(&a), 1), expected, "{name}");
        if a.iter().flatten().all(BigRational::is_integer) {
            assert_eq!(value(&Opaque::new(&a), 1), expected, "{name}");
        }
    }
}

#[test]
fn closed_forms() {
    assert_eq!(value(&Laplacian(300), 1), integer(301));
    assert_eq!(value(&matrix(&hard::twice_identity(500)), 1), integer(2).pow(500));
    let vandermonde = table(40, 40, |i, j| BigInt::from(i).pow(j as u32));
    let differences: BigInt = (0..40).flat_map(|i| 1..=i).map(BigInt::from).product();
    assert_eq!(value(&matrix(&vandermonde), 1), integer(differences));
}

#[test]
fn determinants_at_the_bound_keep_their_sign() {
    for bits in 0..900 {
        for entry in [BigInt::ONE << bits, 1 - (BigInt::from(2) << bits)] {
            let answer = determinant(&Matrix::column([&entry]).unwrap(), &Options::new().seed(1));
            let answer = answer.unwrap();
            assert_eq!(
                (answer.value, answer.report.certainty),
                (integer(entry), Certainty::Proven)
            );
        }
    }
}

#[test]
fn a_small_determinant_is_accepted_early_with_its_bound() {
    let answer = determinant(&matrix(&hard::pascal(150)), &Options::new().seed(1)).unwrap();
    assert_eq!(answer.value, integer(1));
    assert!(matches!(answer.report.certainty, Certainty::Probable { bits: 64.. }));
}

#[test]
fn a_rectangle_is_refused() {
    let result = determinant(&Matrix::from_rows([[1, 2]]).unwrap(), &Options::new());
    assert!(matches!(result, Err(Error::NotSquare { rows: 1, columns: 2 })));
}

#[test]
fn blocks_cost_what_they_cost_alone() {
    // 20000 blocks [2 1; −1 2], coupled below, with the rows in reverse: an even permutation.
    let n = 40_000;
    let row =
        |i: usize| [(i, 2), (i ^ 1, 1 - 2 * (i % 2) as i32), (i / 2 / 2, 7 * i32::from(i > 1))];
    let triplets = (0..n).flat_map(|i| row(i).map(|(j, entry)| (n - 1 - i, j, entry)));
    let a = Matrix::from_triplets(n, n, triplets).unwrap();
    assert_eq!(value(&a, 1), integer(BigInt::from(5).pow(20_000)));
}

#[test]
fn refinement_is_refused() {
    let error = determinant(&matrix(&hard::cycle(3)), &Options::new().method(Method::Refine));
    assert!(error.unwrap_err().to_string().contains("is not for a determinant"));
}
