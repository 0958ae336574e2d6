//! A square system with integer entries: the form that the checks and the peers work on.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dashu_int::{IBig, UBig};

use crate::fraction::{Fraction, common_denominator};
use crate::reader::Matrix;

pub(crate) struct System {
    /// The nonzero entries of each row as (column, value), by ascending column.
    pub(crate) rows: Vec<Vec<(usize, IBig)>>,
    pub(crate) rhs: Vec<IBig>,
    /// The product of the factors that made the rows integers, and so the factor by which the
    /// determinant grew.
    pub(crate) scale: UBig,
}

/// The files of a system, as `linspace solve` takes them. No `rhs` means all ones.
#[derive(Clone)]
pub(crate) struct Files {
    pub(crate) matrix: PathBuf,
    pub(crate) rhs: Option<PathBuf>,
}

impl Files {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.matrix).chain(&self.rhs)
    }
}

impl System {
    /// Multiplies each equation by its least common denominator, which keeps the solution.
    pub(crate) fn clear_denominators(matrix: &Matrix, rhs: &[Fraction]) -> Result<Self> {
        ensure!(matrix.is_square(), "the matrix is not square");
        ensure!(rhs.len() == matrix.width, "the right-hand side has the wrong length");
        let mut system = Self { rows: Vec::new(), rhs: Vec::new(), scale: UBig::ONE };
        for (row, right) in matrix.rows.iter().zip(rhs) {
            let factor = common_denominator(row.values().chain([right]));
            let cleared =
                row.iter().map(|(&column, value)| (column, value.times_multiple(&factor)));
            system.rows.push(cleared.filter(|(_, value)| !value.is_zero()).collect());
            system.rhs.push(right.times_multiple(&factor));
            system.scale *= factor;
        }
        Ok(system)
    }

    pub(crate) fn order(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// Writes `STEM.mtx` and `STEM.b.mtx`.
    pub(crate) fn write(&self, stem: &Path) -> Result<Files> {
        let n = self.order();
        let begin = |path: &Path, layout: &str| -> Result<_> {
            let file =
                File::create(path).with_context(|| format!("creating {}", path.display()))?;
            let mut file = BufWriter::new(file);
            writeln!(file, "%%MatrixMarket matrix {layout} integer general")?;
            Ok(file)
        };

        let matrix = stem.with_added_extension("mtx");
        let mut file = begin(&matrix, "coordinate")?;
        writeln!(file, "{n} {n} {}", self.nonzeros())?;
        for (row, entries) in self.rows.iter().enumerate() {
            for (column, value) in entries {
                writeln!(file, "{} {} {value}", row + 1, column + 1)?;
            }
        }
        file.flush()?;

        let rhs = stem.with_added_extension("b.mtx");
        let mut file = begin(&rhs, "array")?;
        writeln!(file, "{n} 1")?;
        self.rhs.iter().try_for_each(|value| writeln!(file, "{value}"))?;
        file.flush()?;
        Ok(Files { matrix, rhs: Some(rhs) })
    }
}

impl From<workloads::System> for System {
    fn from(generated: workloads::System) -> Self {
        let widen = |row: workloads::Row| row.into_iter().map(|(j, a)| (j, a.into())).collect();
        Self {
            rows: generated.rows.into_iter().map(widen).collect(),
            rhs: generated.rhs.into_iter().map(IBig::from).collect(),
            scale: UBig::ONE,
        }
    }
}

#[cfg(test)]
impl System {
    /// From the text of a matrix file, with b all ones.
    pub(crate) fn parse(text: &str) -> Self {
        let matrix = crate::reader::matrix(text).unwrap();
        Self::clear_denominators(&matrix, &vec![IBig::ONE.into(); matrix.width]).unwrap()
    }
}
