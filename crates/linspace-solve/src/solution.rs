//! A solution held in memory.

use std::ops::Index;

use crate::{Error, Matrix, Number};

/// The entries of a solution, with a row for each chosen entry and a column for each of b's.
///
/// `solution[i]` is row `i` of the first column, and `solution[(i, j)]` of column `j`. Like a
/// slice, it panics when indexed out of range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution<T = Number> {
    rows: usize,
    columns: usize,
    entries: Vec<T>,
}

impl<T> Solution<T> {
    /// From its entries, row by row.
    #[doc(hidden)]
    pub fn new(rows: usize, columns: usize, entries: Vec<T>) -> Self {
        Self { rows, columns, entries }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Returns the number of entries, which is the rows times the columns.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Returns whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entry at a position counted from 0.
    pub fn get(&self, row: usize, column: usize) -> Option<&T> {
        (row < self.rows && column < self.columns)
            .then(|| &self.entries[row * self.columns + column])
    }

    /// The entries, row by row.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.entries.iter()
    }

    /// Iterates over the rows, each of which is a slice of its entries.
    pub fn row_iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.rows).map(|row| &self.entries[row * self.columns..][..self.columns])
    }

    /// Iterates over the columns, each of which is an iterator over its entries.
    pub fn column_iter(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = &T>> {
        (0..self.columns).map(|column| self.entries.iter().skip(column).step_by(self.columns))
    }
}

/// Makes the matrix of exactly the values that the entries display.
impl TryFrom<&Solution> for Matrix {
    type Error = Error;

    fn try_from(solution: &Solution) -> Result<Self, Error> {
        Self::from_fn(solution.rows, solution.columns, |row, column| &solution[(row, column)])
    }
}

impl<T> Index<usize> for Solution<T> {
    type Output = T;

    fn index(&self, row: usize) -> &T {
        &self[(row, 0)]
    }
}

impl<T> Index<(usize, usize)> for Solution<T> {
    type Output = T;

    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.entries[row * self.columns..][..self.columns][column]
    }
}

impl<T> IntoIterator for Solution<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Solution<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
