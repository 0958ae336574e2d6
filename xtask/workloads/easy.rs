//! Matrices on which every question is easy, and the files that the commands read them from.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::Row;
use crate::dice::Dice;

/// A family of easy matrices. Unless stated, its members are square and symmetric.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Easy {
    /// The identity.
    Identity,
    /// A diagonal of entries from 1 to 9.
    Diagonal,
    /// A random permutation, which is not symmetric.
    Permutation,
    /// Diagonal blocks of order two.
    Pairs,
    /// Ten entries on the diagonal, and zeros elsewhere.
    Empty,
    /// Fours on the diagonal, and −1 beside it.
    Tridiagonal,
    /// The singular Laplacian of a path whose vertices are numbered at random.
    Path,
    /// A diagonal of entries from 1 to 9, with ones in the first row and column and 2n where they
    /// meet.
    Arrow,
    /// n × 3, with entries from 1 to 9.
    Tall,
    /// 3 × n, with entries from 1 to 9.
    Wide,
}

/// A member of an [`Easy`] family.
pub struct EasyMatrix {
    rows: Vec<Row>,
    columns: usize,
}

impl Easy {
    /// Every family.
    pub const ALL: [Self; 10] = [
        Self::Identity,
        Self::Diagonal,
        Self::Permutation,
        Self::Pairs,
        Self::Empty,
        Self::Tridiagonal,
        Self::Path,
        Self::Arrow,
        Self::Tall,
        Self::Wide,
    ];

    /// Returns the name in tables and on the command line.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Returns the member of size `n` that `seed` selects.
    pub fn generate(self, n: usize, seed: u32) -> EasyMatrix {
        let dice = &mut Dice::new(seed);
        let (height, columns) = match self {
            Self::Tall => (n, 3),
            Self::Wide => (3, n),
            _ => (n, n),
        };
        let order = dice.permutation(n);
        let neighbours = |i: usize| [i.wrapping_sub(1), i + 1].into_iter().filter(move |&j| j < n);
        let mut rows = vec![Row::new(); height];
        for i in 0..height {
            let digit = dice.between(1, 9);
            let mut row: Row = match self {
                Self::Identity => vec![(i, 1)],
                Self::Diagonal => vec![(i, digit)],
                Self::Permutation => vec![(order[i], 1)],
                Self::Pairs if i ^ 1 < n => vec![(i, digit.max(2)), (i ^ 1, 1)],
                Self::Pairs => vec![(i, digit)],
                Self::Empty => Vec::from_iter((order[i] < 10).then_some((i, digit))),
                Self::Tridiagonal => neighbours(i).map(|j| (j, -1)).chain([(i, 4)]).collect(),
                Self::Path => {
                    let degree = (order[i], neighbours(i).count() as i64);
                    neighbours(i).map(|j| (order[j], -1)).chain([degree]).collect()
                }
                Self::Arrow if i == 0 => {
                    (1..n).map(|j| (j, 1)).chain([(0, 2 * n as i64)]).collect()
                }
                Self::Arrow => vec![(0, 1), (i, digit)],
                Self::Tall | Self::Wide => (0..columns).map(|j| (j, dice.between(1, 9))).collect(),
            };
            row.sort_unstable();
            rows[if self == Self::Path { order[i] } else { i }] = row;
        }
        EasyMatrix { rows, columns }
    }
}

impl EasyMatrix {
    /// Returns the generator of a Markov chain whose rates are one where this square matrix has an
    /// entry beside its diagonal.
    #[must_use]
    pub fn chain(&self) -> Self {
        let rates = |(i, row): (usize, &Row)| {
            let mut rates = Row::from_iter(row.iter().filter(|e| e.0 != i).map(|e| (e.0, 1)));
            rates.push((i, -(rates.len() as i64)));
            rates.sort_unstable();
            rates
        };
        Self { rows: self.rows.iter().enumerate().map(rates).collect(), columns: self.columns }
    }

    /// Returns a column of one `value` that has as many rows.
    #[must_use]
    pub fn constant_column(&self, value: i64) -> Self {
        Self { rows: vec![vec![(0, value)]; self.rows.len()], columns: 1 }
    }

    /// Writes it as Matrix Market.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        let count: usize = self.rows.iter().map(Vec::len).sum();
        writeln!(file, "%%MatrixMarket matrix coordinate integer general")?;
        writeln!(file, "{} {} {count}", self.rows.len(), self.columns)?;
        for (i, row) in (1..).zip(&self.rows) {
            row.iter().try_for_each(|(j, value)| writeln!(file, "{i} {} {value}", j + 1))?;
        }
        file.flush()
    }

    /// Writes a dense matrix as a table, whose columns are named `x1`, `x2` and so on.
    pub fn write_table(&self, path: &Path) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        writeln!(
            file,
            "{}",
            Vec::from_iter((1..=self.columns).map(|j| format!("x{j}"))).join(",")
        )?;
        for row in &self.rows {
            writeln!(file, "{}", Vec::from_iter(row.iter().map(|e| e.1.to_string())).join(","))?;
        }
        file.flush()
    }

    /// Writes the linear program to minimise Σ x with x ≥ 0 and A·x ≥ 1, without the rows of zeros,
    /// in CPLEX's format.
    pub fn write_program(&self, path: &Path) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        writeln!(file, "Minimize")?;
        (0..self.columns).try_for_each(|j| writeln!(file, " + x{j}"))?;
        writeln!(file, "Subject To")?;
        for row in self.rows.iter().filter(|row| !row.is_empty()) {
            row.iter().try_for_each(|(j, value)| writeln!(file, " {value:+} x{j}"))?;
            writeln!(file, " >= 1")?;
        }
        writeln!(file, "End")?;
        file.flush()
    }
}
