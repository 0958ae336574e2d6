//! The entries of a solution.

use approx::assert_relative_eq;
use linspace_solve::{BigInt, Matrix, solve, support};
use matvec_core::{Gram, Shift};
use nalgebra::{DMatrix, DVector};
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use test_support::black_box::{Laplacian, Opaque};
use test_support::strategies::{any_square, config, mixed, small, square, system, wide};
use test_support::{exact, hard, integer, matrix, ratio, table};

use crate::common::*;

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_system_matches_elimination((a, b) in system(any_square(9), mixed()), digits in 1..60u32) {
        check(&a, &b, &[digits, 17]);
    }

    #[test]
    fn small_entries_give_ties_and_zeros((a, b) in system(square(1..=4, small()), small())) {
        check(&a, &b, &[1, 2, 3]);
    }

    #[test]
    fn a_black_box_matches_elimination((a, b) in system(square(0..=6, wide()), mixed())) {
        check_operator(&Opaque::new(&a), (&a, &b), &[17], &seeded());
    }

    #[test]
    fn the_support_marks_the_nonzero_entries((a, b) in system(square(1..=5, small()), small())) {
        for method in METHODS {
            let found = support(&matrix(&a), &column(&b), &seeded().method(method));
            let found = found.ok().map(|answer| Vec::from_iter(answer.value));
            let expected = exact::solve(&a, &b).map(|x| x.iter().map(|x| !x.is_zero()).collect());
            prop_assert_eq!(found, expected);
        }
    }

    #[test]
    fn epsilon_bounds_the_relative_error(
        (a, b) in system(square(1..=5, mixed()), mixed()),
        exponent in -3..280i32,
    ) {
        let Some(x) = exact::solve(&a, &b) else { return Ok(()) };
        let options = seeded().epsilon(2f64.powi(-exponent));
        let found = solve(&matrix(&a), &column(&b), &options).unwrap().value;
        for (found, x) in found.iter().zip(x) {
            prop_assert!((found.to_rational() - &x).abs() <= x.abs() * integer(2).pow(-exponent));
        }
    }
}

#[test]
fn hard_systems_match_elimination() {
    for (_, a, b) in hard::systems() {
        check(&a, &b, &[1, 17, 900, 5000]);
    }
    for (_, a) in hard::matrices() {
        check(&a, &vec![integer(0); a.len()], &[17]);
        check(&a, &exact::apply(&a, &vec![integer(1); a.len()]), &[17]);
    }
}

#[test]
fn a_long_determinant_takes_many_steps() {
    let a = entries(&scattered(120));
    check(&a, &vec![integer(1); 120], &[17, 200, 2000]);
}

#[test]
fn well_conditioned_input_matches_nalgebra() {
    let n = 60;
    let entry =
        |i: usize, j: usize| ((3 * i + 7 * j) as f64).sin() + f64::from(u8::from(i == j)) * 40.0;
    let b = DVector::from_fn(n, |i, _| (i as f64).cos());
    let expected = DMatrix::from_fn(n, n, entry).lu().solve(&b).unwrap();
    let (a, b) =
        (Matrix::from_fn(n, n, entry).unwrap(), Matrix::column(b.iter().copied()).unwrap());
    for method in METHODS {
        let found = solve(&a, &b, &seeded().method(method)).unwrap().value;
        for (found, expected) in found.iter().zip(&expected) {
            assert_relative_eq!(found.to_f64(), expected, max_relative = 1e-10);
        }
    }
}

/// As printed, line 14 of Algorithm 2 picks the wrong sign, and line 1 takes too few steps.
#[test]
fn the_slips_of_algorithm_2_are_not_copied() {
    let options = seeded().exact().method(linspace_solve::Method::Wiedemann);
    let solution = |a: [[i32; 2]; 2], b: [i32; 2]| {
        shown(&Matrix::from_rows(a).unwrap(), &Matrix::column(b).unwrap(), &options).unwrap()
    };
    assert_eq!(solution([[2, 1], [1, 3]], [1, -2]), ["1", "-1"]);
    assert_eq!(
        solution([[1000, 1], [1, 999]], [1_000_000, -1_000_000]),
        ["1000000000/998999", "-1001000000/998999"]
    );
}

#[test]
fn right_hand_sides_may_be_as_long_as_the_determinant() {
    let a = entries(&scattered(40));
    let huge = |i: u32| integer(BigInt::from(200 + i).pow(40 * (i % 5)));
    check(&a, &Vec::from_iter((0..40).map(huge)), &[17]);
}

#[test]
fn a_black_box_of_some_size_meets_its_closed_form() {
    let n = 300;
    let expected = Vec::from_iter((0..n).map(|i| ratio((i + 1) * (n - i), 2).to_string()));
    assert_eq!(shown(&Laplacian(n), &ones(n), &seeded().exact()).unwrap(), expected);
}

#[test]
fn composed_operators_are_solved() {
    let tall = table(7, 4, |i, j| (i + 2).pow(j as u32));
    let gram = exact::product(&exact::transpose(&tall), &tall);
    let b = [1, -2, 3, 0].map(integer);
    check_operator(&Gram::new(matrix(&tall)).unwrap(), (&gram, &b), &[30], &seeded());

    let mut shifted = hard::hilbert(4);
    let operator = Shift::new(matrix(&shifted), ratio(2, 7)).unwrap();
    (0..4).for_each(|i| shifted[i][i] += ratio(2, 7));
    check_operator(&operator, (&shifted, &b), &[30], &seeded());
}
