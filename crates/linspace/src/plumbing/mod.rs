//! What only the command and the Python package need. It is not a part of the API, and may change
//! in any release.

mod description;

pub use description::{Description, block_form};
pub use ff_plan::BlockForm;
use ff_plan::{LEAST_GAIN, LONG_JOB, Structure};
use matvec_core::engine::Context;
pub use matvec_core::engine::useful_threads;
pub use matvec_core::{Dyadic, MachineRows};

use crate::{Budget, Error, Matrix, Method, Operator, Options, Prediction};

/// The methods that a user can force. Each is spelt as it displays, so as the report names it.
pub const METHODS: [Method; 8] = [
    Method::Auto,
    Method::Wiedemann,
    Method::Block,
    Method::Elimination,
    Method::Refine,
    Method::Structured,
    Method::Certify,
    Method::Bisect,
];

/// Finds the block triangular form of a square matrix, or its structural rank if that is deficient.
fn structure(a: &Matrix, options: &Options) -> Result<Structure, Error> {
    BlockForm::find(a.numerators(), &Context::new(options)?)
}

/// Returns the route that the planners take for `a`, among those with these `predictions`. It is
/// the fastest that fits, but an `auto` budget is widened only to make a long job several times
/// faster.
fn chosen_route<'a>(
    a: &Matrix,
    predictions: impl Iterator<Item = &'a Prediction> + Clone,
    options: &Options,
) -> Result<Option<Prediction>, Error> {
    let context = Context::new(options)?;
    let timed = predictions.filter_map(|route| Some((route.time?, *route)));
    let fastest = |limit: usize| {
        timed.clone().filter(|(_, route)| route.memory <= Some(limit)).min_by_key(|route| route.0)
    };
    let unwidened = match context.settings().budget {
        Budget::Auto => Budget::Auto.bytes(a.rows(), a.profile().entry_bits, context.threads()),
        _ => usize::MAX,
    };
    let choice = match (fastest(unwidened), fastest(usize::MAX)) {
        (Some(narrow), Some(wide))
            if narrow.0 <= LONG_JOB || narrow.0.div_f64(LEAST_GAIN) < wide.0 =>
        {
            Some(narrow)
        }
        (_, wide) => wide,
    };
    Ok(choice.map(|route| route.1))
}
