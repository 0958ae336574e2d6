//! How the lanes of one prime lie in memory: as they are, in half the space, or only half of them.

use std::borrow::Cow;

use ff_lanes::{LANES, Lanes, Stored};
use matvec_core::engine::{Encoder, Wire};

pub trait Row: Stored + Send + Sync + Wire + 'static {
    /// The lanes that are stored.
    const WIDTH: usize;
    const ZERO: Self;

    fn load_all(rows: &[Self]) -> Cow<'_, [Lanes]> {
        rows.iter().map(|row| row.load()).collect()
    }

    /// Sets `rows` to what `fill` writes.
    fn store_all(rows: &mut [Self], fill: impl FnOnce(&mut [Lanes])) {
        let mut wide = vec![Lanes::ZERO; rows.len()];
        fill(&mut wide);
        rows.iter_mut().zip(wide).for_each(|(row, lanes)| *row = Self::store(lanes));
    }
}

impl Row for Lanes {
    const WIDTH: usize = LANES;
    const ZERO: Self = Self::ZERO;

    fn load_all(rows: &[Self]) -> Cow<'_, [Lanes]> {
        rows.into()
    }

    fn store_all(rows: &mut [Self], fill: impl FnOnce(&mut [Lanes])) {
        fill(rows);
    }
}

/// For a prime below 2³². The largest is 2³² − 5, so p/2 + 2 fits.
#[derive(Clone, Copy)]
pub struct Short<const N: usize = LANES>([i32; N]);

impl<const N: usize> Stored for Short<N> {
    #[inline(always)]
    fn load(self) -> Lanes {
        Lanes::from_short(self.0)
    }

    #[inline(always)]
    fn store(lanes: Lanes) -> Self {
        Self(lanes.to_short())
    }
}

impl<const N: usize> Row for Short<N> {
    const WIDTH: usize = N;
    const ZERO: Self = Self([0; N]);
}

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Half([f64; LANES / 2]);

impl Stored for Half {
    #[inline(always)]
    fn load(self) -> Lanes {
        Lanes::from_first(self.0)
    }

    #[inline(always)]
    fn store(lanes: Lanes) -> Self {
        Self(lanes.first())
    }
}

impl Row for Half {
    const WIDTH: usize = LANES / 2;
    const ZERO: Self = Self([0.0; LANES / 2]);
}

/// As lanes, so that a run resumes on a budget that holds the other kind.
impl<const N: usize> Wire for Short<N> {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.load().put(to);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        Lanes::get(from).map(Self::store)
    }
}

impl Wire for Half {
    fn put(&self, to: &mut (impl Encoder + ?Sized)) {
        self.0.map(f64::to_bits).put(to);
    }

    fn get(from: &mut (impl Iterator<Item = u64> + ?Sized)) -> Option<Self> {
        <[u64; LANES / 2]>::get(from).map(|bits| Self(bits.map(f64::from_bits)))
    }
}
