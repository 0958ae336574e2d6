//! Linear algebra over one field F_p, for any shape, any rank and any prime below 2⁶³.
//!
//! A stored matrix is eliminated while that fits the budget and looks faster. Otherwise, and for a
//! black box, the answer comes from `ff-wiedemann` in linear space.

mod characteristic;
mod choice;
mod columns;
mod kernel;
mod minimal;
mod problem;
mod prune;
mod questions;
mod rref;
mod similarity;
mod structured;

use std::cell::Cell;
use std::io;

pub use ff_structured::{Generators, Structured};
pub use ff_wiedemann::engine::Solved;
use matvec_core::engine::{Context, Task, square_order};
pub use matvec_core::{
    Answer, Checkpoint, Cluster, Error, Matrix, Operator, Options, Prime, Report, Transposable,
};

#[doc(hidden)]
pub use self::characteristic::DenseCharacteristic;
pub use self::characteristic::characteristic_polynomial;
use self::choice::answer;
pub use self::columns::{inverse, solve_columns};
use self::kernel::Kernel;
pub use self::minimal::minimal_polynomial;
use self::questions::{AnySolution, ColumnBasis, Consistency, Determinant, Rank, Solution};
pub use self::rref::{profile_within, rank_profile, rref};
#[doc(hidden)]
pub use self::similarity::{Found, characteristic_by_parts, minimal_by_parts};
pub use self::structured::inverse_generators;

/// Returns the rank of A modulo `prime`. [`Method::Block`](matvec_core::Method::Block) proves it,
/// whatever that takes.
pub fn rank(a: &dyn Transposable, prime: Prime, options: &Options) -> Result<Answer<usize>, Error> {
    let task = Task { name: "rank modulo", operators: &[a], numbers: &[&[prime.get()]] };
    task.run(options, |context| rank_within(a, prime, &context))
}

/// Returns the same as [`rank`], within a run that has begun.
#[doc(hidden)]
pub fn rank_within(
    a: &dyn Transposable,
    prime: Prime,
    context: &Context,
) -> Result<Answer<usize>, Error> {
    answer(Rank(a), a, prime, context)
}

/// Returns det A modulo `prime`.
pub fn determinant(
    a: &dyn Operator,
    prime: Prime,
    options: &Options,
) -> Result<Answer<u64>, Error> {
    square_order(a)?;
    answer(Determinant, a, prime, &Context::new(options)?)
}

/// Returns the solution of A·x = b modulo `prime`, for an A that is not singular there.
pub fn solve(
    a: &dyn Operator,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Vec<u64>>, Error> {
    square_order(a)?;
    let task = Task { name: "solve modulo", operators: &[a], numbers: &[&[prime.get()], b] };
    task.run(options, |context| answer(Solution(b), a, prime, &context))
}

/// Returns a uniformly random solution of A·x = b modulo `prime`, or a proof that there is none.
/// With b = 0 it is a random vector of the kernel.
///
/// The answer is proven. By Wiedemann's method it is uniform except with a chance below 2⁻⁶⁴.
pub fn solve_any(
    a: &dyn Transposable,
    b: &[u64],
    prime: Prime,
    options: &Options,
) -> Result<Answer<Solved>, Error> {
    let task = Task { name: "any modulo", operators: &[a], numbers: &[&[prime.get()], b] };
    let find = |context: &Context| answer(AnySolution { a, b }, a, prime, context);
    task.run(options, |context| context.reproducibly(|| true, find))
}

/// Returns whether A·x = b has a solution modulo `prime`, proven, within a run that has begun.
#[doc(hidden)]
pub fn is_consistent_within(
    a: &dyn Transposable,
    b: &[u64],
    prime: Prime,
    context: &Context,
) -> Result<bool, Error> {
    Ok(answer(Consistency(AnySolution { a, b }), a, prime, context)?.value)
}

/// Passes a basis of the kernel of A modulo `prime` to `sink`, or its first `limit` vectors, and
/// keeps none. A whole basis proves the rank.
pub fn kernel_basis(
    a: &dyn Transposable,
    prime: Prime,
    limit: Option<usize>,
    options: &Options,
    mut sink: impl FnMut(&[u64]) -> io::Result<()>,
) -> Result<Report, Error> {
    let limit = limit.unwrap_or(usize::MAX);
    let numbers: &[&[u64]] = &[&[prime.get()], &[limit as u64]];
    let task = Task { name: "kernel modulo", operators: &[a], numbers };
    let has_sent = Cell::new(false);
    let mut sink = |vector: &[u64]| {
        has_sent.set(true);
        sink(vector)
    };
    let find = |context: &Context| answer(Kernel { a, limit, sink: &mut sink }, a, prime, context);
    Ok(task.run(options, |context| context.reproducibly(|| !has_sent.get(), find))?.report)
}

/// A largest set of independent columns, and as many independent rows if those are known.
#[doc(hidden)]
pub struct Basis {
    pub columns: Vec<usize>,
    pub rows: Option<Vec<usize>>,
}

/// Returns a basis of A modulo `prime`, ascending, within a run that has begun.
#[doc(hidden)]
pub fn basis_within(
    a: &dyn Transposable,
    prime: Prime,
    context: &Context,
) -> Result<Answer<Basis>, Error> {
    answer(ColumnBasis(a), a, prime, context)
}
