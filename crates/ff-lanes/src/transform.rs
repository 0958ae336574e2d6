//! Cyclic products of polynomials, and of matrices of them, modulo any batch of primes.
//!
//! Primes that are 1 modulo the length have a transform of their own. For others the product is
//! taken over the integers, modulo three fixed primes, at three times the cost.

mod in_place;

use crate::isa::sealed::Operations;
use crate::ntt::Ntt;
use crate::{Batch, LANES, Lanes, Prime, with_field};

/// The largest primes below 2⁵⁰ that are 1 modulo 2³².
const AUXILIARY: [u64; 3] = [0x3_fff3_0000_0001, 0x3_ffed_0000_0001, 0x3_ffeb_0000_0001];

/// The transforms of all lengths up to a limit, for one batch.
///
/// ```
/// # use ff_lanes::{Batch, Prime, Transform};
/// # let batch = Batch::new([Prime::new(7).unwrap(); 8]).unwrap();
/// let transform = Transform::new(&batch, 4);
/// let f = transform.forward(&[batch.from_i64(1), batch.from_i64(3)], 1, 4);
/// let square = transform.inverse(transform.multiply(&f, &f, 1));
/// assert_eq!(Vec::from_iter(square.iter().map(|c| batch.residue(c, 0))), [1, 6, 2, 0]);
/// ```
pub struct Transform {
    batch: Batch,
    parts: Vec<Ntt>,
}

/// A matrix of polynomials modulo x^length − 1, by its values.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// For each part and each point, a matrix by rows.
    values: Vec<Lanes>,
    /// The entries of the matrix.
    width: usize,
}

impl Transform {
    /// For lengths up to `length`, which is a power of two of at most 2³².
    pub fn new(batch: &Batch, length: usize) -> Self {
        assert!(length.is_power_of_two() && length.ilog2() <= 32);
        let auxiliary = |q| Ntt::new(Batch::new([Prime::new(q)?; LANES])?.on(batch.isa()), length);
        let parts = match Ntt::new(*batch, length) {
            Some(own) => vec![own],
            None => AUXILIARY.into_iter().filter_map(auxiliary).collect(),
        };
        Self { batch: *batch, parts }
    }

    /// 1 if `length` divides each p − 1, and otherwise 3. A transform holds so many times half its
    /// length in lanes, and a spectrum so many times its coefficients.
    pub fn parts(batch: &Batch, length: usize) -> usize {
        if Ntt::exists(batch, length) { 1 } else { AUXILIARY.len() }
    }

    /// The primes.
    pub fn batch(&self) -> &Batch {
        &self.batch
    }

    /// The spectrum of at most `length` coefficients, lowest first, each a matrix of `width`
    /// entries.
    pub fn forward(&self, coefficients: &[Lanes], width: usize, length: usize) -> Spectrum {
        let size = width * length;
        assert!(length.is_power_of_two() && coefficients.len() <= size);
        let mut values = Vec::with_capacity(self.parts.len() * size);
        for part in &self.parts {
            let start = values.len();
            values.extend_from_slice(coefficients);
            if self.parts.len() > 1 {
                with_field!(part.batch, |field| for value in &mut values[start..] {
                    *value = field.reduce(*value);
                });
            }
            values.resize(start + size, Lanes::ZERO);
            part.forward(&mut values[start..], width);
        }
        Spectrum { values, width }
    }

    /// `left`·`right`, where a row of `left` has `inner` entries. A result may be added to others
    /// and inverted, but is no factor of another product.
    pub fn multiply(&self, left: &Spectrum, right: &Spectrum, inner: usize) -> Spectrum {
        let width = left.width / inner * (right.width / inner);
        let values = vec![Lanes::ZERO; left.values.len() / left.width * width];
        let mut product = Spectrum { values, width };
        self.add_product(left, right, inner, &mut product);
        product
    }

    /// `sum` ← `sum` + `left`·`right`.
    pub fn add_product(&self, left: &Spectrum, right: &Spectrum, inner: usize, sum: &mut Spectrum) {
        let points = left.values.len() / left.width;
        assert_eq!([right, sum].map(|other| other.values.len() / other.width), [points; 2]);
        assert_eq!(sum.width * inner * inner, left.width * right.width);
        let points = points / self.parts.len();
        for (k, part) in self.parts.iter().enumerate() {
            let range = |width: usize| k * points * width..(k + 1) * points * width;
            part.batch.add_matrix_products(
                (left.width / inner, inner, right.width / inner),
                &left.values[range(left.width)],
                &right.values[range(right.width)],
                &mut sum.values[range(sum.width)],
            );
        }
    }

    /// The coefficients of a spectrum.
    pub fn inverse(&self, Spectrum { mut values, width }: Spectrum) -> Vec<Lanes> {
        let size = values.len() / self.parts.len();
        // The product of the other parts' primes, modulo a batch.
        let others = |k: usize, batch: &Batch| {
            let primes = (0..self.parts.len()).filter(|&j| j != k).map(|j| AUXILIARY[j] as i64);
            primes.fold(Lanes::ONE, |product, q| batch.mul(product, batch.from_i64(q)))
        };
        for (k, (part, values)) in self.parts.iter().zip(values.chunks_mut(size)).enumerate() {
            let (batch, length) = (&part.batch, (size / width) as u64);
            part.backward(values, width);
            let mut scale =
                batch.from_words(batch.primes().map(|p| p.get() - (p.get() - 1) / length));
            if self.parts.len() > 1 {
                scale = batch.mul(scale, batch.inverse(others(k, batch)));
            }
            batch.scale(scale, values);
        }
        if self.parts.len() > 1 {
            self.recombine(&mut values, [0, 1, 2].map(|k| others(k, &self.batch)));
        }
        values
    }

    /// With Q the product of the three primes q, and y each residue over Q/q, the integer is
    /// Σ y·Q/q − Q·round(Σ y/q). It is a sum of fewer than 2⁴⁸ products of 2⁹⁸, which is below Q/8.
    fn recombine(&self, values: &mut Vec<Lanes>, cofactors: [Lanes; 3]) {
        let (size, batch) = (values.len() / 3, &self.batch);
        let minus_whole = batch.mul(cofactors[0], batch.from_i64(-(AUXILIARY[0] as i64)));
        with_field!(batch, |field| for i in 0..size {
            let (simd, mut sum, mut fraction) = (field.simd, field.sum(), Lanes::ZERO);
            for k in 0..3 {
                let y = values[k * size + i];
                sum.add(y, cofactors[k]);
                fraction = simd.mul_add(y, simd.splat(1.0 / AUXILIARY[k] as f64), fraction);
            }
            sum.add(simd.round(fraction), minus_whole);
            values[i] = sum.plus(Lanes::ZERO);
        });
        values.truncate(size);
    }
}
