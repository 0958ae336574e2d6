//! The symbolic factorisation: the elimination tree, its supernodes, and what the factors will
//! take.

use std::ops::Range;

use super::{NONE, Ordering, Pattern};
use crate::FixedFloat;
use crate::dense::{Estimate, scratch_length, stride};

/// Which factorisation a matrix is to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symmetry {
    /// L·U.
    General,
    /// Wᵀ·D·W with a block diagonal D, in half the time and memory. The matrix need not be
    /// definite.
    Symmetric,
}

/// Consecutive steps of the elimination that share one dense front.
#[derive(Clone, Copy, Default)]
pub(super) struct Supernode {
    pub(super) first: u32,
    pub(super) pivots: u32,
    /// The number of later steps in the front.
    pub(super) border: u32,
    pub(super) children: u32,
    /// The first supernode of its subtree.
    pub(super) subtree: u32,
    /// Where its border, its entries of the matrix and its factors start.
    pub(super) border_start: usize,
    pub(super) entry_start: usize,
    pub(super) factor_start: usize,
}

impl Supernode {
    pub(super) fn steps(&self) -> Range<usize> {
        self.first as usize..(self.first + self.pivots) as usize
    }

    /// Returns the order of its front.
    pub(super) fn order(&self) -> usize {
        (self.pivots + self.border) as usize
    }

    /// Returns the multiply-adds of a general elimination of its pivots.
    fn terms(&self) -> f64 {
        ((self.order() as f64).powi(3) - f64::from(self.border).powi(3)) / 3.0
    }

    fn update_length(&self) -> usize {
        (self.border as usize).pow(2)
    }
}

/// An entry of the matrix, by its index in the pattern and its place in a front.
#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    pub(super) source: u32,
    pub(super) row: u32,
    pub(super) column: u32,
}

/// All that a factorisation needs beside the values. It serves any precision.
pub struct Analysis {
    pub(super) symmetry: Symmetry,
    pub(super) ordering: Ordering,
    /// The supernodes in postorder, and one more that marks the ends of their lists.
    pub(super) nodes: Vec<Supernode>,
    /// The later steps in each front, ascending.
    pub(super) borders: Vec<u32>,
    pub(super) entries: Vec<Placed>,
}

impl Analysis {
    /// Returns a bound on the heap that an analysis keeps, if its factors have at most so much
    /// `fill`.
    pub fn bytes_for(order: usize, entries: usize, fill: f64) -> usize {
        (order + 1) * (size_of::<Supernode>() + 8) + 12 * entries + (4.0 * fill) as usize
    }

    /// Analyses a `pattern` in this `ordering`, unless the result would pass `room` bytes.
    pub fn new(
        pattern: &Pattern,
        ordering: Ordering,
        symmetry: Symmetry,
        room: usize,
    ) -> Option<Self> {
        let (ordering, graph, parents) = postorder(pattern, ordering);
        let mut nodes = supernodes(&parents, &column_counts(&graph, &parents), &ordering.is_joined);
        let border_length: usize = nodes.iter().map(|node| node.border as usize).sum();
        if Self::bytes_for(pattern.order(), pattern.entries(), border_length as f64) > room {
            return None;
        }
        nodes.push(Supernode { first: pattern.order() as u32, ..Supernode::default() });
        nodes.shrink_to_fit();
        let borders = Vec::with_capacity(border_length);
        let mut analysis = Self { symmetry, ordering, nodes, borders, entries: Vec::new() };
        analysis.find_borders(&graph);
        drop(graph);
        analysis.place_entries(pattern);
        Some(analysis)
    }

    pub fn order(&self) -> usize {
        self.ordering.unknowns.len()
    }

    /// Returns the heap that it keeps.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + 4 * self.borders.capacity()
            + 12 * self.entries.len()
            + 5 * self.order()
            + size_of::<Self>()
    }

    pub(super) fn supernodes(&self) -> &[Supernode] {
        &self.nodes[..self.nodes.len() - 1]
    }

    pub(super) fn border(&self, node: &Supernode) -> &[u32] {
        &self.borders[node.border_start..][..node.border as usize]
    }

    /// The border of a supernode is that of its children and its own neighbours, beyond its pivots.
    fn find_borders(&mut self, graph: &Pattern) {
        let mut marks = vec![NONE; self.order()];
        let mut orphans: Vec<Supernode> = Vec::new();
        let mut factor_start = 0;
        for (index, node) in (0..).zip(&mut self.nodes) {
            (node.subtree, node.border_start, node.factor_start) =
                (index, self.borders.len(), factor_start);
            let end = node.steps().end as u32;
            let mut admit = |borders: &mut Vec<u32>, step: u32| {
                if step >= end && std::mem::replace(&mut marks[step as usize], index) != index {
                    borders.push(step);
                }
            };
            // A supernode's parent has the first step of its border.
            while let Some(child) = orphans.pop_if(|child| self.borders[child.border_start] < end) {
                for k in child.border_start..child.border_start + child.border as usize {
                    let step = self.borders[k];
                    admit(&mut self.borders, step);
                }
                (node.children, node.subtree) = (node.children + 1, child.subtree);
            }
            node.steps()
                .flat_map(|step| graph.row(step))
                .for_each(|&step| admit(&mut self.borders, step));
            self.borders[node.border_start..].sort_unstable();
            node.border = (self.borders.len() - node.border_start) as u32;
            orphans.extend(Some(*node).filter(|node| node.border > 0));
            let below = if self.symmetry == Symmetry::General { node.border as usize } else { 0 };
            factor_start += node.pivots as usize * (node.order() + below);
        }
    }

    /// Each entry goes to the front that eliminates the earlier of its row and its column.
    fn place_entries(&mut self, pattern: &Pattern) {
        let steps = inverse(&self.ordering.unknowns);
        let mut owners = vec![0; self.order()];
        (0..)
            .zip(self.supernodes())
            .for_each(|(index, node)| owners[node.steps()].fill(index as u32));
        let is_general = self.symmetry == Symmetry::General;
        let places = pattern.places().map(|(i, j)| (steps[i], steps[j])).zip(0..);
        let places = places.filter(|((i, j), _)| is_general || i <= j);
        let owner = |i: u32, j: u32| owners[i.min(j) as usize] as usize;
        places.clone().for_each(|((i, j), _)| self.nodes[owner(i, j)].entry_start += 1);
        // Each list is filled from its end, which leaves its start.
        (1..self.nodes.len())
            .for_each(|k| self.nodes[k].entry_start += self.nodes[k - 1].entry_start);
        self.entries = vec![Placed::default(); self.nodes[self.nodes.len() - 1].entry_start];
        places.for_each(|((i, j), source)| {
            self.nodes[owner(i, j)].entry_start -= 1;
            let node = &self.nodes[owner(i, j)];
            let [row, column] = [i, j].map(|step| match step - node.first {
                pivot if pivot < node.pivots => pivot,
                _ => node.pivots + self.border(node).partition_point(|&other| other < step) as u32,
            });
            self.entries[node.entry_start] = Placed { source, row, column };
        });
    }

    /// Returns the work of one supernode.
    pub(super) fn work<T: FixedFloat>(&self, node: &Supernode) -> f64 {
        let share = if self.symmetry == Symmetry::General { 1.0 } else { 0.55 };
        let order = node.order() as f64;
        let moving = (2.0 + 2.0 * T::TERM_WORK) * order * (order + 4.0 * f64::from(node.pivots));
        share * (1.3 * T::TERM_WORK * node.terms() + moving) + 400.0
    }

    /// Returns the runs of whole subtrees that are factored on one of so many `threads` each. The
    /// supernodes between them lie above, and share their products instead.
    pub(super) fn subtrees(&self, threads: usize) -> Vec<Range<usize>> {
        let nodes = self.supernodes();
        let mut before = vec![0.0; nodes.len() + 1];
        (0..nodes.len()).for_each(|k| before[k + 1] = before[k] + self.work::<f64>(&nodes[k]));
        let limit = before[nodes.len()] / (8 * threads) as f64;
        let mut runs: Vec<Range<usize>> = Vec::new();
        let mut end = if threads > 1 && limit > 1e4 { nodes.len() } else { 0 };
        while let Some(root) = end.checked_sub(1) {
            let start = nodes[root].subtree as usize;
            if before[end] - before[start] > limit {
                end = root;
                continue;
            }
            match runs.last_mut() {
                Some(run) if run.start == end && before[run.end] - before[start] <= limit => {
                    run.start = start
                }
                _ => runs.push(start..end),
            }
            end = start;
        }
        runs.reverse();
        runs
    }

    /// Returns the most numbers in fronts and updates while whole subtrees are factored, and those
    /// in the updates that they leave.
    fn stack_lengths<T: FixedFloat>(&self, run: Range<usize>) -> (usize, usize) {
        let mut stack = Vec::new();
        let [mut held, mut peak] = [0; 2];
        for node in &self.nodes[run] {
            let order = node.order();
            let front = order * stride(order) + scratch_length::<T>(order, node.pivots as usize);
            // The update is copied out of the front, and the children are freed before that.
            peak = peak.max(held + front + order);
            held -= stack.drain(stack.len() - node.children as usize..).sum::<usize>();
            stack.extend((node.border > 0).then(|| node.update_length() + 8));
            held += if node.border > 0 { node.update_length() + 8 } else { 0 };
            peak = peak.max(held + front);
        }
        (peak, held)
    }

    /// Returns what factors in `T` take on so many `threads`, beside the analysis and the values.
    pub fn estimate<T: FixedFloat>(&self, threads: usize) -> Estimate {
        let nodes = self.supernodes();
        let factors = self.nodes[nodes.len()].factor_start;
        let mut stack = self.stack_lengths::<T>(0..nodes.len()).0;
        let runs = self.subtrees(threads);
        let lengths = runs.iter().map(|run| self.stack_lengths::<T>(run.clone()));
        let (most, left) =
            lengths.fold((0, 0), |(most, sum), (peak, left)| (peak.max(most), sum + left));
        stack = left + stack.max(threads * most);
        let numbers = factors.saturating_add(stack).saturating_add(2 * self.order());
        let passes = if self.symmetry == Symmetry::General { 1.0 } else { 2.0 };
        let work: f64 = nodes.iter().map(|node| self.work::<T>(node)).sum();
        Estimate {
            factor_work: work / (threads as f64).powf(0.8),
            solve_work: passes * factors as f64 * (1.0 + Estimate::solve_term::<T>())
                + 20.0 * self.order() as f64,
            bytes: numbers
                .saturating_mul(size_of::<T>())
                .saturating_add(4 * self.order() + 8 * nodes.len() + 256 * runs.len() + 1024),
        }
    }
}

fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(place, &k)| inverse[k as usize] = place);
    inverse
}

/// Returns an equivalent order in which each subtree is consecutive, with the graph of the steps
/// and the parent of each in the elimination tree.
fn postorder(pattern: &Pattern, ordering: Ordering) -> (Ordering, Pattern, Vec<u32>) {
    let n = pattern.order();
    let graph_in = |ordering: &Ordering| {
        let steps = inverse(&ordering.unknowns);
        let edges = pattern.places().map(|(i, j)| (steps[i] as usize, steps[j] as usize));
        let pairs = (1..n).filter(|&step| ordering.is_joined[step]).map(|step| (step - 1, step));
        Pattern::graph(n, edges.chain(pairs))
    };
    let parents = elimination_tree(&graph_in(&ordering));
    let mut sizes = vec![1u32; n + 1];
    let parent = |step: usize| (parents[step] as usize).min(n);
    (0..n).for_each(|step| sizes[parent(step)] += sizes[step]);
    // Each step takes the last free place in its parent's stretch, so siblings keep their order.
    let mut ends = vec![n as u32; n + 1];
    let mut unknowns = vec![0; n];
    let mut is_joined = vec![false; n];
    for step in (0..n).rev() {
        let place = ends[parent(step)] - 1;
        ends[parent(step)] -= sizes[step];
        ends[step] = place;
        unknowns[place as usize] = ordering.unknowns[step];
        is_joined[place as usize] = ordering.is_joined[step];
    }
    let ordering = Ordering { unknowns, is_joined, ..ordering };
    let graph = graph_in(&ordering);
    let parents = elimination_tree(&graph);
    (ordering, graph, parents)
}

/// Returns the parent of each step, by Liu's algorithm with path compression.
fn elimination_tree(graph: &Pattern) -> Vec<u32> {
    let [mut parents, mut ancestors] = [(); 2].map(|()| vec![NONE; graph.order()]);
    for step in 0..graph.order() as u32 {
        for mut earlier in graph.row(step as usize).iter().copied().take_while(|&k| k < step) {
            while earlier < step {
                let next = std::mem::replace(&mut ancestors[earlier as usize], step);
                if next == NONE {
                    parents[earlier as usize] = step;
                }
                earlier = next;
            }
        }
    }
    parents
}

/// Returns the number of entries below the diagonal in each column of L, by walking each row's
/// subtree.
fn column_counts(graph: &Pattern, parents: &[u32]) -> Vec<u32> {
    let mut counts = vec![0; parents.len()];
    let mut marks = vec![NONE; parents.len()];
    for step in 0..parents.len() as u32 {
        for mut earlier in graph.row(step as usize).iter().copied().take_while(|&k| k < step) {
            while earlier < step && std::mem::replace(&mut marks[earlier as usize], step) != step {
                counts[earlier as usize] += 1;
                earlier = parents[earlier as usize];
            }
        }
    }
    counts
}

/// Joins each step with the children just before it, while that stores few zeros.
fn supernodes(parents: &[u32], counts: &[u32], is_joined: &[bool]) -> Vec<Supernode> {
    let mut nodes: Vec<Supernode> = Vec::with_capacity(parents.len() + 1);
    let mut zeros_of: Vec<f64> = Vec::new();
    for (step, &border) in (0..).zip(counts) {
        let mut node = Supernode { first: step, pivots: 1, border, ..Supernode::default() };
        let mut zeros = 0.0;
        while let Some((child, child_zeros)) = nodes.last().zip(zeros_of.last())
            && parents[node.first as usize - 1] <= step
        {
            let pivots = child.pivots + node.pivots;
            let added = f64::from(child.pivots) * (node.order() as f64 - f64::from(child.border));
            let all = f64::from(pivots) * (f64::from(pivots) / 2.0 + f64::from(border));
            let share = match pivots {
                ..=8 => 0.4,
                9..=32 => 0.15,
                _ => 0.04,
            };
            if zeros + child_zeros + added > share * all
                && added > 0.0
                && !is_joined[node.first as usize]
            {
                break;
            }
            zeros += child_zeros + added;
            (node.first, node.pivots) = (child.first, pivots);
            nodes.pop();
            zeros_of.pop();
        }
        nodes.push(node);
        zeros_of.push(zeros);
    }
    nodes
}
