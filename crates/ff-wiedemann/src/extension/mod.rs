//! A field K ⊇ F_p that is large enough for random choices to be lucky.
//!
//! K is F_p[x] modulo xᵏ − t(x), for k one or a prime and a short tail t. An element is its k
//! coordinates, packed into a few words. A matrix over F_p acts on each coordinate by itself.

mod binary;
mod recurrence;

use std::cell::RefCell;

use ff_lanes::Prime;
use matvec_core::BigInt;
use matvec_core::engine::Words;

pub(crate) use self::recurrence::recurrence;

/// Enough for a field of 2¹³² elements, whatever the prime.
pub(crate) type Element = [u64; 5];
pub(crate) const ZERO: Element = [0; 5];
pub(crate) const ONE: Element = [1, 0, 0, 0, 0];

const MAX_LOG2_SIZE: f64 = 132.0;
/// The degree of such a field over F₃, rounded up to a prime.
const MAX_DEGREE: usize = 89;

pub(crate) struct Extension {
    pub(crate) prime: Prime,
    pub(crate) degree: usize,
    /// The bits of a coordinate, and the coordinates in a word.
    bits: usize,
    per_word: usize,
    tail: Vec<u64>,
}

impl Extension {
    /// A field of at least 2^`log2_size` elements, or 2¹²⁷ over GF(2).
    pub(crate) fn new(prime: Prime, log2_size: f64) -> Self {
        let least = (log2_size.min(MAX_LOG2_SIZE) / (prime.get() as f64).log2()).ceil() as usize;
        let is_usable = |&k: &usize| k == 1 || Prime::new(k as u64).is_some();
        let degree = if prime.get() == 2 {
            binary::DEGREE
        } else {
            (least.max(1)..).find(is_usable).unwrap_or(1)
        };
        let bits = (prime.get() - 1).ilog2() as usize + 1;
        let mut field = Self { prime, degree, bits, per_word: 64 / bits, tail: Vec::new() };
        if degree > 1 && prime.get() > 2 {
            field.find_tail();
        }
        field
    }

    /// Takes the first tail that makes a field. About one in k does.
    fn find_tail(&mut self) {
        const SLOTS: usize = 61;
        thread_local! {
            /// Where recent searches ended, since one can take longer than a small problem.
            static ENDS: RefCell<[((u64, usize), u64); SLOTS]> = const { RefCell::new([((0, 0), 0); SLOTS]) };
        }
        let key @ (p, degree) = (self.prime.get(), self.degree);
        let slot = (p as usize % SLOTS * MAX_DEGREE + degree) % SLOTS;
        let mut index = ENDS.with_borrow(|ends| if ends[slot].0 == key { ends[slot].1 } else { 1 });
        loop {
            self.set_tail(index);
            if self.is_field() {
                return ENDS.with_borrow_mut(|ends| ends[slot] = (key, index));
            }
            index += 1;
        }
    }

    /// The digits of `index`, in a small base so that they reach several coefficients soon.
    fn set_tail(&mut self, mut index: u64) {
        let (p, base) = (self.prime.get(), self.prime.get().min(16));
        self.tail.clear();
        while index > 0 {
            let is_last = self.tail.len() + 1 == self.degree;
            self.tail.push(if is_last { std::mem::take(&mut index) % p } else { index % base });
            index /= base;
        }
    }

    /// If x^(pᵏ) = x, the factors of the modulus are distinct and have degree 1 or k. If xᵖ ≠ x they
    /// do not all have degree 1.
    fn is_field(&self) -> bool {
        let (mut x, p) = (ZERO, BigInt::from(self.prime.get()));
        self.set(&mut x, 1, 1);
        self.power(&x, &p) != x && self.power(&x, &p.pow(self.degree as u32)) == x
    }

    /// log₂ of a bound on the chance of any one value of a [random](Self::random) element.
    pub(crate) fn log2_chance(&self) -> f64 {
        0.01 - self.degree as f64 * (self.prime.get() as f64).log2()
    }

    #[inline]
    pub(crate) fn get(&self, element: &Element, index: usize) -> u64 {
        element[index / self.per_word] >> (index % self.per_word * self.bits)
            & (u64::MAX >> (64 - self.bits))
    }

    /// Sets a coordinate that is zero.
    #[inline]
    pub(crate) fn set(&self, element: &mut Element, index: usize, value: u64) {
        element[index / self.per_word] |= value << (index % self.per_word * self.bits);
    }

    /// Uniform, to within a factor of 1 + 2⁻⁵⁸.
    pub(crate) fn random(&self, words: &mut Words) -> Element {
        if self.prime.get() == 2 {
            return [words.word(), words.word() >> 1, 0, 0, 0];
        }
        let mut element = ZERO;
        (0..self.degree).for_each(|index| self.set(&mut element, index, words.residue(self.prime)));
        element
    }

    /// An element of F_p.
    pub(crate) fn constant(&self, value: u64) -> Element {
        [value, 0, 0, 0, 0]
    }

    /// `start` + Σ a·b.
    #[inline]
    pub(crate) fn dot<'a>(
        &self,
        start: &Element,
        pairs: impl IntoIterator<Item = (&'a Element, &'a Element)>,
    ) -> Element {
        let (prime, pairs) = (self.prime, pairs.into_iter());
        match (prime.get(), self.degree) {
            (2, _) => binary::dot(start, pairs),
            (_, 1) => self.constant(prime.reduce_wide(
                pairs.fold(start[0].into(), |sum, (a, b)| prime.accumulate(sum, a[0], b[0])),
            )),
            (_, ..=7) => self.dot_within::<7>(start, pairs),
            _ => self.dot_within::<MAX_DEGREE>(start, pairs),
        }
    }

    /// The same for a degree of at most `K`.
    fn dot_within<'a, const K: usize>(
        &self,
        start: &Element,
        pairs: impl Iterator<Item = (&'a Element, &'a Element)>,
    ) -> Element {
        let (prime, k, mask) = (self.prime, self.degree, u64::MAX >> (64 - self.bits));
        let unpack = |element: &Element, coordinates: &mut [u64; K]| {
            for (&word, part) in element.iter().zip(coordinates[..k].chunks_mut(self.per_word)) {
                part.iter_mut()
                    .enumerate()
                    .for_each(|(i, coordinate)| *coordinate = word >> (i * self.bits) & mask);
            }
        };
        let (mut x, mut y, mut halves) = ([0; K], [0; K], [[0u128; K]; 2]);
        let sums = &mut halves.as_flattened_mut()[..2 * k];
        unpack(start, &mut x);
        sums.iter_mut().zip(&x[..k]).for_each(|(sum, &x)| *sum = x.into());
        for (a, b) in pairs {
            unpack(a, &mut x);
            unpack(b, &mut y);
            if self.bits <= 12 {
                // 89 products of 24 bits fit in 31, and then the vector instructions serve.
                let (y, mut short) = (y.map(|y| y as u32), [[0u32; K]; 2]);
                for (i, &x) in x[..k].iter().enumerate() {
                    short.as_flattened_mut()[i..]
                        .iter_mut()
                        .zip(&y[..k])
                        .for_each(|(sum, y)| *sum += x as u32 * y);
                }
                sums.iter_mut()
                    .zip(short.as_flattened())
                    .for_each(|(sum, &part)| *sum += u128::from(part));
                continue;
            }
            for (i, &x) in x[..k].iter().enumerate() {
                sums[i..]
                    .iter_mut()
                    .zip(&y[..k])
                    .for_each(|(sum, &y)| *sum = prime.accumulate(*sum, x, y));
            }
        }
        for high in (k..2 * k - 1).rev() {
            let excess = prime.reduce_wide(sums[high]);
            sums[high - k..]
                .iter_mut()
                .zip(&self.tail)
                .for_each(|(sum, &t)| *sum = prime.accumulate(*sum, excess, t));
        }
        let mut element = ZERO;
        for (word, part) in element.iter_mut().zip(sums[..k].chunks(self.per_word)) {
            *word =
                part.iter().rev().fold(0, |word, &sum| word << self.bits | prime.reduce_wide(sum));
        }
        element
    }

    #[inline]
    pub(crate) fn mul(&self, a: &Element, b: &Element) -> Element {
        if *a == ZERO || *b == ZERO { ZERO } else { self.dot(&ZERO, [(a, b)]) }
    }

    pub(crate) fn negative(&self, a: &Element) -> Element {
        self.mul(a, &self.constant(self.prime.get() - 1))
    }

    fn power(&self, base: &Element, exponent: &BigInt) -> Element {
        (0..exponent.bits()).rev().fold(ONE, |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, base) } else { square }
        })
    }

    /// 1/a, or zero.
    pub(crate) fn inverse(&self, a: &Element) -> Element {
        self.power(a, &(BigInt::from(self.prime.get()).pow(self.degree as u32) - 2))
    }

    /// y ← y + factor·x.
    pub(crate) fn add_scaled(&self, factor: &Element, x: &[Element], y: &mut [Element]) {
        y.iter_mut()
            .zip(x)
            .filter(|pair| *pair.1 != ZERO)
            .for_each(|(y, x)| *y = self.dot(y, [(factor, x)]));
    }

    /// yᵢ ← factorsᵢ·yᵢ.
    pub(crate) fn scale_each(&self, factors: &[Element], y: &mut [Element]) {
        y.iter_mut().zip(factors).for_each(|(y, factor)| *y = self.mul(factor, y));
    }
}

#[cfg(test)]
mod tests {
    use matvec_core::Options;
    use matvec_core::engine::Context;

    use super::*;

    #[test]
    fn every_size_is_a_field() {
        let mut words = Context::new(&Options::new().seed(1)).unwrap().words();
        for p in [2, 3, 5, 17, 257, 4099, 65537, (1 << 31) - 1, (1 << 32) + 15, (1 << 63) - 25] {
            for log2_size in [1.0, 9.0, 70.0, 132.0] {
                let field = Extension::new(Prime::new(p).unwrap(), log2_size);
                assert!(-field.log2_chance() >= f64::min(log2_size, 127.0) - 0.02);
                let [a, b, c] = [(); 3].map(|()| field.random(&mut words));
                assert!(a == ZERO || field.mul(&a, &field.inverse(&a)) == ONE, "{p}");
                let sum = field.dot(&b, [(&c, &ONE)]);
                assert_eq!(field.mul(&a, &sum), field.dot(&ZERO, [(&a, &b), (&c, &a)]));
            }
        }
    }
}
