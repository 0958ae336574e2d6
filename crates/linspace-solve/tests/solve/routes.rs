//! Each route on inputs that suit it, and on inputs built to fool it.

use linspace_solve::{
    BigInt, BigRational, Budget, Certainty, Error, Matrix, Method, Options, Report, Solver,
    predict, solve,
};
use proptest::prelude::*;
use test_support::black_box::Laplacian;
use test_support::rigged::{FOR_EVER, Rigged};
use test_support::strategies::{config, small, square, system};
use test_support::{Table, exact, hard, integer, matrix, ratio, rational_table};

use crate::common::*;

fn refining() -> Options {
    seeded().method(Method::Refine)
}

fn report(a: &Table, b: &[BigRational], options: &Options) -> Report {
    solve(&matrix(a), &column(b), options).unwrap().report
}

fn ten_to(exponent: i32) -> BigRational {
    integer(10).pow(exponent)
}

fn counting(n: usize) -> Vec<BigRational> {
    (1..=n).map(integer).collect()
}

/// Checks that refinement finishes by itself within `budget`, and agrees with Wiedemann's method.
fn refines(a: &Matrix, budget: Budget) -> Report {
    let b = Matrix::from_fn(a.rows(), 1, |i, _| (i * i % 11) as i32 - 3).unwrap();
    let accuracies = [seeded().exact().entries([0, a.rows() / 2]), seeded().digits(70), seeded()];
    let reports = accuracies.map(|options| {
        let answer = solve(a, &b, &options.clone().method(Method::Refine).memory(budget)).unwrap();
        assert_eq!(answer.report.method, Method::Refine, "{options:?}");
        let found = Vec::from_iter(answer.value.iter().map(ToString::to_string));
        assert_eq!(found, shown(a, &b, &options.method(Method::Wiedemann)).unwrap());
        answer.report
    });
    reports[2]
}

#[test]
fn every_inner_solver_refines() {
    let tight = Budget::Bytes(620 << 10);
    for budget in [Budget::Default, tight] {
        // Symmetric factors or conjugate gradients; sparse LU or Bi-CGSTAB; dense LU or normal
        // equations.
        assert_eq!(refines(&grid(22, [4, -1, -1]), budget).certainty, Certainty::Proven);
        assert_eq!(refines(&grid(22, [8, -3, -1]), budget).certainty, Certainty::Proven);
        assert_ne!(refines(&grid(22, [4, 1, 1]), budget).certainty, Certainty::Proven);
        refines(&scattered(400), budget);
    }
    // Symmetric with a positive diagonal, but not definite.
    refines(&grid(22, [5, -2, -2]), Budget::Default);
    refines(
        &Matrix::from_fn(130, 130, |i, j| ((131 * i + j) as i64).pow(3) % 1009 - 504).unwrap(),
        Budget::Default,
    );
}

#[test]
fn bad_scaling_is_undone() {
    let base = entries(&scattered(30));
    let scale = |k: usize, spread: i32| ten_to((k * k % 7) as i32 * spread);
    let a = rational_table(30, 30, |i, j| &base[i][j] * scale(i, -40) * scale(j + 2, 5));
    check(&a, &counting(30), &[17]);
    assert_eq!(report(&a, &counting(30), &refining()).method, Method::Refine);
}

#[test]
fn a_singular_matrix_with_a_consistent_b_is_not_solved() {
    let mut a = entries(&scattered(40));
    a[7] = a[3].iter().zip(&a[20]).map(|(x, y)| x * ratio(1, 3) - y).collect();
    let mut laplacian = Laplacian(40).table();
    (laplacian[0][0], laplacian[39][39]) = (integer(1), integer(1));
    for a in [a, laplacian] {
        assert_eq!(exact::determinant(&a), integer(0));
        check(&a, &exact::apply(&a, &counting(40)), &[17]);
    }
}

#[test]
fn any_condition_number_is_refined() {
    for exponent in [8, 12, 13, 14, 15, 16, 17, 20, 25, 30] {
        let mut a = entries(&scattered(25));
        a[7] = a[3].iter().zip(&a[20]).map(|(x, y)| x - y).collect();
        a[7][7] += ten_to(2 - exponent);
        check(&a, &counting(25), &[3, 17]);
        // A tiny residual hides an error of order one along the nearly singular direction.
        let mut b = exact::apply(&a, &counting(25));
        b[7] += ten_to(2 - exponent);
        check(&a, &b, &[3, 17]);
        let method = report(&a, &b, &refining()).method;
        assert_eq!(method, Method::Refine);
    }
    for n in [8, 11, 12, 13, 20] {
        check(&hard::hilbert(n), &counting(n), &[17]);
    }
}

#[test]
fn a_tiny_entry_is_told_from_a_zero_by_cancellation() {
    let a = entries(&scattered(100));
    for (third, tiny) in
        [(ratio(1, 3), ten_to(-300)), (ratio(1, 3), integer(0)), (integer(1), ten_to(-300))]
    {
        let mut x = Vec::from_iter(counting(100).into_iter().map(|x| x * &third));
        (x[4], x[50]) = (integer(0), tiny);
        let b = exact::apply(&a, &x);
        let expected = Vec::from_iter(x.iter().map(|x| rounded(x, 17)));
        for method in METHODS {
            assert_eq!(
                shown(&matrix(&a), &column(&b), &seeded().method(method)).unwrap(),
                expected
            );
        }
    }
}

#[test]
fn a_zero_by_symmetry_is_settled_modulo_primes() {
    let (a, b) =
        (grid(31, [4, -1, -1]), Matrix::from_fn(961, 1, |i, _| (i % 31) as i32 - 15).unwrap());
    let answer = solve(&a, &b, &refining()).unwrap();
    assert!(answer.value.iter().enumerate().all(|(i, x)| x.is_zero() == (i % 31 == 15)));
    assert_eq!(answer.report.method, Method::Refine);
    assert!(matches!(answer.report.certainty, Certainty::Probable { bits: 64.. }));
}

#[test]
fn values_beside_a_rounding_boundary_go_the_right_way() {
    let a = entries(&scattered(12));
    let centres = [ratio(125, 100), ratio(135, 100), ratio(995, 100), integer(10)];
    for exponent in [-9, -11, -25, -40, -700] {
        let offsets = [integer(0), ten_to(exponent) / integer(3), -ten_to(exponent)];
        let around = |centre| offsets.iter().map(move |offset| centre + offset);
        let x = Vec::from_iter(centres.iter().flat_map(around));
        let b = exact::apply(&a, &x);
        check(&a, &b, &[2, 9, 10, 11, 700]);
        // With room for only one entry at a time.
        let options = seeded().digits(2).method(Method::Wiedemann);
        let least = predict(&matrix(&a), &column(&b), &options).unwrap()[0].memory.unwrap();
        check_operator(&matrix(&a), (&a, &b), &[2], &options.memory(Budget::Bytes(least)));
    }
    // Ties in binary fractions leave no residual, so refinement settles them itself.
    let b = exact::apply(&a, &Vec::from_iter((0..12).map(|i| ratio(2 * i + 1, 8))));
    check(&a, &b, &[2, 3]);
    assert_eq!(report(&a, &b, &refining().digits(2)).method, Method::Refine);
}

#[test]
fn a_source_that_is_not_random_certifies_nothing() {
    let a = matrix(&hard::counting(5));
    let options = refining().source(Rigged::new(1).zero_streams(FOR_EVER));
    assert!(solve(&a, &ones(5), &options).is_err());
}

#[test]
fn triangular_and_block_matrices_of_any_order_are_quick() {
    let n = 30_000;
    let paired = |i: usize| [(i, i, 2), (i, i ^ 1, 1 - 2 * (i % 2) as i32)];
    let pairs = Matrix::from_triplets(n, n, (0..n).flat_map(paired)).unwrap();
    let below = (1..n).map(|i| (n - 1 - i, i - 1, -1));
    let sums = Matrix::from_triplets(n, n, (0..n).map(|i| (n - 1 - i, i, 1)).chain(below)).unwrap();
    for method in METHODS {
        let options = seeded().method(method).exact().entries([0, n - 1]);
        assert_eq!(shown(&sums, &ones(n), &options).unwrap(), ["1", "30000"]);
        if method != Method::Refine {
            assert_eq!(shown(&pairs, &ones(n), &options).unwrap(), ["1/5", "3/5"]);
        }
    }
}

#[test]
fn a_singular_pattern_draws_no_prime() {
    let a = Matrix::from_fn(50, 50, |i, j| u8::from(i > 1 || j == 0)).unwrap();
    for method in METHODS {
        let source = Rigged::new(1);
        let outcome = solve(&a, &ones(50), &seeded().method(method).source(source.clone()));
        assert!(matches!(outcome, Err(Error::Singular(Certainty::Proven))));
        assert_eq!(source.primes_drawn(), 0);
    }
}

#[test]
fn the_choice_follows_the_question_and_the_budget() {
    let route =
        |a: &Matrix, options: Options| solve(a, &ones(a.rows()), &options).unwrap().report.method;
    let a = grid(30, [8, -3, -1]);
    assert_eq!(route(&a, seeded()), Method::Refine);
    assert_eq!(route(&a, seeded().exact()), Method::Elimination);
    let mut rows = hard::hilbert(100);
    rows.swap(3, 50);
    let ill_conditioned = matrix(&rows);
    assert_eq!(route(&ill_conditioned, seeded()), Method::Elimination);
    assert_eq!(
        route(&ill_conditioned, seeded().memory(Budget::Bytes(600 << 10))),
        Method::Wiedemann
    );
    let outcome =
        solve(&a, &ones(900), &seeded().method(Method::Elimination).memory(Budget::Bytes(1 << 20)));
    assert!(matches!(outcome, Err(Error::TooLarge(_))), "{outcome:?}");
}

#[test]
fn a_black_box_refuses_the_route_that_needs_entries() {
    let error = solve(&Laplacian(5), &ones(5), &seeded().method(Method::Elimination)).unwrap_err();
    assert!(error.to_string().contains("needs the entries"));
}

#[test]
fn a_predicted_memory_is_enough_for_its_route() {
    let (a, b) = (scattered(150), ones(150));
    for prediction in predict(&a, &b, &seeded()).unwrap() {
        let options =
            seeded().method(prediction.method).memory(Budget::Bytes(prediction.memory.unwrap()));
        assert_eq!(solve(&a, &b, &options).unwrap().report.method, prediction.method);
        assert!(prediction.time.is_some());
    }
}

#[test]
fn the_linear_budget_does_at_any_order_and_width() {
    let n = 100_000;
    for bits in [64, 200] {
        let entry: BigInt = (BigInt::ONE << bits) - 1;
        let triplets = (0..n).flat_map(|i| (0..4).map(move |k| (i, (i + k * k) % n)));
        let a = Matrix::from_triplets(n, n, triplets.map(|(i, j)| (i, j, &entry))).unwrap();
        // A black box, so that only the linear-space route is priced.
        let (hidden, b) = (matvec_core::Transpose::implicit(&a).unwrap(), ones(n));
        for options in [seeded(), seeded().exact()] {
            let wiedemann = predict(&hidden, &b, &options.memory(Budget::Linear)).unwrap()[0];
            assert!(wiedemann.time.is_some(), "{wiedemann:?} at {bits} bits");
        }
    }
}

#[test]
fn a_solver_prepares_once() {
    let a = scattered(50);
    let long = Vec::from_iter((0..50).map(|i| integer(BigInt::from(7 + i).pow(90))));
    for (method, is_exact) in METHODS.into_iter().flat_map(|m| [(m, false), (m, true)]) {
        let source = Rigged::new(1);
        let options = seeded().method(method).source(source.clone());
        let mut solver =
            Solver::new(&a, &if is_exact { options.exact() } else { options }).unwrap();
        let mut drawn = None;
        for b in [counting(50), vec![ratio(1, 7); 50], long.clone(), vec![integer(0); 50]] {
            assert!(solver.solve(&ones(49)).is_err());
            let found = solver.solve(&column(&b)).unwrap().value;
            for (found, x) in found.iter().zip(exact::solve(&entries(&a), &b).unwrap()) {
                assert_eq!(
                    found.to_string(),
                    if is_exact { x.to_string() } else { rounded(&x, 17) }
                );
            }
            assert_eq!(*drawn.get_or_insert(source.primes_drawn()), source.primes_drawn());
        }
    }
}

#[test]
fn a_solver_moves_between_threads() {
    let a = scattered(9);
    let mut solver = Solver::new(&a, &seeded()).unwrap();
    let here = solver.solve(&ones(9)).unwrap().value;
    let there = std::thread::scope(|scope| scope.spawn(move || solver.solve(&ones(9))).join());
    assert_eq!(there.unwrap().unwrap().value[8].to_string(), here[8].to_string());
}

#[test]
fn a_handover_loses_and_repeats_no_entry() {
    // The last column of the solution starts with the tie 1.05, which refinement cannot settle.
    let (n, columns) = (60, 12);
    let mut a = entries(&scattered(n));
    a[0] = Vec::from_iter((0..n).map(|j| integer(20 * u8::from(j == 0))));
    let a = matrix(&a);
    let b = Matrix::from_fn(n, columns, |i, j| 20 + i * j + usize::from(j + 1 == columns)).unwrap();
    let run = |options: Options| {
        let mut found = Vec::new();
        let sink = |i, j, x: linspace_solve::Number| {
            found.push((i, j, x.to_string()));
            Ok(())
        };
        let report =
            linspace_solve::solve_into(&a, &b, &options.digits(2).column_major(true), sink);
        (found, report.unwrap())
    };
    let expected = run(seeded().method(Method::Wiedemann)).0;
    let mut is_mixed = false;
    for kibibytes in (200..500).step_by(50) {
        let (found, report) = run(refining().memory(Budget::Bytes(kibibytes << 10)));
        assert_eq!(found, expected);
        // The failure bound of refinement stays with the entries that it sent.
        is_mixed |= report.method != Method::Refine && report.certainty != Certainty::Proven;
    }
    assert!(is_mixed);
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn scrambled_block_matrices_match_elimination(
        (a, b) in system(square(8..=30, small()), small()),
        (size, step) in (1..6usize, 1..50usize),
    ) {
        let n = a.len();
        let entry = |i: usize, j: usize| match (i / size).cmp(&(j / size)) {
            std::cmp::Ordering::Less => integer(0),
            _ => &a[i][j] + integer(20 * u8::from(i == j)),
        };
        check(&rational_table(n, n, |i, j| entry((i + step) % n, n - 1 - j)), &b, &[17]);
    }
}
