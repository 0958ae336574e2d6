//! A block whose columns are dealt to threads and processes, a *slice* of a few to each.
//!
//! B acts on each column by itself, so a slice needs nothing of the others from product to product,
//! and the block is the same however it is dealt. Those who have the same slice share its rows.

use ff_lanes::Prime;
use ff_ring::packed::Packed;
use matvec_core::Error;
use matvec_core::engine::out_of_step;

use super::square::Square;
use crate::workers::WorkerGroups;

/// A row of the block is one of `P`, and a row of a slice one of `S`.
pub(super) struct SlicedBlock<'a, P, S> {
    pub(super) whole: &'a P,
    pub(super) narrow: &'a S,
    pub(super) square: &'a Square<'a>,
}

/// The slices of a block that this process has.
pub(super) struct OwnSlices<S: Packed<Ring = Prime>>(Vec<ColumnSlice<S>>);

pub(super) struct ColumnSlice<S: Packed<Ring = Prime>> {
    pub(super) index: usize,
    pub(super) x: Vec<S::Row>,
    /// What x is to become.
    pub(super) y: Vec<S::Row>,
    scratch: Vec<S::Row>,
}

impl<P: Packed<Ring = Prime>, S: Packed<Ring = Prime>> SlicedBlock<'_, P, S> {
    pub(super) const COUNT: usize = P::WIDTH / S::WIDTH;

    /// Process r has the slices whose number equals r modulo this.
    fn groups(&self) -> usize {
        self.square.view.context.team().size().min(Self::COUNT)
    }

    fn own(&self) -> impl ExactSizeIterator<Item = usize> {
        let rank = self.square.view.context.team().rank();
        (rank % self.groups()..Self::COUNT).step_by(self.groups())
    }

    pub(super) fn workers(&self) -> WorkerGroups<'_> {
        WorkerGroups::divided(self.square.view.context, self.groups(), self.own().len())
    }

    /// The part of a `row` in one slice.
    pub(super) fn part(&self, row: &P::Row, slice: usize) -> S::Row {
        self.narrow.row(|k| self.whole.get(row, slice * S::WIDTH + k))
    }

    /// Returns `rows` in the narrow layout, where each takes [`COUNT`](Self::COUNT) rows of `S`.
    pub(super) fn narrowed(&self, rows: &[P::Row]) -> Vec<S::Row> {
        let part = |k: usize| self.part(&rows[k / Self::COUNT], k % Self::COUNT);
        (0..rows.len() * Self::COUNT).map(part).collect()
    }

    pub(super) fn deal(&self, rows: Vec<P::Row>) -> OwnSlices<S> {
        let slice = |index| {
            let x = Vec::from_iter(rows.iter().map(|row| self.part(row, index)));
            ColumnSlice { index, y: x.clone(), x, scratch: Vec::new() }
        };
        OwnSlices(self.own().map(slice).collect())
    }

    /// Returns the rows of the whole block, on every process.
    pub(super) fn collect(&self, block: &OwnSlices<S>) -> Result<Vec<P::Row>, Error> {
        self.join(&Vec::from_iter(block.0.iter().map(|slice| &slice.x[..])))
    }

    /// Replaces X by B·X, as `amend` leaves it in y, and returns the matrix whose slices that
    /// gives. After an error the `block` is as it was, on every process.
    pub(super) fn step(
        &self,
        block: &mut OwnSlices<S>,
        amend: impl Fn(&mut ColumnSlice<S>) -> Result<Vec<S::Row>, Error> + Sync,
    ) -> Result<Vec<P::Row>, Error> {
        let (context, workers) = (self.square.view.context, self.workers());
        context.advance(1.0)?;
        // With several slices a group is one process, so no other thread than this one exchanges.
        let parts = workers.each(self.square.view.a, &mut block.0, |slice| {
            let ColumnSlice { x, y, scratch, .. } = slice;
            self.square.apply(self.narrow, workers, x, y, scratch)?;
            amend(slice)
        })?;
        let joined = self.join(&Vec::from_iter(parts.iter().map(Vec::as_slice)))?;
        block.0.iter_mut().for_each(|slice| std::mem::swap(&mut slice.x, &mut slice.y));
        Ok(joined)
    }

    /// A matrix, from the `parts` of it in this process's slices.
    fn join(&self, parts: &[&[S::Row]]) -> Result<Vec<P::Row>, Error> {
        let (team, groups) = (self.square.view.context.team(), self.groups());
        let mut rows = vec![P::ZERO; parts[0].len()];
        let mut place = |slice: usize, part: &[S::Row]| {
            for (row, own) in rows.iter_mut().zip(part) {
                let first = slice * S::WIDTH;
                (0..S::WIDTH).for_each(|k| self.whole.set(row, first + k, self.narrow.get(own, k)));
            }
        };
        if groups == 1 {
            parts.iter().enumerate().for_each(|(slice, part)| place(slice, part));
            return Ok(rows);
        }
        let mut part = vec![S::ZERO; parts[0].len()];
        for (turn, first) in (0..Self::COUNT).step_by(groups).enumerate() {
            let own = parts.get(turn).filter(|_| team.rank() < groups);
            let all =
                team.gather_words(own.map_or(Vec::new(), |own| self.narrow.to_words(own)), 1)?;
            for (slice, words) in (first..Self::COUNT).zip(&all[..groups]) {
                self.narrow.read_words(words, &mut part).ok_or_else(out_of_step)?;
                place(slice, &part);
            }
        }
        Ok(rows)
    }
}
