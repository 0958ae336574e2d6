//! With short coefficients, whose copies are small, the heap stays within the report and the
//! budget.

use linspace_poly::{Options, Polynomial, gcd, resultant, shortest_recurrence};
use matvec_core::Method;
use test_support::heap::{PeakAlloc, keeps_every_budget};
use test_support::noise;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// One test, because the allocator's count is shared between threads.
#[test]
fn the_linear_algebra_keeps_the_budget() {
    let options = Options::new().seed(1).threads(2).method(Method::Structured);
    // Multiples of x + 1.
    let [f, g] = [1, 2].map(|salt| {
        let at = |k: usize| if (1..40).contains(&k) { noise(k, salt, 9) } else { 0 };
        Polynomial::new((0..40).map(|k| at(k) + at(k + 1))).unwrap()
    });
    keeps_every_budget(&options, &|options| Ok(gcd(&f, &g, options)?.report));
    keeps_every_budget(&options, &|options| Ok(resultant(&f, &g, options)?.report));
    let terms = || (0..100).map(|k| noise(k % 20, 0, 9));
    keeps_every_budget(&options, &|options| Ok(shortest_recurrence(terms(), options)?.report));
}
