//! What the planner does when elimination does not fit its room.

use std::sync::{Arc, Mutex};

use ff_plan::{BlockForm, Planner, Price, Structure};
use matvec_core::engine::{Context, Cost, Primes};
use matvec_core::{Budget, Matrix, Method, Options};

/// Enough for Wiedemann's method on the grid, and too little for its factors.
const ROOM: usize = 1 << 20;
const LONG: usize = 100_000;

/// Returns the five-point Laplacian of a square grid.
fn grid() -> Matrix {
    const SIDE: usize = 32;
    let entry =
        |i: usize, j: usize| match (i / SIDE).abs_diff(j / SIDE) + (i % SIDE).abs_diff(j % SIDE) {
            0 => 4,
            1 => -1,
            _ => 0,
        };
    Matrix::from_fn(SIDE * SIDE, SIDE * SIDE, entry).unwrap()
}

struct Outcome {
    method: Method,
    /// The room afterwards.
    room: usize,
    notes: Vec<String>,
}

/// Plans so many `solves` in a child that has `room`, and prepares the route twice.
fn plan(budget: Budget, method: Method, room: usize, solves: usize) -> Outcome {
    let notes = Arc::new(Mutex::new(Vec::new()));
    let listener = Arc::clone(&notes);
    let options = Options::new().seed(1).threads(1).memory(budget);
    let options = options.notes(move |note| listener.lock().unwrap().push(note.to_owned()));
    let context = Context::new(&options).unwrap().child(room);
    let allowance = context.allowance(0, 0);
    let a = grid();
    let Structure::Blocks(form) = BlockForm::find(a.numerators(), &context).unwrap() else {
        panic!("the grid is not singular")
    };
    let price = |cost: &Cost, _| Price::of_solves(cost, solves);
    let planner = Planner::new(method, context.room(allowance), &price, &context);
    let choice = planner.for_solves(&a, Some(&form)).unwrap();
    assert!(notes.lock().unwrap().is_empty(), "a route that is only priced says nothing");
    let mut primes = Primes::for_route(&context, &choice.route.cost());
    for _ in 0..2 {
        choice.route.invert(primes.draw().unwrap(), &context).unwrap();
    }
    let (method, bytes) = (choice.route.method(), choice.price.bytes);
    drop(choice);
    let room = context.room(allowance);
    assert!(bytes <= room);
    Outcome { method, room, notes: notes.lock().unwrap().clone() }
}

#[cfg(target_os = "linux")]
#[test]
fn an_auto_budget_widens_for_a_long_job_or_a_forced_elimination() {
    for (method, solves) in [(Method::Auto, LONG), (Method::Elimination, 1)] {
        let outcome = plan(Budget::Auto, method, ROOM, solves);
        assert_eq!(outcome.method, Method::Elimination);
        assert!(outcome.room > ROOM && outcome.room < 4 * ROOM, "{}", outcome.room);
        assert!(outcome.notes.is_empty());
    }
}

#[test]
fn a_short_job_neither_widens_nor_tells() {
    let outcome = plan(Budget::Auto, Method::Auto, ROOM, 10);
    assert!(outcome.method != Method::Elimination && outcome.room < ROOM);
    assert!(outcome.notes.is_empty());
}

#[test]
fn a_named_budget_holds_and_one_note_names_a_budget_that_is_fast() {
    let outcome = plan(Budget::Bytes(2 * ROOM), Method::Auto, ROOM, LONG);
    assert!(outcome.method != Method::Elimination && outcome.room < ROOM);
    let [note] = &outcome.notes[..] else { panic!("{:?}", outcome.notes) };
    let size = note.split_once("budget of ").unwrap().1.split(' ').next().unwrap();
    let budget: Budget = size.parse().unwrap();
    let outcome = plan(budget, Method::Auto, budget.bytes(0, 0, 1) - (60 << 10), LONG);
    assert_eq!((outcome.method, outcome.notes.len()), (Method::Elimination, 0));
}
