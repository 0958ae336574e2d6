//! The entries of a result, kept as the library gave them until Python asks for some form.

use std::time::{Duration, Instant};

use linspace::{Accuracy, BigInt, BigRational, Error, Matrix, Number};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;

use crate::failure::{exception, guarded};
use crate::operand::Operand;

/// A conversion looks for signals this often.
const SLICE: Duration = Duration::from_millis(50);

/// A numerator and a positive denominator in lowest terms.
pub(crate) type Ratio = (BigInt, BigInt);

/// A flat list of numbers.
#[pyclass(frozen, module = "_linspace.native")]
pub(crate) struct Numbers(Storage);

enum Storage {
    General(Vec<Number>),
    /// Residues modulo a prime below 2⁶³.
    Residues(Vec<i64>),
}

impl FromIterator<Number> for Numbers {
    fn from_iter<I: IntoIterator<Item = Number>>(numbers: I) -> Self {
        Self(Storage::General(numbers.into_iter().collect()))
    }
}

impl Numbers {
    pub(crate) fn residues(residues: &[u64]) -> Self {
        Self(Storage::Residues(residues.iter().map(|&residue| residue as i64).collect()))
    }

    pub(crate) fn rounded(values: &[BigRational], accuracy: Accuracy) -> Result<Self, Error> {
        values.iter().map(|value| Number::new(value, accuracy)).collect()
    }

    pub(crate) fn integers(values: &[BigInt]) -> Result<Self, Error> {
        values.iter().map(|value| Number::new(&value.clone().into(), Accuracy::Exact)).collect()
    }

    /// Returns `convert` of each number. It works without the interpreter's lock, in slices
    /// between which a signal can end it.
    pub(crate) fn map<T: Send>(
        &self,
        py: Python<'_>,
        convert: impl Fn(&Number) -> Result<T, Error> + Sync,
    ) -> PyResult<Vec<T>> {
        let mut converted = Vec::with_capacity(self.__len__());
        let one = |index: usize| match &self.0 {
            Storage::General(numbers) => convert(&numbers[index]),
            Storage::Residues(residues) => {
                convert(&Number::new(&BigInt::from(residues[index]).into(), Accuracy::Exact)?)
            }
        };
        while converted.len() < self.__len__() {
            let slice = || {
                let begun = Instant::now();
                while converted.len() < self.__len__() && begun.elapsed() < SLICE {
                    converted.push(one(converted.len())?);
                }
                Ok(())
            };
            py.detach(|| guarded(slice))?;
            py.check_signals()?;
        }
        Ok(converted)
    }
}

#[pymethods]
impl Numbers {
    /// Reads back what `texts` gave.
    #[new]
    fn new(texts: Vec<String>, are_residues: bool) -> PyResult<Self> {
        if are_residues {
            let residues = texts.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
            return Ok(Self(Storage::Residues(residues)));
        }
        texts.iter().map(|text| text.parse()).collect::<Result<_, Error>>().map_err(exception)
    }

    /// Returns the lists one after another. They must be of one kind.
    #[staticmethod]
    fn join(parts: Vec<PyRef<'_, Self>>, are_residues: bool) -> Self {
        let (mut numbers, mut residues) = (Vec::new(), Vec::new());
        for part in parts {
            match &part.0 {
                Storage::General(own) => numbers.extend_from_slice(own),
                Storage::Residues(own) => residues.extend_from_slice(own),
            }
        }
        Self(if are_residues { Storage::Residues(residues) } else { Storage::General(numbers) })
    }

    fn __len__(&self) -> usize {
        match &self.0 {
            Storage::General(numbers) => numbers.len(),
            Storage::Residues(residues) => residues.len(),
        }
    }

    /// Returns the numbers at these positions.
    fn take(&self, positions: PyReadonlyArray1<'_, isize>) -> PyResult<Self> {
        fn pick<T: Clone>(values: &[T], at: &PyReadonlyArray1<'_, isize>) -> Option<Vec<T>> {
            at.as_array().iter().map(|&index| values.get(index as usize).cloned()).collect()
        }
        let picked = match &self.0 {
            Storage::General(numbers) => pick(numbers, &positions).map(Storage::General),
            Storage::Residues(residues) => pick(residues, &positions).map(Storage::Residues),
        };
        picked.map(Self).ok_or_else(|| PyIndexError::new_err("a position is out of range"))
    }

    fn are_residues(&self) -> bool {
        matches!(self.0, Storage::Residues(_))
    }

    /// Returns the residues, if that is what it holds.
    fn words<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        let Storage::Residues(residues) = &self.0 else { return None };
        Some(PyArray1::from_slice(py, residues))
    }

    /// Returns the nearest doubles, and the positions of the numbers beyond their normal range.
    fn doubles<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyArray1<f64>>, Vec<usize>)> {
        let pairs = self.map(py, |number| Ok((number.to_f64(), number.is_zero())))?;
        let beyond = (0..pairs.len()).filter(|&k| !(pairs[k].0.is_normal() || pairs[k].1));
        Ok((Vec::from_iter(pairs.iter().map(|pair| pair.0)).into_pyarray(py), beyond.collect()))
    }

    fn ratios(&self, py: Python<'_>) -> PyResult<Vec<Ratio>> {
        self.map(py, |number| Ok(number.to_rational().into_raw()))
    }

    /// Spells each number as it is, or rounded to so many `digits`.
    fn texts(&self, py: Python<'_>, digits: Option<u64>) -> PyResult<Vec<String>> {
        self.map(py, |number| match digits {
            None => Ok(number.to_string()),
            Some(digits) => {
                Ok(Number::new(&number.to_rational(), Accuracy::Digits(digits))?.to_string())
            }
        })
    }

    /// Returns the matrix that has these numbers row by row.
    fn matrix(&self, py: Python<'_>, rows: usize, columns: usize) -> PyResult<Operand> {
        if rows.checked_mul(columns) != Some(self.__len__()) {
            return Err(PyValueError::new_err("the shape does not fit the numbers"));
        }
        let build = || match &self.0 {
            Storage::General(all) => Matrix::from_fn(rows, columns, |i, j| &all[i * columns + j]),
            Storage::Residues(all) => Matrix::from_fn(rows, columns, |i, j| all[i * columns + j]),
        };
        Ok(py.detach(|| guarded(|| Ok(build()?)))?.into())
    }
}
