//! One suite of laws for every ring and layout, and word arithmetic against `u128`.

use ff_ring::extension::Extension;
use ff_ring::packed::{Half, InBits, InLanes, InWords, Packed, Short};
use ff_ring::polynomial::{product, series_inverse};
use ff_ring::power::PrimePower;
use ff_ring::{Batch, Prime, Ring};
use matvec_core::engine::{Context, Words};
use matvec_core::{BigInt, Matrix, Options};
use test_support::noise;

const PRIMES: [u64; 10] =
    [2, 3, 5, 17, 257, 4099, 65537, (1 << 31) - 1, (1 << 32) + 15, (1 << 63) - 25];

fn primes() -> [Prime; 10] {
    PRIMES.map(|p| Prime::new(p).unwrap())
}

fn are_equal<R: Ring>(ring: &R, a: &R::Element, b: &R::Element) -> bool {
    let ones = [ring.one(), ring.neg(&ring.one())];
    ring.is_zero(&ring.dot(&ones, &[a.clone(), b.clone()]))
}

fn check_laws<R: Ring>(ring: &R) {
    let words = &mut Words::from_seed(1);
    assert!(ring.is_zero(&R::Element::default()) && !ring.is_zero(&ring.one()));
    for _ in 0..8 {
        let [a, b, c] = [(); 3].map(|()| ring.random(words));
        let mut sum = [b.clone()];
        ring.add_scaled(&ring.one(), std::slice::from_ref(&c), &mut sum);
        let spread = ring.dot(&[a.clone(), c.clone()], &[b.clone(), a.clone()]);
        assert!(are_equal(ring, &ring.mul(&a, &sum[0]), &spread));
        let [ab, bc] = [ring.mul(&a, &b), ring.mul(&b, &c)];
        assert!(are_equal(ring, &ring.mul(&ab, &c), &ring.mul(&a, &bc)));
        let inverse = ring.inverse(&a);
        assert_eq!(inverse.is_some(), ring.may_be_unit(&a));
        assert!(inverse.is_none_or(|inverse| are_equal(
            ring,
            &ring.mul(&a, &inverse),
            &ring.one()
        )));
        let mut v = [R::Element::default()];
        let projection = ring.scale_and_dot(&[a], &[b], &mut v, std::slice::from_ref(&c));
        assert!(are_equal(ring, &v[0], &ab) && are_equal(ring, &projection, &ring.mul(&ab, &c)));
    }
}

/// The sequence aᵏ + 1 has the minimal polynomial (x − a)(x − 1), unless a is one.
fn check_recurrence<R: Ring>(field: &R) {
    let context = &Context::new(&Options::new().seed(1)).unwrap();
    let a = field.random_nonzero(&mut context.words());
    let ones = [field.one(), field.one()];
    let plus_one = |x: R::Element| field.dot(&ones, &[x, field.one()]);
    let powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, &a)));
    let f = field.minimal_polynomial(powers.take(9).map(plus_one).collect(), context).unwrap();
    let expected = [a.clone(), field.neg(&plus_one(a)), field.one()];
    assert!(f.len() == 3 && f.iter().zip(&expected).all(|(f, g)| are_equal(field, f, g)));
}

#[test]
fn every_ring_keeps_the_laws() {
    for prime in primes() {
        check_laws(&prime);
        for log2_size in [1.0, 9.0, 70.0, 132.0] {
            let field = Extension::new(prime, log2_size);
            assert!(-field.log2_chance() >= f64::min(log2_size, 127.0) - 0.02);
            check_laws(&field);
        }
        check_recurrence(&Extension::new(prime, 70.0));
        let base = BigInt::from(prime.get());
        check_laws(&PrimePower { modulus: base.pow(5), base });
    }
    check_laws(&PrimePower { base: 3, modulus: 3u64.pow(29) });
    check_recurrence(&primes()[9]);
    let batch = Batch::new(std::array::from_fn(|lane| primes()[6 + lane % 3])).unwrap();
    check_laws(&batch);
    check_recurrence(&batch);
}

#[test]
fn word_arithmetic_agrees_with_division() {
    let words = &mut Words::from_seed(2);
    for prime in primes() {
        let p = u128::from(prime.get());
        let edges = [0, 1, prime.get() - 1, prime.get(), u64::MAX];
        let values = Vec::from_iter(edges.into_iter().chain((0..60).map(|k| words.word() >> k)));
        for (a, b) in values.iter().flat_map(|&a| values.iter().map(move |&b| (a, b))) {
            let [wide_a, wide_b] = [a, b].map(u128::from);
            assert_eq!(u128::from(prime.mul(a, b)), wide_a * wide_b % p);
            assert_eq!(u128::from(prime.add(a, b)), (wide_a + wide_b) % p);
            assert_eq!(u128::from(prime.sub(a, b)), (wide_a + p - wide_b % p) % p);
            let joined = wide_a << 64 | wide_b;
            assert_eq!(u128::from(prime.reduce_wide(joined)), joined % p);
            assert_eq!(
                i128::from(prime.reduce(joined as i128)),
                (joined as i128).rem_euclid(p as i128)
            );
            let unit = prime.inverse(a).map(|inverse| u128::from(inverse) * wide_a % p);
            assert_eq!(unit, (wide_a % p != 0).then_some(1));
        }
    }
}

#[test]
fn products_of_polynomials_agree_with_their_definition() {
    let words = &mut Words::from_seed(3);
    for prime in [primes()[0], primes()[9]] {
        for (m, n, terms) in [(0, 5, 4), (1, 1, 3), (300, 97, 500), (250, 400, 330), (99, 99, 7)] {
            let [mut a, b] = [m, n].map(|m| Vec::from_iter((0..m).map(|_| prime.random(words))));
            let mut expected = vec![0; terms];
            for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
                if let Some(sum) = expected.get_mut(i + j) {
                    *sum = prime.add(*sum, prime.mul(a[i], b[j]));
                }
            }
            assert_eq!(product(prime, &a, &b, terms), expected);
            a.insert(0, 1);
            let unit = product(prime, &a, &series_inverse(&prime, &a), m + 1);
            assert_eq!(unit, Vec::from_iter((0..=m).map(|k| u64::from(k == 0))));
        }
    }
}

/// Each column of a product in the layout is the product of that column in the ring.
fn check_layout<P: Packed>(packed: &P, integer: impl Fn(i64) -> <P::Ring as Ring>::Element) {
    let ring = packed.ring();
    let words = &mut Words::from_seed(4);
    let height = 3 * P::WIDTH;
    let a = Matrix::from_fn(2, height, |i, j| noise(i, j, 99)).unwrap();
    let entries = |i| Vec::from_iter((0..height).map(|j| integer(noise(i, j, 99))));
    let rows = [0, 1].map(entries).concat();
    let left = Vec::from_iter(rows.chunks(P::WIDTH).map(|part| packed.row(|k| part[k])));
    let x = Vec::from_iter((0..height).map(|_| packed.row(|_| ring.random(words))));
    let [mut by_operator, mut by_rows] = [[P::ZERO; 2]; 2];
    packed.apply(&a, &x, &mut by_operator);
    packed.multiply(&left, 3, &x, 1, &mut by_rows);
    for (i, k) in (0..2).flat_map(|i| (0..P::WIDTH).map(move |k| (i, k))) {
        let expected = ring.dot(&entries(i), &Vec::from_iter(x.iter().map(|x| packed.get(x, k))));
        for found in [by_operator, by_rows] {
            assert!(are_equal(ring, &packed.get(&found[i], k), &expected));
        }
    }
}

#[test]
fn every_layout_multiplies_as_its_ring_does() {
    let [two, short, wide, widest] = [0, 7, 8, 9].map(|k| primes()[k]);
    let modulo = |prime: Prime| move |x: i64| prime.reduce(x.into());
    check_layout(&InBits(two), modulo(two));
    check_layout(&InWords::<4>(widest), modulo(widest));
    check_layout(&InLanes::new(short).unwrap().stored_as::<Short>(), modulo(short));
    let lanes = InLanes::new(wide).unwrap();
    check_layout(&lanes, modulo(wide));
    check_layout(&lanes.stored_as::<Half>(), modulo(wide));
    check_layout(&lanes.batch, |x| lanes.batch.from_i64(x));
}
