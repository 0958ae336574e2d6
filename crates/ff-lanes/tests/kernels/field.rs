//! The operations of a `Field`, from which other crates write kernels, and the dispatch to them.

use std::any::type_name_of_val;

use ff_lanes::{Isa, LIMB_BITS, Lanes, SMALL_PRIME, Sum, with_field};
use num_bigint::BigInt;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::{batches, big, check, on_each_isa, primes_below, vectors};

#[test]
fn a_kernel_runs_on_the_instruction_set_of_its_batch() {
    for (isa, batch) in Isa::available().zip(on_each_isa(primes_below(30))) {
        let field = with_field!(batch, |field| type_name_of_val(&field));
        assert!(field.contains(isa.name()), "{field} on {}", isa.name());
        assert_eq!(isa.run(|| batch.residue(&batch.from_i64(3), 0)), 3);
    }
    assert_eq!(Isa::available().last().map(Isa::name), Some("portable"));
}

#[test]
fn single_operations_are_exact() {
    let rng = &mut ChaCha8Rng::seed_from_u64(9);
    for batch in &batches() {
        // A reduced value may pass p/2 by two.
        let limit = Lanes::from_balanced(batch.primes().map(|p| p.get() as i64 / 2 + 2));
        let values = [vectors(batch, 2, rng).concat(), vec![limit, -limit, Lanes::ZERO]].concat();
        for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let c = values[rng.random_range(0..values.len())];
            let chosen = rng.random();
            let factor = (1i64 << 49) + 2;
            let [sum, difference, product, fused, selected, multiple] =
                with_field!(batch, |field| [
                    field.add(a, b),
                    field.sub(a, b),
                    field.mul(a, b),
                    field.mul_add(a, b, c),
                    field.select(Lanes::indicator(chosen), a, b),
                    field.mul_add(field.splat(factor as f64), a, b),
                ]);
            check(batch, sum, |l| big(a, l) + big(b, l));
            check(batch, difference, |l| big(a, l) - big(b, l));
            check(batch, product, |l| big(a, l) * big(b, l));
            check(batch, fused, |l| big(a, l) * big(b, l) + big(c, l));
            check(batch, selected, |l| big(if chosen[l] { a } else { b }, l));
            check(batch, multiple, |l| big(a, l) * factor + big(b, l));
        }
    }
}

/// Returns x₀ + Σ xₖ·yₖ in one lane, over the length of the shorter vector.
fn exact_dot(x: &[Lanes], y: &[Lanes], lane: usize) -> BigInt {
    big(x[0], lane) + x.iter().zip(y).map(|(&x, &y)| big(x, lane) * big(y, lane)).sum::<BigInt>()
}

#[test]
fn sums_are_exact_up_to_their_number_of_terms() {
    let rng = &mut ChaCha8Rng::seed_from_u64(10);
    let limb = Lanes::from_balanced([(1 << LIMB_BITS) - 1; _]);
    for batch in &batches() {
        let vectors = vectors(batch, 30, rng);
        for (x, y) in vectors.iter().flat_map(|x| vectors.iter().map(move |y| (x, y))) {
            for factors in [&y[..Sum::<()>::RESIDUE_TERMS], &[limb; Sum::<()>::LIMB_TERMS]] {
                let found = with_field!(batch, |field| {
                    let mut sum = field.sum();
                    x.iter().zip(factors).for_each(|(&a, &b)| sum.add(a, b));
                    sum.plus(x[0])
                });
                check(batch, found, |l| exact_dot(x, factors, l));
            }
            for terms in [0, 6, 7, 8, 14, 30] {
                let found = with_field!(batch, |field| field.dot(x[0], terms, |k| (x[k], y[k])));
                check(batch, found, |l| exact_dot(x, &y[..terms], l));
            }
        }
    }
}

#[test]
fn small_dots_are_exact_up_to_the_largest_small_prime() {
    let rng = &mut ChaCha8Rng::seed_from_u64(11);
    for batch in [SMALL_PRIME + 1, 30].map(primes_below).into_iter().flat_map(on_each_isa) {
        let vectors = vectors(&batch, 8, rng);
        for (x, y) in vectors.iter().flat_map(|x| vectors.iter().map(move |y| (x, y))) {
            let found = with_field!(batch, |field| field.small_dot(x[0], |k| (x[k], y[k])));
            check(&batch, found, |l| exact_dot(x, y, l));
        }
    }
}
