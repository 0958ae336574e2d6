//! The unit of all vector work: one residue for each of eight primes.

/// How many primes are worked on at once.
pub const LANES: usize = 8;

/// One residue for each prime of a [`Batch`](crate::Batch).
///
/// The lane of a prime p holds an integer r with |r| ≤ p/2 + 2 as an `f64`. That is *reduced* in
/// the comments of this crate. Zero has one reduced form, but residues near p/2 have two, so
/// values are compared through [`Batch::residues`](crate::Batch::residues) or their difference.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0.0; LANES]);
    /// One in every lane.
    pub const ONE: Self = Self([1.0; LANES]);
    /// The size of one value in memory.
    pub const BYTES: usize = size_of::<Self>();

    /// One in the chosen lanes and zero in the others.
    #[inline]
    pub fn indicator(chosen: [bool; LANES]) -> Self {
        Self(chosen.map(f64::from))
    }

    /// The integers held, each at most p/2 + 2 in magnitude.
    #[inline]
    pub fn balanced(self) -> [i64; LANES] {
        self.0.map(|r| r as i64)
    }

    /// The value that gave these [`balanced`](Self::balanced) integers.
    #[inline]
    pub fn from_balanced(integers: [i64; LANES]) -> Self {
        Self(integers.map(|r| r as f64))
    }

    /// The integers held in the first lanes, for primes below 2³².
    #[inline(always)]
    pub fn to_short<const N: usize>(self) -> [i32; N] {
        // The sum has a last place of one, so its low bits are those of r. A cast is not
        // vectorised.
        const OFFSET: f64 = (3u64 << 51) as f64;
        each(|k| (self.0[k] + OFFSET).to_bits() as i32)
    }

    /// The value that gave these [`to_short`](Self::to_short) integers, with zero in the other
    /// lanes.
    #[inline(always)]
    pub fn from_short<const N: usize>(integers: [i32; N]) -> Self {
        Self(each(|k| if k < N { integers[k].into() } else { 0.0 }))
    }

    /// The integers held in the first lanes.
    #[inline(always)]
    pub fn first<const N: usize>(self) -> [f64; N] {
        each(|k| self.0[k])
    }

    /// The value that gave these [`first`](Self::first) lanes, with zero in the others.
    #[inline(always)]
    pub fn from_first<const N: usize>(first: [f64; N]) -> Self {
        Self(each(|k| if k < N { first[k] } else { 0.0 }))
    }

    /// Which lanes hold zero.
    #[inline]
    pub fn zeros(self) -> [bool; LANES] {
        self.0.map(|r| r == 0.0)
    }

    /// Whether every lane holds zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.0.iter().fold(true, |all, &r| all & (r == 0.0))
    }

    /// The integer held in one lane, at most p/2 + 2 < 2⁵⁰ in magnitude.
    #[inline]
    pub fn lane(&self, lane: usize) -> f64 {
        self.0[lane]
    }

    /// Copies one lane from `other`.
    #[inline]
    pub fn copy_lane(&mut self, lane: usize, other: Self) {
        self.0[lane] = other.0[lane];
    }
}

/// `array::from_fn`, which can stay a call in a kernel that is built without link-time
/// optimisation.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "so can an iterator")]
fn each<T: Copy + Default, const N: usize>(element: impl Fn(usize) -> T) -> [T; N] {
    let mut array = [T::default(); N];
    for k in 0..N {
        array[k] = element(k);
    }
    array
}

impl std::ops::Neg for Lanes {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.map(|r| -r))
    }
}

/// How lanes lie in memory. A kernel spends nothing on registers that hold only lanes which are not
/// stored.
pub trait Stored: Copy {
    /// The lanes, with zero for those that are not stored.
    fn load(self) -> Lanes;

    /// The reverse.
    fn store(lanes: Lanes) -> Self;
}

impl Stored for Lanes {
    #[inline(always)]
    fn load(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn store(lanes: Lanes) -> Self {
        lanes
    }
}
