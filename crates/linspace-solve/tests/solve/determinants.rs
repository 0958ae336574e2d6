//! Rounded determinants and their logarithms, against the exact ones and closed forms.

use linspace_solve::{Matrix, Method, determinant, log_determinant, rounded_determinant};
use test_support::{hard, integer, matrix, noise, ratio};

use crate::common::{grid, leaky, nearly_singular, rounded, scattered, seeded};

#[test]
fn factors_give_the_digits_of_the_exact_determinant() {
    let shuffled = |a: Matrix, step: usize| {
        let n = a.rows();
        let moved = a.triplets().map(|(i, j, x)| ((i * step + 1) % n, j, x * ratio(1, 1 + i % 5)));
        Matrix::from_triplets(n, n, moved).unwrap()
    };
    let blocks = |i: usize, j: usize| {
        noise(i, j, 9) * i64::from(j / 4 <= i / 4) + 40 * i64::from(i + j == 42)
    };
    let inputs = [
        grid(14, [5, -2, -2]),
        grid(14, [0, 3, -1]),
        shuffled(grid(12, [8, -3, -1]), 5),
        shuffled(scattered(150), 1),
        shuffled(Matrix::from_fn(7, 7, |i, j| (2 + j) * usize::from(j <= i)).unwrap(), 3),
        Matrix::from_fn(43, 43, blocks).unwrap(),
        nearly_singular(10, 90),
        matrix(&hard::hilbert(25)),
    ];
    for (k, a) in inputs.iter().enumerate() {
        let exact = determinant(a, &seeded()).unwrap().value;
        for digits in [2, 17, 50] {
            let answer =
                rounded_determinant(a, &seeded().digits(digits).method(Method::Refine)).unwrap();
            assert_eq!(answer.value.to_string(), rounded(&exact, digits as u32), "{k}");
            assert!(answer.report.method == Method::Refine || exact == integer(0), "{k}");
        }
        let [by_factors, by_residues] = [Method::Refine, Method::Elimination]
            .map(|method| log_determinant(a, &seeded().method(method)).unwrap().value);
        assert_eq!(by_factors, by_residues);
    }
}

#[test]
fn logarithms_have_their_closed_forms() {
    let diagonal = |entries: &[_]| {
        Matrix::from_triplets(
            entries.len(),
            entries.len(),
            entries.iter().cloned().enumerate().map(|(i, x)| (i, i, x)),
        )
        .unwrap()
    };
    let closed = Matrix::from_triplets(36, 36, leaky(6, 0).into_iter().skip(1)).unwrap();
    for (a, sign, log) in [
        (
            diagonal(&[integer(-10).pow(333), integer(10).pow(667)]),
            -1,
            Some("2.3025850929940457e+3"),
        ),
        (diagonal(&[integer(1) + integer(10).pow(-90)]), 1, Some("1.0000000000000000e-90")),
        (diagonal(&[ratio(1, 3), integer(-3)]), -1, Some("0")),
        (diagonal(&[ratio(1, 2)]), 1, Some("-6.9314718055994531e-1")),
        (diagonal(&[]), 1, Some("0")),
        (closed, 0, None),
    ] {
        for method in [Method::Auto, Method::Refine] {
            let found = log_determinant(&a, &seeded().method(method)).unwrap().value;
            assert_eq!((found.sign, found.log.map(|x| x.to_string()).as_deref()), (sign, log));
        }
    }
}
