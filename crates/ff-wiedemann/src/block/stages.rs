//! The stages of block Wiedemann: the sequence, its generator, and the evaluation of that.
//!
//! The two loops can be saved at any product, and what each stage has found is recorded. The keys
//! cover all the random choices, so nothing that was saved is ever used with others.

use matvec_core::Error;
use matvec_core::engine::{Digest, Encoder, Saved, Wire, malformed, put_all};

use super::square::Square;
use crate::generator::Generator;
use crate::packed::Packed;
use crate::view::View;

pub(super) struct Stages<'a, P: Packed> {
    /// Z.
    start: &'a [P::Row],
    /// Each row of U has random weights on a slice of the columns, which are cheap to apply and together
    /// see every one.
    weights: Vec<P::Row>,
    width: usize,
    terms: usize,
    slice: usize,
    key: u64,
}

/// A bound on the rank, and for each power of B from the lowest up the W × W factor of Z.
type Found<P> = Option<(usize, Vec<<P as Packed>::Row>)>;

impl<'a, P: Packed> Stages<'a, P> {
    pub(super) fn new(
        square: &Square<'_, P>,
        start: &'a [P::Row],
        weights: Vec<P::Row>,
        (view, terms, slice): (&View<'_>, usize, usize),
    ) -> Self {
        let key = Digest::of(|to| {
            if view.context.saves().are_kept() {
                [P::WIDTH, terms, slice].put(to);
                [start, &weights].iter().for_each(|rows| put_all(rows, to));
                [&view.rows, &square.targets].iter().for_each(|places| places.put(to));
            }
        });
        Self { start, weights, width: view.a.shape().1, terms, slice, key }
    }

    fn key(&self, stage: &str) -> u64 {
        Digest::named(stage, |to| self.key.put(to))
    }

    /// What the generator of the sequence shows, unless its degrees are uneven.
    pub(super) fn generator(&self, square: &mut Square<'_, P>) -> Result<Found<P>, Error> {
        let (packed, context, w) = (square.packed, square.context, P::WIDTH);
        let found: Found<P> = context.saves().once(self.key("generator"), || {
            let Some(generator) = Generator::new(packed, self.sequence(square)?, true, context)?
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
    fn sequence(&self, square: &mut Square<'_, P>) -> Result<Vec<P::Row>, Error> {
        let (packed, saves, w, key) =
            (square.packed, square.context.saves(), P::WIDTH, self.key("sequence"));
        let mut state = match saves.resume(key) {
            Some(saved) => self.restore::<Vec<_>>(saved)?,
            None => (Vec::new(), self.moved(square)?),
        };
        state.0.reserve_exact((self.terms * w).saturating_sub(state.0.len()));
        let mut y = self.start.to_vec();
        while state.0.len() < self.terms * w {
            saves.step((key, &mut state), write, |(sequence, x)| {
                square.apply(x, &mut y)?;
                let mut term = vec![P::ZERO; w];
                for (k, (weights, row)) in
                    self.weights.chunks(self.slice).zip(term.chunks_mut(1)).enumerate()
                {
                    packed.project(weights, &x[k * self.width / w..][..self.slice * w], row);
                }
                sequence.extend(transposed(packed, &term));
                std::mem::swap(x, &mut y);
                Ok(())
            })?;
        }
        // The generator cannot be saved half way.
        saves.save(key, &mut |to| write(&state, to))?;
        Ok(state.0)
    }

    /// Σ Bʲ·Z·`factors`ⱼ by Horner's rule. B takes these to zero, as far as the projections can tell.
    pub(super) fn evaluate(
        &self,
        square: &mut Square<'_, P>,
        factors: &[P::Row],
    ) -> Result<Vec<P::Row>, Error> {
        let (saves, w, key) = (square.context.saves(), P::WIDTH, self.key("evaluation"));
        let x = saves.once(self.key("candidates"), || {
            let mut state = match saves.resume(key) {
                Some(saved) => self.restore::<usize>(saved)?,
                None => (0, vec![P::ZERO; self.start.len()]),
            };
            // B·Z is zero at the border, and so is every later sum but the last.
            let (mut y, moved) = (self.start.to_vec(), self.moved(square)?);
            for factors in factors[w..].rchunks(w).skip(state.0) {
                saves.step((key, &mut state), write, |(done, x)| {
                    square.apply(x, &mut y)?;
                    square.add_product(&moved, factors, &mut y)?;
                    std::mem::swap(x, &mut y);
                    *done += 1;
                    Ok(())
                })?;
            }
            square.add_product(self.start, &factors[..w], &mut state.1)?;
            Ok(state.1)
        })?;
        (x.len() == self.start.len()).then_some(x).ok_or_else(malformed)
    }

    /// B·Z.
    fn moved(&self, square: &Square<'_, P>) -> Result<Vec<P::Row>, Error> {
        let mut moved = self.start.to_vec();
        square.fold(&square.image(self.start)?, &mut moved);
        Ok(moved)
    }

    /// How far a loop has come, and its block.
    fn restore<T: Wire>(&self, mut saved: Saved) -> Result<(T, Vec<P::Row>), Error> {
        let state: (T, Vec<P::Row>) = saved.read()?;
        (state.1.len() == self.start.len()).then_some(state).ok_or_else(malformed)
    }
}

fn write(state: &impl Wire, to: &mut dyn Encoder) -> Result<(), Error> {
    state.put(to);
    Ok(())
}

/// Of a W × W matrix.
fn transposed<P: Packed>(packed: &P, rows: &[P::Row]) -> impl Iterator<Item = P::Row> {
    (0..P::WIDTH).map(|i| packed.row(|k| packed.get(&rows[k], i)))
}
