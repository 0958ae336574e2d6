//! Diagonal pivots in the order of Amestoy, Davis and Duff ("An Approximate Minimum Degree Ordering
//! Algorithm"), for patterns that are mostly symmetric.
//!
//! It predicts the fill in time and memory close to those of the entries, so a block that would
//! pass a limit is refused before any elimination.

use super::Order;
use super::local::Local;
use crate::limits::{Ledger, Stop};
use crate::pattern::EDGE_WORK;
use crate::{Goal, cost};

/// The share of entries off the diagonal that must have a mirror image.
const SYMMETRIC: f64 = 0.5;

/// Sets `order`, or returns `false` if the pattern does not suit.
pub(super) fn minimum_degree(
    block: &Local<'_>,
    entries: usize,
    goal: &Goal,
    order: &mut Order,
    ledger: &mut Ledger<'_>,
) -> Result<bool, Stop> {
    let (n, held) = (block.order(), ledger.held);
    let (mut starts, mut indices) = (ledger.empty(n + 1)?, ledger.empty(entries)?);
    starts.push(0);
    for i in 0..n as u32 {
        indices.extend(block.pattern(i));
        starts.push(indices.len() as u32);
    }
    let row = |i: u32| &indices[starts[i as usize] as usize..starts[i as usize + 1] as usize];
    let mirrored = |i| row(i).iter().filter(|&&j| row(j).binary_search(&i).is_ok()).count();
    let lone = entries - (0..n as u32).map(mirrored).sum::<usize>();
    ledger.spend(3.0 * EDGE_WORK * entries as f64)?;
    if entries < n || lone as f64 > (1.0 - SYMMETRIC) * (entries - n) as f64 {
        ledger.held = held;
        return Ok(false);
    }

    // `amd` copies its input, and takes 1.2 words for each entry of A + Aᵀ and 20 for each row.
    ledger.hold(4 * entries + 10 * (entries + lone) + 164 * (n + 1))?;
    ledger.spend(cost::ORDERING_ENTRY * (entries + n) as f64)?;
    let ordered = amd::order(n as u32, &starts, &indices, &amd::Control::default());
    ledger.held = held;
    let Ok((permutation, _, prediction)) = ordered else { return Ok(false) };
    order.clear();
    order.rows.extend(&permutation);
    order.columns.extend(&permutation);

    // The prediction is for A + Aᵀ, so it is scaled down to what this pattern is likely to reach.
    let share = (1.0 - lone as f64 / entries as f64).powi(2);
    let fill = 2 * prediction.lnz + n;
    let bytes = |entries| ledger.committed.0.saturating_add(goal.least_bytes(entries));
    // A third more pays for the patterns, the zeros in the tail and the vectors.
    let estimate = bytes(fill + fill / 3 + 3 * n).max(ledger.peak);
    ledger.require(bytes((share * fill as f64) as usize), Some(estimate))?;
    let work =
        prediction.n_mult_subs_lu as f64 * cost::DENSE_TERM + fill as f64 * cost::FACTOR_ENTRY;
    ledger.foresee(0, share * work)?;
    Ok(true)
}
