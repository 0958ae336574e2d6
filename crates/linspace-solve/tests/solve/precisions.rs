//! Systems beyond the reach of doubles, against exact lifting and closed forms.

use std::sync::{Arc, Mutex};

use linspace_solve::{
    BigRational, Budget, Certainty, Error, Matrix, Method, Options, Report, solve,
};
use test_support::{hard, integer, matrix, noise, ratio};

use crate::common::{leaky, nearly_singular, ones, rounded, seeded, shown};

fn mixed(n: usize) -> Matrix {
    Matrix::from_fn(n, 1, |i, _| noise(i, 1, 9)).unwrap()
}

/// Checks that floating point finishes by itself, and agrees with lifting.
fn agrees(a: &Matrix, b: &Matrix, options: Options) -> Report {
    let answer = solve(a, b, &options.clone().method(Method::Refine)).unwrap();
    assert_eq!(answer.report.method, Method::Refine, "{options:?}");
    let found = Vec::from_iter(answer.value.iter().map(ToString::to_string));
    assert_eq!(found, shown(a, b, &options.method(Method::Elimination)).unwrap());
    answer.report
}

fn square(n: usize, triplets: impl IntoIterator<Item = (usize, usize, BigRational)>) -> Matrix {
    Matrix::from_triplets(n, n, triplets).unwrap()
}

#[test]
fn every_rung_agrees_with_lifting() {
    for exponent in [15, 20, 30, 60, 100, 200, 300, 700] {
        agrees(&nearly_singular(9, exponent), &mixed(81), seeded());
    }
    agrees(&nearly_singular(7, 40), &mixed(49), seeded().exact());
    agrees(&nearly_singular(24, 50), &mixed(576), seeded().digits(60).threads(2));
}

/// The solution is nearly a multiple of a vector of signs, so some of its digits leave no residual.
#[test]
fn a_residual_that_rises_and_falls_within_a_solve() {
    let side = 7;
    let closed = leaky(side, 0).into_iter().skip(1);
    let shifted = closed.chain((0..side * side).map(|i| (i, i, integer(10).pow(-120))));
    let a = square(49, shifted.map(|(i, j, x)| (i, j, x * integer(1 - 2 * (j as i32 % 2)))));
    agrees(&a, &ones(49), seeded());
}

#[test]
fn dense_matrices_with_one_or_many_tiny_singular_values() {
    for n in [14, 30, 60] {
        agrees(&matrix(&hard::hilbert(n)), &mixed(n), seeded());
    }
    // This one is large enough for GMRES to be tried before longer factors.
    let n = 300;
    let entry = |i: usize, j: usize| match i {
        0 => integer(noise(1, j, 9) + noise(2, j, 9)) + ratio(u8::from(j == 0), 10u128.pow(35)),
        _ => integer(noise(i, j, 9)),
    };
    agrees(&Matrix::from_fn(n, n, entry).unwrap(), &mixed(n), seeded());
}

#[test]
fn a_symmetric_matrix_with_uneven_denominators() {
    let entries = leaky(12, 45);
    let scale = |k: usize| ratio(if k % 3 == 1 { -1 } else { 1 }, 1 + k % 7);
    let mirrored = entries.iter().filter(|entry| entry.0 < entry.1).flat_map(|(i, j, x)| {
        [(*i, *j, x.clone()), (*j, *i, x.clone()), (*i, *i, -x), (*j, *j, -x)]
    });
    let scaled =
        mirrored.chain([entries[0].clone()]).map(|(i, j, x)| (i, j, x * scale(i) * scale(j)));
    agrees(&square(144, scaled), &mixed(144), seeded());
}

#[test]
fn m_matrices_are_proven_beyond_the_range_of_every_rung() {
    for (exponent, digits) in [(20, 17), (300, 3), (300, 60), (2000, 17)] {
        let by_rows = leaky(5, exponent);
        let turned =
            |(i, j, x): (usize, usize, BigRational)| (j, i, x * integer(1 - 2 * (j as i32 % 2)));
        for a in [square(25, by_rows.clone()), square(25, by_rows.into_iter().map(turned))] {
            for b in [ones(25), mixed(25)] {
                assert_eq!(agrees(&a, &b, seeded().digits(digits)).certainty, Certainty::Proven);
            }
        }
    }
}

#[test]
fn an_m_matrix_that_misses_the_class_by_one_tiny_entry() {
    let tiny = integer(10).pow(-42);
    // The first has a positive entry, and the second a negative row sum.
    for change in [(3, 40, tiny.clone()), (3, 3, -&tiny), (3, 3, -tiny * integer(1000))] {
        let a = square(64, leaky(8, 40).into_iter().chain([change]));
        agrees(&a, &ones(64), seeded());
    }
    // A planted solution of order one takes much cancellation.
    let a = square(64, leaky(8, 40));
    let x = Matrix::from_fn(64, 1, |i, _| ratio(noise(i, 0, 9), 7)).unwrap();
    agrees(&a, &a.times(&x).unwrap(), seeded());
}

#[test]
fn singular_matrices_that_look_regular() {
    let closed = || leaky(12, 0).into_iter().skip(1);
    let turned = closed().map(|(i, j, x)| (i, j, x * integer(1 - 2 * (j as i32 % 2))));
    // In the third the border is the sum of two other rows.
    let border = closed().filter(|entry| entry.0 > 0).flat_map(|(i, j, x)| {
        [(i, j, x.clone()), (0, j, x * integer(u8::from(i == 5 || i == 70)))]
    });
    for a in [square(144, closed()), square(144, turned), square(144, border)] {
        for method in [Method::Auto, Method::Refine] {
            assert!(matches!(
                solve(&a, &ones(144), &seeded().method(method)),
                Err(Error::Singular(_))
            ));
        }
    }
}

#[test]
fn a_queue_has_its_geometric_distribution() {
    // Arrivals are a thousand times as rare as departures, and the last equation sums to one.
    let n = 400;
    let moves = (1..n).flat_map(|i| [(i - 1, i, 1), (i, i - 1, 1000)]);
    let balance = moves
        .flat_map(|(from, to, rate)| [(to, from, integer(rate)), (from, from, integer(-rate))]);
    let a = square(
        n,
        balance.filter(|entry| entry.0 + 1 < n).chain((0..n).map(|j| (n - 1, j, integer(1)))),
    );
    let b = Matrix::from_triplets(n, 1, [(n - 1, 0, 1)]).unwrap();
    let answer = solve(&a, &b, &seeded().method(Method::Refine).digits(10)).unwrap();
    assert_eq!(
        (answer.report.method, answer.report.certainty),
        (Method::Refine, Certainty::Proven)
    );
    for i in [0, 1, 150, n - 1] {
        let expected = ratio(1, 1000).pow(i as i32) * ratio(999, 1000);
        assert_eq!(answer.value[i].to_string(), rounded(&expected, 10));
    }
}

#[test]
fn factors_that_do_not_fit_are_announced_at_once() {
    let (a, b) = (crate::common::grid(130, [7, -2, -2]), ones(16900));
    let notes = Arc::new(Mutex::new(Vec::new()));
    let [heard, seen] = [(); 2].map(|()| Arc::clone(&notes));
    let options = seeded()
        .digits(2000)
        .entries([0])
        .notes(move |note| heard.lock().unwrap().push(note.to_owned()))
        .cancel_when(move || !seen.lock().unwrap().is_empty());
    let outcome = solve(&a, &b, &options.memory(Budget::Bytes(13 << 20)));
    assert!(matches!(outcome, Err(Error::Cancelled)));
    let note = notes.lock().unwrap()[0].clone();
    assert!(note.contains("do not fit the memory budget"), "{note}");
}
