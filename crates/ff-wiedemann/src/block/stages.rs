//! The stages of block Wiedemann: the sequence, its generator, and the evaluation of that.
//!
//! The two loops can be saved at any product, and what each stage has found is recorded. The keys
//! cover the matrix and all the random choices, so nothing that was saved is ever used with others.

use ff_lanes::Prime;
use ff_ring::packed::Packed;
use ff_ring::polynomial::{Factors, SigmaSearch};
use matvec_core::Error;
use matvec_core::engine::{Context, Digest, Encoder, Wire, malformed, put_all};

use super::slices::{ColumnSlice, OwnSlices, SlicedBlock};
use crate::workers::basis_product;

pub(super) struct Stages<'a, P: Packed<Ring = Prime>, S> {
    slices: SlicedBlock<'a, P, S>,
    /// Z.
    start: &'a [P::Row],
    /// Each row of U has random weights on a stripe of the columns, which are cheap to apply and
    /// together see every one.
    weights: Vec<P::Row>,
    terms: usize,
    stripe: usize,
    key: u64,
}

/// A bound on the rank, and for each power of B from the lowest up the W × W factor of Z.
type Found<P> = Option<(usize, Vec<<P as Packed>::Row>)>;

impl<'a, P: Packed<Ring = Prime>, S: Packed<Ring = Prime>> Stages<'a, P, S> {
    pub(super) fn new(
        slices: SlicedBlock<'a, P, S>,
        start: &'a [P::Row],
        weights: Vec<P::Row>,
        terms: usize,
        stripe: usize,
    ) -> Self {
        let (square, view) = (slices.square, slices.square.view);
        let key = Digest::of(|to| {
            if view.context.saves().are_kept() {
                [P::WIDTH, terms, stripe].put(to);
                [start, &weights].iter().for_each(|rows| put_all(rows, to));
                [&view.rows, &square.targets].iter().for_each(|places| places.put(to));
                // The keys of version 1 leave these out. Its state for another border can only
                // cost time, since it follows a column that has proven the matrix nonsingular.
                if !view.context.saves().are_from_version_1() {
                    view.columns.put(to);
                    put_all(square.border.unwrap_or_default(), to);
                }
            }
        });
        Self { slices, start, weights, terms, stripe, key }
    }

    fn context(&self) -> &'a Context {
        self.slices.square.view.context
    }

    fn key(&self, stage: &str) -> u64 {
        Digest::named(stage, |to| self.key.put(to))
    }

    /// What the generator of the sequence shows, unless its degrees are uneven.
    /// It is found on all threads if there `is_room_to_share` the work.
    pub(super) fn generator(&self, is_room_to_share: bool) -> Result<Found<P>, Error> {
        let (packed, context, w) = (self.slices.whole, self.context(), P::WIDTH);
        let found: Found<P> = context.saves().once(self.key("generator"), || {
            let workers = if is_room_to_share { context } else { &context.sequential() };
            let product = |factors: Factors<'_, _>| basis_product(packed, factors, workers);
            let Some(generator) =
                SigmaSearch::new(packed, &product).run(self.sequence()?, workers)?
            else {
                return Ok(None);
            };
            // The W rows f of least degree δ give Σ B^(δ − j)·Z·fⱼ.
            let mut chosen = Vec::from_iter(generator.degrees.iter().copied().zip(0..));
            chosen.sort_unstable();
            let mut factors = Vec::with_capacity((chosen[w - 1].0 + 1) * w);
            for power in 0..=chosen[w - 1].0 {
                let own = |&(degree, row): &(usize, usize)| {
                    let own = degree
                        .checked_sub(power)
                        .and_then(|j| generator.coefficient(row, j).next());
                    own.unwrap_or(P::ZERO)
                };
                factors.extend(transposed(packed, &Vec::from_iter(chosen[..w].iter().map(own))));
            }
            Ok(Some((generator.hankel_rank(self.terms / 2), factors)))
        })?;
        let is_sound = found
            .as_ref()
            .is_none_or(|(_, factors)| !factors.is_empty() && factors.len().is_multiple_of(w));
        is_sound.then_some(found).ok_or_else(malformed)
    }

    /// The transposes of U·Bⁱ⁺¹·Z.
    fn sequence(&self) -> Result<Vec<P::Row>, Error> {
        let (slices, saves, w, key) =
            (&self.slices, self.context().saves(), P::WIDTH, self.key("sequence"));
        let mut state = self.resume(key, || Ok((Vec::new(), self.moved()?)))?;
        state.0.reserve_exact((self.terms * w).saturating_sub(state.0.len()));
        let weights = slices.narrowed(&self.weights);
        let step = |(sequence, block): &mut (Vec<P::Row>, _)| {
            let term = slices.step(block, |slice| Ok(self.project(&weights, slice)))?;
            sequence.extend(transposed(slices.whole, &term));
            Ok(())
        };
        while state.0.len() < self.terms * w {
            saves.step((key, &mut state), |state, to| self.write(state, to), step)?;
        }
        // The generator cannot be saved half way.
        saves.save(key, &mut |to| self.write(&state, to))?;
        Ok(state.0)
    }

    /// Returns U times the columns of one `slice`, where U has these `weights`.
    fn project(&self, weights: &[S::Row], slice: &ColumnSlice<S>) -> Vec<S::Row> {
        let w = P::WIDTH;
        let width = self.slices.square.view.a.shape().1;
        let mut term = vec![S::ZERO; w];
        for (k, (weights, row)) in
            weights.chunks(weights.len() / w).zip(term.chunks_mut(1)).enumerate()
        {
            self.slices.narrow.project(weights, &slice.x[k * width / w..][..self.stripe * w], row);
        }
        term
    }

    /// Adds `moved` times the part of the W × W `factor` that belongs to `slice` to its next value.
    fn add_term(
        &self,
        moved: &[S::Row],
        factor: &[P::Row],
        slice: &mut ColumnSlice<S>,
    ) -> Result<(), Error> {
        let slices = &self.slices;
        let count = SlicedBlock::<P, S>::COUNT;
        let own = Vec::from_iter(factor.iter().map(|row| slices.part(row, slice.index)));
        slices.workers().by_threads(slices.square.view.a, &mut slice.y, |first, y| {
            slices.narrow.multiply(&moved[first * count..][..y.len() * count], count, &own, 1, y)
        })
    }

    /// Returns Σ Bʲ·Z·`factors`ⱼ by Horner's rule. B takes these to zero, as far as the projections
    /// can tell.
    pub(super) fn evaluate(&self, factors: &[P::Row]) -> Result<Vec<P::Row>, Error> {
        let (slices, saves, w, key) =
            (&self.slices, self.context().saves(), P::WIDTH, self.key("evaluation"));
        let x = saves.once(self.key("candidates"), || {
            // B·Z is zero at the border, and so is every later sum but the last.
            let moved = slices.narrowed(&self.moved()?);
            let mut state = self.resume(key, || Ok((0usize, vec![P::ZERO; self.start.len()])))?;
            for factor in factors[w..].rchunks(w).skip(state.0) {
                let add = |slice: &mut _| self.add_term(&moved, factor, slice).map(|()| Vec::new());
                let step =
                    |(done, block): &mut (usize, _)| slices.step(block, add).map(|_| *done += 1);
                saves.step((key, &mut state), |state, to| self.write(state, to), step)?;
            }
            drop(moved);
            let mut x = slices.collect(&state.1)?;
            slices.whole.multiply(self.start, 1, &factors[..w], 1, &mut x);
            Ok(x)
        })?;
        (x.len() == self.start.len()).then_some(x).ok_or_else(malformed)
    }

    /// B·Z.
    fn moved(&self) -> Result<Vec<P::Row>, Error> {
        self.slices.square.times(self.slices.whole, self.start)
    }

    /// How far a loop has come, and its block: as they were saved, or else the `first`.
    fn resume<T: Wire>(
        &self,
        key: u64,
        first: impl FnOnce() -> Result<(T, Vec<P::Row>), Error>,
    ) -> Result<(T, OwnSlices<S>), Error> {
        let saves = self.context().saves();
        let saved = saves.resume(key);
        // All that comes before a saved loop is recorded, so any other state is of other blocks.
        saves.abandon_state("this memory budget takes other blocks than the checkpoint has");
        let (progress, x) = saved.map_or_else(first, |mut saved| saved.read())?;
        (x.len() == self.start.len()).then(|| (progress, self.slices.deal(x))).ok_or_else(malformed)
    }

    fn write(&self, state: &(impl Wire, OwnSlices<S>), to: &mut dyn Encoder) -> Result<(), Error> {
        state.0.put(to);
        self.slices.collect(&state.1).map(|x| x.put(to))
    }
}

/// Of a W × W matrix.
fn transposed<P: Packed<Ring = Prime>>(
    packed: &P,
    rows: &[P::Row],
) -> impl Iterator<Item = P::Row> {
    (0..P::WIDTH).map(|i| packed.row(|k| packed.get(&rows[k], i)))
}
