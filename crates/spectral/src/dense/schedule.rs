//! How components share the threads, and the memory that this takes.

use matvec_core::Error;
use matvec_core::engine::Context;

/// Components of at most this many entries are solved side by side, each on one thread.
const SMALL_ENTRIES: usize = 100 * 100;

/// Sets each of the `results` that is missing by `solve`. The small blocks share the threads, and
/// the large ones take them in turn.
pub(super) fn solve_missing<T: Send>(
    results: &mut [Option<T>],
    is_small: impl Fn(usize) -> bool + Sync,
    solve: impl Fn(usize, &Context) -> Result<Option<T>, Error> + Sync,
    context: &Context,
) -> Result<(), Error> {
    let size = results.len().div_ceil(16 * context.threads()).max(1);
    context.map((0..).step_by(size).zip(results.chunks_mut(size)), |(first, results)| {
        let alone = &context.sequential();
        for (index, result) in (first..).zip(results) {
            if result.is_none() && is_small(index) {
                *result = solve(index, alone)?;
            }
        }
        context.advance(0.0)
    })?;
    for (index, result) in results.iter_mut().enumerate() {
        if result.is_none() && !is_small(index) {
            *result = solve(index, context)?;
        }
    }
    Ok(())
}

/// Returns the most bytes that [`solve_missing`] takes on so many `threads`, for blocks with these
/// `shapes` of which each takes `bytes`.
pub(super) fn peak_bytes(
    shapes: impl Iterator<Item = (usize, usize)>,
    bytes: impl Fn((usize, usize), usize) -> usize,
    threads: usize,
) -> usize {
    let (mut small, mut count, mut large) = (0, 0, 0);
    for shape in shapes {
        match is_small(shape) {
            true => (small, count) = (small.max(bytes(shape, 1)), count + 1),
            false => large = large.max(bytes(shape, threads)),
        }
    }
    large.max(small * threads.min(count))
}

pub(super) fn is_small((rows, columns): (usize, usize)) -> bool {
    rows.saturating_mul(columns) <= SMALL_ENTRIES
}
