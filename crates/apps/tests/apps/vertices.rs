//! The default route for linear programs: hard inputs, bases, and solving again.

use std::mem::discriminant;
use std::ops::Bound::{Included, Unbounded};
use std::sync::{Arc, Mutex};

use apps::lp::{self, Basis, Outcome, Point, Program, ProgramBuilder, Sense, Status};
use apps::{BigRational, Error, Options};
use proptest::prelude::*;
use test_support::{integer, noise, ratio, strategies};

use crate::common::{packing, routes};
use crate::programs::{optimum, solved};

fn ten_to(exponent: i64) -> BigRational {
    integer(10).pow(exponent as i32)
}

/// Returns the outcome by the default route alone, which has no other to fall back on.
#[track_caller]
fn vertex(program: &Program, start: Option<&Basis>) -> Outcome {
    lp::solve_vertex(program, start, &routes()[0]).unwrap().value
}

/// Returns an optimal vertex, after seeing that its basis describes it.
#[track_caller]
fn optimal_vertex(program: &Program, start: Option<&Basis>) -> Point {
    let Outcome::Optimal(point) = vertex(program, start) else { panic!("no optimum") };
    let basis = point.basis.as_ref().unwrap();
    let mut sums = vec![integer(0); program.constraints().len()];
    program.matrix().triplets().for_each(|(i, j, a)| sums[i] += a * &point.primal[j]);
    let statuses = || basis.variables.iter().chain(&basis.constraints);
    let ranges = program.variables().iter().chain(program.constraints());
    for ((status, range), value) in statuses().zip(ranges).zip(point.primal.iter().chain(&sums)) {
        match status {
            Status::Basic => {}
            Status::Lower => assert_eq!(Some(value), range.lower.as_ref()),
            Status::Upper => assert_eq!(Some(value), range.upper.as_ref()),
            Status::Free => {
                assert_eq!((value, &range.lower, &range.upper), (&integer(0), &None, &None))
            }
        }
    }
    assert_eq!(statuses().filter(|&&status| status == Status::Basic).count(), sums.len());
    point
}

/// Returns a sparse program with every kind of range, whose numbers are each multiplied by the
/// power of ten that `exponent` gives for their row and column. The objective is the last row, and
/// the bounds of the constraints are the last column. The bounds of a variable have no row.
fn mixed(
    (rows, columns): (usize, usize),
    salt: usize,
    exponent: impl Fn(Option<usize>, usize) -> i64,
) -> Program {
    let draw = |i: usize, j: usize, size: i64| noise(1000 * salt + i, j, size);
    let range = |kind: i64, width: i64, unit: BigRational| {
        let end = |value: i64| Included(integer(value) * &unit);
        match kind.abs() {
            0 => (Unbounded, Unbounded),
            1 | 2 => (end(0), Unbounded),
            3 | 4 => (Unbounded, end(width)),
            5 => (end(width / 3), end(width / 3)),
            _ => (end(-width.abs()), end(3)),
        }
    };
    let mut builder = ProgramBuilder::new(Sense::Minimize);
    for j in 0..columns {
        let range = range(draw(900, j, 12), draw(901, j, 4), ten_to(exponent(None, j)));
        builder
            .variable("x", integer(draw(902, j, 3)) * ten_to(exponent(Some(rows), j)), range)
            .unwrap();
    }
    for i in 0..rows {
        let places = (0..columns).filter(|&j| draw(i, j, 1 + columns as i64 / 8) == 0);
        let term = |j| (j, integer(draw(i, 500 + j, 3)) * ten_to(exponent(Some(i), j)));
        let range = range(draw(903, i, 7), draw(904, i, 4), ten_to(exponent(Some(i), columns)));
        builder.constraint("r", places.map(term), range).unwrap();
    }
    builder.build().unwrap()
}

#[track_caller]
fn assert_same(first: &Outcome, second: &Outcome) {
    assert_eq!(discriminant(first), discriminant(second));
    if let (Outcome::Optimal(first), Outcome::Optimal(second)) = (first, second) {
        assert_eq!(first.value, second.value);
    }
}

proptest! {
    #![proptest_config(strategies::config(60))]

    #[test]
    fn agrees_with_the_method_of_the_paper(size in (0..12usize, 0..16usize), salt in 0..999usize) {
        let program = mixed(size, salt, |_, _| 0);
        assert_same(&vertex(&program, None), &solved(&program, &routes()[1]));
    }

    /// A change of units changes neither the status nor the optimum.
    #[test]
    fn units_do_not_matter(salt in 0..999usize, span in prop::sample::select(&[30, 400][..])) {
        let size = (10, 16);
        let unit = |k: usize, count: usize| if k < count { noise(k, salt + count, span) } else { 0 };
        let exponent = |i: Option<usize>, j| match i {
            Some(i) => unit(i, size.0) + unit(j, size.1),
            None => -unit(j, size.1),
        };
        let plain = solved(&mixed(size, salt, |_, _| 0), &routes()[0]);
        assert_same(&vertex(&mixed(size, salt, exponent), None), &plain);
    }

    /// No scaling helps here, and no other route is there to fall back on.
    #[test]
    fn entries_of_any_size(salt in 0..999usize, span in prop::sample::select(&[8, 30][..])) {
        let program = mixed((10, 14), salt, |i, j| noise(i.unwrap_or(99) + salt, j, span));
        assert_same(&vertex(&program, None), &solved(&program, &routes()[0]));
    }

    #[test]
    fn any_start_will_do(salt in 0..999usize) {
        let program = mixed((9, 14), salt, |_, _| 0);
        let kinds = [Status::Basic, Status::Lower, Status::Upper, Status::Free];
        let status = |k: usize| kinds[(noise(k, salt, 99) & 3) as usize];
        let start = Basis::new((0..14).map(status).collect(), (14..23).map(status).collect());
        let outcome = vertex(&program, Some(&start));
        assert_same(&outcome, &vertex(&program, None));
        if matches!(outcome, Outcome::Optimal(_)) {
            optimal_vertex(&program, Some(&start));
        }
    }
}

/// Beale's example, on which the textbook method cycles.
#[test]
fn a_degenerate_program() {
    let mut builder = ProgramBuilder::new(Sense::Minimize);
    for cost in [ratio(-3, 4), integer(150), ratio(-1, 50), integer(6)] {
        builder.variable("x", cost, integer(0)..).unwrap();
    }
    let rows = [[25, -6000, -4, 900], [50, -9000, -2, 300], [0, 0, 100, 0]];
    for (row, end) in rows.into_iter().zip([0, 0, 1]) {
        let terms = row.map(|a| ratio(a, 100)).into_iter().enumerate();
        builder.constraint("r", terms, ..=integer(end)).unwrap();
    }
    assert_eq!(optimal_vertex(&builder.build().unwrap(), None).value, ratio(-1, 20));
}

/// The last rung of precision sees the first difference, and only the last resort the second.
#[test]
fn differences_beyond_the_range_of_doubles() {
    for (exponent, has_basis) in [(-500, true), (-800, false)] {
        let mut builder = ProgramBuilder::new(Sense::Maximize);
        let [x, y] = [0, 0].map(|cost| builder.variable("x", cost, 0..).unwrap());
        builder.constraint("r", [(x, 1), (y, 1)], ..=1).unwrap();
        builder.constraint("r", [(x, 1), (y, 1)], 1..).unwrap();
        let mut program = builder.build().unwrap();
        program.set_constraint_range(1, integer(1) + ten_to(exponent)..).unwrap();
        assert!(matches!(solved(&program, &routes()[0]), Outcome::Infeasible { .. }));
        match lp::solve_vertex(&program, None, &routes()[0]) {
            Ok(_) => assert!(has_basis),
            Err(error) => assert!(!has_basis && matches!(error, Error::Stalled(_))),
        }
    }
}

/// A fit with ties is large enough for the interior point method, and has many optima.
fn median_fit(points: i64) -> Program {
    let mut builder = ProgramBuilder::new(Sense::Minimize);
    let level = builder.variable("level", 0, ..).unwrap();
    for k in 0..points {
        let error = builder.variable("error", 1, 0..).unwrap();
        builder.constraint("above", [(level, 1), (error, 1)], k..).unwrap();
        builder.constraint("below", [(level, 1), (error, -1)], ..=k).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn the_optimum_depends_on_neither_threads_nor_seed() {
    let program = median_fit(400);
    let point = optimal_vertex(&program, None);
    assert_eq!(point.value, integer(200 * 200));
    let other = optimum(&program, &Options::new().threads(3).seed(7));
    assert_eq!((point.primal, point.dual), (other.primal, other.dual));
}

#[test]
fn progress_never_runs_backwards() {
    let [fast, linear] = routes();
    for (program, options) in [(median_fit(400), fast), (packing(8, 8), linear)] {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        optimum(&program, &options.progress(move |news| log.lock().unwrap().push(news)));
        let seen = seen.lock().unwrap();
        assert!(seen.iter().any(|news| news.stage == "interior point"));
        assert!(seen.is_sorted_by(|a, b| a.fraction <= b.fraction + 1e-12), "{seen:?}");
        assert!(seen[seen.len() - 1].fraction > 0.3);
    }
}

#[test]
fn a_changed_program_is_solved_from_the_last_basis() {
    let (mut program, mut basis) = (packing(12, 20), None);
    for k in 0..12 {
        match k % 3 {
            0 => program.set_objective(Sense::Maximize, [(k, 2), (k + 1, -1), (k, 1), (19, 1)]),
            1 => program.set_variable_range(k - 1, 1..=2),
            _ => program.set_constraint_range(k, ..=90),
        }
        .unwrap();
        let point = optimal_vertex(&program, basis.as_ref());
        assert_eq!(point.value, optimum(&program, &routes()[1]).value);
        basis = point.basis;
    }
    assert_eq!(program.costs()[9], integer(3));
    let error = lp::solve_vertex(&packing(3, 3), basis.as_ref(), &Options::new()).unwrap_err();
    assert!(error.to_string().contains("20 variables and 12 constraints"), "{error}");
    assert!(program.set_objective(Sense::Minimize, [(20, 1)]).is_err());
    assert!(program.set_variable_range(0, 0..3).is_err());
    assert_eq!((program.sense(), &program.costs()[9]), (Sense::Maximize, &integer(3)));
}

/// The start is optimal already, so it is kept, though it is one of two.
#[test]
fn an_optimal_start_is_kept() {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    let [x, y] = [1, 1].map(|cost| builder.variable("x", cost, 0..).unwrap());
    builder.constraint("r", [(x, 1), (y, 1)], ..=1).unwrap();
    let program = builder.build().unwrap();
    for variables in [[Status::Basic, Status::Lower], [Status::Lower, Status::Basic]] {
        let start = Basis::new(variables.to_vec(), vec![Status::Upper]);
        assert_eq!(optimal_vertex(&program, Some(&start)).basis, Some(start));
    }
}
