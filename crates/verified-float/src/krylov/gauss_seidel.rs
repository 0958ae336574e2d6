//! Symmetric Gauss–Seidel for conjugate gradients, on a copy of one triangle.
//!
//! Diagonal matrices F and E make F·A·E = I + L + Lᵀ. The iteration runs on
//! (I + L)⁻¹·F·A·E·(I + Lᵀ)⁻¹, which takes p to t + (I + L)⁻¹·(p − t) for t = (I + Lᵀ)⁻¹·p. So two
//! sweeps over half the entries take the place of the product (Eisenstat's trick), and about half
//! as many iterations are needed as with the diagonal alone.

use super::FloatOperator;

pub struct GaussSeidel {
    /// F and E.
    pub(super) left: Vec<f64>,
    pub(super) right: Vec<f64>,
    /// The rows of L; row i ends where row i + 1 starts.
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl GaussSeidel {
    /// Returns the heap for a matrix of this `order` with so many `terms` below its diagonal.
    pub fn bytes(order: usize, terms: usize) -> usize {
        36 * (order + 1) + 12 * terms
    }

    /// Copies the `terms` below the diagonal, if `a` seems symmetric. `lower` passes those of a row
    /// to its second argument, by ascending columns.
    pub fn new(
        a: &dyn FloatOperator,
        terms: usize,
        mut lower: impl FnMut(usize, &mut dyn FnMut(usize, f64)),
    ) -> Option<Self> {
        let weighted = a.symmetriser()?.iter().zip(a.diagonal());
        let right = Vec::from_iter(weighted.map(|(w, d)| (w * d).abs().sqrt().recip()));
        let left = Vec::from_iter(right.iter().zip(a.diagonal()).map(|(e, d)| (e * d).recip()));
        let mut columns = Vec::with_capacity(terms);
        let mut values = Vec::with_capacity(terms);
        let mut starts = vec![0; a.order() + 1];
        for i in 0..a.order() {
            lower(i, &mut |j, value| {
                columns.push(j as u32);
                values.push(left[i] * value * right[j]);
            });
            starts[i + 1] = columns.len() as u32;
        }
        Some(Self { left, right, starts, columns, values })
    }

    #[inline]
    fn row(&self, i: usize) -> impl DoubleEndedIterator<Item = (usize, f64)> {
        let span = self.starts[i] as usize..self.starts[i + 1] as usize;
        self.columns[span.clone()].iter().zip(&self.values[span]).map(|(&j, &x)| (j as usize, x))
    }

    /// x ← (I + L)⁻¹·x.
    pub(super) fn forward(&self, x: &mut [f64]) {
        for i in 0..x.len() {
            x[i] = self.row(i).fold(x[i], |rest, (j, value)| rest - value * x[j]);
        }
    }

    /// x ← (I + Lᵀ)⁻¹·x.
    pub(super) fn backward(&self, x: &mut [f64]) {
        for i in (0..x.len()).rev() {
            let known = x[i];
            self.row(i).rev().for_each(|(j, value)| x[j] -= value * known);
        }
    }
}
