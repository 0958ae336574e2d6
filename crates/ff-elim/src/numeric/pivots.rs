//! The product of the pivots in each lane, what a zero among them proves, and their reciprocals.

use std::array::from_fn;

use ff_lanes::{Batch, LANES, Lanes, with_field};
use matvec_core::engine::Inversion;

/// The most values that share one inversion.
pub(crate) const WAVE: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Lane {
    /// Every pivot so far is a unit.
    Sound,
    /// A row became zero while the lane was sound.
    Singular,
    /// A pivot vanished though its row did not. The lane's values mean nothing from then on.
    Unlucky,
}

/// The pivots of an elimination so far.
pub(crate) struct Pivots {
    lanes: [Lane; LANES],
    pub(crate) product: Lanes,
}

impl Pivots {
    pub(crate) fn new(odd: bool) -> Self {
        Self { lanes: [Lane::Sound; LANES], product: if odd { -Lanes::ONE } else { Lanes::ONE } }
    }

    /// Gives up the lanes where `pivot` is zero, and returns it with ones in their place. `rest` is
    /// all else that remains of its row.
    #[inline(always)]
    pub(crate) fn admit(&mut self, pivot: Lanes, rest: &[Lanes]) -> Lanes {
        let any_zero = pivot.zeros().iter().fold(false, |any, &zero| any | zero);
        if any_zero { self.give_up(pivot, rest) } else { pivot }
    }

    #[cold]
    fn give_up(&mut self, mut pivot: Lanes, rest: &[Lanes]) -> Lanes {
        for (lane, state) in self.lanes.iter_mut().enumerate() {
            if pivot.lane(lane) == 0.0 {
                pivot.copy_lane(lane, Lanes::ONE);
                if *state == Lane::Sound {
                    let zero_row = rest.iter().all(|value| value.lane(lane) == 0.0);
                    *state = if zero_row { Lane::Singular } else { Lane::Unlucky };
                }
            }
        }
        pivot
    }

    /// The first entry of a row that is zero in the fewest sound lanes.
    pub(crate) fn choose(&self, row: &[Lanes]) -> usize {
        let losses = |value: &Lanes| {
            (0..LANES).filter(|&l| self.lanes[l] == Lane::Sound && value.lane(l) == 0.0).count()
        };
        let perfect = row.iter().position(|value| losses(value) == 0);
        perfect.or_else(|| (0..row.len()).min_by_key(|&j| losses(&row[j]))).unwrap_or(0)
    }

    /// Whether no lane is left to work for.
    pub(crate) fn is_settled(&self) -> bool {
        !self.lanes.contains(&Lane::Sound)
    }

    pub(crate) fn determinants(&self, batch: &Batch) -> [Option<u64>; LANES] {
        from_fn(|lane| match self.lanes[lane] {
            Lane::Sound => Some(batch.residue(&self.product, lane)),
            Lane::Singular => Some(0),
            Lane::Unlucky => None,
        })
    }

    /// Why there is no inverse, unless every lane is sound.
    pub(crate) fn failure(&self) -> Option<Inversion<'static>> {
        if self.lanes == [Lane::Singular; LANES] {
            return Some(Inversion::Singular);
        }
        (self.lanes != [Lane::Sound; LANES]).then_some(Inversion::Unlucky)
    }
}

/// Replaces each unit v by −1/v, with one inversion for each [`WAVE`] of them (Montgomery's trick).
/// `prefixes` is scratch for a wave.
pub(crate) fn negate_and_invert(batch: &Batch, values: &mut [Lanes], prefixes: &mut [Lanes]) {
    with_field!(batch, |field| for wave in values.chunks_mut(WAVE) {
        let mut product = Lanes::ONE;
        for (prefix, &value) in prefixes.iter_mut().zip(&*wave) {
            *prefix = product;
            product = field.mul(product, value);
        }
        let mut inverse = -batch.inverse(product);
        for (&prefix, value) in prefixes.iter().zip(wave).rev() {
            (*value, inverse) = (field.mul(inverse, prefix), field.mul(inverse, *value));
        }
    });
}
