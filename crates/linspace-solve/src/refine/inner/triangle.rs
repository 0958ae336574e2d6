//! Symmetric Gauss–Seidel for conjugate gradients, on a copy of one triangle.
//!
//! Diagonal matrices F and E make F·Â·E = I + L + Lᵀ. The iteration runs on
//! (I + L)⁻¹·F·Â·E·(I + Lᵀ)⁻¹, which takes p to t + (I + L)⁻¹·(p − t) for t = (I + Lᵀ)⁻¹·p. So two
//! sweeps over half the entries take the place of the product (Eisenstat's trick), and about half
//! as many iterations are needed as with the diagonal alone.

use crate::refine::scaled::Scaled;

pub(in crate::refine) struct Triangle {
    /// F and E.
    pub(super) left: Vec<f64>,
    pub(super) right: Vec<f64>,
    /// The rows of L; row i ends where row i + 1 starts.
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Triangle {
    pub(in crate::refine) fn bytes(scaled: &Scaled<'_>) -> usize {
        36 * (scaled.order() + 1) + 12 * Self::terms(scaled)
    }

    fn terms(scaled: &Scaled<'_>) -> usize {
        let before =
            |i| scaled.matrix.low_plane(i).columns().partition_point(|&j| (j as usize) < i);
        (0..scaled.order()).map(before).sum()
    }

    /// The copy, if the matrix seems symmetric.
    pub(in crate::refine) fn new(scaled: &Scaled<'_>) -> Option<Self> {
        let weighted = scaled.symmetriser.as_ref()?.iter().zip(&scaled.diagonal);
        let right = Vec::from_iter(weighted.map(|(w, d)| (w * d).abs().sqrt().recip()));
        let left = Vec::from_iter(right.iter().zip(&scaled.diagonal).map(|(e, d)| (e * d).recip()));
        let (n, terms) = (scaled.order(), Self::terms(scaled));
        let (mut columns, mut values) = (Vec::with_capacity(terms), Vec::with_capacity(terms));
        let (mut starts, mut scratch) = (vec![0; n + 1], Vec::new());
        for i in 0..n {
            for (j, value) in scaled.row(i, &mut scratch).take_while(|term| term.0 < i) {
                columns.push(j as u32);
                values.push(left[i] * value * right[j]);
            }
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
