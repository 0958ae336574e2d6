//! Every stated size bounds the heap that is really used.

mod common;

use common::{context, families, form_of};
use ff_elim::{BlockForm, Blocks, Elimination, Goal, Limits, Substitution};
use ff_lanes::Lanes;
use ff_wiedemann::Wiedemann;
use matvec_core::Matrix;
use matvec_core::engine::{Inversion, Primes, Route};
use test_support::heap::{PeakAlloc, peak};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The result of `work`, which holds at most `most` bytes and leaves at most `kept`.
#[track_caller]
fn bounded<T>(most: usize, kept: usize, work: impl FnOnce() -> T) -> T {
    let before = HEAP.current_usage();
    let (result, bytes) = peak(work);
    let left = HEAP.current_usage().saturating_sub(before);
    assert!(bytes <= most && left <= kept, "held {bytes} of {most}, kept {left} of {kept}");
    result
}

fn check_route(route: &dyn Route, n: usize, solves: bool) {
    let (context, cost) = (context(), route.cost());
    let mut primes = Primes::new(&context, 50);
    let (first, second) = (primes.draw().unwrap(), primes.draw().unwrap());
    bounded(cost.setup_bytes, 0, || route.determinant(first, &context).unwrap());
    if solves {
        let (b, mut x) = (vec![Lanes::ONE; n], vec![Lanes::ONE; n]);
        let before = HEAP.current_usage();
        let invert = || route.invert(second, &context).unwrap();
        if let Inversion::Ready(mut inverse) = bounded(cost.setup_bytes, cost.inverse_bytes, invert)
        {
            let spare = cost.inverse_bytes + before - HEAP.current_usage();
            assert!(bounded(spare, spare, || inverse.solve(&b, &mut x, &context).unwrap()));
        }
    }
}

fn check_elimination(a: &Matrix, form: &BlockForm, goal: Goal) {
    let context = context();
    let within = |bytes| {
        let limits = Limits::new(bytes, f64::INFINITY);
        Elimination::new(a.numerators(), form, goal.clone(), limits, &context).unwrap()
    };
    let free = within(usize::MAX).unwrap();
    let (least, shared) = (free.least_limit(), free.shared_bytes());
    assert!(shared + free.cost().setup_bytes <= least);
    check_route(&bounded(least, shared, || within(least).unwrap()), a.rows(), goal == Goal::Solve);
    for limit in (0..16).map(|sixteenths| least * sixteenths / 16) {
        assert!(bounded(limit, 0, || within(limit).is_err()));
    }
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn stated_bytes_bound_the_heap() {
    let context = context();
    for (name, a) in families(8).into_iter().chain(families(18)) {
        let (n, numerators) = (a.rows(), a.numerators());
        println!("{name} of order {n}");
        let find = || BlockForm::find(numerators, &context).unwrap();
        bounded(BlockForm::peak_bytes(n), BlockForm::kept_bytes(n), find);
        let form = form_of(&a).unwrap();
        let later = Goal::BlockDeterminant(form.block_count() / 2..form.block_count());
        for goal in [Goal::Solve, Goal::Determinant, later] {
            check_elimination(&a, &form, goal);
        }

        /// Two entries of the families as big integers.
        const ENTRIES: usize = 256;
        let bytes = Blocks::bytes(&form);
        let measure = || Blocks::new(numerators, &form, &context).unwrap();
        let blocks = bounded(bytes + ENTRIES, bytes, measure);
        let bytes = Substitution::<Wiedemann<'_>>::bytes(&form);
        let routes = || Substitution::new(&blocks, |block| Wiedemann::new(block)).unwrap();
        check_route(&bounded(bytes, bytes, routes), n, true);
    }
}
