//! The result of an elimination, and the vectors of the kernel that follow from it.

use ff_lanes::Prime;
use matvec_core::Error;
use matvec_core::engine::Context;

use super::schur::{NONE, Numbering, Schur};
use crate::dense::{Pivot, Reduced};
use crate::echelon::{Echelon, SparseRow};

/// The pivots of a matrix modulo a prime, with as much more as its [`Goal`](super::Goal) asks for.
pub struct Reduction {
    pub(super) prime: Prime,
    /// The columns without the borders.
    pub(super) columns: usize,
    pub(super) pivots: Vec<Pivot>,
    pub(super) rest: Rest,
}

/// What determines the entries of a vector of the kernel at the pivots.
pub(super) enum Rest {
    /// The goal needs no such vector.
    Nothing,
    /// With the entries of each border by pivot, if they have been taken out of the rows.
    Sparse(Echelon, Vec<SparseRow>),
    Dense(Box<dyn Reduced>),
    /// The transposed Schur complement, and the echelon form of its images.
    Peeled(Schur<u64>, Numbering, Box<dyn Reduced>),
}

impl Reduction {
    /// Returns the number of pivots outside the borders.
    pub fn rank(&self) -> usize {
        self.pivots.iter().filter(|pivot| pivot.column < self.columns).count()
    }

    /// Returns whether each border is a combination of the columns.
    pub fn is_consistent(&self) -> bool {
        self.rank() == self.pivots.len()
    }

    /// Returns the rows and the columns of a largest nonsingular square, each ascending.
    pub fn basis(&self) -> (Vec<usize>, Vec<usize>) {
        let (mut rows, mut columns): (Vec<_>, Vec<_>) =
            self.pivots.iter().map(|pivot| (pivot.row, pivot.column)).unzip();
        rows.sort_unstable();
        columns.sort_unstable();
        (rows, columns)
    }

    /// Returns the columns without a pivot, ascending.
    pub fn free_columns(&self) -> impl Iterator<Item = usize> + use<> {
        let mut is_free = vec![true; self.columns];
        let pivots = self.pivots.iter().filter(|pivot| pivot.column < self.columns);
        pivots.for_each(|pivot| is_free[pivot.column] = false);
        (0..self.columns).filter(move |&j| is_free[j])
    }

    /// Returns the determinant of a square matrix without borders.
    pub fn determinant(&self) -> u64 {
        let pivots = self.pivots.iter().map(|pivot| (pivot.row, pivot.column, pivot.value));
        crate::echelon::determinant(self.prime, self.columns, pivots)
    }

    /// Returns the vector of the kernel of a consistent system that has these entries in `free`
    /// columns or borders, and zero in the others. The entries of the borders are left out of it.
    pub fn kernel_vector(&self, free: &[(usize, u64)]) -> Result<Vec<u64>, Error> {
        let mut x = vec![0; self.columns];
        let set = |x: &mut [u64], (j, value): (usize, u64)| {
            x.get_mut(j).into_iter().for_each(|x| *x = value)
        };
        free.iter().for_each(|&entry| set(&mut x, entry));
        match &self.rest {
            Rest::Nothing => {
                return Err(Error::Invalid("this elimination has kept no rows".into()));
            }
            Rest::Sparse(form, borders) => form.complete_beside(&mut x, free, borders),
            Rest::Dense(form) => {
                form.complete(free).into_iter().for_each(|entry| set(&mut x, entry))
            }
            Rest::Peeled(transposed, numbering, form) => {
                let pivots = transposed.pivots;
                let input = |&(j, value): &(usize, u64)| {
                    let place = numbering.places[j];
                    (place != NONE).then(|| (place as usize - pivots, value))
                };
                let mut inputs = Vec::from_iter(free.iter().filter_map(input));
                inputs.extend(form.complete(&inputs));
                let found =
                    |place: usize, value| set(&mut x, (numbering.columns[place] as usize, value));
                self.substitute(transposed, &inputs, found)?;
            }
        }
        Ok(x)
    }

    /// Returns each row of the reduced echelon form with the column of its pivot, and without the
    /// one there. The goal must have been the rank profile.
    pub fn into_reduced_rows(self, context: &Context) -> Result<Vec<(usize, SparseRow)>, Error> {
        context.expect("echelon form", self.pivots.len() as f64);
        let free = self.free_columns();
        match self.rest {
            Rest::Sparse(form, _) => form.into_reduced_rows(self.columns, context),
            Rest::Dense(form) => {
                let free = Vec::from_iter(free);
                let span = free.first().map_or(0..0, |&first| first..self.columns);
                let row = |(k, pivot): (usize, &Pivot)| {
                    let values = form.row(k, span.clone());
                    let entries = free.iter().map(|&j| (j as u32, values[j - span.start]));
                    context.advance(1.0)?;
                    Ok((pivot.column, entries.filter(|entry| entry.1 != 0).collect()))
                };
                self.pivots.iter().enumerate().map(row).collect()
            }
            _ => Err(Error::Invalid("this elimination has kept no rows".into())),
        }
    }

    /// Returns the rows of the solution of a nonsingular system with so many `borders`, if dense
    /// elimination has found it.
    pub fn dense_solution_rows(&self, borders: usize) -> Option<impl Iterator<Item = Vec<u64>>> {
        let Rest::Dense(form) = &self.rest else { return None };
        let mut places = vec![0; self.columns];
        self.pivots.iter().enumerate().for_each(|(k, pivot)| places[pivot.column] = k);
        Some(places.into_iter().map(move |k| form.row(k, self.columns..self.columns + borders)))
    }

    /// Passes on each value of the Schur complement's program that follows from these `inputs`. It
    /// goes by columns, so that zeros cost nothing, and checks that the outputs vanish.
    fn substitute(
        &self,
        transposed: &Schur<u64>,
        inputs: &[(usize, u64)],
        mut found: impl FnMut(usize, u64),
    ) -> Result<(), Error> {
        let (prime, pivots) = (self.prime, transposed.pivots);
        let mut sums = vec![0u128; pivots + transposed.inputs];
        let spread = |sums: &mut [u128], line: usize, value: u64| {
            let (rows, weights) =
                if value == 0 { Default::default() } else { transposed.line(line) };
            for (&i, &weight) in rows.iter().zip(weights) {
                sums[i as usize] = prime.accumulate(sums[i as usize], weight, value);
            }
        };
        for &(input, value) in inputs {
            found(pivots + input, value);
            spread(&mut sums, pivots + input, value);
        }
        for (place, line) in (0..pivots).rev().enumerate() {
            if sums[line] != 0 {
                let value = prime.reduce_wide(sums[line]);
                found(place, value);
                spread(&mut sums, line, value);
            }
        }
        let vanishes = sums[pivots..].iter().all(|&sum| sum == 0 || prime.reduce_wide(sum) == 0);
        vanishes.then_some(()).ok_or(Error::Unlucky("the kernel"))
    }
}
