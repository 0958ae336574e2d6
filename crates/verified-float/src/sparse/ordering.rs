//! The order of elimination, by the method of Amestoy, Davis and Duff ("An Approximate Minimum
//! Degree Ordering Algorithm").

use super::{NONE, Pattern};

/// An order of the unknowns, with a rough prediction of its cost.
pub struct Ordering {
    /// The unknown that is eliminated at each step.
    pub(super) unknowns: Vec<u32>,
    /// Whether the unknown of each step must share its pivot block with that of the step before.
    pub(super) is_joined: Vec<bool>,
    /// About so many entries lie below the diagonal of the factors.
    pub fill: f64,
    /// A symmetric factorisation takes about so many multiply-adds.
    pub terms: f64,
}

impl Ordering {
    /// Returns a bound on the heap of an ordering or an analysis, beyond its pattern and its
    /// result.
    pub fn scratch_bytes(order: usize, entries: usize) -> usize {
        // The graph takes two words an entry. `amd` copies that, and takes 1.2 words more for each
        // edge and twenty for each vertex.
        40 * entries + 200 * order + 1024
    }

    /// Orders a `pattern` so that each unknown stays next to its partner. No partners need be
    /// given.
    pub fn new(pattern: &Pattern, partners: &[u32]) -> Option<Self> {
        Self::of_leading(pattern, pattern.order(), partners)
    }

    /// Orders the first `n` unknowns of a `pattern`, and leaves the others to the end.
    pub(super) fn of_leading(pattern: &Pattern, n: usize, partners: &[u32]) -> Option<Self> {
        let partner = |i: usize| partners.get(i).map_or(i, |&j| j as usize);
        // Each pair is one vertex, which the lower of its unknowns leads.
        let leaders = Vec::from_iter((0..n as u32).filter(|&i| partner(i as usize) >= i as usize));
        let mut vertices = vec![NONE; n];
        for (vertex, &leader) in (0..).zip(&leaders) {
            vertices[leader as usize] = vertex;
            vertices[partner(leader as usize)] = vertex;
        }
        let edges = pattern
            .places()
            .filter(|&(i, j)| i.max(j) < n)
            .map(|(i, j)| (vertices[i] as usize, vertices[j] as usize));
        let graph = Pattern::graph(leaders.len(), edges);
        let (starts, neighbours) = graph.as_parts();
        let (order, fill, terms) = if neighbours.len() < leaders.len() {
            // A graph with so few edges has little fill in any order, and `amd` does not take it.
            ((0..leaders.len() as u32).collect(), neighbours.len(), 0)
        } else {
            let control = amd::Control::default();
            let (order, _, info) =
                amd::order(leaders.len() as u32, starts, neighbours, &control).ok()?;
            (order, info.lnz, info.n_mult_subs_ldl)
        };
        let mut unknowns = Vec::with_capacity(pattern.order());
        let mut is_joined = Vec::with_capacity(pattern.order());
        for leader in order.into_iter().map(|vertex| leaders[vertex as usize]) {
            let second = Some(partner(leader as usize) as u32).filter(|&second| second != leader);
            unknowns.extend([leader].into_iter().chain(second));
            is_joined.extend([false].into_iter().chain(second.map(|_| true)));
        }
        unknowns.extend(n as u32..pattern.order() as u32);
        is_joined.resize(pattern.order(), false);
        let weight = n as f64 / leaders.len().max(1) as f64;
        Some(Self {
            unknowns,
            is_joined,
            fill: fill as f64 * weight.powi(2),
            terms: terms as f64 * weight.powi(3),
        })
    }
}
