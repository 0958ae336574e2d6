//! A table that is read a row at a time, so that it need not fit in memory.

use crate::{Error, Matrix, Scalar};

/// What takes the cells of one row.
pub type RowVisitor<'a> = dyn FnMut(&[Scalar]) -> Result<(), Error> + 'a;

/// A source of rows of exact numbers. A [`Matrix`] is one, and two methods make another:
///
/// ```
/// use matvec_core::{Error, RowVisitor, Rows, Scalar};
///
/// /// k and k² for each k below a limit.
/// struct Squares(i64);
///
/// impl Rows for Squares {
///     fn width(&self) -> usize {
///         2
///     }
///     fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
///         let cells = |k: i64| Vec::from_iter(columns.iter().map(|&j| Scalar::from([k, k * k][j])));
///         (0..self.0).try_for_each(|k| visit(&cells(k)))
///     }
/// }
/// ```
pub trait Rows: Sync {
    /// The number of columns.
    fn width(&self) -> usize;

    /// Passes the cells in these `columns` of each row to `visit`, and stops at its first error.
    /// Every call must give the same rows. Several threads may call at once.
    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error>;

    /// What results and messages call a column: by default `column1` for column 0.
    fn name(&self, column: usize) -> String {
        format!("column{}", column + 1)
    }

    /// Whether it can be read more than once, as a pipe cannot.
    fn is_repeatable(&self) -> bool {
        true
    }
}

impl Rows for Matrix {
    fn width(&self) -> usize {
        self.columns()
    }

    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
        let cells = |row| Vec::from_iter(columns.iter().map(|&j| self.get(row, j).into()));
        (0..self.rows()).try_for_each(|row| visit(&cells(row)))
    }
}
