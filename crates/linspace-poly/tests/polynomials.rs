//! Against planted factors, closed forms, and Euclid's algorithm in fractions.

use linspace_poly::{
    BigInt, BigRational, Options, Polynomial, gcd, lcm, pade, resultant, shortest_recurrence,
};
use matvec_core::{Budget, Certainty, Error, Method, Prime};
use num_traits::Zero;
use test_support::rigged::{check_proofs, largest_primes};
use test_support::{integer, modular, noise, ratio, rational_table};

fn options() -> Options {
    Options::new().seed(1).threads(1)
}

fn of(coefficients: &[i64]) -> Polynomial {
    Polynomial::new(coefficients).unwrap()
}

fn random(degree: usize, salt: usize, size: i64) -> Polynomial {
    Polynomial::new((0..degree).map(|k| noise(k, salt, size)).chain([1 + salt as i64 % 3])).unwrap()
}

fn at(f: &Polynomial, k: usize) -> BigRational {
    f.coefficients().get(k).cloned().unwrap_or_default()
}

fn times(f: &Polynomial, g: &Polynomial) -> Polynomial {
    let term = |k: usize| (0..=k).map(|i| at(f, i) * at(g, k - i)).sum::<BigRational>();
    Polynomial::new((0..f.coefficients().len() + g.coefficients().len()).map(term)).unwrap()
}

fn remainder(f: &Polynomial, g: &Polynomial) -> Polynomial {
    let (Some(m), Some(n)) = (f.degree(), g.degree()) else { return f.clone() };
    let Some(shift) = m.checked_sub(n) else { return f.clone() };
    let taken =
        |k: usize| k.checked_sub(shift).map_or(integer(0), |k| at(g, k) * at(f, m) / at(g, n));
    remainder(&Polynomial::new((0..m).map(|k| at(f, k) - taken(k))).unwrap(), g)
}

fn euclid(f: &Polynomial, g: &Polynomial) -> Polynomial {
    if g.degree().is_none() { f.monic() } else { euclid(g, &remainder(f, g)) }
}

#[test]
fn a_planted_factor_is_found() {
    // By Eisenstein's criterion the cofactors are irreducible.
    let cofactor = |degree, salt| {
        let middle = (1..degree).map(move |k| 2 * noise(k, salt, 1000));
        Polynomial::new([2].into_iter().chain(middle).chain([1])).unwrap()
    };
    for (m, n, d) in [(60, 45, 30), (1, 70, 2), (3, 2, 90), (40, 41, 0)] {
        let (u, v, h) = (cofactor(m, 1), cofactor(n, 2), random(d, 3, 1 << 40));
        let [f, g] =
            [(&u, -4), (&v, 6)].map(|(own, content)| times(&times(own, &h), &of(&[content])));
        let found = gcd(&f, &g, &options()).unwrap();
        assert_eq!(
            (found.value, found.report.certainty),
            (times(&h, &of(&[2])), Certainty::Proven)
        );
        assert_eq!(lcm(&f, &g, &options()).unwrap().value, times(&times(&f, &v), &of(&[-3])));
        assert_eq!(resultant(&f, &g, &options()).unwrap().value.is_zero(), d > 0);
    }
}

#[test]
fn small_ones_agree_with_euclid() {
    for salt in 0..120 {
        let common = random(salt % 3, salt + 500, 1);
        let f = times(&random(salt % 5, salt, 1), &common);
        let g = times(
            &times(&random(salt % 4, salt + 200, 1), &common),
            &Polynomial::new([ratio(-1, 7)]).unwrap(),
        );
        let h = gcd(&f, &g, &options()).unwrap().value;
        assert_eq!(h, euclid(&f, &g), "{f:?} and {g:?}");
        assert_eq!(times(&lcm(&f, &g, &options()).unwrap().value, &h), times(&f, &g).monic());
    }
}

#[test]
fn zeros_and_constants() {
    for (f, g, divisor, multiple, value) in [
        (&[][..], &[0][..], &[][..], &[][..], 0),
        (&[0], &[2, -4], &[-2, 4], &[], 0),
        (&[-6], &[4], &[2], &[12], 1),
        (&[-6], &[4, 0, 0, 8, 0], &[2], &[12, 0, 0, 24], -216),
    ] {
        for (f, g) in [(of(f), of(g)), (of(g), of(f))] {
            assert_eq!(gcd(&f, &g, &options()).unwrap().value, of(divisor));
            assert_eq!(lcm(&f, &g, &options()).unwrap().value, of(multiple));
            assert_eq!(resultant(&f, &g, &options()).unwrap().value, integer(value));
        }
    }
}

#[test]
fn a_resultant_is_a_product_over_the_roots() {
    let roots = Vec::from_iter((0..21).map(|k| ratio(noise(k, 1, 30), 2)));
    let factor = |root: &BigRational| Polynomial::new([-root, integer(1)]).unwrap();
    let f = roots.iter().fold(of(&[-3]), |f, root| times(&f, &factor(root)));
    let g = random(33, 4, 9);
    let value = |x: &BigRational| g.coefficients().iter().rfold(integer(0), |sum, c| sum * x + c);
    let expected = roots.iter().map(value).product::<BigRational>() * integer(-3).pow(33);
    assert_eq!(resultant(&f, &g, &options()).unwrap().value, expected);
    assert_eq!(resultant(&g, &f, &options()).unwrap().value, -expected);
}

#[test]
fn the_approximants_of_exp_have_their_closed_form() {
    let factorial = |k: usize| integer((1..=k).map(BigInt::from).product::<BigInt>());
    let side = |m: usize, n: usize, sign: i64| {
        let above = |k: usize| factorial(m + n - k) * factorial(m) * integer(sign).pow(k as i32);
        let below = |k: usize| factorial(m + n) * factorial(k) * factorial(m - k);
        Polynomial::new((0..=m).map(|k| above(k) / below(k))).unwrap()
    };
    for (m, n) in [(0, 0), (3, 0), (0, 4), (2, 2), (1, 6), (7, 3), (35, 36)] {
        let found = pade((0..).map(|k| factorial(k).recip()), (m, n), &options()).unwrap().value;
        assert_eq!((found.numerator, found.denominator), (side(m, n, 1), side(n, m, -1)));
        assert_eq!(found.matching_terms, m + n + 1);
    }
}

#[test]
fn degenerate_tables_give_the_reduced_fraction() {
    for salt in 0..150 {
        let (m, n) = (salt % 4, salt / 4 % 5);
        let c = Vec::from_iter((0..=m + n).map(|k| ratio(noise(k, salt, 2) / 2 * 2, 3)));
        let found = pade(&c, (m, n), &options()).unwrap().value;
        let (p, q) = (&found.numerator, &found.denominator);
        let image = times(q, &Polynomial::new(&c).unwrap());
        let matching = (0..=m + n).take_while(|&k| at(&image, k) == at(p, k)).count();
        assert_eq!(
            (found.matching_terms, at(q, 0), euclid(p, q)),
            (matching, integer(1), of(&[1]))
        );
        // The pair times this power of x meets the definition.
        let lost = m + n + 1 - matching;
        assert!(p.degree().is_none_or(|degree| degree + lost <= m), "{c:?}");
        assert!(q.degree().unwrap() + lost <= n, "{c:?}");
    }
    let cosine = pade([1.0, 0.0, -0.5], (1, 1), &options()).unwrap().value;
    assert_eq!((cosine.numerator, cosine.matching_terms), (of(&[1]), 2));
}

#[test]
fn no_recurrence_is_shorter() {
    let p = Prime::new((1 << 61) - 1).unwrap();
    for bits in 1..256usize {
        let s = Vec::from_iter(
            (0..bits.ilog2()).map(|k| integer((bits >> k & 1) * (1 + bits % 2 * k as usize))),
        );
        let c = shortest_recurrence(&s, &options()).unwrap().value;
        let order = c.degree().unwrap();
        assert_eq!(at(&c, order), integer(1));
        let sum = |terms: &[BigRational]| {
            terms.iter().zip(c.coefficients()).map(|(s, c)| s * c).sum::<BigRational>()
        };
        assert!(s.windows(order + 1).all(|terms| sum(terms).is_zero()), "{s:?}");
        if order > 0 {
            let hankel =
                |width| rational_table(s.len() + 1 - order, width, |i, j| s[i + j].clone());
            let rank = |width| modular::rank(modular::reduce(&hankel(width), p).unwrap(), p);
            assert!(rank(order) > rank(order - 1), "{s:?}");
        }
    }
    let powers = (0..100u32).map(|k| ratio(BigInt::from(k).pow(40), 7));
    let expected = (0..41).fold(of(&[1]), |c, _| times(&c, &of(&[-1, 1])));
    assert_eq!(shortest_recurrence(powers, &options()).unwrap().value, expected);
}

#[test]
fn refusals_name_their_cause() {
    let (f, g) = (random(300, 1, 9), random(300, 2, 9));
    for (error, words) in [
        (pade([1, 2, 3], (2, 1), &options()).unwrap_err(), "needs 4 coefficients"),
        (pade([1], (usize::MAX, usize::MAX), &options()).unwrap_err(), "there are 1"),
        (shortest_recurrence([f64::INFINITY], &options()).unwrap_err(), "not a rational"),
        (gcd(&f, &g, &options().method(Method::Refine)).unwrap_err(), "auto or structured"),
        (gcd(&f, &g, &options().cancel_when(|| true)).unwrap_err(), "cancelled"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
    let starved = resultant(&f, &g, &options().memory(Budget::Bytes(1000)));
    assert!(matches!(starved, Err(Error::OverBudget { allowed: 1000, .. })));
}

/// Modulo the rigged primes every term is one, so each rank there is too low.
#[test]
fn rigged_primes_cannot_make_a_wrong_answer_proven() {
    let primes = largest_primes(50, 16);
    let step: BigInt = primes.iter().map(|prime| prime.get()).product();
    let terms = [1, 2, 4, 8, 16, 5].map(|k| integer(&step * k + 1));
    let (proven, wrong) = check_proofs(&primes, &(Some(4), true), |options| {
        let answer = shortest_recurrence(&terms, &options)?;
        let c = answer.value.coefficients();
        let sum = |s: &[BigRational]| s.iter().zip(c).map(|(s, c)| s * c).sum::<BigRational>();
        let is_obeyed = terms.windows(c.len()).all(|window| sum(window).is_zero());
        Ok(answer.report.with((answer.value.degree(), is_obeyed)))
    });
    assert!(proven > 70 && wrong == 0, "{proven} and {wrong}");

    // (x + 1)·(x + 2)·(x + 3) and (x + 1)·(x + 2 + step)·(x + 4).
    let f = Polynomial::new([6, 11, 6, 1]).unwrap();
    let g = Polynomial::new([&step * 4 + 8, &step * 5 + 14, &step + 7, BigInt::ONE]).unwrap();
    let common = Polynomial::new([1, 1]).unwrap();
    let (proven, wrong) = check_proofs(&primes, &common, |options| gcd(&f, &g, &options));
    assert!(proven > 70 && wrong == 0, "{proven} and {wrong}");
}

#[test]
fn both_routes_find_one_gcd() {
    let long =
        Polynomial::new([BigInt::from(3).pow(400), BigInt::from(-7), BigInt::from(10).pow(90)])
            .unwrap();
    for h in [random(40, 5, 1 << 50), long, of(&[1])] {
        let [f, g] = [(25, 1), (31, 2)].map(|(degree, salt)| times(&random(degree, salt, 99), &h));
        let [first, second] = [Method::Elimination, Method::Structured].map(|method| {
            let found = gcd(&f, &g, &options().method(method)).unwrap();
            assert_eq!(found.report.method, method);
            (found.value, lcm(&f, &g, &options().method(method)).unwrap().value)
        });
        assert_eq!(first.0.monic(), h.monic());
        assert_eq!(times(&first.0, &first.1), times(&f, &g));
        assert_eq!(first, second);
    }
}

#[test]
fn a_high_degree_beside_a_low_one_takes_little_memory() {
    let n = 100_000;
    let f = Polynomial::new((0..=n).map(|k| i64::from(k == n) - i64::from(k == 0))).unwrap();
    let found = gcd(&f, &of(&[-1, 1]), &options().memory(Budget::Linear)).unwrap();
    assert_eq!(found.value, of(&[-1, 1]));
}
