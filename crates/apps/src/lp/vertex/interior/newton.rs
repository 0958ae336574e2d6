//! The Newton systems of the interior point method: M·Δv = r and Mᵀ·Δy − G·Δv = h, for
//! M = [A −I] and a positive diagonal G.
//!
//! The sparse columns are eliminated, which gives the normal equations. A dense column would fill
//! those, so it stays as a further unknown. The resulting matrix is quasi-definite, and so has
//! symmetric factors in any order (Vanderbei, "Symmetric Quasidefinite Matrices").

use std::sync::Arc;

use matvec_core::engine::Context;
use matvec_core::{Error, Options};
use verified_float::sparse::{Analysis, Ordering, Pattern, SparseFactors, Symmetry};

use crate::lp::vertex::memory::{Claim, Memory};
use crate::lp::vertex::scaled::Scaled;

/// A column is dense if it is so many times as long as the median, and longer than the least
/// dense one.
const DENSE_RATIO: usize = 10;
const LEAST_DENSE: usize = 40;
/// What is added to the unit diagonal, for the sake of dependent rows.
const RIDGE: f64 = 1e-14;
/// A solve is refined at most so often, until its residual has fallen to this share.
const MAX_REFINEMENTS: usize = 3;
const ENOUGH: f64 = 1e-6;

/// The pattern of the systems, which is the same in every iteration.
pub(super) struct Structure<'a> {
    program: &'a Scaled<'a, f64>,
    roles: Vec<Role>,
    /// The quantities with dense columns. Their unknowns follow those of the constraints.
    dense: Vec<usize>,
    pattern: Pattern,
    analysis: Arc<Analysis>,
    /// The predicted work of one iteration.
    pub(super) work: f64,
    /// The context of the factorisations, whose work is kept out of the run's progress.
    context: Context,
    _claim: Claim<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Fixed,
    Sparse,
    /// With the index of its unknown.
    Dense(u32),
}

/// A change of the quantities and of the prices.
pub(super) struct Step {
    pub(super) values: Vec<f64>,
    pub(super) prices: Vec<f64>,
}

impl<'a> Structure<'a> {
    /// Analyses the systems of `program`, and holds the memory for their factors and for
    /// `other_bytes`.
    pub(super) fn new(
        program: &'a Scaled<'a, f64>,
        other_bytes: usize,
        memory: Memory<'a>,
    ) -> Result<Self, Error> {
        let too_large = || Error::OverBudget { allowed: memory.room(), needed: usize::MAX };
        let mut claim = memory.claim(other_bytes + 100 * program.quantities())?;
        let (roles, dense) = roles(program);
        let order = program.constraints() + dense.len();
        let mut is_listed = vec![false; order];
        // The diagonal entry comes first in each row.
        let mut fill = |i: usize, list: &mut Vec<u32>| {
            let start = list.len();
            let mut add = |k: u32| {
                if !std::mem::replace(&mut is_listed[k as usize], true) {
                    list.push(k);
                }
            };
            add(i as u32);
            visit_terms(program, &roles, &dense, i, |_| 1.0, |k, _| add(k));
            list[start..].iter().for_each(|&k| is_listed[k as usize] = false);
        };
        let (mut entries, mut list) = (0, Vec::new());
        for i in 0..order {
            list.clear();
            fill(i, &mut list);
            entries += list.len();
            if entries > Pattern::MAX_ENTRIES {
                return Err(too_large());
            }
            claim.grow_to(Ordering::scratch_bytes(order, entries))?;
            memory.context.advance(0.0)?;
        }
        let fixed_bytes = other_bytes + 100 * program.quantities() + 12 * entries;
        claim.grow_to(fixed_bytes + Ordering::scratch_bytes(order, entries))?;
        let pattern = Pattern::new(order, entries, fill);
        let ordering = Ordering::new(&pattern, &[]).ok_or_else(too_large)?;
        let analysis = Analysis::new(&pattern, ordering, Symmetry::Symmetric, memory.widest_room())
            .ok_or_else(too_large)?;

        // Whether it fits must not depend on the threads, which change nothing but the time.
        let alone = analysis.estimate::<f64>(1);
        let bytes = |factors: usize| (fixed_bytes + analysis.bytes()).saturating_add(factors);
        claim.grow_to(bytes(alone.bytes))?;
        let shared = analysis.estimate::<f64>(memory.context.threads());
        let is_parallel = alone.factor_work > 2e6
            && shared.bytes - alone.bytes.min(shared.bytes) <= memory.room();
        if is_parallel {
            claim.grow_to(bytes(shared.bytes))?;
        }
        let sparse = program.columns.lines().zip(&roles).filter(|line| *line.1 == Role::Sparse);
        let products: usize = sparse.map(|line| line.0.len().pow(2)).sum();
        let vectors = 20 * program.rows.entry_count() + 200 * program.quantities();
        let child = memory.context.child(0).with(Options::quiet);
        Ok(Self {
            work: alone.factor_work + 4.0 * alone.solve_work + (2 * products + vectors) as f64,
            program,
            roles,
            dense,
            pattern,
            analysis: Arc::new(analysis),
            context: if is_parallel { child } else { child.sequential() },
            _claim: claim,
        })
    }

    /// Factors the system for the `diagonal` G.
    pub(super) fn factor(&self, diagonal: Vec<f64>) -> Result<System<'_>, Error> {
        let Self { program, roles, dense, pattern, .. } = self;
        let constraints = program.constraints();
        let inverse = Vec::from_iter(diagonal.iter().map(|g| 1.0 / g));
        let mut entries = Vec::with_capacity(pattern.entries());
        let mut sums = vec![0.0; pattern.order()];
        let mut scales = Vec::with_capacity(pattern.order());
        for i in 0..pattern.order() {
            visit_terms(
                program,
                roles,
                dense,
                i,
                |j| inverse[j],
                |k, term| sums[k as usize] += term,
            );
            // No entry is to exceed one, so that the ridge and the pivots can be judged by size.
            scales.push(match i.checked_sub(constraints).map(|k| dense[k]) {
                None if sums[i] > 0.0 => sums[i].sqrt().recip(),
                None => 1.0,
                Some(j) => {
                    sums[i] = -diagonal[j];
                    let column = program.columns.line(j).iter();
                    let sizes = column.map(|&(k, a)| a.abs() * scales[k as usize]);
                    sizes.fold(diagonal[j].sqrt(), f64::max).recip()
                }
            });
            entries.extend(pattern.row(i).iter().map(|&k| std::mem::take(&mut sums[k as usize])));
        }
        for i in 0..pattern.order() {
            let row = &mut entries[pattern.span(i)];
            for (entry, &k) in row.iter_mut().zip(pattern.row(i)) {
                *entry *= scales[i] * scales[k as usize];
            }
            row[0] += if i < constraints { RIDGE } else { 0.0 };
        }
        let context = &self.context;
        let factors = SparseFactors::new(Arc::clone(&self.analysis), &entries, context)?;
        Ok(System { structure: self, diagonal, inverse, scales, factors })
    }
}

/// Returns the role of each quantity, and those that are dense.
fn roles(program: &Scaled<'_, f64>) -> (Vec<Role>, Vec<usize>) {
    let mut lengths = Vec::from_iter(program.columns.lines().map(<[_]>::len));
    let middle = lengths.len() / 2;
    let median = *lengths.select_nth_unstable(middle).1;
    let longest = (DENSE_RATIO * median).max(LEAST_DENSE).max(2 * program.constraints().isqrt());
    let mut dense = Vec::new();
    let role = |(j, [lower, upper]): (usize, &[f64; 2])| {
        if lower == upper {
            Role::Fixed
        } else if program.columns.line(j).len() <= longest {
            Role::Sparse
        } else {
            dense.push(j);
            Role::Dense((program.constraints() + dense.len() - 1) as u32)
        }
    };
    (program.bounds.iter().enumerate().map(role).collect(), dense)
}

/// Passes on the terms that add up to row i of the system, with their columns, for an `inverse` of
/// G. The diagonal entries of dense columns are left out.
#[inline(always)]
fn visit_terms(
    program: &Scaled<'_, f64>,
    roles: &[Role],
    dense: &[usize],
    i: usize,
    inverse: impl Fn(usize) -> f64,
    mut visit: impl FnMut(u32, f64),
) {
    if let Some(k) = i.checked_sub(program.constraints()) {
        return program.columns.line(dense[k]).iter().for_each(|&(k, a)| visit(k, a));
    }
    for &(j, a) in program.rows.line(i) {
        match roles[j as usize] {
            Role::Fixed => {}
            Role::Dense(unknown) => visit(unknown, a),
            Role::Sparse => {
                let factor = a * inverse(j as usize);
                program.columns.line(j as usize).iter().for_each(|&(k, b)| visit(k, factor * b));
            }
        }
    }
}

/// A system that has been factored.
pub(super) struct System<'a> {
    structure: &'a Structure<'a>,
    diagonal: Vec<f64>,
    inverse: Vec<f64>,
    scales: Vec<f64>,
    factors: SparseFactors<f64>,
}

impl System<'_> {
    /// Returns the solution for the right-hand sides r and h. It leaves fixed quantities alone.
    pub(super) fn solve(&self, r: &[f64], h: &[f64]) -> Step {
        let Structure { program, roles, dense, .. } = self.structure;
        let constraints = program.constraints();
        let step_for = |unknowns: &[f64]| {
            let value = |(j, role): (usize, &Role)| match *role {
                Role::Fixed => 0.0,
                Role::Sparse => self.inverse[j] * (dot(program.columns.line(j), unknowns) - h[j]),
                Role::Dense(unknown) => unknowns[unknown as usize],
            };
            let values = roles.iter().enumerate().map(value).collect();
            Step { values, prices: unknowns[..constraints].to_vec() }
        };
        // The equations of the sparse columns hold by construction.
        let residual_of = |step: &Step| {
            let rows = program.rows.lines().zip(r).map(|(row, r)| r - dot(row, &step.values));
            let columns = dense.iter().map(|&j| {
                h[j] - dot(program.columns.line(j), &step.prices)
                    + self.diagonal[j] * step.values[j]
            });
            Vec::from_iter(rows.chain(columns))
        };

        let mut unknowns = vec![0.0; self.scales.len()];
        let mut step = step_for(&unknowns);
        let mut residual = residual_of(&step);
        let mut size = f64::INFINITY;
        for _ in 0..=MAX_REFINEMENTS {
            residual.iter_mut().zip(&self.scales).for_each(|(x, scale)| *x *= scale);
            self.factors.solve(&mut residual);
            for ((unknown, x), scale) in unknowns.iter_mut().zip(&residual).zip(&self.scales) {
                *unknown += x * scale;
            }
            let next = step_for(&unknowns);
            residual = residual_of(&next);
            let before = std::mem::replace(&mut size, norm(&residual));
            if size < before {
                step = next;
            }
            if size <= ENOUGH * norm(r) + 1e-11 || size > 0.5 * before {
                break;
            }
        }
        step
    }
}

/// Returns the product of a sparse `line` and a `vector`.
pub(super) fn dot(line: &[(u32, f64)], vector: &[f64]) -> f64 {
    line.iter().map(|&(k, a)| a * vector[k as usize]).sum()
}

/// Returns the largest magnitude.
pub(super) fn norm(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most })
}
