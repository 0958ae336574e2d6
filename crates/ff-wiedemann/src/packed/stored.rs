//! How the lanes of one prime lie in memory: as they are, or in half the space.

use std::borrow::Cow;

use ff_lanes::{LANES, Lanes};
use matvec_core::engine::{Encoder, Wire};

pub(crate) trait Stored: Copy + Send + Sync + Wire + 'static {
    const ZERO: Self;

    fn load(self) -> Lanes;

    fn store(lanes: Lanes) -> Self;

    fn load_all(rows: &[Self]) -> Cow<'_, [Lanes]>;

    /// Sets `rows` to what `fill` writes.
    fn store_all(rows: &mut [Self], fill: impl FnOnce(&mut [Lanes]));
}

impl Stored for Lanes {
    const ZERO: Self = Self::ZERO;

    #[inline(always)]
    fn load(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn store(lanes: Lanes) -> Self {
        lanes
    }

    fn load_all(rows: &[Self]) -> Cow<'_, [Lanes]> {
        rows.into()
    }

    fn store_all(rows: &mut [Self], fill: impl FnOnce(&mut [Lanes])) {
        fill(rows);
    }
}

/// For a prime below 2³². The largest is 2³² − 5, so p/2 + 2 fits.
#[derive(Clone, Copy)]
pub(crate) struct Short([i32; LANES]);

impl Stored for Short {
    const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    fn load(self) -> Lanes {
        Lanes::from_short(self.0)
    }

    #[inline(always)]
    fn store(lanes: Lanes) -> Self {
        Self(lanes.to_short())
    }

    fn load_all(rows: &[Self]) -> Cow<'_, [Lanes]> {
        rows.iter().map(|row| row.load()).collect()
    }

    fn store_all(rows: &mut [Self], fill: impl FnOnce(&mut [Lanes])) {
        let mut wide = vec![Lanes::ZERO; rows.len()];
        fill(&mut wide);
        rows.iter_mut().zip(wide).for_each(|(row, lanes)| *row = Self::store(lanes));
    }
}

/// As lanes, so that a run resumes on a budget that holds the other kind.
impl Wire for Short {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.load().put(to);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        Lanes::get(from).map(Self::store)
    }
}
