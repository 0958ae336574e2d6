//! What the planner does when elimination is short of memory.
//!
//! An `auto` budget is widened if that makes a long job several times faster. Otherwise the job
//! falls back on products, and the user is told so when they begin. A route that is only priced,
//! and then loses to another, says nothing.

use std::time::Duration;

use ff_lanes::{Batch, LANES, Lanes};
use matvec_core::engine::{Context, Cost, Draw, Inversion, Route};
use matvec_core::{Error, Method, Prediction};

/// A budget is widened only to make a job so many times faster.
pub const LEAST_GAIN: f64 = 3.0;
/// A job that is shorter than this is not worth more memory.
pub const LONG_JOB: Duration = Duration::from_secs(1);
/// A fallback that is shorter than this is not worth a note.
pub const SLOW_FALLBACK: Duration = Duration::from_secs(5);

/// Returns the predicted time of so much `work`.
pub fn time_of(work: f64) -> Duration {
    Prediction::new(Method::Auto, Some(work), None).time.unwrap_or(Duration::MAX)
}

/// Returns a rough cost of an elimination of which only the `bytes` are known. Its factors are
/// taken for one dense square, which is the most work that so many entries can take.
pub(crate) fn rough_elimination_cost(bytes: usize) -> Cost {
    let entries = (bytes / Lanes::BYTES) as f64;
    let factoring = entries * (60.0 + entries.sqrt() / 2.0);
    let mut cost = Cost::default();
    cost.prime_bits = Batch::MAX_BITS;
    cost.determinant_work = factoring;
    cost.invert_work = factoring;
    cost.solve_work = 5.0 * entries;
    cost.setup_bytes = bytes;
    cost.inverse_bytes = bytes;
    cost
}

/// A slow route that tells the user why it was taken, as soon as it is used.
pub(crate) struct Fallback<'a> {
    pub(crate) route: Box<dyn Route + 'a>,
    pub(crate) reason: &'static str,
    pub(crate) time: Duration,
    /// The budget in bytes that elimination needs.
    pub(crate) budget: usize,
}

impl Fallback<'_> {
    fn tell(&self, context: &Context) {
        context.tell_of_fallback(self.reason, self.method(), self.time, self.budget);
    }
}

impl Route for Fallback<'_> {
    fn method(&self) -> Method {
        self.route.method()
    }

    fn cost(&self) -> Cost {
        self.route.cost()
    }

    fn determinant(&self, draw: Draw, context: &Context) -> Result<[Option<u64>; LANES], Error> {
        self.tell(context);
        self.route.determinant(draw, context)
    }

    fn invert(&self, draw: Draw, context: &Context) -> Result<Inversion<'_>, Error> {
        self.tell(context);
        self.route.invert(draw, context)
    }
}
