//! The exact entries of a structured matrix, a line at a time, and its submatrices.

use matvec_core::engine::lowest_terms;
use matvec_core::{BigInt, Error, Matrix, MatrixBuilder, Operator, RowVisitor, Rows, Scalar};
use num_traits::Zero;

use crate::Structured;
use crate::matrix::Form;
use crate::toeplitz::{Vectors, next_row};

impl Structured {
    /// The same matrix with every entry stored, if that makes no more than about 8 GiB.
    pub fn to_matrix(&self) -> Result<Matrix, Error> {
        const MAX_WORDS: f64 = (1u64 << 30) as f64;
        let (rows, columns) = self.shape();
        if rows as f64 * columns as f64 * (4.0 + self.bounds.entry / 32.0) > MAX_WORDS {
            return Err(Error::TooLarge(format!(
                "the {rows} × {columns} structured matrix is too large to store entry by entry"
            )));
        }
        let (mut builder, mut row) = (MatrixBuilder::new(rows, columns)?, 0);
        self.read(&Vec::from_iter(0..columns), &mut |cells| {
            for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_zero()) {
                builder.add(row, column, cell)?;
            }
            row += 1;
            Ok(())
        })?;
        builder.build()
    }

    fn each_row(
        &self,
        visit: &mut impl FnMut(usize, &[BigInt]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut row = vec![BigInt::ZERO; self.shape().1];
        (0..self.shape().0).try_for_each(|i| {
            match &self.form {
                Form::Toeplitz { t, is_reversed: true } => row = t.row(t.rows - 1 - i),
                Form::Toeplitz { t, .. } => match &t.vectors {
                    Vectors::Pairs(pairs) => next_row(pairs, i, &mut row),
                    Vectors::Diagonals(_) => row = t.row(i),
                },
                Form::Nodes(nodes) => row = nodes.row(i),
            }
            visit(i, &row)
        })
    }

    /// A column of the integer matrix N.
    #[doc(hidden)]
    pub fn numerator_column(&self, column: usize) -> Vec<BigInt> {
        match &self.form {
            Form::Toeplitz { t, is_reversed: false } => t.column(column),
            Form::Toeplitz { t, .. } => t.column(column).into_iter().rev().collect(),
            Form::Nodes(nodes) => nodes.column(column),
        }
    }

    /// The integer matrix in the `rows` and `columns` of a basis, which ascend.
    #[doc(hidden)]
    pub fn basis_square(&self, rows: &[usize], columns: &[usize]) -> Self {
        let form = match &self.form {
            Form::Toeplitz { t, is_reversed } => {
                let t = t.submatrix(&mirrored(rows, t.rows, *is_reversed), columns);
                Form::Toeplitz { t, is_reversed: *is_reversed }
            }
            Form::Nodes(nodes) => Form::Nodes(nodes.submatrix(rows, columns)),
        };
        Self { form, denominators: Vec::new(), bounds: self.bounds.of_part(rows.len()) }
    }

    /// A bound on the heap of [`basis_square`](Self::basis_square), also while it is made.
    #[doc(hidden)]
    pub fn basis_square_bytes(&self, rows: &[usize], columns: &[usize]) -> usize {
        let breaks = |list: &[usize]| list.windows(2).filter(|pair| pair[0] + 1 < pair[1]).count();
        let vectors = match &self.form {
            Form::Toeplitz { t, .. } => t.pair_count() + breaks(rows) + breaks(columns) + 6,
            Form::Nodes(_) => 3,
        };
        vectors * self.vector_bytes()
    }

    /// The heap of a row and a column of integers a little wider than its entries.
    pub(crate) fn vector_bytes(&self) -> usize {
        let (rows, columns) = self.shape();
        (rows + columns + 4) * (size_of::<BigInt>() + 48 + self.bounds.row_sum as usize / 4)
    }
}

/// Ascending rows of T for those of the matrix, or the other way round.
pub(crate) fn mirrored(rows: &[usize], height: usize, is_reversed: bool) -> Vec<usize> {
    if is_reversed { rows.iter().rev().map(|i| height - 1 - i).collect() } else { rows.to_vec() }
}

/// What takes the number of a row, and its nonzero entries with their columns.
type Visitor<'a> =
    dyn FnMut(usize, &mut dyn Iterator<Item = (usize, BigInt)>) -> Result<(), Error> + 'a;

/// Passes each row of the integer matrix N to `visit`, if `a` is stored or structured.
pub fn numerator_rows(a: &dyn Operator, visit: &mut Visitor<'_>) -> Result<(), Error> {
    if let Some(a) = a.entries() {
        return (0..a.rows()).try_for_each(|i| visit(i, &mut a.numerators().row(i)));
    }
    let refusal =
        || Error::Invalid("this needs a stored or a structured matrix, not a black box".into());
    Structured::of(a).ok_or_else(refusal)?.each_row(&mut |i, row| {
        visit(i, &mut row.iter().cloned().enumerate().filter(|entry| !entry.1.is_zero()))
    })
}

impl Rows for Structured {
    fn width(&self) -> usize {
        self.shape().1
    }

    fn read(&self, columns: &[usize], visit: &mut RowVisitor<'_>) -> Result<(), Error> {
        self.each_row(&mut |i, row| {
            let cell = |&j: &usize| {
                let numerator = row.get(j).cloned().unwrap_or_default();
                match self.denominators.get(i) {
                    Some(denominator) => lowest_terms(numerator, denominator.clone()).into(),
                    None => Scalar::from(numerator),
                }
            };
            visit(&Vec::from_iter(columns.iter().map(cell)))
        })
    }
}
