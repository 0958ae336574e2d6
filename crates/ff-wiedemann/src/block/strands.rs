//! A block whose columns are dealt to threads and processes, a *strand* of a few to each.
//!
//! B acts on each column by itself, so a strand needs nothing of the others from product to product,
//! and the block is the same however it is dealt. Those who have the same strand share its rows.

use matvec_core::Error;
use matvec_core::engine::out_of_step;

use super::square::Square;
use crate::packed::{Hands, Packed};

/// A row of the block is one of `P`, and a row of a strand one of `S`.
pub(super) struct Strands<'a, P, S> {
    pub(super) whole: &'a P,
    pub(super) narrow: &'a S,
    pub(super) square: &'a Square<'a>,
}

/// The strands of a block that this process has.
pub(super) struct Block<S: Packed>(Vec<Strand<S>>);

pub(super) struct Strand<S: Packed> {
    pub(super) index: usize,
    pub(super) x: Vec<S::Row>,
    /// What x is to become.
    pub(super) y: Vec<S::Row>,
    scratch: Vec<S::Row>,
}

impl<P: Packed, S: Packed> Strands<'_, P, S> {
    pub(super) const COUNT: usize = P::WIDTH / S::WIDTH;

    /// Process r has the strands whose number equals r modulo this.
    fn crews(&self) -> usize {
        self.square.view.context.team().size().min(Self::COUNT)
    }

    fn own(&self) -> impl ExactSizeIterator<Item = usize> {
        let rank = self.square.view.context.team().rank();
        (rank % self.crews()..Self::COUNT).step_by(self.crews())
    }

    pub(super) fn hands(&self) -> Hands<'_> {
        Hands::divided(self.square.view.context, self.crews(), self.own().len())
    }

    /// The part of a `row` in one strand.
    pub(super) fn part(&self, row: &P::Row, strand: usize) -> S::Row {
        self.narrow.row(|k| self.whole.get(row, strand * S::WIDTH + k))
    }

    /// The same matrix, each row of which takes [`COUNT`](Self::COUNT) rows of `S`.
    pub(super) fn narrowed(&self, rows: &[P::Row]) -> Vec<S::Row> {
        let part = |k: usize| self.part(&rows[k / Self::COUNT], k % Self::COUNT);
        (0..rows.len() * Self::COUNT).map(part).collect()
    }

    pub(super) fn deal(&self, rows: Vec<P::Row>) -> Block<S> {
        let strand = |index| {
            let x = Vec::from_iter(rows.iter().map(|row| self.part(row, index)));
            Strand { index, y: x.clone(), x, scratch: Vec::new() }
        };
        Block(self.own().map(strand).collect())
    }

    /// The reverse, on every process.
    pub(super) fn collect(&self, block: &Block<S>) -> Result<Vec<P::Row>, Error> {
        self.join(&Vec::from_iter(block.0.iter().map(|strand| &strand.x[..])))
    }

    /// Replaces X by B·X, as `amend` leaves it in y, and returns the matrix whose strands that gives.
    /// After an error the `block` is as it was, on every process.
    pub(super) fn step(
        &self,
        block: &mut Block<S>,
        amend: impl Fn(&mut Strand<S>) -> Result<Vec<S::Row>, Error> + Sync,
    ) -> Result<Vec<P::Row>, Error> {
        let (context, hands) = (self.square.view.context, self.hands());
        context.advance(1.0)?;
        // With several strands a crew is one process, so no other thread than this one exchanges.
        let parts = hands.each(self.square.view.a, &mut block.0, |strand| {
            let Strand { x, y, scratch, .. } = strand;
            self.square.apply((self.narrow, hands), x, (y, scratch))?;
            amend(strand)
        })?;
        let joined = self.join(&Vec::from_iter(parts.iter().map(Vec::as_slice)))?;
        block.0.iter_mut().for_each(|strand| std::mem::swap(&mut strand.x, &mut strand.y));
        Ok(joined)
    }

    /// A matrix, from the `parts` of it in this process's strands.
    fn join(&self, parts: &[&[S::Row]]) -> Result<Vec<P::Row>, Error> {
        let (team, crews) = (self.square.view.context.team(), self.crews());
        let mut rows = vec![P::ZERO; parts[0].len()];
        let mut place = |strand: usize, part: &[S::Row]| {
            for (row, own) in rows.iter_mut().zip(part) {
                let first = strand * S::WIDTH;
                (0..S::WIDTH).for_each(|k| self.whole.set(row, first + k, self.narrow.get(own, k)));
            }
        };
        if crews == 1 {
            parts.iter().enumerate().for_each(|(strand, part)| place(strand, part));
            return Ok(rows);
        }
        let mut part = vec![S::ZERO; parts[0].len()];
        for (turn, first) in (0..Self::COUNT).step_by(crews).enumerate() {
            let own = parts.get(turn).filter(|_| team.rank() < crews);
            let all = team.gather_words(own.map_or(Vec::new(), |own| self.narrow.pack(own)), 1)?;
            for (strand, words) in (first..Self::COUNT).zip(&all[..crews]) {
                self.narrow.unpack(words, &mut part).ok_or_else(out_of_step)?;
                place(strand, &part);
            }
        }
        Ok(rows)
    }
}
