//! The second seam: a square integer matrix N, prepared modulo batches of primes.
//!
//! The CRT loop and the lifting loop see nothing else of a route. Whatever a route returns is
//! proven: bad luck shows as a missing result, never as a wrong one.

use ff_lanes::{LANES, Lanes};

use crate::context::Context;
use crate::random::Draw;
use crate::{Error, Method};

/// A way to get the determinant and the inverse of N modulo a batch of primes.
pub trait Route: Send + Sync {
    /// Its name.
    fn method(&self) -> Method;

    /// Its time and memory for one batch.
    fn cost(&self) -> Cost;

    /// det N modulo each prime, or `None` where the draw was unlucky.
    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error>;

    /// Prepares to apply N⁻¹.
    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error>;
}

/// The outcome of [`Route::invert`].
pub enum Inversion<'a> {
    /// N is nonsingular modulo every prime of the batch, and this solves with it.
    Ready(Box<dyn Inverse + 'a>),
    /// N is singular modulo every prime of the batch.
    Singular,
    /// Another draw is needed.
    Unlucky,
}

/// N⁻¹ modulo a batch of primes.
pub trait Inverse: Send {
    /// Sets x so that N·x = b. Returns `false` if it cannot, because the draw was unlucky.
    fn solve(&mut self, b: &[Lanes], x: &mut [Lanes], context: &Context) -> Result<bool, Error>;
}

/// What a [`Route`] takes for one batch on one thread. Work is in the unit of
/// [`Profile::product_work`](crate::Profile::product_work), and memory is an upper bound.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Cost {
    /// The size of prime to draw.
    pub prime_bits: u32,
    /// The primes should be 1 modulo 2 to this power, for its transforms.
    pub prime_twos: u32,
    /// The work of [`Route::determinant`].
    pub determinant_work: f64,
    /// The work of [`Route::invert`].
    pub invert_work: f64,
    /// The work of [`Inverse::solve`].
    pub solve_work: f64,
    /// The heap while either method of the route runs.
    pub setup_bytes: usize,
    /// The heap of an [`Inverse`], also while it solves.
    pub inverse_bytes: usize,
    /// Whether one batch keeps all the threads busy, so that batches are best taken one by one.
    #[doc(hidden)]
    pub is_parallel: bool,
}
