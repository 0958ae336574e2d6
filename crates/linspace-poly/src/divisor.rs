//! The greatest common divisor h of f and g: by [Euclid's algorithm modulo primes](crate::euclid), or
//! for huge degrees from the rank of their Sylvester matrix and one solve.
//!
//! That matrix lacks d = deg h of full rank. The cofactors u = f/h and v = g/h have f·v = g·u, and
//! the leading deg u + deg v of those equations are a nonsingular Toeplitz-like system. Its
//! solution is as short as the cofactors, so lifting stops early. A rank modulo a prime is never
//! too high, so a polynomial of degree d that is seen to divide both is proven to be h.

use ff_structured::Structured;
use matvec_core::engine;
use matvec_core::{Answer, BigInt, BigRational, Error, Matrix, Options};
use num_traits::Signed;

use crate::integers::{primitive, quotient, whole_product};
use crate::solves::Solves;
use crate::{Polynomial, euclid};

/// The greatest common divisor: over Z if all coefficients are integers, with a positive leading
/// one, and otherwise over Q and monic. It is zero only if both are.
pub fn gcd(f: &Polynomial, g: &Polynomial, options: &Options) -> Result<Answer<Polynomial>, Error> {
    let solves = Solves::for_gcd(f, g, options)?;
    let [(of_f, f_part), (of_g, g_part)] = [f, g].map(|p| primitive(p.coefficients()));
    let content = engine::gcd(of_f.numer(), of_g.numer());
    solves.checked(|| Ok(normalised(&split(&f_part, &g_part, &solves)?.0, &content, [f, g])))
}

/// The least common multiple, normalised as the [`gcd`] is. It is zero if either is.
pub fn lcm(f: &Polynomial, g: &Polynomial, options: &Options) -> Result<Answer<Polynomial>, Error> {
    let solves = Solves::for_gcd(f, g, options)?;
    let [(of_f, f_part), (of_g, g_part)] = [f, g].map(|p| primitive(p.coefficients()));
    solves.checked(|| {
        if f_part.is_empty() || g_part.is_empty() {
            return Ok(Polynomial::default());
        }
        let (_, u) = split(&f_part, &g_part, &solves)?;
        let multiple = whole_product(&u, &g_part);
        let content = engine::lcm(of_f.numer().abs(), &of_g.numer().abs());
        Ok(normalised(&multiple, &content, [f, g]))
    })
}

fn normalised(part: &[BigInt], content: &BigInt, sources: [&Polynomial; 2]) -> Polynomial {
    match part.last() {
        Some(leading) if !sources.iter().all(|p| p.is_integral()) => {
            Polynomial::scaled(part, &BigInt::ONE, leading)
        }
        _ => Polynomial::scaled(part, content, &BigInt::ONE),
    }
}

/// h and f/h, for polynomials that are primitive or empty.
pub(crate) fn split(
    f: &[BigInt],
    g: &[BigInt],
    solves: &Solves,
) -> Result<(Vec<BigInt>, Vec<BigInt>), Error> {
    let one = || vec![BigInt::ONE];
    let degree = match (f.len(), g.len()) {
        (0, _) => return Ok((g.to_vec(), Vec::new())),
        (_, 0) => return Ok((f.to_vec(), one())),
        (1, _) | (_, 1) => 0,
        (m, n) if solves.takes_euclid(m, n) => return euclid::split(f, g, &solves.context),
        (m, n) => m + n - 2 - solves.rank(&Structured::sylvester(f, g)?)?,
    };
    let divide = |f: &[BigInt], g: &[BigInt]| {
        quotient(f, g, &solves.context)?.ok_or(Error::Unlucky("the degree of the gcd"))
    };
    let (h, u) = match degree {
        0 => return Ok((one(), f.to_vec())),
        _ if degree + 1 == f.len() => (f.to_vec(), one()),
        _ if degree + 1 == g.len() => return Ok((g.to_vec(), divide(f, g)?)),
        _ => {
            let u = cofactor(f, g, degree, solves)?;
            (divide(f, &u)?, u)
        }
    };
    divide(g, &h).map(|_| (h, u))
}

/// The primitive u, if h has this `degree`. In the system, u leads as f does and v as g does.
fn cofactor(
    f: &[BigInt],
    g: &[BigInt],
    degree: usize,
    solves: &Solves,
) -> Result<Vec<BigInt>, Error> {
    let from_top = |p: &[BigInt], k: usize| p.iter().nth_back(k).cloned().unwrap_or_default();
    let (of_u, of_v) = (f.len() - 1 - degree, g.len() - 1 - degree);
    let n = of_u + of_v;
    // The columns are shifts of f and then of g, so only the first of each is a displacement.
    let columns = Matrix::from_fn(n, 2, |i, k| match (k, i.checked_sub(of_v)) {
        (0, _) => from_top(f, i),
        (_, None) => from_top(g, i),
        (_, Some(place)) => from_top(g, i) - from_top(f, place),
    })?;
    let places = Matrix::from_triplets(n, 2, [(0, 0, 1), (of_v, 1, 1)])?;
    let a = Structured::from_generators(&columns, &places)?;
    let (lead_f, lead_g) = (from_top(f, 0), from_top(g, 0));
    let b = Matrix::column((1..=n).map(|i| &lead_f * from_top(g, i) - &lead_g * from_top(f, i)))?;
    // The unknowns are the lower terms of v and of −u, descending.
    let child = solves.child(&a).with(|options| options.entries(of_v..n));
    let x = linspace_solve::Solver::within(&a, child)?.solve(&b)?.value;
    let lower = x.iter().rev().map(|entry| -entry.to_rational());
    Ok(primitive(&Vec::from_iter(lower.chain([BigRational::from_integer(lead_f)]))).1)
}
