//! Products with a Toeplitz-like matrix, by cyclic convolutions of a length L ≥ rows + columns − 1.
//!
//! A Toeplitz matrix takes two transforms, and r pairs take 2r + 2. Their spectra and the scratch
//! are kept, so a product allocates nothing.

use std::mem::take;
use std::sync::LazyLock;

use ff_lanes::{Batch, LANES, Lanes, Prime, Spectrum, Transform};
use matvec_core::BigInt;

use super::{MAX_TWOS, ToeplitzLike, Vectors};

/// The work of one transform, with its share of the products of values.
pub(super) fn transform_work(length: usize) -> f64 {
    1.5 * length as f64 * f64::from(length.max(1).ilog2() + 3)
}

/// The heap of a product with so many `pairs`, or with diagonals, once it is made.
pub(super) fn kept_bytes(pairs: Option<usize>, length: usize, parts: usize) -> usize {
    let spectra = pairs.map_or(2, |pairs| 2 * pairs + 3);
    (2 * spectra + 1) * parts * length * Lanes::BYTES / 2 + 128 * spectra + 2048
}

impl<T> ToeplitzLike<T> {
    pub(crate) fn transform_length(&self) -> usize {
        (self.rows + self.columns).saturating_sub(1).next_power_of_two()
    }

    pub(crate) fn prime_twos(&self) -> u32 {
        self.transform_length().ilog2().min(MAX_TWOS)
    }

    fn kept_pairs(&self) -> Option<usize> {
        matches!(self.vectors, Vectors::Pairs(_)).then(|| self.pair_count())
    }

    pub(crate) fn product_work(&self) -> f64 {
        (2 * self.kept_pairs().unwrap_or(0) + 2) as f64 * transform_work(self.transform_length())
    }

    /// For any primes. The residues are dropped as they are transformed, before the scratch is
    /// taken.
    pub(crate) fn product_bytes(&self) -> usize {
        kept_bytes(self.kept_pairs(), self.transform_length(), 3)
    }
}

pub(crate) struct Product {
    transform: Transform,
    length: usize,
    kernel: Kernel,
    /// Whether x is read backward, and whether y is written so.
    reverses: [bool; 2],
    buffers: [Vec<Lanes>; 3],
}

enum Kernel {
    Diagonals(Spectrum),
    /// Of g(x) and of h(1/x).
    Pairs(Vec<[Spectrum; 2]>),
}

impl Product {
    /// For T, or T with its rows reversed, or the transpose of either.
    pub(crate) fn oriented(
        batch: &Batch,
        t: ToeplitzLike<Lanes>,
        is_reversed: bool,
        is_transposed: bool,
    ) -> Self {
        let t = if is_transposed { t.transposed() } else { t };
        Self::new(batch, t, [is_reversed && is_transposed, is_reversed && !is_transposed])
    }

    pub(super) fn new(batch: &Batch, t: ToeplitzLike<Lanes>, reverses: [bool; 2]) -> Self {
        let length = t.transform_length();
        let transform = Transform::new(batch, length);
        // The spectrum of the polynomial over x^`shift`.
        let spectrum = |coefficients: Vec<Lanes>, shift: usize| {
            let mut values = transform.buffer(length);
            values.extend(coefficients);
            values.resize(length, Lanes::ZERO);
            values.rotate_left(shift);
            transform.forward_in_place(values, length)
        };
        let kernel = match t.vectors {
            _ if t.rows.min(t.columns) == 0 => Kernel::Pairs(Vec::new()),
            Vectors::Diagonals(diagonals) => Kernel::Diagonals(spectrum(diagonals, t.columns - 1)),
            Vectors::Pairs(pairs) => {
                Kernel::Pairs(Vec::from_iter(pairs.into_iter().map(|[g, mut h]| {
                    h.reverse();
                    [spectrum(g, 0), spectrum(h, t.columns - 1)]
                })))
            }
        };
        let count = if let Kernel::Diagonals(_) = kernel { 1 } else { 3 };
        let buffers = [0, 1, 2].map(|k| transform.buffer(if k < count { length } else { 0 }));
        Self { transform, length, kernel, reverses, buffers }
    }

    pub(crate) fn apply(&mut self, x: &[Lanes], y: &mut [Lanes]) {
        let Self { transform, length, kernel, reverses, buffers: [input, term, total] } = self;
        if matches!(kernel, Kernel::Pairs(pairs) if pairs.is_empty()) {
            return y.fill(Lanes::ZERO);
        }
        input.clear();
        input.extend_from_slice(x);
        if reverses[0] {
            input.reverse();
        }
        let spectrum = transform.forward_in_place(take(input), *length);
        let image = match kernel {
            Kernel::Diagonals(diagonals) => transform.multiply_in_place(spectrum, diagonals),
            Kernel::Pairs(pairs) => {
                let mut sum = None;
                for [g, h] in pairs.iter() {
                    let buffer = take(if sum.is_none() { &mut *total } else { &mut *term });
                    let correlation = transform.multiply_in_place(spectrum.copy_into(buffer), h);
                    let mut middle = transform.inverse(correlation);
                    middle.truncate(x.len().min(y.len()));
                    let middle = transform.forward_in_place(middle, *length);
                    match &mut sum {
                        None => sum = Some(transform.multiply_in_place(middle, g)),
                        Some(sum) => {
                            transform.add_product(&middle, g, 1, sum);
                            *term = middle.into_buffer();
                        }
                    }
                }
                *total = spectrum.into_buffer();
                sum.expect("there is a pair")
            }
        };
        *input = transform.inverse(image);
        y.copy_from_slice(&input[..y.len()]);
        if reverses[1] {
            y.reverse();
        }
    }
}

/// The largest primes below 2⁵⁰ that are 1 modulo 2³².
static WIDE: LazyLock<Batch> = LazyLock::new(|| {
    let mut primes = (0..1 << 18).rev().filter_map(|k| Prime::new(k << 32 | 1));
    let primes = std::array::from_fn(|_| primes.next().expect("there are thousands"));
    Batch::new(primes).expect("they have 50 bits")
});

impl ToeplitzLike<BigInt> {
    /// A product modulo one prime of any size: that of the residues as integers, from eight primes
    /// q with product Q > 2³⁹⁹.
    ///
    /// With w each residue over Q/q, an entry is Σ w·Q/q − Q·round(Σ w/q). The rounding is right
    /// because the entry, a sum of fewer than 2¹²⁸ products of three words, is far below Q/4.
    pub(crate) fn apply_mod(
        &self,
        prime: Prime,
        (is_reversed, is_transposed): (bool, bool),
        x: &[u64],
        y: &mut [u64],
    ) {
        let batch = &*WIDE;
        let spread = |word: u64| batch.from_words([word; LANES]);
        let residues = self.map(|entry| spread(prime.reduce_big(entry)));
        let mut image = vec![Lanes::ZERO; y.len()];
        Product::oriented(batch, residues, is_reversed, is_transposed)
            .apply(&Vec::from_iter(x.iter().copied().map(spread)), &mut image);

        // Q/q for the q of a lane, or Q beyond the lanes.
        let cofactor = |lane: usize, modulus: Prime| {
            let others = batch.primes().into_iter().enumerate().filter(|other| other.0 != lane);
            others.fold(1, |product, (_, q)| modulus.mul(product, q.get()))
        };
        let own = std::array::from_fn(|lane| cofactor(lane, batch.primes()[lane]));
        batch.scale(batch.inverse(batch.from_words(own)), &mut image);
        let cofactors: [i128; LANES + 1] = std::array::from_fn(|lane| cofactor(lane, prime).into());
        for (y, w) in y.iter_mut().zip(&image) {
            let factors = w.balanced().into_iter().chain([-batch.fraction(w).round() as i64]);
            *y = prime.reduce(factors.zip(cofactors).map(|(w, c)| i128::from(w) * c).sum());
        }
    }
}
