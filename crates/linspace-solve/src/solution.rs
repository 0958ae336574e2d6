//! A solution held in memory.

use std::ops::Index;

use crate::Number;

/// The entries of a solution, with a row for each chosen entry and a column for each of b's.
///
/// `solution[i]` is row `i` of the first column, and `solution[(i, j)]` of column `j`. Like a
/// slice, it panics when indexed out of range.
#[derive(Clone, Debug)]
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

    /// The entry at a position counted from 0.
    pub fn get(&self, row: usize, column: usize) -> Option<&T> {
        (row < self.rows && column < self.columns)
            .then(|| &self.entries[row * self.columns + column])
    }

    /// The entries, row by row.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.entries.iter()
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
