//! Products in floating point with a stored matrix over a power of two, straight from its limbs.
//!
//! All limbs of an entry have its sign. So a product errs by at most γ·|A|·|x| in each entry, where
//! γ is the unit times the operations on the way, which [`Norms::terms`] bounds.

use ff_lanes::LIMB_BITS;
use matvec_core::engine::{split_float, to_fast};
use matvec_core::{Matrix, Operator};
use verified_float::octet::Octet;
use verified_float::real::{self, Real};
use verified_float::{FixedFloat, Float};

use crate::norms::Norms;

const PLANE_RATIO: f64 = 1.0 / (1u64 << LIMB_BITS) as f64;

pub(crate) struct Rows<'a, T> {
    pub(crate) matrix: &'a Matrix,
    /// The weight of the top plane of each row: at most one, since it has a limb that is not zero.
    scales: Vec<T>,
}

impl<'a, T: Float> Rows<'a, T> {
    /// `matrix` over 2 to the exponent of its `norms`.
    pub(crate) fn new(matrix: &'a Matrix, norms: Norms, bits: usize) -> Self {
        let scale = |i: usize| {
            if matrix.numerators().pattern(i).next().is_none() {
                return T::ZERO;
            }
            let below = matrix.denominators().get(i).map_or(1.into(), to_fast);
            let top = matrix.numerators().upper_planes(i).len() * LIMB_BITS as usize;
            let scale: Real = real::from_fraction(1.into(), below, bits + 16);
            T::from_real(&(scale << (top as isize - norms.exponent)), bits)
        };
        Self { matrix, scales: (0..matrix.rows()).map(scale).collect() }
    }

    #[inline(always)]
    fn dot(&self, row: usize, x: &[T]) -> T {
        let mut total = T::ZERO;
        for plane in self.matrix.numerators().planes(row) {
            let mut sum = T::ZERO;
            for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
                sum = sum + &x[j as usize].times(limb);
            }
            total = if total == T::ZERO { sum } else { sum + &total.times(PLANE_RATIO) };
        }
        total * &self.scales[row]
    }

    #[inline(always)]
    fn add(&self, row: usize, factor: &T, y: &mut [T]) {
        let mut weight = factor.clone() * &self.scales[row];
        for plane in self.matrix.numerators().planes(row).rev() {
            for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
                y[j as usize] = weight.times(limb) + &y[j as usize];
            }
            weight = weight.times(PLANE_RATIO);
        }
    }

    /// Passes the row, the column and the rounded value of each nonzero entry to `take`.
    pub(crate) fn for_each_entry(&self, mut take: impl FnMut(usize, usize, T)) {
        let one = T::power(0, 1);
        let mut values = vec![T::ZERO; self.matrix.columns()];
        for i in 0..self.matrix.rows() {
            self.add(i, &one, &mut values);
            for j in self.matrix.numerators().pattern(i) {
                take(i, j, std::mem::replace(&mut values[j], T::ZERO));
            }
        }
    }

    /// The first `length` entries of A·x.
    pub(crate) fn apply(&self, x: &[T], length: usize) -> Vec<T> {
        let mut y = Vec::with_capacity(length);
        T::run(
            #[inline(always)]
            || {
                for row in 0..length {
                    y.push(self.dot(row, x));
                }
            },
        );
        y
    }

    /// Aᵀ·x, where x is zero beyond its end.
    pub(crate) fn apply_transposed(&self, x: &[T]) -> Vec<T> {
        let mut y = vec![T::ZERO; self.matrix.columns()];
        T::run(
            #[inline(always)]
            || {
                for (row, x) in x.iter().enumerate() {
                    self.add(row, x, &mut y);
                }
            },
        );
        y
    }

    /// The first entries of Aᵀ·A·x, as many as x has. It is zero beyond its end.
    pub(crate) fn apply_gram(&self, x: &[T]) -> Vec<T> {
        let mut padded = x.to_vec();
        padded.resize(self.matrix.columns(), T::ZERO);
        let mut y = self.apply_transposed(&self.apply(&padded, self.matrix.rows()));
        y.truncate(x.len());
        y.shrink_to_fit();
        y
    }
}

impl Rows<'_, f64> {
    /// Sets the panel y to the first rows of A times the panel x.
    pub(crate) fn apply_to_panel(&self, x: &[Octet], y: &mut [Octet]) {
        f64::run(
            #[inline(always)]
            || {
                for (row, (y, &scale)) in y.iter_mut().zip(&self.scales).enumerate() {
                    let mut sum = Octet::default();
                    for plane in self.matrix.numerators().planes(row) {
                        sum = sum.times(Octet::splat(PLANE_RATIO));
                        for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
                            sum = sum.plus(Octet::splat(limb), x[j as usize]);
                        }
                    }
                    *y = sum.times(Octet::splat(scale));
                }
            },
        );
    }

    /// Adds Aᵀ times the panel x, which is zero beyond its end, to the panel y.
    pub(crate) fn add_transposed_to_panel(&self, x: &[Octet], y: &mut [Octet]) {
        f64::run(
            #[inline(always)]
            || {
                for (row, (x, &scale)) in x.iter().zip(&self.scales).enumerate() {
                    let mut weight = x.times(Octet::splat(scale));
                    for plane in self.matrix.numerators().planes(row).rev() {
                        for (&j, &limb) in plane.columns().iter().zip(plane.limbs()) {
                            y[j as usize] = y[j as usize].plus(Octet::splat(limb), weight);
                        }
                        weight = weight.times(Octet::splat(PLANE_RATIO));
                    }
                }
            },
        );
    }
}

/// Passes the column and the value of each nonzero entry in a `row` of `matrix` over 2^`exponent`
/// to `take`. A value errs by less than 2⁻⁵⁰ of itself, apart from underflow.
pub(crate) fn row_in_doubles(
    matrix: &Matrix,
    (row, exponent): (usize, isize),
    scratch: &mut Vec<(f64, u64)>,
    mut take: impl FnMut(usize, f64),
) {
    let (denominator, shift) = matrix.denominators().get(row).map_or((1.0, 0), split_float);
    matrix.numerators().approximate_row(row, scratch);
    for (&j, &(mantissa, own)) in matrix.numerators().low_plane(row).columns().iter().zip(&*scratch)
    {
        if mantissa != 0.0 {
            take(
                j as usize,
                (mantissa / denominator).scaled(own as i64 - shift as i64 - exponent as i64),
            );
        }
    }
}
