//! Limits refuse exactly what would pass them, fill stays low, and a run can be cancelled.

use ff_elim::{BlockForm, Elimination, Goal, Limits, Refusal};
use matvec_core::engine::{Context, Primes, Route};
use matvec_core::{Error, Options};

use crate::common::{context, families, form_of};

#[test]
fn the_stated_needs_are_the_least_limits() {
    for (name, a) in families(8).into_iter().chain(families(20)) {
        let form = form_of(&a).expect(name);
        for goal in [Goal::Solve, Goal::Determinant] {
            let within = |bytes, work| {
                let limits = Limits::new(bytes, work);
                Elimination::new(a.numerators(), &form, goal.clone(), limits, &context()).unwrap()
            };
            let free = within(usize::MAX, f64::INFINITY).unwrap();
            let (bytes, work) =
                (free.least_limit(), free.analysis_work() + free.cost().invert_work);
            assert_eq!(within(bytes, 1.001 * work).expect(name).fill(), free.fill());
            assert_eq!(within(bytes, 0.999 * work).err(), Some(Refusal::Work), "{name}");
            for limit in [0, bytes / 10, bytes / 2, bytes - 1] {
                let Err(Refusal::Memory { at_least, .. }) = within(limit, f64::INFINITY) else {
                    panic!("{name} fits in {limit} bytes")
                };
                assert!(limit < at_least && at_least <= bytes, "{name}");
            }
        }
    }
}

#[test]
fn sparse_matrices_have_sparse_factors() {
    let most_per_row = [
        ("tridiagonal", 3),
        ("arrow", 3),
        ("shuffled triangle", 1),
        ("cycle with a full row", 4),
        ("grid", 20),
        ("singular grid", 22),
        ("grid with cancelling pivots", 30),
        ("shuffled random", 100),
    ];
    let all = families(20);
    for (name, most) in most_per_row {
        let a = &all.iter().find(|family| family.0 == name).unwrap().1;
        let form = form_of(a).unwrap();
        let route = Elimination::new(a.numerators(), &form, Goal::Solve, Limits::NONE, &context());
        let fill = route.unwrap().unwrap().fill();
        assert!(fill <= most * a.rows(), "{name}: {fill}");
    }
}

#[test]
fn each_stage_can_be_cancelled() {
    let cancelled = Context::new(&Options::new().seed(1).cancel_when(|| true)).unwrap();
    let is_cancelled = |error: Option<Error>| matches!(error, Some(Error::Cancelled));
    for (name, a) in families(8) {
        let (form, a, context) = (form_of(&a).expect(name), a.numerators(), context());
        let analyse = |context| Elimination::new(a, &form, Goal::Solve, Limits::NONE, context);
        assert!(is_cancelled(BlockForm::find(a, &cancelled).err()), "{name}");
        assert!(is_cancelled(analyse(&cancelled).err()), "{name}");
        let route = analyse(&context).unwrap().unwrap();
        let draw = Primes::new(&context, 50).draw().unwrap();
        assert!(is_cancelled(route.invert(draw, &cancelled).err()), "{name}");
    }
}
