//! The patterns of L and U for a given order, row by row, and a check that no pivot cancels.
//!
//! A row's pattern is what its entries reach through the earlier rows of U. With the pruning of
//! Eisenstat and Liu ("Exploiting Structural Symmetry in Unsymmetric Sparse Symbolic
//! Factorization") that takes about as long as sorting it.

use ff_lanes::Sum;

use super::local::{Local, mul_add, negated_inverse};
use super::{Order, Plan, SMALLEST_TAIL, Span, Step};
use crate::limits::{Ledger, Refusal, Stop};
use crate::pattern::NONE;
use crate::{Goal, cost};

/// With a row of U this full, a tail of symmetric pattern would store few zeros.
const DENSE_ROW: f64 = 0.9;

/// Appends the steps of a block to `plan`, and returns the number of sparse pivots: `pivots`, or
/// if that is not given, as many as come before the first dense row.
pub(super) fn append_steps(
    block: &Local<'_>,
    (order, pivots): (&Order, Option<usize>),
    goal: &Goal,
    plan: &mut Plan,
    ledger: &mut Ledger<'_>,
) -> Result<usize, Stop> {
    let (n, home) = (block.order(), plan.steps.len());
    let Plan { steps, slots, lower, upper, .. } = plan;
    let slots = &mut slots[home..home + n];
    (0..).zip(&order.columns).for_each(|(slot, &j)| slots[j as usize] = slot);
    let (mut marks, mut found) = (ledger.filled(NONE, n)?, ledger.empty::<u32>(n)?);
    // How much of each row of U a search must read.
    let mut pruned = ledger.filled(0u32, n)?;
    let (mut sparse, mut fill) = (pivots.unwrap_or(n) as u32, 0);
    for (i, (&local_row, &local_column)) in (0..).zip(order.rows.iter().zip(&order.columns)) {
        // Rows of the tail are dense from `sparse` on, so only what lies before it is sought.
        let end = if i < sparse { n as u32 } else { sparse };
        let mut visit = |j: u32, found: &mut Vec<u32>| {
            if j < end && j != i && std::mem::replace(&mut marks[j as usize], i) != i {
                found.push(j);
            }
        };
        found.clear();
        if end > 0 {
            block.pattern(local_row).for_each(|j| visit(slots[j as usize], &mut found));
        }
        let (mut next, mut reads) = (0, 0);
        while let Some(&k) = found.get(next) {
            next += 1;
            if k < i {
                let row = &steps[home + k as usize].upper.of(upper)[..pruned[k as usize] as usize];
                row.iter().take_while(|&&j| j < end).for_each(|&j| visit(j, &mut found));
                reads += row.len();
            }
        }
        found.sort_unstable();
        let (left, mut right) = found.split_at(found.partition_point(|&j| j < i));
        let rest = n - i as usize;
        if pivots.is_none()
            && rest >= SMALLEST_TAIL
            && right.len() as f64 >= DENSE_ROW * rest as f64
        {
            (sparse, right) = (i, &[]);
        }
        if i < sparse {
            // With entries at (i, k) and (k, i), row i leads to all that row k holds beyond i.
            for &k in left {
                let row = &steps[home + k as usize].upper.of(upper)[..pruned[k as usize] as usize];
                if row.last() > Some(&i)
                    && let Ok(at) = row.binary_search(&i)
                {
                    pruned[k as usize] = at as u32 + 1;
                }
            }
            pruned[i as usize] = right.len() as u32;
        }
        fill += left.len() + right.len();
        ledger.foresee(goal.least_bytes(fill), 0.0)?;
        ledger.spend(cost::SYMBOLIC_ENTRY * (found.len() + 1) as f64 + reads as f64)?;
        let (row, start) = (block.row(local_row), block.positions.start);
        steps.push(Step {
            row,
            column: block.form.columns()[start + local_column as usize],
            home: home as u32,
            lower: store(left, lower, ledger)?,
            upper: store(right, upper, ledger)?,
            run: 1,
            coupled: block.form.is_coupled(block.matrix, row, start),
        });
    }
    [marks, found, pruned].into_iter().for_each(|list| ledger.free(list));
    mark_runs(&mut steps[home..home + sparse as usize], upper);
    Ok(sparse as usize)
}

fn store(row: &[u32], all: &mut Vec<u32>, ledger: &mut Ledger<'_>) -> Result<Span, Stop> {
    // A factor of 2³² entries would take 256 GiB.
    let too_long = |_| Stop::Refused(Refusal::Memory { at_least: usize::MAX, estimate: None });
    let end = u32::try_from(all.len() + row.len()).map_err(too_long)?;
    ledger.reserve(all, row.len())?;
    all.extend(row);
    Ok(Span { start: end - row.len() as u32, end })
}

fn mark_runs(steps: &mut [Step], upper: &[u32]) {
    for k in (1..steps.len()).rev() {
        if steps[k - 1].upper.of(upper).split_first()
            == Some((&(k as u32), steps[k].upper.of(upper)))
        {
            steps[k - 1].run = (steps[k].run + 1).min(Sum::<()>::RESIDUE_TERMS as u8);
        }
    }
}

/// Whether the first `sparse` pivots of the last block of `plan` are all nonzero. This factors only
/// their own square, modulo one prime.
pub(super) fn pivots_hold(
    block: &Local<'_>,
    (order, sparse): (&Order, usize),
    plan: &Plan,
    ledger: &mut Ledger<'_>,
) -> Result<bool, Stop> {
    let (n, held) = (block.order(), ledger.held);
    let home = plan.steps.len() - n;
    let (steps, slots) = (&plan.steps[home..], &plan.slots[home..]);
    let first = steps[0].upper.start as usize;
    let mut values = ledger.filled(0, plan.upper.len() - first)?;
    let (mut work, mut entries) = (ledger.filled(0, n)?, ledger.empty(n)?);
    let in_square = |j: &&u32| (**j as usize) < sparse;
    let mut holds = true;
    for (i, step) in steps[..sparse].iter().enumerate() {
        block.residues(order.rows[i], &mut entries);
        entries.iter().for_each(|&(j, value)| work[slots[j as usize] as usize] = value);
        let mut terms = 100usize;
        for &k in step.lower.of(&plan.lower) {
            let (factor, span) = (std::mem::take(&mut work[k as usize]), steps[k as usize].upper);
            let columns = span.of(&plan.upper).iter().take_while(in_square);
            for (&j, &value) in columns.zip(&values[span.start as usize - first..]) {
                work[j as usize] = mul_add(factor, value, work[j as usize]);
                terms += 1;
            }
        }
        holds = work[i] != 0;
        if !holds {
            break;
        }
        let scale = negated_inverse(std::mem::take(&mut work[i]));
        let columns = step.upper.of(&plan.upper).iter().take_while(in_square);
        for (&j, value) in columns.zip(&mut values[step.upper.start as usize - first..]) {
            *value = mul_add(std::mem::take(&mut work[j as usize]), scale, 0);
        }
        ledger.spend(cost::SPARSE_TERM * terms as f64)?;
    }
    ledger.held = held;
    Ok(holds)
}
