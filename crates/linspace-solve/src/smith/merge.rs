//! The invariant factors of a diagonal matrix.
//!
//! The powers of each prime are sorted. Entries below 2⁶³ are factored for that, by trial division
//! and Pollard's rho method, so that many different ones take nearly linear time. Each longer entry
//! is sorted in by gcds and lcms, which treat all primes at once.

use std::collections::BTreeMap;

use matvec_core::engine::{Context, gcd, lcm};
use matvec_core::{BigInt, Error, Prime};
use num_integer::Integer;

use super::SMALL;
use super::local::InvariantFactors;

/// Returns the invariant factors with their multiplicities, ascending, of the matrix whose
/// `diagonal` has these positive entries so many times.
pub(super) fn merge(
    diagonal: BTreeMap<BigInt, usize>,
    context: &Context,
) -> Result<Vec<(BigInt, usize)>, Error> {
    let small_primes = Vec::from_iter((2..SMALL).filter(|&k| Prime::new(k).is_some()));
    // How many entries each power of each prime divides.
    let mut multiples = BTreeMap::<(u64, usize), usize>::new();
    let (mut long, mut short_count) = (Vec::new(), 0);
    for (entry, count) in diagonal {
        context.advance(0.0)?;
        let Ok(word) = i64::try_from(&entry) else {
            long.push((entry, count));
            continue;
        };
        short_count += count;
        for run in prime_factors(word.unsigned_abs(), &small_primes).chunk_by(u64::eq) {
            (0..run.len())
                .for_each(|power| *multiples.entry((run[0], power)).or_default() += count);
        }
    }
    let mut steps = Vec::from_iter(multiples.into_iter().map(|((prime, _), count)| (count, prime)));
    steps.sort_unstable();
    let mut factors = InvariantFactors::new(short_count);
    for step in steps.chunk_by(|a, b| a.0 == b.0) {
        context.advance(0.0)?;
        factors.multiply_last(step[0].0, &product(step));
    }
    long.into_iter().try_fold(factors.multiplicities(), |chain, (entry, count)| {
        context.advance(0.0).map(|()| insert(&chain, &entry, count))
    })
}

/// Returns the product of the primes in a list of steps that is not empty, by a product tree.
fn product(steps: &[(usize, u64)]) -> BigInt {
    match steps.split_at(steps.len() / 2) {
        ([], [only]) => only.1.into(),
        (low, high) => product(low) * product(high),
    }
}

/// Returns a `chain` of invariant factors d₁ | d₂ | … with `count` more copies of `entry`. At each
/// prime, the k-th of the new powers is the median of those of the entry, of dₖ and of the factor
/// `count` places before dₖ. The chain is continued by ones before it and by zeros after it.
fn insert(chain: &[(BigInt, usize)], entry: &BigInt, count: usize) -> Vec<(BigInt, usize)> {
    let (one, zero) = (BigInt::ONE, BigInt::ZERO);
    let runs = || chain.iter().map(|(factor, length)| (factor, *length));
    let mut lower = [(&one, count)].into_iter().chain(runs()).peekable();
    let mut upper = runs().chain([(&zero, count)]).peekable();
    let mut merged: Vec<(BigInt, usize)> = Vec::new();
    while let Some((low, high)) = lower.peek_mut().zip(upper.peek_mut()) {
        let factor = lcm(low.0.clone(), &gcd(high.0, entry));
        let length = low.1.min(high.1);
        match merged.last_mut().filter(|last| last.0 == factor) {
            Some(last) => last.1 += length,
            None => merged.push((factor, length)),
        }
        low.1 -= length;
        high.1 -= length;
        lower.next_if(|run| run.1 == 0);
        upper.next_if(|run| run.1 == 0);
    }
    merged
}

/// Returns the prime factors of a positive `word` below 2⁶³, ascending and with repeats.
fn prime_factors(mut word: u64, small_primes: &[u64]) -> Vec<u64> {
    let mut primes = Vec::new();
    for &prime in small_primes {
        if prime * prime > word {
            break;
        }
        while word.is_multiple_of(prime) {
            primes.push(prime);
            word /= prime;
        }
    }
    let mut pending = Vec::from_iter((word > 1).then_some(word));
    while let Some(factor) = pending.pop() {
        // It is a prime, or has no prime below `SMALL`.
        if factor < SMALL * SMALL || Prime::new(factor).is_some() {
            primes.push(factor);
        } else {
            let divisor = pollard_rho(factor);
            pending.extend([divisor, factor / divisor]);
        }
    }
    primes.sort_unstable();
    primes
}

/// Returns a proper divisor of a `composite` number, by Pollard's rho method with Floyd's cycle
/// search.
fn pollard_rho(composite: u64) -> u64 {
    let multiply_add = |a: u64, b: u64, c: u64| {
        ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(composite)) as u64
    };
    let mut increment = 0;
    loop {
        increment += 1;
        let next = |x| multiply_add(x, x, increment);
        // Many steps share a gcd, unless that has found all primes at once.
        let steps = if increment == 1 { 16 } else { 1 };
        let (mut slow, mut fast, mut divisor) = (2, 2, 1);
        while divisor == 1 {
            let mut differences = 1;
            for _ in 0..steps {
                slow = next(slow);
                fast = next(next(fast));
                differences = multiply_add(differences, slow.abs_diff(fast), 0);
            }
            divisor = differences.gcd(&composite);
        }
        if divisor < composite {
            return divisor;
        }
    }
}
