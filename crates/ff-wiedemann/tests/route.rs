//! The route with a different prime in each lane. Small primes make the lanes disagree.

use ff_lanes::{Batch, LANES, Lanes};
use ff_wiedemann::{Options, Prime, Wiedemann};
use matvec_core::BigRational;
use matvec_core::engine::{Context, Draw, Inversion, Route};
use proptest::prelude::*;
use test_support::rigged::{Rigged, largest_primes};
use test_support::strategies::{config, singular, small, square, symmetric, wide};
use test_support::{Table, exact, hard, integer, matrix, noise, table};

fn batch(bits: u32) -> Batch {
    let small = [5, 7, 11, 13, 17, 19, 23, 29].map(|p| Prime::new(p).unwrap());
    Batch::new(if bits <= 5 { small } else { largest_primes(bits, LANES).try_into().unwrap() })
        .unwrap()
}

fn context(source: Rigged) -> Context {
    Context::new(&Options::new().seed(0).threads(1).source(source)).unwrap()
}

/// The questions that the route answered in one attempt. Each answer has been checked.
struct Answered {
    determinants: [bool; LANES],
    /// Whether it solved a system, or showed that the matrix is singular in every lane.
    inversion: bool,
}

impl Answered {
    fn is_complete(&self) -> bool {
        self.inversion && self.determinants == [true; LANES]
    }
}

/// Makes one attempt, in so many `blocks` or by the scalar method, and checks what it answers.
fn attempt(blocks: Option<usize>, table: &Table, batch: Batch, context: &Context) -> Answered {
    let a = matrix(table);
    let route = Wiedemann::new(&a).unwrap();
    let route = blocks.map_or(route, |blocks| route.in_blocks(blocks, Some(&batch)));
    let draw = || Draw { batch, words: context.words() };
    let determinant = exact::determinant(table);
    let expected = batch.primes().map(|p| p.reduce_big(determinant.numer()));
    let found = route.determinant(draw(), context).unwrap();
    assert!(found.iter().zip(expected).all(|(found, det)| found.is_none_or(|found| found == det)));

    let solved = match route.invert(draw(), context).unwrap() {
        Inversion::Unlucky => false,
        Inversion::Singular => {
            assert_eq!(expected, [0; LANES]);
            true
        }
        Inversion::Ready(mut inverse) => {
            assert_ne!(determinant, integer(0));
            let b = Vec::from_iter((0..table.len()).map(|i| batch.from_i64(3 - i as i64)));
            let mut x = vec![Lanes::ONE; b.len()];
            let solved = inverse.solve(&b, &mut x, context).unwrap();
            let is_solution = |lane| {
                let x = Vec::from_iter(x.iter().map(|x| integer(batch.residue(x, lane))));
                let residue = |y: &BigRational| batch.primes()[lane].reduce_big(y.numer());
                let image = exact::apply(table, &x);
                image.iter().map(residue).eq(b.iter().map(|b| batch.residue(b, lane)))
            };
            assert_eq!(solved, (0..LANES).all(is_solution));
            solved
        }
    };
    Answered { determinants: found.map(|found| found.is_some()), inversion: solved }
}

/// Asserts that repeated attempts answer all that small primes allow, and never wrongly.
fn assert_answers_in_time(blocks: Option<usize>, table: &Table, batch: Batch, context: &Context) {
    const MAX_ATTEMPTS: usize = 200;
    let determinant = exact::determinant(table);
    let is_singular = batch.primes().map(|p| p.reduce_big(determinant.numer()) == 0);
    // A matrix that is singular in only some of the lanes has no inversion.
    let mut awaits_inversion = is_singular == [is_singular[0]; LANES];
    // The diagonal preconditioner may need n distinct entries, which a tiny field seldom gives.
    let mut awaits_determinant = batch.primes().map(|p| p.get() > 2 * table.len() as u64);
    // An inversion in blocks needs its preconditioner to succeed in all lanes at once.
    awaits_inversion &= blocks.is_none() || awaits_determinant == [true; LANES];
    for _ in 0..MAX_ATTEMPTS {
        let answered = attempt(blocks, table, batch, context);
        awaits_inversion &= !answered.inversion;
        (0..LANES).for_each(|lane| awaits_determinant[lane] &= !answered.determinants[lane]);
        if !awaits_inversion && awaits_determinant == [false; LANES] {
            return;
        }
    }
    panic!("unanswered: inversion {awaits_inversion}, determinants {awaits_determinant:?}");
}

fn tables() -> impl Strategy<Value = Table> {
    prop_oneof![square(0..=9, small()), symmetric(0..=9, wide()), singular(9, small())]
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn large_primes_always_answer(a in tables(), bits in 40..=50u32, seed: u64) {
        prop_assert!(attempt(None, &a, batch(bits), &context(Rigged::new(seed))).is_complete());
    }

    #[test]
    fn small_primes_answer_in_time_and_never_wrongly(a in tables(), bits in 5..9u32, seed: u64) {
        assert_answers_in_time(None, &a, batch(bits), &context(Rigged::new(seed)));
    }

    #[test]
    fn blocks_answer_at_once_for_large_primes_and_in_time_for_small_ones(
        a in tables(), bits in prop_oneof![5..9u32, 40..=50u32], blocks in 1..6usize, seed: u64
    ) {
        let context = context(Rigged::new(seed));
        if bits < 40 {
            assert_answers_in_time(Some(blocks), &a, batch(bits), &context);
        } else {
            prop_assert!(attempt(Some(blocks), &a, batch(bits), &context).is_complete());
        }
    }
}

#[test]
fn constant_projections_never_answer_wrongly() {
    let integral = |a: &Table| a.iter().flatten().all(BigRational::is_integer);
    for (name, a) in hard::matrices().iter().filter(|(_, a)| integral(a)) {
        for word in [0, 1] {
            let context = context(Rigged::new(1).constant_streams(0..2, word));
            // The first attempt uses up the constant streams, and may give up.
            attempt(None, a, batch(50), &context);
            assert!(attempt(None, a, batch(50), &context).is_complete(), "{name}");
        }
    }
}

/// Permutations with long and short cycles leave the diagonal preconditioner short of some orders.
#[test]
fn blocks_serve_every_structure() {
    let n = 45;
    let banded = table(n, n, |i, j| if i.abs_diff(j) < 3 { noise(i, j, 9) } else { 0 });
    let moved = |place: fn(usize) -> usize| table(n, n, |i, j| i64::from(place(i) % n == j));
    let permutations = [|i| i, |i| i + 1, |i| 44 - i, |i| 2 * i, |i| i + 15, |i| i + 9].map(moved);
    for (k, a) in permutations.iter().chain([&banded]).enumerate() {
        for blocks in [2, 3, 5, 9, 15, 16, 32] {
            let answered = attempt(Some(blocks), a, batch(50), &context(Rigged::new(1)));
            assert!(answered.is_complete(), "{k} {blocks}");
        }
    }
}
