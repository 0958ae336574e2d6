//! What turns an inverse into solves, within the budget: an identity, and for its rows a transpose.

use ff_lanes::LIMB_BITS;

use crate::context::{Context, Held};
use crate::{Error, Matrix, Method, Operator, Transposable, Transpose};

/// Aᵀ, and its share of the budget. It is a copy if A is stored and the `room`
/// [allows one](Context::hold_copy), and otherwise a black box.
pub fn transposed<'a>(
    a: &'a dyn Transposable,
    room: usize,
    context: &'a Context,
) -> Result<(Box<dyn Operator + 'a>, Held<'a>), Error> {
    transposed_owned(a, room, context).map(|(transpose, held)| (transpose as _, held))
}

/// Returns the same as [`transposed`], for an operator that the result may own.
pub fn transposed_owned<'a, 'c>(
    a: impl Transposable + Send + 'a,
    room: usize,
    context: &'c Context,
) -> Result<(Box<dyn Operator + Send + 'a>, Held<'c>), Error> {
    let (rows, columns) = a.shape();
    // A column is cleared of the denominators of all its rows.
    let common = a.denominators().iter().fold(1.into(), crate::integers::lcm);
    let bits = (a.profile().entry_bits + common.bits()) as usize;
    let lists = (rows + columns) * (64 + bits / 2);
    if let Some(matrix) = a.entries() {
        // Integers of one limb are sorted in 16 bytes each, and stored in at most 30.
        let is_narrow = a.denominators().is_empty() && a.profile().entry_bits <= LIMB_BITS.into();
        let bytes = match is_narrow {
            true => 32 * (rows + columns + 8) + 46 * matrix.nonzeros(),
            false => lists + matrix.nonzeros() * (176 + bits),
        };
        if let Some(held) = context.hold_copy(bytes, room) {
            return Ok((Box::new(matrix.transposed()?), held));
        }
        if matches!(context.settings().method, Method::Elimination | Method::Refine) {
            return Err(context.refusal(2 * bytes, room));
        }
    }
    if lists > room {
        return Err(context.refusal(2 * lists, room));
    }
    Ok((Box::new(Transpose::implicit(a)?), context.hold(lists)))
}

/// The `chosen` columns of the identity of order `n`, and their share of the budget.
pub fn unit_columns(
    n: usize,
    chosen: impl ExactSizeIterator<Item = usize>,
    room: usize,
    context: &Context,
) -> Result<(Matrix, Held<'_>), Error> {
    let (count, kept) = (chosen.len(), 32 * (n + chosen.len()));
    context.make_room(5 * kept, room)?;
    let ones = chosen.enumerate().map(|(k, row)| (row, k, 1));
    Ok((Matrix::from_triplets(n, count, ones)?, context.hold(kept)))
}
