//! Determinants and solves, with a different prime in each lane. Small primes divide many pivots.

use ff_elim::{BlockForm, Blocks, Elimination, Goal, Limits, Substitution};
use ff_lanes::{Batch, Isa, LANES, Lanes};
use ff_wiedemann::Wiedemann;
use matvec_core::engine::{Draw, Inversion, Route};
use matvec_core::{BigRational, Error, Matrix};
use proptest::prelude::*;
use test_support::rigged::largest_primes;
use test_support::strategies::{config, singular, small};
use test_support::{Table, exact, hard, integer, matrix, table};

use crate::block_form::{diagonal_blocks, sparse_tables};
use crate::common::{context, families, form_of};

fn batch(bits: u32) -> Batch {
    Batch::new(largest_primes(bits, LANES).try_into().unwrap()).unwrap()
}

fn draw(batch: Batch) -> Draw {
    Draw { batch, words: context().words() }
}

fn eliminate<'a>(a: &'a Matrix, form: &'a BlockForm, goal: Goal) -> Elimination<'a> {
    Elimination::new(a.numerators(), form, goal, Limits::NONE, &context()).unwrap().unwrap()
}

/// Checks the lanes that have an answer, and says whether all have.
fn check_determinant(route: &dyn Route, batch: Batch, determinant: &BigRational) -> bool {
    let found = route.determinant(draw(batch), &context()).unwrap();
    for (found, p) in found.iter().zip(batch.primes()) {
        assert!(found.is_none_or(|found| found == p.reduce_big(determinant.numer())), "{p:?}");
    }
    !found.contains(&None)
}

/// A matrix with its exact determinant.
struct Case {
    a: Matrix,
    entries: Table,
    determinant: BigRational,
}

impl Case {
    /// The numerators of `a`.
    fn new(a: Matrix) -> Self {
        let entries = table(a.rows(), a.rows(), |i, j| a.numerators().get(i, j));
        Self { determinant: exact::determinant(&entries), a, entries }
    }

    /// Checks whatever the route answers, and says whether it answered everything.
    fn check(&self, route: &dyn Route, batch: Batch) -> bool {
        let context = context();
        let solved = match route.invert(draw(batch), &context).unwrap() {
            Inversion::Unlucky => false,
            Inversion::Singular => batch.primes().iter().all(|p| {
                assert_eq!(p.reduce_big(self.determinant.numer()), 0);
                true
            }),
            Inversion::Ready(mut inverse) => (0..2).all(|_| {
                assert_ne!(self.determinant, integer(0));
                let b = context.words().vector(&batch, self.a.rows());
                let mut x = vec![Lanes::ONE; b.len()];
                let solved = inverse.solve(&b, &mut x, &context).unwrap();
                assert!(!solved || (0..LANES).all(|lane| self.is_solution(batch, lane, &x, &b)));
                solved
            }),
        };
        check_determinant(route, batch, &self.determinant) && solved
    }

    fn is_solution(&self, batch: Batch, lane: usize, x: &[Lanes], b: &[Lanes]) -> bool {
        let p = batch.primes()[lane];
        self.entries.iter().zip(b).all(|(row, b)| {
            let term =
                |(a, x): (&BigRational, _)| p.mul(p.reduce_big(a.numer()), batch.residue(x, lane));
            row.iter().zip(x).map(term).fold(0, |sum, t| p.add(sum, t)) == batch.residue(b, lane)
        })
    }

    /// The same for each route and goal.
    fn check_all(&self, batch: Batch) -> bool {
        let Some(form) = form_of(&self.a) else { return self.determinant == integer(0) };
        let blocks = Blocks::new(self.a.numerators(), &form, &context()).unwrap();
        let substitution = Substitution::new(&blocks, |block| Wiedemann::new(block)).unwrap();
        let determinant_only = eliminate(&self.a, &form, Goal::Determinant);
        self.check(&eliminate(&self.a, &form, Goal::Solve), batch)
            & self.check(&substitution, batch)
            & check_determinant(&determinant_only, batch, &self.determinant)
    }

    /// The determinants of the blocks before and after a cut.
    fn check_halves(&self) {
        let Some(form) = form_of(&self.a) else { return };
        let blocks = diagonal_blocks(&self.entries, &form);
        for half in [0..blocks.len() / 2, blocks.len() / 2..blocks.len()] {
            let product = blocks[half.clone()].iter().map(exact::determinant).product();
            let route = eliminate(&self.a, &form, Goal::BlockDeterminant(half));
            assert!(check_determinant(&route, batch(50), &product));
        }
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn small_matrices(a in prop_oneof![4 => sparse_tables(), 1 => singular(9, small())]) {
        let case = Case::new(matrix(&a));
        prop_assert!(case.check_all(batch(50)));
        case.check_all(batch(5));
        case.check_halves();
    }

    /// The form fits, but its diagonal may now hold zeros.
    #[test]
    fn a_coarser_form_gives_the_same_answers(a in sparse_tables()) {
        let full = Matrix::from_fn(a.len(), a.len(), |_, _| 1).unwrap();
        let (case, form) = (Case::new(matrix(&a)), form_of(&full).unwrap());
        prop_assert!(case.check(&eliminate(&case.a, &form, Goal::Solve), batch(50)));
    }
}

#[test]
fn hard_matrices() {
    for (name, a) in hard::matrices() {
        assert!(Case::new(matrix(&a)).check_all(batch(50)), "{name}");
    }
}

#[test]
fn each_path_with_large_and_small_primes() {
    for (name, a) in families(9) {
        println!("{name} of order {}", a.rows());
        let case = Case::new(a);
        assert!(Isa::available().all(|isa| case.check_all(batch(50).on(isa))));
        for bits in [5, 8, 11] {
            case.check_all(batch(bits));
        }
        if form_of(&case.a).is_some_and(|form| form.block_count() > 1) {
            case.check_halves();
        }
    }
}

/// Beyond the reach of exact elimination, Wiedemann's method gives the determinant.
#[test]
fn several_waves_and_panels() {
    for (name, a) in families(18) {
        let (form, batch, context) = (form_of(&a).expect(name), batch(50), context());
        let expected = Wiedemann::new(&a).unwrap().determinant(draw(batch), &context).unwrap();
        for goal in [Goal::Solve, Goal::Determinant] {
            let found = eliminate(&a, &form, goal).determinant(draw(batch), &context).unwrap();
            assert!(found == expected && !found.contains(&None), "{name}");
        }
        match eliminate(&a, &form, Goal::Solve).invert(draw(batch), &context).unwrap() {
            Inversion::Ready(mut inverse) => {
                let planted = context.words().vector(&batch, a.rows());
                let (mut b, mut x) = (planted.clone(), vec![Lanes::ONE; a.rows()]);
                a.numerators().apply(&batch, &planted, &mut b);
                assert!(inverse.solve(&b, &mut x, &context).unwrap());
                assert!(x.iter().zip(planted).all(|(&x, y)| batch.sub(x, y).is_zero()), "{name}");
            }
            Inversion::Singular => assert_eq!(expected, [Some(0); LANES], "{name}"),
            Inversion::Unlucky => panic!("{name}"),
        }
    }
}

#[test]
fn primes_that_divide_the_determinant() {
    for (count, order) in [(1, 5), (8, 8), (3, 40), (8, 40)] {
        // The first `count` primes of the batch, and then smaller ones.
        let primes = [largest_primes(50, count), largest_primes(20, order - count)].concat();
        let case = Case::new(matrix(&hard::divisible_by(&primes)));
        assert!(case.check_all(batch(49)));
        case.check_all(batch(50));
        let form = form_of(&case.a).unwrap();
        let route = eliminate(&case.a, &form, Goal::Solve);
        let inversion = route.invert(draw(batch(50)), &context()).unwrap();
        assert!(!matches!(inversion, Inversion::Ready(_)));
    }
}

#[test]
fn a_prime_that_divides_a_fixed_pivot_loses_its_lane_alone() {
    let p = batch(50).primes()[2].get() as i64;
    let case = Case::new(Matrix::from_fn(40, 40, |i, j| [p, 1, 0][i.abs_diff(j).min(2)]).unwrap());
    let form = form_of(&case.a).unwrap();
    let route = eliminate(&case.a, &form, Goal::Solve);
    assert!(!case.check(&route, batch(50)));
    let found = route.determinant(draw(batch(50)), &context()).unwrap();
    assert!((0..LANES).all(|lane| found[lane].is_none() == (lane == 2)));
}

#[test]
fn misuse_is_an_error() {
    let (context, batch) = (context(), batch(50));
    let a = Matrix::from_rows([[1, 0], [2, 3]]).unwrap();
    let form = form_of(&a).unwrap();
    let is_invalid = |error: Option<Error>| matches!(error, Some(Error::Invalid(_)));
    let refusal = |a: &Matrix, goal| {
        Elimination::new(a.numerators(), &form, goal, Limits::NONE, &context).err()
    };
    assert!(is_invalid(refusal(&a, Goal::BlockDeterminant(1..3))));
    for other in [Matrix::from_rows([[1, 2], [3, 4]]), Matrix::from_rows([[1]])].map(Result::unwrap)
    {
        assert!(is_invalid(refusal(&other, Goal::Solve)));
        assert!(is_invalid(Blocks::new(other.numerators(), &form, &context).err()));
    }
    let determinant_only = eliminate(&a, &form, Goal::Determinant);
    assert!(is_invalid(determinant_only.invert(draw(batch), &context).err()));

    let blocks = Blocks::new(a.numerators(), &form, &context).unwrap();
    let substitution = Substitution::new(&blocks, |block| Wiedemann::new(block)).unwrap();
    for route in [&substitution as &dyn Route, &eliminate(&a, &form, Goal::Solve)] {
        let Ok(Inversion::Ready(mut inverse)) = route.invert(draw(batch), &context) else {
            panic!("the matrix is nonsingular")
        };
        assert!(is_invalid(inverse.solve(&[Lanes::ONE; 2], &mut [Lanes::ONE], &context).err()));
    }
}
