//! The heap stays within the report, and the report within every budget that is accepted.

use ff_plan::field;
use ff_structured::{Error, Matrix, Operator, Prime, Structured, Transposable};
use matvec_core::{Budget, Method, Options};
use test_support::heap::{PeakAlloc, keeps_every_budget, measure};
use test_support::noise;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// With entries from −1 to 1, whose determinants are short.
fn toeplitz(n: usize, corner: i64, period: usize) -> Structured {
    let diagonal =
        |k: usize| if k % period == (n - 1) % period { corner } else { noise(k % period, 0, 1) };
    Structured::toeplitz((n - 1..2 * n - 1).map(diagonal), (0..n).rev().map(diagonal)).unwrap()
}

fn over_the_rationals(a: &dyn Operator, options: &Options) {
    let b = Matrix::column(vec![1; a.shape().0]).unwrap();
    keeps_every_budget(options, &|options| {
        linspace_solve::solve_into(a, &b, options, |_, _, _| Ok(()))
    });
    keeps_every_budget(options, &|options| Ok(intmat_det::determinant(a, options)?.report));
}

/// With transforms of one part, and of three.
fn modulo_primes(a: &dyn Transposable, options: &Options) {
    let b = Vec::from_iter(0..a.shape().0 as u64);
    for p in [998_244_353, (1 << 31) - 1].map(|p| Prime::new(p).unwrap()) {
        keeps_every_budget(options, &|options| Ok(field::rank(a, p, options)?.report));
        keeps_every_budget(options, &|options| Ok(field::solve_any(a, &b, p, options)?.report));
    }
}

/// One test, because the allocator's count is shared between threads.
#[test]
fn memory_is_as_stated_and_linear() {
    let options = Options::new().seed(1).threads(2).method(Method::Structured);
    let polynomial = |salt| (0..70).map(move |k| noise(k, salt, 9)).chain([1]);
    let sylvester = Structured::sylvester(polynomial(1), polynomial(2)).unwrap();
    let cauchy = Structured::cauchy(0..30, 30..60).unwrap();
    for a in [toeplitz(256, 1, 999), toeplitz(129, 0, 999), sylvester, cauchy] {
        over_the_rationals(&a, &options);
        modulo_primes(&a, &options);
    }
    let stored = toeplitz(130, 1, 999).to_matrix().unwrap();
    over_the_rationals(&stored, &options);
    over_the_rationals(&stored, &options.clone().method(Method::Auto));

    let singular = toeplitz(257, 0, 40);
    modulo_primes(&singular, &options);
    keeps_every_budget(&options, &|options| {
        linspace_solve::nullspace(&singular, Some(2), options, |_| Ok(()))
    });

    // Just above a power of two, and with a preconditioner, a row takes the most.
    let p = Prime::new(998_244_353).unwrap();
    for n in [513, 2049] {
        let (a, b) = (toeplitz(n, 0, 9999), vec![1; n]);
        let solve = |options: &Options| Ok::<_, Error>(field::solve(&a, &b, p, options)?.report);
        assert!(measure(&options, &solve, Budget::Default).unwrap() < 4096 * n);
    }
}
