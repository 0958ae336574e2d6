//! Substitution with multifrontal factors: up the tree and down again, each entry read once each
//! way.

use super::tree::Supernode;
use super::{SparseFactors, Symmetry};
use crate::dense::{dot, solve_lower, solve_upper, subtract_scaled};
use crate::{FixedFloat, Holds};

impl<T: FixedFloat> SparseFactors<T> {
    /// Replaces x by A⁻¹·x.
    pub fn solve<X: Holds<T>>(&self, x: &mut [X]) {
        self.sweep(
            x,
            #[inline(always)]
            |node, x| self.forward(node, x),
            #[inline(always)]
            |node, x| self.backward(node, x),
        );
    }

    /// Applies `forward` to the part of x in each front up the tree, and `backward` down it.
    #[inline(always)]
    pub(super) fn sweep<X: FixedFloat>(
        &self,
        x: &mut [X],
        forward: impl Fn(&Supernode, &mut [X]),
        backward: impl Fn(&Supernode, &mut [X]),
    ) {
        let analysis = &*self.analysis;
        let unknowns = &analysis.ordering.unknowns;
        let mut y = Vec::from_iter(unknowns.iter().map(|&i| x[i as usize]));
        // The entries of one front are gathered in x, which is free until the end.
        X::run(
            #[inline(always)]
            || {
                for node in analysis.supernodes() {
                    let local = &mut x[..node.order()];
                    let pivots = node.pivots as usize;
                    local[..pivots].copy_from_slice(&y[node.steps()]);
                    local[pivots..].fill(X::ZERO);
                    forward(node, local);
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
                    backward(node, local);
                    y[node.steps()].copy_from_slice(&local[..pivots]);
                }
            },
        );
        unknowns.iter().zip(y).for_each(|(&i, value)| x[i as usize] = value);
    }

    #[inline(always)]
    fn forward<X: Holds<T>>(&self, node: &Supernode, x: &mut [X]) {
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
    fn backward<X: Holds<T>>(&self, node: &Supernode, x: &mut [X]) {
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
