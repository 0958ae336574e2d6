//! The check that a matrix is a transition matrix or a generator, up to a rounded diagonal.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use matvec_core::engine::{Context, from_fast, lowest_terms};
use matvec_core::{Accuracy, Error, Matrix, Operator, Prime, Transposable};

use crate::Number;
use crate::exact::{denominator, numerators};

/// A diagonal entry may be off by one part in so many.
const ROUNDING: u32 = 10_000;

/// Returns a bound on the heap that the sums of one row take.
pub(super) fn scratch_bytes(chain: &Matrix) -> usize {
    2 * chain.profile().entry_bits as usize + 1024
}

/// Returns the numerator of the total rate at which a `state` is left.
pub(super) fn exit_rate(chain: &Matrix, state: usize) -> IBig {
    numerators(chain, state).filter(|entry| entry.0 != state).map(|entry| entry.1).sum()
}

/// Refuses a matrix that is of neither form, and tells of a diagonal that was rounded.
pub(super) fn check(chain: &Matrix, context: &Context) -> Result<(), Error> {
    let mut transition = Form::new("a transition matrix", 1);
    let mut generator = Form::new("a generator", 0);
    for row in 0..chain.rows() {
        let (mut sum, mut exits) = (IBig::ZERO, IBig::ZERO);
        for (column, value) in numerators(chain, row) {
            if column != row && value < IBig::ZERO {
                return Err(negative_entry(row, column));
            }
            sum += &value;
            if column != row {
                exits += value;
            }
        }
        let one = IBig::from(denominator(chain, row));
        generator.add(row, &sum, &exits);
        if (&exits - &one) * ROUNDING > one {
            // No diagonal entry that is a probability makes up for these.
            transition.wrong.add(row);
        } else {
            transition.add(row, &(sum - &one), &one);
        }
    }
    let form = if generator.wrong.count < transition.wrong.count { generator } else { transition };
    if form.wrong.count > 0 {
        return Err(form.refusal(chain)?);
    }
    if form.rounded.count > 0 {
        // With rare transitions, the rows of a transposed chain pass for rounded ones.
        if has_column_sums(chain, form.row_sum) {
            return Err(Error::Invalid(format!(
                "every column sums to exactly {} and the rows do not, so the chain seems to be \
                 given by columns; transpose it",
                form.row_sum
            )));
        }
        context.tell(&format!(
            "the sum is {} only up to rounding in {}, counted from 1; the diagonal is built from \
             the other entries",
            form.row_sum,
            form.rounded.named()
        ));
    }
    Ok(())
}

/// Returns whether every column has exactly this `sum`, as far as one prime can tell.
fn has_column_sums(chain: &Matrix, sum: u8) -> bool {
    let Some(prime) = Prime::new((1 << 61) - 1) else { return false };
    let weight = |row| {
        chain.denominators().get(row).map_or(Some(1), |own| prime.inverse(prime.reduce_big(own)))
    };
    let Some(weights) = (0..chain.rows()).map(weight).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let mut sums = vec![0; chain.columns()];
    chain.apply_transposed_mod(prime, &weights, &mut sums);
    sums.iter().all(|&own| own == u64::from(sum))
}

fn negative_entry(row: usize, column: usize) -> Error {
    Error::Invalid(format!(
        "the entry in row {} and column {}, counted from 1, is negative, which a probability or a \
         rate cannot be",
        row + 1,
        column + 1
    ))
}

/// One way to read the matrix, with the rows that do not quite suit it.
struct Form {
    name: &'static str,
    row_sum: u8,
    rounded: RowList,
    wrong: RowList,
}

impl Form {
    fn new(name: &'static str, row_sum: u8) -> Self {
        Self { name, row_sum, rounded: RowList::default(), wrong: RowList::default() }
    }

    /// Judges a row whose sum has an `error`, which is measured against a `scale`.
    fn add(&mut self, row: usize, error: &IBig, scale: &IBig) {
        if error.abs() * ROUNDING > *scale {
            self.wrong.add(row);
        } else if !error.is_zero() {
            self.rounded.add(row);
        }
    }

    fn refusal(&self, chain: &Matrix) -> Result<Error, Error> {
        let row = self.wrong.first[0];
        let sum: IBig = numerators(chain, row).map(|entry| entry.1).sum();
        let sum = lowest_terms(from_fast(&sum), from_fast(&denominator(chain, row).into()));
        Ok(Error::Invalid(format!(
            "the rows must all sum to 1, with no negative entry, or all sum to 0: this is not {} \
             in {}, counted from 1; row {} sums to {}, and its diagonal entry is {}",
            self.name,
            self.wrong.named(),
            row + 1,
            Number::new(&sum, Accuracy::Digits(6))?,
            Number::new(&chain.get(row, row), Accuracy::Digits(6))?
        )))
    }
}

/// A number of rows, of which the first few are kept for a message.
#[derive(Default)]
struct RowList {
    first: Vec<usize>,
    count: usize,
}

impl RowList {
    fn add(&mut self, row: usize) {
        const SHOWN: usize = 6;
        self.count += 1;
        if self.count <= SHOWN {
            self.first.push(row);
        }
    }

    fn named(&self) -> String {
        let first = Vec::from_iter(self.first.iter().map(|row| (row + 1).to_string())).join(", ");
        match self.count - self.first.len() {
            0 if self.count == 1 => format!("row {first}"),
            0 => format!("rows {first}"),
            others => format!("rows {first} and {others} more"),
        }
    }
}
