//! The factors Wᵀ·D·W of a sparse symmetric matrix A, with a unit triangular W and a diagonal D,
//! and the inertia that they prove.
//!
//! By Sylvester's law the signs of D are those of the eigenvalues of Wᵀ·D·W. Nothing is pivoted, so
//! that product may be far from A, but its distance is bounded afterwards. In any order of
//! summation |A − Wᵀ·D·W| ≤ γ·(|A| + |W|ᵀ·|D|·|W|), where γ is the unit times the roundings that a
//! term meets (Higham, "Accuracy and Stability of Numerical Algorithms", Theorem 9.3). D is taken
//! as one over the stored reciprocals.

use std::sync::Arc;

use matvec_core::Error;
use matvec_core::engine::Context;

use super::tree::Supernode;
use super::{Analysis, SparseFactors};
use crate::dense::Pivoting;
use crate::octet::{Octet, combination, for_each};
use crate::{FixedFloat, Float};

/// The factors Wᵀ·D·W.
pub struct LdlFactors<T>(SparseFactors<T>);

/// The number of negative eigenvalues of a nonsingular symmetric matrix near A.
#[derive(Clone, Copy, Debug)]
pub struct Inertia {
    pub negative: usize,
    /// A bound on the 2-norm of the difference from A. It is infinite if the factors broke down.
    pub distance: f64,
}

impl<T: FixedFloat> LdlFactors<T> {
    /// Factors the matrix that has these `values` in the pattern of a symmetric `analysis`.
    pub fn new(analysis: Arc<Analysis>, values: &[T], context: &Context) -> Result<Self, Error> {
        SparseFactors::with_pivoting(analysis, values, Pivoting::Diagonal, context).map(Self)
    }

    /// Returns the rows of a supernode. Row k has the reciprocal of its pivot in column k.
    #[inline(always)]
    fn rows(&self, node: &Supernode) -> std::slice::ChunksExact<'_, T> {
        let length = node.pivots as usize * node.order();
        self.0.values[node.factor_start..][..length].chunks_exact(node.order())
    }

    /// Returns the inertia, given a bound of one or more on the 2-norm of |A|.
    pub fn inertia(&self, norm: f64) -> Inertia {
        /// While all numbers are below this, underflow changes far less than one unit.
        const LIMIT: f64 = 1e90;
        let analysis = &*self.0.analysis;
        let mut row_sums = vec![0.0; analysis.order()];
        let (mut negative, mut is_tame) = (0, true);
        // For each finished subtree, the most additions that a term has met.
        let mut additions: Vec<usize> = Vec::new();
        let mut most_additions = 0;
        for node in analysis.supernodes() {
            for (k, row) in self.rows(node).enumerate() {
                let size = |entry: &T| entry.to_f64().abs();
                let total = 1.0 + row[k + 1..].iter().map(size).sum::<f64>();
                is_tame &= total < LIMIT && (1.0 / LIMIT..LIMIT).contains(&size(&row[k]));
                negative += usize::from(row[k] < T::ZERO);
                let weight = total / size(&row[k]);
                row_sums[node.first as usize + k] += weight;
                let border = analysis.border(node).iter().map(|&step| step as usize);
                let later = node.steps().skip(k + 1).chain(border);
                later.zip(&row[k + 1..]).for_each(|(j, w)| row_sums[j] += weight * size(w));
            }
            let children = additions.drain(additions.len() - node.children as usize..).max();
            let own = children.unwrap_or(0) + (node.children + node.pivots) as usize;
            most_additions = most_additions.max(own);
            additions.extend((node.border > 0).then_some(own));
        }
        let growth = row_sums.into_iter().fold(0.0, f64::max);
        // The 512 cover the sum within a tile, the division, the product and a replaced pivot. The
        // factor two covers the terms of higher order and the rounding of the row sums.
        let gamma = 2.0 * (most_additions + 512) as f64 * (-(T::BITS as f64)).exp2();
        Inertia {
            negative,
            distance: if is_tame { gamma * (norm + growth) } else { f64::INFINITY },
        }
    }
}

impl LdlFactors<f64> {
    /// Replaces each vector x of a `panel` by about A⁻¹·x. The `scratch` is as long as the panel.
    pub fn solve(&self, panel: &mut [Octet], scratch: &mut [Octet]) {
        let analysis = &*self.0.analysis;
        let unknowns = &analysis.ordering.unknowns;
        let y = scratch;
        y.iter_mut().zip(unknowns).for_each(|(own, &i)| *own = panel[i as usize]);
        // The entries of one front are gathered in the panel, which is free until the end.
        let gather = |node: &Supernode, y: &[Octet], local: &mut [Octet]| {
            let (own, border) = local.split_at_mut(node.pivots as usize);
            own.copy_from_slice(&y[node.steps()]);
            border.iter_mut().zip(analysis.border(node)).for_each(|(own, &i)| *own = y[i as usize]);
        };
        f64::run(
            #[inline(always)]
            || {
                for node in analysis.supernodes() {
                    let local = &mut panel[..node.order()];
                    gather(node, y, local);
                    for (k, row) in self.rows(node).enumerate() {
                        let factor = local[k].times(Octet::splat(-1.0));
                        for_each(
                            local[k + 1..].iter_mut().zip(&row[k + 1..]),
                            #[inline(always)]
                            |(own, &w)| *own = own.plus(Octet::splat(w), factor),
                        );
                        y[node.first as usize + k] = local[k].times(Octet::splat(row[k]));
                    }
                    for (&i, own) in
                        analysis.border(node).iter().zip(&local[node.pivots as usize..])
                    {
                        y[i as usize] = *own;
                    }
                }
                for node in analysis.supernodes().iter().rev() {
                    let local = &mut panel[..node.order()];
                    gather(node, y, local);
                    for (k, row) in self.rows(node).enumerate().rev() {
                        let sum = combination(&row[k + 1..], &local[k + 1..]);
                        local[k] = local[k].plus(Octet::splat(-1.0), sum);
                        y[node.first as usize + k] = local[k];
                    }
                }
            },
        );
        unknowns.iter().zip(y).for_each(|(&i, own)| panel[i as usize] = *own);
    }
}
