//! Collecting within a budget.

use matvec_core::Error;

/// Like `collect` into a `Result`, which would grow its vector by doubling.
pub(crate) fn collect_exact<T>(
    items: impl ExactSizeIterator<Item = Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    let mut collected = Vec::with_capacity(items.len());
    for item in items {
        collected.push(item?);
    }
    Ok(collected)
}
