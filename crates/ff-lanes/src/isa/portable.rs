//! Plain Rust. On aarch64 each operation becomes four NEON instructions, with no detection needed.

use super::sealed::Operations;
use crate::{LANES, Lanes};

#[derive(Clone, Copy, Debug)]
pub struct Portable;

#[inline(always)]
fn each(lane: impl Fn(usize) -> f64) -> Lanes {
    Lanes(std::array::from_fn(lane))
}

impl Operations for Portable {
    #[inline(always)]
    fn enable<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Lanes {
        Lanes([value; LANES])
    }

    #[inline(always)]
    fn add(self, a: Lanes, b: Lanes) -> Lanes {
        each(|l| a.0[l] + b.0[l])
    }

    #[inline(always)]
    fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        each(|l| a.0[l] - b.0[l])
    }

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        each(|l| a.0[l] * b.0[l])
    }

    #[inline(always)]
    fn mul_add(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        each(|l| a.0[l].mul_add(b.0[l], c.0[l]))
    }

    #[inline(always)]
    fn mul_sub_from(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        each(|l| (-a.0[l]).mul_add(b.0[l], c.0[l]))
    }

    #[inline(always)]
    fn round(self, a: Lanes) -> Lanes {
        each(|l| a.0[l].round_ties_even())
    }
}
