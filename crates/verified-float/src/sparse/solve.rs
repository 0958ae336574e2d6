//! Substitution with multifrontal factors: up the tree and down again, each entry read once each
//! way.

use super::tree::Supernode;
use super::{SparseFactors, Symmetry};
use crate::FixedFloat;
use crate::dense::{dot, solve_lower, solve_upper, subtract_scaled};

impl<T: FixedFloat> SparseFactors<T> {
    /// Replaces x by A⁻¹·x.
    pub fn solve(&self, x: &mut [T]) {
        let analysis = &*self.analysis;
        let unknowns = &analysis.ordering.unknowns;
        let mut y = Vec::from_iter(unknowns.iter().map(|&i| x[i as usize]));
        // The entries of one front are gathered in x, which is free until the end.
        T::run(
            #[inline(always)]
            || {
                for node in analysis.supernodes() {
                    let local = &mut x[..node.order()];
                    let pivots = node.pivots as usize;
                    local[..pivots].copy_from_slice(&y[node.steps()]);
                    local[pivots..].fill(T::ZERO);
                    self.forward(node, local);
                    y[node.steps()].copy_from_slice(&local[..pivots]);
                    for (&step, change) in analysis.border(node).iter().zip(&local[pivots..]) {
                        y[step as usize] = y[step as usize] + change;
                    }
                }
                for node in analysis.supernodes().iter().rev() {
                    let local = &mut x[..node.order()];
                    let pivots = node.pivots as usize;
                    local[..pivots].copy_from_slice(&y[node.steps()]);
                    for (own, &step) in local[pivots..].iter_mut().zip(analysis.border(node)) {
                        *own = y[step as usize];
                    }
                    self.backward(node, local);
                    y[node.steps()].copy_from_slice(&local[..pivots]);
                }
            },
        );
        unknowns.iter().zip(y).for_each(|(&i, value)| x[i as usize] = value);
    }

    #[inline(always)]
    fn forward(&self, node: &Supernode, x: &mut [T]) {
        let order = node.order();
        let pivots = node.pivots as usize;
        let (rows, lower) = self.values[node.factor_start..].split_at(pivots * order);
        let swaps = &self.swaps[node.steps()];
        if self.analysis.symmetry == Symmetry::General {
            solve_lower(rows, order, swaps, 0, x);
            let (own, border) = x.split_at_mut(pivots);
            for (change, row) in border.iter_mut().zip(lower.chunks(pivots)) {
                *change = -dot(row, own);
            }
            return;
        }
        for panel in self.analysis.panels::<T>(node) {
            let (own, later) = x[panel.start..].split_at_mut(panel.len());
            let rows = &rows[panel.start * order + panel.start..];
            for (k, &factor) in own.iter().enumerate() {
                subtract_scaled(later, factor, &rows[k * order + panel.len()..]);
            }
            solve_lower(rows, order, &swaps[panel.clone()], panel.start, own);
            solve_upper(rows, order, panel.len(), own);
        }
    }

    #[inline(always)]
    fn backward(&self, node: &Supernode, x: &mut [T]) {
        let order = node.order();
        let rows = &self.values[node.factor_start..];
        if self.analysis.symmetry == Symmetry::General {
            return solve_upper(rows, order, node.pivots as usize, x);
        }
        for panel in self.analysis.panels::<T>(node).rev() {
            for k in panel.clone() {
                x[k] = x[k] - &dot(&rows[k * order..][panel.end..order], &x[panel.end..]);
            }
        }
    }
}
