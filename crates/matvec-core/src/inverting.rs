//! What turns an inverse into solves, within the budget: an identity, and for its rows a transpose.

use crate::context::{Context, Held};
use crate::{Error, Matrix, Method, Operator, Transposable, Transpose};

/// Aᵀ, and its share of the budget. It is a copy if A is stored and that takes at most half of the
/// `room`, and otherwise a black box.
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
    let copy = a.entries().map(|matrix| (matrix, lists + matrix.nonzeros() * (176 + bits)));
    let needs_copy = matches!(context.settings().method, Method::Elimination | Method::Refine);
    match copy {
        Some((matrix, bytes)) if 2 * bytes <= room => {
            let held = context.hold(bytes);
            Ok((Box::new(matrix.transposed()?), held))
        }
        Some((_, bytes)) if needs_copy => Err(context.refusal(2 * bytes, room)),
        _ if lists > room => Err(context.refusal(2 * lists, room)),
        _ => Ok((Box::new(Transpose::implicit(a)?), context.hold(lists))),
    }
}

/// The `chosen` columns of the identity of order `n`, and their share of the budget.
pub fn unit_columns(
    n: usize,
    chosen: impl ExactSizeIterator<Item = usize>,
    room: usize,
    context: &Context,
) -> Result<(Matrix, Held<'_>), Error> {
    let (count, kept) = (chosen.len(), 32 * (n + chosen.len()));
    if 5 * kept > room {
        return Err(context.refusal(5 * kept, room));
    }
    context.note(5 * kept);
    let ones = chosen.enumerate().map(|(k, row)| (row, k, 1));
    Ok((Matrix::from_triplets(n, count, ones)?, context.hold(kept)))
}
