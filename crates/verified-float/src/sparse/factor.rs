//! The numeric factorisation: each front is assembled from the matrix and from the updates of its
//! children, its pivots are eliminated, and its Schur complement becomes its own update.

use std::ops::Range;
use std::sync::Arc;

use matvec_core::Error;
use matvec_core::engine::Context;

use super::tree::Supernode;
use super::{Analysis, Symmetry};
use crate::FixedFloat;
use crate::dense::{Census, Front, Pivoting, stride};

/// The factors of a sparse matrix.
pub struct SparseFactors<T> {
    pub(super) analysis: Arc<Analysis>,
    /// For each supernode its pivot rows, and then for a general matrix its columns of L by rows.
    pub(super) values: Vec<T>,
    /// The row of its front that each pivot row was exchanged with.
    pub(super) swaps: Vec<u32>,
    pivoting: Pivoting,
}

/// The Schur complement that a supernode leaves on its border.
struct Update<'a, T> {
    steps: &'a [u32],
    entries: Vec<T>,
}

/// Consecutive supernodes, with their parts of the factors.
struct Stretch<'a, T> {
    nodes: Range<usize>,
    values: &'a mut [T],
    swaps: &'a mut [u32],
    pivoting: &'a Pivoting,
}

impl<T: FixedFloat> SparseFactors<T> {
    /// Factors the matrix that has these `values` in the pattern of the `analysis`.
    pub fn new(analysis: Arc<Analysis>, values: &[T], context: &Context) -> Result<Self, Error> {
        Self::with_pivoting(analysis, values, Pivoting::by_size(), context)
    }

    /// Adds these factors, which must be general ones, to a `census`.
    pub fn count_in(&self, census: &mut Census<T>) {
        for [node, next] in self.analysis.nodes.windows(2).map(|pair| [pair[0], pair[1]]) {
            let factors = &self.values[node.factor_start..next.factor_start];
            census.add_front(
                factors,
                node.order(),
                node.order(),
                &self.swaps[node.steps()],
                &self.pivoting,
            );
        }
    }

    pub(super) fn with_pivoting(
        analysis: Arc<Analysis>,
        values: &[T],
        pivoting: Pivoting,
        context: &Context,
    ) -> Result<Self, Error> {
        let count = analysis.supernodes().len();
        let mut factors = vec![T::ZERO; analysis.nodes[count].factor_start];
        let mut swaps = vec![0; analysis.order()];
        let mut rest = Stretch {
            nodes: 0..count,
            values: &mut factors,
            swaps: &mut swaps,
            pivoting: &pivoting,
        };
        // The stretches above the subtrees alternate with those.
        let [mut above, mut subtrees] = [(); 2].map(|()| Vec::new());
        for run in analysis.subtrees(context.threads()) {
            above.push(rest.split_off(run.start, &analysis));
            subtrees.push(rest.split_off(run.end, &analysis));
        }
        above.push(rest);
        let speed_up = (context.threads() as f64).powf(0.8);
        let alone = &context.sequential();
        let finished = context.map(subtrees, |stretch| {
            let mut stack = Vec::new();
            stretch.factor(&analysis, values, &mut stack, speed_up, alone).map(|()| stack)
        })?;
        let mut finished = finished.into_iter();
        let mut stack = Vec::new();
        for stretch in above {
            stretch.factor(&analysis, values, &mut stack, speed_up, context)?;
            stack.extend(finished.next().into_iter().flatten());
        }
        drop((stack, finished));
        Ok(Self { analysis, values: factors, swaps, pivoting })
    }
}

impl<T: FixedFloat> Stretch<'_, T> {
    /// Removes the supernodes before `end`, and returns them.
    fn split_off(&mut self, end: usize, analysis: &Analysis) -> Self {
        let [first, last] = [self.nodes.start, end].map(|k| &analysis.nodes[k]);
        let values = self.values.split_off_mut(..last.factor_start - first.factor_start);
        let swaps = self.swaps.split_off_mut(..(last.first - first.first) as usize);
        let nodes = std::mem::replace(&mut self.nodes.start, end)..end;
        Self {
            nodes,
            values: values.unwrap_or_default(),
            swaps: swaps.unwrap_or_default(),
            pivoting: self.pivoting,
        }
    }

    fn factor<'a>(
        mut self,
        analysis: &'a Analysis,
        matrix: &[T],
        stack: &mut Vec<Update<'a, T>>,
        speed_up: f64,
        context: &Context,
    ) -> Result<(), Error> {
        /// Progress is counted after so much work.
        const TICK: f64 = 1e6;
        let mut work = 0.0;
        for index in self.nodes.clone() {
            let node = &analysis.nodes[index];
            let own = self.split_off(index + 1, analysis);
            let order = node.order();
            let stride = stride(order);
            let mut entries = vec![T::ZERO; order * stride];
            for entry in &analysis.entries[node.entry_start..analysis.nodes[index + 1].entry_start]
            {
                entries[entry.row as usize * stride + entry.column as usize] =
                    matrix[entry.source as usize];
            }
            for update in stack.drain(stack.len() - node.children as usize..) {
                update.add_to(&mut entries, node, analysis);
            }
            let mut front = Front {
                entries: &mut entries,
                order,
                stride,
                swaps: own.swaps,
                pivoting: own.pivoting,
            };
            match analysis.symmetry {
                Symmetry::General => front.factor_lu(context)?,
                _ if matches!(own.pivoting, Pivoting::Diagonal) => front.factor_ldl(context)?,
                Symmetry::Symmetric => {
                    front.factor_symmetric(analysis.panels::<T>(node), context)?
                }
            }
            stack.extend(separate(&entries, node, own.values, analysis));
            work += analysis.work::<T>(node);
            if work > TICK {
                context.advance(std::mem::take(&mut work) / speed_up)?;
            }
        }
        context.advance(work / speed_up)
    }
}

/// Copies the `factors` out of a finished front, and returns its update unless it is a root.
fn separate<'a, T: FixedFloat>(
    front: &[T],
    node: &Supernode,
    factors: &mut [T],
    analysis: &'a Analysis,
) -> Option<Update<'a, T>> {
    let order = node.order();
    let pivots = node.pivots as usize;
    let mut rows = front.chunks(stride(order));
    let (upper, lower) = factors.split_at_mut(pivots * order);
    upper
        .chunks_mut(order)
        .zip(&mut rows)
        .for_each(|(own, row)| own.copy_from_slice(&row[..order]));
    lower
        .chunks_mut(pivots)
        .zip(rows.clone())
        .for_each(|(own, row)| own.copy_from_slice(&row[..pivots]));
    let mut entries = Vec::with_capacity((order - pivots).pow(2));
    rows.for_each(|row| entries.extend_from_slice(&row[pivots..order]));
    (order > pivots).then(|| Update { steps: analysis.border(node), entries })
}

impl<T: FixedFloat> Update<'_, T> {
    /// Adds it to the `front` of its parent `node`.
    fn add_to(self, front: &mut [T], node: &Supernode, analysis: &Analysis) {
        let border = analysis.border(node);
        let mut passed = 0;
        let place = |&step: &u32| match step - node.first {
            pivot if pivot < node.pivots => pivot,
            _ => {
                passed += border[passed..].iter().take_while(|&&other| other < step).count();
                node.pivots + passed as u32
            }
        };
        let places = Vec::from_iter(self.steps.iter().map(place));
        let stride = stride(node.order());
        T::run(
            #[inline(always)]
            || {
                for (i, own) in self.entries.chunks(places.len()).enumerate() {
                    let row = &mut front[places[i] as usize * stride..][..stride];
                    let first = if analysis.symmetry == Symmetry::General { 0 } else { i };
                    for (&j, value) in places[first..].iter().zip(&own[first..]) {
                        row[j as usize] = row[j as usize] + value;
                    }
                }
            },
        );
    }
}

impl Analysis {
    /// Returns the diagonal blocks of D within a supernode. None parts a pair.
    pub(super) fn panels<T: FixedFloat>(
        &self,
        node: &Supernode,
    ) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let is_joined = &self.ordering.is_joined[node.steps()];
        let edge = move |k: usize| {
            let place = is_joined.len().min(k * T::PANEL);
            place + usize::from(is_joined.get(place) == Some(&true))
        };
        let panels = (0..is_joined.len().div_ceil(T::PANEL)).map(move |k| edge(k)..edge(k + 1));
        panels.filter(|panel| !panel.is_empty())
    }
}
