//! The stages of the route one by one, since the later ones would hide a fault in an earlier one.

use std::ops::Bound::{Included, Unbounded};

use matvec_core::engine::Context;
use matvec_core::{BigRational, Options, Program, ProgramBuilder, Sense};
use test_support::{integer, noise};
use verified_float::Float;

use super::interior::InteriorPoint;
use super::memory::Memory;
use super::model::{Model, Side};
use super::presolve::Presolve;
use super::proof::ExactBasis;
use super::scaled::{Scaled, Scales};
use super::search::Search;
use super::simplex::{Ending, Simplex};
use crate::lp::Status::{self, Basic, Lower, Upper};
use crate::lp::gauge::Gauge;
use crate::lp::{self, Basis, Outcome};

fn with_search<R>(work: impl FnOnce(Search<'_>) -> R) -> R {
    let context = Context::new(&Options::new().seed(1).threads(1)).unwrap();
    work(Search { memory: Memory::new(&context, 0, 0), gauge: &Gauge::new(&context) })
}

/// Returns the optimum, if the checker accepts this basis as it is.
fn accepted(program: &Program, statuses: &[Status]) -> Option<BigRational> {
    with_search(|Search { memory, .. }| {
        let mut basis = ExactBasis::new(program, statuses, memory.room(), memory.context)?;
        Some(basis.optimum().unwrap()?.value)
    })
}

/// Returns the restored basis, if the reduced program has an optimum.
fn through(presolve: &Presolve<'_>) -> Option<Vec<Status>> {
    let guess = with_search(|search| search.in_doubles(&presolve.reduced()).unwrap());
    let prices = Vec::from_iter(guess.prices.iter().map(|price| Float::from_real(price, 0)));
    (guess.ending == Ending::Optimal).then(|| presolve.restore(&guess.statuses, &prices))
}

/// Maximises 3x + 2y + z with x + y + z ≤ 4, 2x + 2y + z ≤ 9 and x − y ≤ 2, which gives 11.
fn small_program() -> Program {
    let mut builder = ProgramBuilder::new(Sense::Maximize);
    let [x, y, z] = [3, 2, 1].map(|cost| builder.variable("x", cost, 0..).unwrap());
    builder.constraint("r", [(x, 1), (y, 1), (z, 1)], ..=4).unwrap();
    builder.constraint("r", [(x, 2), (y, 2), (z, 1)], ..=9).unwrap();
    builder.constraint("r", [(x, 1), (y, -1)], ..=2).unwrap();
    builder.build().unwrap()
}

#[test]
fn a_wrong_basis_is_rejected() {
    let program = small_program();
    assert_eq!(accepted(&program, &[Basic, Basic, Lower, Upper, Basic, Upper]), Some(integer(11)));
    for (fault, statuses) in [
        ("not optimal", [Lower, Basic, Lower, Upper, Basic, Basic]),
        ("not feasible", [Basic, Lower, Lower, Upper, Basic, Basic]),
        ("singular", [Basic, Basic, Lower, Upper, Upper, Basic]),
        ("too large", [Basic, Basic, Basic, Upper, Basic, Upper]),
    ] {
        assert_eq!(accepted(&program, &statuses), None, "{fault}");
    }
    with_search(|Search { memory, .. }| {
        let statuses = [Basic, Lower, Lower, Upper, Basic, Basic];
        let mut basis =
            ExactBasis::new(&program, &statuses, memory.room(), memory.context).unwrap();
        assert_eq!(basis.farkas_ray(5, Side::Upper).unwrap(), None);
        assert_eq!(basis.descent_ray(3, Side::Upper).unwrap(), None);
        assert_eq!(basis.feasible_point().unwrap(), None);
    });
}

#[test]
fn a_wrong_presolve_step_is_rejected_and_then_repaired() {
    let program = small_program();
    let model = Model::new(&program);
    let mut presolve = Presolve::new(&model);
    presolve.remove_wrongly(0, Side::Lower);
    let statuses = through(&presolve).unwrap();
    assert_eq!(accepted(&program, &statuses), None);
    let start = Basis::new(statuses[..3].to_vec(), statuses[3..].to_vec());
    let outcome = lp::solve_vertex(&program, Some(&start), &Options::new()).unwrap().value;
    assert!(matches!(outcome, Outcome::Optimal(point) if point.value == integer(11)));
}

/// Short rows and narrow ranges make every kind of reduction common. Zero is feasible.
#[test]
fn presolve_restores_an_optimal_basis() {
    let mut removed = 0;
    for salt in 0..300 {
        let draw = |i: usize, j: usize, size: i64| noise(100 * salt + i, j, size);
        let mut builder = ProgramBuilder::new(Sense::Minimize);
        for j in 0..8 {
            builder
                .variable("x", draw(j, 0, 9), draw(j, 1, 2).min(0)..=draw(j, 2, 4).abs())
                .unwrap();
        }
        for i in 10..17 {
            let term = |k| ((draw(i, k, 99) & 7) as usize, 2 * draw(i, k + 4, 1) + 1);
            let end = |k, sign: i64| match draw(i, k, 3) {
                ..=-1 => Unbounded,
                width => Included(sign * width),
            };
            let terms = (0..1 + draw(i, 8, 2).unsigned_abs() as usize).map(term);
            builder.constraint("r", terms, (end(9, -1), end(10, 1))).unwrap();
        }
        let program = builder.build().unwrap();
        let model = Model::new(&program);
        let presolve = Presolve::new(&model);
        removed += model.ranges.len() - presolve.reduced().ranges.len();
        assert!(accepted(&program, &through(&presolve).unwrap()).is_some(), "{salt}");
    }
    assert!(removed > 300 * 8, "{removed}");
}

/// An assignment has dependent rows and many optima, and the bonus is a dense column.
#[test]
fn crossover_ends_at_an_optimal_basis() {
    let n = 60;
    let mut builder = ProgramBuilder::new(Sense::Minimize);
    for k in 0..3 * n {
        builder.variable("x", 2 + noise(k, 0, 1), 0..).unwrap();
    }
    let bonus = builder.variable("bonus", 150, 0..).unwrap();
    for i in 0..n {
        for terms in [[0, 1, 2].map(|k| 3 * i + k), [0, 1, 2].map(|k| 3 * ((i + 7 * k) % n) + k)] {
            let terms = terms.into_iter().chain([bonus]).map(|j| (j, 1));
            builder.constraint("r", terms, 1..=1).unwrap();
        }
    }
    let program = builder.build().unwrap();
    let model = Model::new(&program);
    let statuses = with_search(|Search { memory, gauge }| {
        let scales = Scales::new(&model);
        let scaled = Scaled::new(&model, &scales);
        let interior = InteriorPoint::new(&scaled, memory);
        let mut simplex = Simplex::new(&scaled, &model.slack_basis(), memory, gauge).unwrap();
        simplex.cross_over(interior.unwrap().estimate(gauge).unwrap().unwrap()).unwrap();
        simplex.statuses
    });
    assert!(accepted(&program, &statuses).is_some());
}
