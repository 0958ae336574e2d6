//! A field K ⊇ F_p that is large enough for random choices to be lucky.
//!
//! K is `F_p[x]` modulo xᵏ − t(x), for k one or a prime and a short tail t. An element is its k
//! coordinates, packed into a few words. A matrix over F_p acts on each coordinate by itself.

mod binary;

use std::cell::RefCell;

use ff_lanes::Prime;
use matvec_core::engine::{Context, Words};
use matvec_core::{BigInt, Error};

use crate::packed::Packed;
use crate::{Ring, polynomial};

/// Enough for a field of 2¹³² elements, whatever the prime.
pub type Element = [u64; 5];
pub const ZERO: Element = [0; 5];
pub const ONE: Element = [1, 0, 0, 0, 0];

const MAX_LOG2_SIZE: f64 = 132.0;
/// The degree of such a field over F₃, rounded up to a prime.
const MAX_DEGREE: usize = 89;

pub struct Extension {
    pub prime: Prime,
    pub degree: usize,
    /// The bits of a coordinate, and the coordinates in a word.
    bits: usize,
    per_word: usize,
    tail: Vec<u64>,
}

impl Extension {
    /// A field of at least 2^`log2_size` elements, or 2¹²⁷ over GF(2).
    pub fn new(prime: Prime, log2_size: f64) -> Self {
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
            static ENDS: RefCell<[((u64, usize), u64); SLOTS]> =
                const { RefCell::new([((0, 0), 0); SLOTS]) };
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

    /// If x^(pᵏ) = x, the factors of the modulus are distinct and have degree 1 or k. If xᵖ ≠ x
    /// they do not all have degree 1.
    fn is_field(&self) -> bool {
        let (mut x, p) = (ZERO, BigInt::from(self.prime.get()));
        self.set(&mut x, 1, 1);
        self.power(&x, &p) != x && self.power(&x, &p.pow(self.degree as u32)) == x
    }

    /// log₂ of a bound on the chance of any one value of a [random](Self::random) element.
    pub fn log2_chance(&self) -> f64 {
        0.01 - self.degree as f64 * (self.prime.get() as f64).log2()
    }

    #[inline]
    pub fn get(&self, element: &Element, index: usize) -> u64 {
        element[index / self.per_word] >> (index % self.per_word * self.bits)
            & (u64::MAX >> (64 - self.bits))
    }

    /// Sets a coordinate that is zero.
    #[inline]
    pub fn set(&self, element: &mut Element, index: usize, value: u64) {
        element[index / self.per_word] |= value << (index % self.per_word * self.bits);
    }

    /// An element of F_p.
    pub fn constant(&self, value: u64) -> Element {
        [value, 0, 0, 0, 0]
    }

    /// Returns `start` + Σ a·b.
    #[inline]
    fn sum_of_products<'a>(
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

    fn power(&self, base: &Element, exponent: &BigInt) -> Element {
        (0..exponent.bits()).rev().fold(ONE, |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, base) } else { square }
        })
    }

    /// Returns the product of a matrix over F_p, which has so many rows, with x. The `product` is
    /// given the coordinates of x as blocks of vectors.
    pub fn apply_by_coordinates<P: Packed<Ring = Prime>>(
        &self,
        packed: &P,
        x: &[Element],
        rows: usize,
        product: impl Fn(&[P::Row], &mut [P::Row]) -> Result<(), Error>,
    ) -> Result<Vec<Element>, Error> {
        let mut y = vec![ZERO; rows];
        let mut image = vec![P::ZERO; rows];
        for first in (0..self.degree).step_by(P::WIDTH) {
            let count = P::WIDTH.min(self.degree - first);
            let gather = |element| {
                let mut row = P::ZERO;
                (0..count).for_each(|k| packed.set(&mut row, k, self.get(element, first + k)));
                row
            };
            product(&Vec::from_iter(x.iter().map(gather)), &mut image)?;
            for (element, row) in y.iter_mut().zip(&image) {
                (0..count).for_each(|k| self.set(element, first + k, packed.get(row, k)));
            }
        }
        Ok(y)
    }

    /// Does the same over GF(2), where each word of an element is a packed row as it stands.
    pub fn apply_by_words(
        &self,
        x: &[Element],
        rows: usize,
        product: impl Fn(&[u64], &mut [u64]) -> Result<(), Error>,
    ) -> Result<Vec<Element>, Error> {
        let mut y = vec![ZERO; rows];
        let mut image = vec![0; rows];
        for k in 0..self.degree.div_ceil(self.per_word) {
            product(&Vec::from_iter(x.iter().map(|element| element[k])), &mut image)?;
            y.iter_mut().zip(&image).for_each(|(element, &word)| element[k] = word);
        }
        Ok(y)
    }

    /// Returns one coordinate of each entry of a `vector`.
    pub fn coordinates(&self, vector: &[Element], index: usize) -> Vec<u64> {
        vector.iter().map(|element| self.get(element, index)).collect()
    }
}

impl Ring for Extension {
    type Element = Element;
    type Sum = Element;

    fn one(&self) -> Element {
        ONE
    }

    #[inline]
    fn is_zero(&self, a: &Element) -> bool {
        *a == ZERO
    }

    fn neg(&self, a: &Element) -> Element {
        self.mul(a, &self.constant(self.prime.get() - 1))
    }

    fn inverse(&self, a: &Element) -> Option<Element> {
        if self.degree == 1 {
            return self.prime.inverse(a[0]).map(|inverse| self.constant(inverse));
        }
        let units = BigInt::from(self.prime.get()).pow(self.degree as u32) - 1;
        (*a != ZERO).then(|| self.power(a, &(units - 1)))
    }

    #[inline]
    fn add_product(&self, sum: &mut Element, a: &Element, b: &Element) {
        if *a != ZERO && *b != ZERO {
            *sum = self.sum_of_products(sum, [(a, b)]);
        }
    }

    #[inline]
    fn reduce(&self, sum: Element) -> Element {
        sum
    }

    /// The element is uniform to within a factor of 1 + 2⁻⁵⁸.
    fn random(&self, words: &mut Words) -> Element {
        if self.prime.get() == 2 {
            return [words.word(), words.word() >> 1, 0, 0, 0];
        }
        let mut element = ZERO;
        (0..self.degree).for_each(|index| self.set(&mut element, index, words.residue(self.prime)));
        element
    }

    fn dot(&self, x: &[Element], y: &[Element]) -> Element {
        self.sum_of_products(&ZERO, x.iter().zip(y))
    }

    fn add_scaled(&self, factor: &Element, x: &[Element], y: &mut [Element]) {
        y.iter_mut().zip(x).for_each(|(y, x)| self.add_product(y, factor, x));
    }

    /// A sequence that lies in F_p is left to that field, which has a faster method.
    fn minimal_polynomial(
        &self,
        sequence: Vec<Element>,
        context: &Context,
    ) -> Result<Vec<Element>, Error> {
        let is_in_base = |term: &Element| term[0] < self.prime.get() && term[1..] == ZERO[1..];
        if !sequence.iter().all(is_in_base) {
            return polynomial::berlekamp_massey(self, sequence, context);
        }
        let terms = self.coordinates(&sequence, 0);
        drop(sequence);
        let in_base = self.prime.minimal_polynomial(terms, context)?;
        Ok(in_base.into_iter().map(|coefficient| self.constant(coefficient)).collect())
    }
}
