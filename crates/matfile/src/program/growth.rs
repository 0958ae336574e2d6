//! Holds a program to the limit on the digits that its numbers gain when they are stored.

use matvec_core::{Error, MatrixBuilder, Scalar};

use crate::entries::max_growth;
use crate::error::Cause;
use crate::number;

/// Decimals with exponents up to this are within the limit in any row.
const HARMLESS_EXPONENT: u32 = 500;

/// The powers of ten so far. Costs and bounds are multiplied out as soon as they are read.
#[derive(Default)]
pub(crate) struct Exponents {
    numbers: u64,
    digits: u64,
}

impl Exponents {
    pub(crate) fn count(&mut self, words: &[&[u8]]) -> Result<(), Cause> {
        for scale in words.iter().filter_map(|word| number::scale(word)) {
            self.numbers += 1;
            self.digits += u64::from(scale.unsigned_abs());
        }
        let limit = max_growth(self.numbers);
        if self.digits > limit { Err(Cause::Growth(limit)) } else { Ok(()) }
    }
}

/// Tries the rows out under the limit, unless they cannot reach it.
pub(crate) fn check_rows<'a>(
    rows: impl ExactSizeIterator<Item = &'a [(usize, Scalar)]> + Clone,
    columns: usize,
) -> Result<(), Error> {
    let terms =
        || rows.clone().enumerate().flat_map(|(k, row)| row.iter().map(move |term| (k, term)));
    let is_harmless = |value: &Scalar| {
        value.as_decimal().is_some_and(|parts| parts.1.unsigned_abs() <= HARMLESS_EXPONENT)
    };
    if terms().all(|(_, term)| is_harmless(&term.1)) {
        return Ok(());
    }
    let mut trial =
        MatrixBuilder::new(rows.len(), columns)?.max_growth(max_growth(terms().count() as u64));
    terms().try_for_each(|(row, (column, value))| trial.add(row, *column, value))?;
    trial.build().map(drop)
}
