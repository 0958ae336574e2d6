//! Pencils with a mass matrix.

use std::f64::consts::PI;

use num_traits::Signed;
use spectral::{BigRational, Budget, Certainty, Eigenproblem, Error, Matrix};
use test_support::{exact, integer, matrix, ratio, rational_table};

use crate::common::{assert_near, assert_pairs, options, rationals, tenth};

/// Linear finite elements on a string, with their eigenvalues in ascending order.
fn string(n: usize) -> (Matrix, Matrix, Vec<f64>) {
    let band = |middle: BigRational, beside: BigRational| {
        let sides = (1..n).flat_map(|i| [(i, i - 1, beside.clone()), (i - 1, i, beside.clone())]);
        Matrix::from_triplets(n, n, sides.chain((0..n).map(|i| (i, i, middle.clone())))).unwrap()
    };
    let cosines = (1..=n).map(|k| (PI * k as f64 / (n + 1) as f64).cos());
    let values = cosines.map(|cosine| 6.0 * (1.0 - cosine) / (2.0 + cosine)).collect();
    (band(integer(2), integer(-1)), band(ratio(2, 3), ratio(1, 6)), values)
}

#[test]
fn finite_elements_give_their_closed_form() {
    let (a, mass, values) = string(20);
    for epsilon in [tenth(9), tenth(50)] {
        let answer =
            Eigenproblem::new(&a).mass(&mass).pairs(&options().tolerance(&epsilon)).unwrap();
        assert_near(&answer.value.values, values.clone(), 1e-9);
        assert_pairs(&a, Some(&mass), &answer.value, &epsilon);
        assert_eq!(answer.report.certainty, Certainty::Proven);
    }
}

#[test]
fn parts_of_a_large_pencil_give_it_too() {
    let (a, mass, values) = string(500);
    let problem = Eigenproblem::new(&a).mass(&mass);
    // The second budget holds no factors.
    for options in [options(), options().threads(1).memory(Budget::Bytes(760 << 10))] {
        let options = options.tolerance(tenth(12));
        let pairs = problem.clone().lowest(2).pairs(&options).unwrap().value;
        assert_near(&pairs.values, values[..2].to_vec(), 1e-12);
        assert_pairs(&a, Some(&mass), &pairs, &tenth(12));
        assert_near(
            &problem.clone().highest(2).values(&options).unwrap().value,
            values[498..].to_vec(),
            2e-12,
        );
    }
    let inside = values.iter().copied().filter(|value| (3.0..3.2).contains(value)).collect();
    assert_near(&problem.between(3, 3.2).unwrap().values(&options()).unwrap().value, inside, 1e-8);
}

/// Hilbert's matrix of order 16 has a condition number of 10²².
#[test]
fn the_mass_matrix_may_be_very_ill_conditioned() {
    let n = 16;
    let mass = rational_table(n, n, |i, j| ratio(1, 2 * (i + j + 1)));
    let a = rational_table(n, n, |i, j| integer(i.abs_diff(j)) - integer(3));
    let (stored, stored_mass) = (matrix(&a), matrix(&mass));
    let pairs = Eigenproblem::new(&stored)
        .mass(&stored_mass)
        .pairs(&options().tolerance(tenth(12)))
        .unwrap()
        .value;
    assert_pairs(&stored, Some(&stored_mass), &pairs, &tenth(12));
    let sign = |x: BigRational| {
        exact::determinant(&rational_table(n, n, |i, j| &a[i][j] - &x * &mass[i][j])).signum()
    };
    assert!(
        rationals(&pairs.values)
            .iter()
            .all(|value| sign(value - tenth(12)) != sign(value + tenth(12)))
    );

    let graded = Matrix::diagonal([integer(1), tenth(400)]).unwrap();
    let coupled = Matrix::from_rows([[1, 1], [1, 1]]).unwrap();
    let values = Eigenproblem::new(&coupled).mass(&graded).values(&options()).unwrap().value;
    assert_eq!(rationals(&values), [integer(0), integer(1) + tenth(400).recip()]);
}

#[test]
fn a_bad_mass_matrix_is_refused_with_its_fault() {
    let a = Matrix::diagonal([1, 2]).unwrap();
    let one = || integer(1);
    for (rows, fault) in [
        ([[one(), integer(2)], [integer(2), one()]], "not positive definite: it has a negative"),
        ([[one(), one()], [one(), one() - tenth(60)]], "not positive definite: it has a negative"),
        ([[one(), one()], [one(), one()]], "not positive definite: it is singular"),
        (
            [[integer(0), integer(0)], [integer(0), integer(0)]],
            "not positive definite: it is singular",
        ),
        ([[one(), ratio(1, 2)], [integer(0), one()]], "the mass matrix is not symmetric"),
    ] {
        let error = Eigenproblem::new(&a)
            .mass(&Matrix::from_rows(rows).unwrap())
            .values(&options())
            .unwrap_err();
        assert!(matches!(&error, Error::Invalid(text) if text.contains(fault)), "{error}");
    }
    let error =
        Eigenproblem::new(&a).mass(&Matrix::diagonal([1]).unwrap()).values(&options()).unwrap_err();
    assert!(error.to_string().contains("the mass matrix is 1 × 1"), "{error}");
}
