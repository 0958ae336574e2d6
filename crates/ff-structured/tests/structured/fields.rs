//! Every problem modulo one prime, against dense elimination.

use ff_plan::field::{self, Solved};
use ff_structured::{Error, Operator, Prime};
use matvec_core::Method;
use test_support::modular::{self, Rows, apply, dot};
use test_support::{exact, integer, noise};

use crate::cases::{self, Case, options};

/// Two with transforms of their own, and one without.
const LARGE: [u64; 3] = [998_244_353, 0x3_fff3_0000_0001, (1 << 31) - 1];

/// Returns the route that found the rank.
fn check(name: &str, (a, entries): &Case, p: Prime) -> Option<Method> {
    if a.denominators().iter().any(|own| p.reduce_big(own) == 0) {
        assert!(matches!(field::rank(a, p, &options()), Err(Error::Invalid(_))), "{name}");
        return None;
    }
    let (rows, (m, n)) = (modular::reduce(entries, p)?, a.shape());
    let (name, rank) = (format!("{name} modulo {p}"), modular::rank(rows.clone(), p));
    let found = field::rank(a, p, &options()).unwrap();
    assert_eq!(found.value, rank, "{name}");

    let mut kernel = Rows::new();
    let keep = |x: &[u64]| {
        kernel.push(x.to_vec());
        Ok(())
    };
    field::kernel_basis(a, p, None, &options(), keep).unwrap();
    assert!(kernel.iter().all(|x| apply(&rows, x, p) == vec![0; m]), "{name}");
    assert_eq!((kernel.len(), modular::rank(kernel, p)), (n - rank, n - rank), "{name}");

    let vector = |count| Vec::from_iter((0..count).map(|k| p.reduce(noise(k, 4, 99).into())));
    for b in [apply(&rows, &vector(n), p), vector(m)] {
        match field::solve_any(a, &b, p, &options()).unwrap().value {
            Solved::Solution(x) => assert_eq!(apply(&rows, &x, p), b, "{name}"),
            Solved::Inconsistent(u) => {
                let transposed = modular::reduce(&exact::transpose(entries), p)?;
                assert!(apply(&transposed, &u, p) == vec![0; n] && dot(&u, &b, p) != 0, "{name}");
            }
        }
    }
    if m == n {
        let determinant = field::determinant(a, p, &options()).unwrap().value;
        assert_eq!(determinant, modular::determinant(&rows, p), "{name}");
        match field::solve(a, &vector(n), p, &options()) {
            Ok(x) => assert_eq!((rank, apply(&rows, &x.value, p)), (n, vector(n)), "{name}"),
            Err(error) => {
                assert!(rank < n && matches!(error, Error::Singular(_)), "{name}: {error}")
            }
        }
    }
    Some(found.report.method)
}

#[test]
fn large_primes_take_the_structured_route() {
    for (name, case) in cases::with_sparse(150) {
        for p in LARGE {
            assert_eq!(check(&name, &case, Prime::new(p).unwrap()), Some(Method::Structured));
        }
    }
}

#[test]
fn every_other_prime_is_answered_too() {
    for (name, case) in cases::with_sparse(40) {
        let primes: &[u64] =
            if case.0.shape().0 < 13 { &[2, 3, 5, 11, (1 << 61) - 1] } else { &[101] };
        for &p in primes {
            check(&name, &case, Prime::new(p).unwrap());
        }
    }
}

/// At these orders the recursion has several levels, and stops within a block.
#[test]
fn deep_recursions_agree_with_elimination() {
    let p = Prime::new(LARGE[0]).unwrap();
    let term = |k| integer(noise(k, 6, 99));
    for (name, case) in [
        ("whole", cases::toeplitz(515, 515, term)),
        (
            "zero diagonal",
            cases::toeplitz(260, 260, |k| if k == 259 { integer(0) } else { term(k) }),
        ),
        ("period 203", cases::hankel(513, 520, |k| term(k % 203))),
    ] {
        let (a, (m, n)) = (&case.0, case.0.shape());
        let rows = modular::reduce(&case.1, p).unwrap();
        let b = apply(&rows, &Vec::from_iter(0..n as u64), p);
        let x = field::solve_any(a, &b, p, &options()).unwrap();
        assert_eq!(x.report.method, Method::Structured);
        assert!(matches!(x.value, Solved::Solution(x) if apply(&rows, &x, p) == b), "{name}");
        match m {
            260 => assert_eq!(
                field::determinant(a, p, &options()).unwrap().value,
                modular::determinant(&rows, p)
            ),
            _ => assert_eq!(
                field::rank(a, p, &options()).unwrap().value,
                if m == n { n } else { 203 }
            ),
        }
    }
}

#[test]
fn generators_make_up_the_inverse() {
    let wanted =
        ["one entry", "zero diagonal", "anti-identity", "hilbert", "sylvester", "generators"];
    for (name, (a, entries)) in cases::all().into_iter().filter(|case| wanted.contains(&case.0)) {
        for p in [LARGE[0], (1 << 61) - 1].map(|p| Prime::new(p).unwrap()) {
            let (rows, n) = (modular::reduce(&entries, p).unwrap(), entries.len());
            let inverse = field::inverse_generators(&a, p, &options()).unwrap().value;
            for j in 0..n {
                let own = if inverse.is_reversed { n - 1 - j } else { j };
                let entry = |i: usize| {
                    let terms = inverse.pairs.iter().flat_map(|(g, h)| {
                        (0..=i.min(own)).map(move |k| p.mul(g[i - k], h[own - k]))
                    });
                    terms.fold(0, |sum, term| p.add(sum, term))
                };
                let image = apply(&rows, &Vec::from_iter((0..n).map(entry)), p);
                assert!(image.into_iter().eq((0..n).map(|i| u64::from(i == j))), "{name}");
            }
        }
    }
}
