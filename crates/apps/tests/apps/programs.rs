use std::ops::Bound::{self, Included, Unbounded};
use std::sync::{Arc, Mutex};

use apps::lp::{self, Outcome, Point, Program, ProgramBuilder, Sense, check};
use apps::{BigInt, BigRational, Budget, Error, Options};
use proptest::prelude::*;
use test_support::{Table, exact, integer, ratio, strategies};

use crate::common::{packing, routes};

/// The outcome, after the checker has confirmed it.
#[track_caller]
pub(crate) fn solved(program: &Program, options: &Options) -> Outcome {
    let outcome = lp::solve(program, options).unwrap().value;
    assert!(match &outcome {
        Outcome::Optimal(point) =>
            check::errors(program, &point.primal, &point.dual).unwrap().are_zero(),
        Outcome::Infeasible { ray, .. } => check::is_infeasible(program, ray),
        Outcome::Unbounded { point, ray, .. } =>
            check::is_feasible(program, point) && check::is_descent(program, ray),
        _ => false,
    });
    outcome
}

#[track_caller]
pub(crate) fn optimum(program: &Program, options: &Options) -> Point {
    match solved(program, options) {
        Outcome::Optimal(point) => point,
        outcome => panic!("{outcome:?}"),
    }
}

type Range = (Bound<i64>, Bound<i64>);

fn range() -> impl Strategy<Value = Range> {
    (0..6, -3..4i64, 0..4i64).prop_map(|(kind, low, width)| match kind {
        0 | 1 => (Included(low), Unbounded),
        2 => (Unbounded, Included(low)),
        3 => (Unbounded, Unbounded),
        _ => (Included(low), Included(low + width)),
    })
}

/// The least cost at any vertex, with every variable also held within ±`limit`.
fn least_at_a_vertex(rows: &[(Vec<i64>, Range)], costs: &[i64], limit: i64) -> Option<BigRational> {
    let n = costs.len();
    let walls = (0..n).map(|j| {
        (Vec::from_iter((0..n).map(|k| i64::from(k == j))), (Included(-limit), Included(limit)))
    });
    let mut planes = Vec::new();
    for (row, (lower, upper)) in rows.iter().cloned().chain(walls) {
        for (end, sign) in [(lower, -1), (upper, 1)] {
            if let Included(end) = end {
                planes.push((
                    Vec::from_iter(row.iter().map(|a| integer(a * sign))),
                    integer(end * sign),
                ));
            }
        }
    }
    let (normals, ends): (Table, Vec<_>) = planes.into_iter().unzip();
    let mut choices = vec![vec![]];
    for _ in 0..n {
        let extend = |chosen: Vec<usize>| {
            (chosen.last().map_or(0, |k| k + 1)..ends.len())
                .map(move |k| [&chosen[..], &[k]].concat())
        };
        choices = choices.into_iter().flat_map(extend).collect();
    }
    let vertices = choices.iter().filter_map(|chosen| {
        let (a, b): (Table, Vec<_>) =
            chosen.iter().map(|&k| (normals[k].clone(), ends[k].clone())).unzip();
        exact::solve(&a, &b)
            .filter(|x| exact::apply(&normals, x).iter().zip(&ends).all(|(sum, end)| sum <= end))
    });
    vertices.map(|x| x.iter().zip(costs).map(|(x, &cost)| x * integer(cost)).sum()).min()
}

proptest! {
    #![proptest_config(strategies::config(150))]

    /// Small integers make ties, dependent rows and empty interiors common.
    #[test]
    fn matches_a_search_of_all_vertices(
        variables in prop::collection::vec((-2..3i64, range()), 1..4),
        constraints in prop::collection::vec(([-2..3i64, -2..3i64, -2..3i64], range()), 0..5),
        route in 0..2usize,
    ) {
        let (n, mut builder, mut rows) = (variables.len(), ProgramBuilder::new(Sense::Minimize), Vec::new());
        for (j, &(cost, range)) in variables.iter().enumerate() {
            builder.variable("x", cost, range).unwrap();
            rows.push((Vec::from_iter((0..n).map(|k| i64::from(k == j))), range));
        }
        for (row, range) in constraints {
            builder.constraint("r", row[..n].iter().copied().enumerate(), range).unwrap();
            rows.push((row[..n].to_vec(), range));
        }
        let costs = Vec::from_iter(variables.iter().map(|variable| variable.0));
        let [near, far] = [10_000, 20_000].map(|limit| least_at_a_vertex(&rows, &costs, limit));
        match solved(&builder.build().unwrap(), &routes()[route]) {
            Outcome::Optimal(point) => prop_assert_eq!([near, far], [Some(point.value.clone()), Some(point.value)]),
            Outcome::Infeasible { .. } => prop_assert_eq!(far, None),
            _ => prop_assert!(far < near),
        }
    }
}

/// Its entries span 10⁴⁰, so the first precision is not enough.
#[test]
fn the_klee_minty_cube() {
    let (n, ten, mut builder) = (20, BigInt::from(10), ProgramBuilder::new(Sense::Maximize));
    for j in 0..n {
        builder.variable("x", ten.pow(n - 1 - j), BigInt::ZERO..).unwrap();
    }
    for i in 0..n {
        let terms = (0..=i).map(|j| (j as usize, ten.pow(i - j) * if j < i { 2 } else { 1 }));
        builder.constraint("r", terms, ..=ten.pow(2 * i)).unwrap();
    }
    let program = builder.build().unwrap();
    for options in routes() {
        assert_eq!(optimum(&program, &options).value, integer(ten.pow(2 * n - 2)));
    }
}

#[test]
fn the_status_turns_on_a_difference_of_1e_minus_60() {
    let tiny = ratio(1, BigInt::from(10).pow(60));
    let program = |excess: &BigRational| {
        let mut builder = ProgramBuilder::new(Sense::Minimize);
        let [x, y] = [1, 2].map(|cost| builder.variable("x", cost, 0..=1).unwrap());
        builder.constraint("r", [(x, integer(1)), (y, integer(1))], integer(2) + excess..).unwrap();
        builder.build().unwrap()
    };
    for options in routes() {
        assert!(matches!(solved(&program(&tiny), &options), Outcome::Infeasible { .. }));
        assert_eq!(optimum(&program(&integer(0)), &options).value, integer(3));
        assert_eq!(optimum(&program(&-&tiny), &options).value, integer(3) - &tiny * integer(2));
    }
}

/// The equations of an assignment are dependent, and all its vertices degenerate.
#[test]
fn an_assignment_follows_the_rearrangement_inequality() {
    let (n, mut builder) = (8, ProgramBuilder::new(Sense::Maximize));
    builder.constant(0.5).unwrap();
    for k in 0..n * n {
        builder.variable("x", (k / n) * (k % n), 0..).unwrap();
    }
    for i in 0..n {
        builder.constraint("row", (0..n).map(|j| (i * n + j, 1)), 1..=1).unwrap();
        builder.constraint("column", (0..n).map(|j| (j * n + i, 1)), 1..=1).unwrap();
    }
    let program = builder.build().unwrap();
    for options in routes() {
        let point = optimum(&program, &options);
        assert_eq!(point.value, ratio(281, 2));
        assert_eq!(point.primal, Vec::from_iter((0..n * n).map(|k| integer(k / n == k % n))));
    }
}

#[test]
fn a_price_is_the_slope_of_the_optimum() {
    for (sense, sign) in [(Sense::Maximize, 1), (Sense::Minimize, -1)] {
        let solve = |flour: f64| {
            let mut builder = ProgramBuilder::new(sense);
            let [x, y] = [30, 20].map(|cost| builder.variable("x", sign * cost, 0..).unwrap());
            builder.constraint("flour", [(x, 3.5), (y, 1.5)], ..=flour).unwrap();
            builder.constraint("oven", [(x, -3), (y, -4)], -32..).unwrap();
            optimum(&builder.build().unwrap(), &Options::new())
        };
        let (point, moved) = (solve(25.0), solve(26.0));
        assert_eq!(point.dual[0], moved.value - point.value);
    }
}

#[test]
fn programs_with_nothing_to_choose() {
    let (mut builder, options) = (ProgramBuilder::new(Sense::Minimize), Options::new());
    assert_eq!(optimum(&builder.clone().build().unwrap(), &options).value, integer(0));
    let x = builder.variable("x", 2, 3..=3).unwrap();
    builder.constraint("r", [(x, 1)], 3..=3).unwrap();
    assert_eq!(optimum(&builder.clone().build().unwrap(), &options).value, integer(6));
    for (terms, lower, upper) in [(vec![], 1, 1), (vec![(x, 1)], 4, 4), (vec![], 1, -1)] {
        let mut builder = builder.clone();
        builder.variable("free", 1, ..).unwrap();
        builder.constraint("never", terms, lower..=upper).unwrap();
        assert!(matches!(solved(&builder.build().unwrap(), &options), Outcome::Infeasible { .. }));
    }
}

#[test]
fn the_only_optimum_does_not_depend_on_the_route() {
    let program = packing(30, 12);
    let notes = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&notes);
    let tight = Options::new().threads(1).memory(Budget::Bytes(330 << 10));
    let tight = tight.notes(move |note| heard.lock().unwrap().push(note.to_owned()));
    let [first, second] = routes().map(|options| optimum(&program, &options));
    let Outcome::Approximate(near) = lp::approximate(&program, 1e-3, &tight).unwrap().value else {
        panic!("no point")
    };
    assert!((near.value - &first.value).pow(2) < ratio(1, 100));
    assert!(matches!(&notes.lock().unwrap()[..], [note] if note.contains("needs a budget")));
    assert_eq!((first.primal, first.dual), (second.primal, second.dual));
}

#[test]
fn an_approximate_point_is_within_any_epsilon() {
    let (program, options) = (packing(6, 9), Options::new());
    let value = optimum(&program, &options).value;
    for (epsilon, route) in [1e-2, 1e-9, 1e-100].into_iter().flat_map(|e| routes().map(|r| (e, r)))
    {
        let outcome = lp::approximate(&program, epsilon, &route).unwrap().value;
        let Outcome::Approximate(point) = outcome else { panic!("{outcome:?}") };
        let (errors, epsilon) = (point.errors, BigRational::from_float(epsilon).unwrap());
        assert_eq!(check::errors(&program, &point.primal, &point.dual).as_ref(), Some(&errors));
        assert!(errors.gap.max(errors.primal_residual).max(errors.dual_residual) <= epsilon);
        assert!((point.value - &value).pow(2) <= (epsilon * integer(100)).pow(2));
    }
    for epsilon in [0.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(lp::approximate(&program, epsilon, &options), Err(Error::Invalid(_))));
    }
    assert!(matches!(lp::solve(&program, &options.cancel_when(|| true)), Err(Error::Cancelled)));
}

#[test]
fn the_builder_refuses_what_it_cannot_mean() {
    let mut builder = ProgramBuilder::new(Sense::Minimize);
    assert!(builder.variable("x", 1, 0..3).is_err());
    assert!(builder.variable("x", f64::NAN, ..).is_err());
    assert!(builder.constraint("r", [(0, 1)], ..).is_err());
    assert_eq!(builder.build().unwrap().variables().len(), 0);
}
