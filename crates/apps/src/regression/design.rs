//! The rows of a weighted least-squares problem.

use matvec_core::{Error, Matrix, Scalar};

/// What takes a weight and the cells of a row with their columns, ascending. Zeros may be left out.
pub(super) type Visitor<'a> = dyn FnMut(&Scalar, &[(u32, Scalar)]) -> Result<(), Error> + 'a;

/// The columns are the terms, followed by the responses.
pub(super) trait Design: Sync {
    /// The number of terms.
    fn terms(&self) -> usize;

    /// The number of columns.
    fn width(&self) -> usize;

    fn name(&self, term: usize) -> String;

    /// Whether some weight may differ from one.
    fn is_weighted(&self) -> bool;

    fn is_repeatable(&self) -> bool;

    fn read(&self, visit: &mut Visitor<'_>) -> Result<(), Error>;

    /// A matrix whose numerators are the terms, with one over the square of each row's
    /// denominator for its weight. It makes products faster.
    fn stored(&self) -> Option<&Matrix> {
        None
    }
}
