//! The 2 × 2 pivots of a matrix whose pattern is symmetric, but whose diagonal has zeros.
//!
//! An unknown with a negligible diagonal entry is *weak*, and is eliminated together with a
//! neighbour. A neighbour that has only one weak unknown left beside it is taken first. For a
//! saddle point that makes the paired part of the constraints triangular, so that no leading square
//! is singular (de Niet and Wubs, "Numerically Stable LDLᵀ-Factorization of F-Type Saddle Point
//! Matrices").

use super::{NONE, Pattern};

/// A diagonal entry below this share of the largest in its row is negligible.
const WEAK: f32 = 1e-6;
/// The entry that joins a pair should be at least this share of the largest in the weak row.
const JOINT: f32 = 1e-2;

/// Returns the partner of each unknown, which is the unknown itself if it has none. `sizes` are the
/// magnitudes of the entries.
pub fn pair_weak_unknowns(pattern: &Pattern, sizes: &[f32]) -> Vec<u32> {
    let n = pattern.order();
    let terms = |i: usize| pattern.row(i).iter().map(|&j| j as usize).zip(&sizes[pattern.span(i)]);
    let largest = Vec::from_iter((0..n).map(|i| terms(i).fold(0.0, |most, term| term.1.max(most))));
    let is_strong = |i: usize| terms(i).any(|(j, &size)| j == i && size > WEAK * largest[i]);
    // A weak unknown has no partner at first, and a strong one has itself.
    let mut partners = Vec::from_iter((0..n).map(|i| if is_strong(i) { i as u32 } else { NONE }));
    let waiting =
        |partners: &[u32], j: usize| terms(j).filter(|term| partners[term.0] == NONE).count();
    let mut counts = Vec::from_iter((0..n).map(|j| waiting(&partners, j)));
    let mut ready = Vec::with_capacity(n);
    ready.extend((0..n).filter(|&j| partners[j] != NONE && counts[j] == 1));
    let mut next = 0;
    for stuck in 0..=n {
        loop {
            let pair = match ready.get(next) {
                Some(&j) if partners[j] as usize == j => {
                    let joins = |&i: &usize| {
                        terms(i).any(|(k, &size)| k == j && size >= JOINT * largest[i])
                    };
                    let weak = terms(j).map(|term| term.0).find(|&i| partners[i] == NONE);
                    weak.filter(joins).map(|i| (i, j))
                }
                Some(_) => None,
                // No neighbour has one weak unknown left, so the next of those takes its largest.
                None if partners.get(stuck) == Some(&NONE) => {
                    let is_free = |j: usize| j != stuck && [NONE, j as u32].contains(&partners[j]);
                    let best = terms(stuck)
                        .filter(|term| is_free(term.0))
                        .max_by(|a, b| a.1.total_cmp(b.1));
                    Some((stuck, best.map_or(stuck, |term| term.0)))
                }
                None => break,
            };
            next += usize::from(next < ready.len());
            let Some((weak, partner)) = pair else { continue };
            (partners[weak], partners[partner]) = (partner as u32, weak as u32);
            for (j, _) in terms(weak) {
                counts[j] = counts[j].saturating_sub(1);
                if counts[j] == 1 && partners[j] as usize == j {
                    ready.push(j);
                }
            }
        }
    }
    partners
}
