//! The σ-basis of a sequence of matrices modulo a batch of primes, with products by transforms.
//!
//! The lanes share their pivots. One that is zero in some lanes only spoils the whole batch.

use ff_lanes::{Batch, Lanes, Transform};
use ff_ring::polynomial::{Factors, SigmaBasis, SigmaSearch};
use matvec_core::Error;
use matvec_core::engine::Context;

/// The rows of a left factor are transformed in so many parts, to save memory.
const PARTS: usize = 4;

/// Returns the longest transform in an even basis of this `order`.
pub(super) fn transform_length(order: usize) -> usize {
    order.next_power_of_two().max(32)
}

/// Returns the basis for matrices of order `width`, unless it is uneven or the batch is spoilt.
pub(super) fn sigma_basis(
    transform: &Transform,
    width: usize,
    sequence: Vec<Lanes>,
    context: &Context,
) -> Result<Option<SigmaBasis<Batch>>, Error> {
    let search = SigmaSearch {
        packed: transform.batch(),
        width,
        leaf_order: 4,
        max_length: |order| order / 2 + 5,
        product: &|factors| product(transform, width, factors, context),
    };
    search.run(sequence, context)
}

fn product(
    transform: &Transform,
    width: usize,
    factors: Factors<'_, Lanes>,
    context: &Context,
) -> Result<Vec<Lanes>, Error> {
    let Factors { left, right, outer, wanted } = factors;
    let [rows, columns] = [2 * width, outer * width];
    let (square, size) = (rows * rows, rows * columns);
    let (m, n) = (left.len() / square, right.len() / size);
    // What wraps around must miss what is wanted. But a product often passes a power of two by a
    // few coefficients, and those are cheaper one by one.
    let mut length = (m + n - 1 - wanted.start).max(wanted.end).max(m).max(n).next_power_of_two();
    let excess = (m + n - 1).saturating_sub(length / 2);
    if wanted == (0..m + n - 1) && excess * excess <= length && m.max(n) <= length / 2 {
        length /= 2;
    }

    let mut product = vec![Lanes::ZERO; wanted.len() * size];
    let (spectrum, share) = (transform.forward(right, size, length), rows.div_ceil(PARTS));
    for first in (0..rows).step_by(share) {
        context.advance(0.0)?;
        let count = share.min(rows - first);
        let mut part = Vec::with_capacity(m * count * rows);
        left.chunks(square).for_each(|term| part.extend(&term[first * rows..][..count * rows]));
        let values = transform.forward(&part, count * rows, length);
        drop(part);
        let part = transform.inverse(transform.multiply(&values, &spectrum, rows));
        for (term, part) in
            product.chunks_mut(size).zip(part.chunks(count * columns).skip(wanted.start))
        {
            term[first * columns..][..part.len()].copy_from_slice(part);
        }
    }

    let batch = transform.batch();
    for power in length..wanted.end {
        let (low, high) = product.split_at_mut(power * size);
        for i in power + 1 - n..m {
            let (left, right) =
                (&left[i * square..][..square], &right[(power - i) * size..][..size]);
            batch.add_matrix_products((rows, rows, columns), left, right, &mut high[..size]);
        }
        batch.add_scaled(-Lanes::ONE, &high[..size], &mut low[(power - length) * size..][..size]);
    }
    Ok(product)
}
