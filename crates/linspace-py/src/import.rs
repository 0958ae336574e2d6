//! Builds matrices from NumPy's arrays, from SciPy's index arrays and from rows of Python numbers.
//!
//! Arrays of doubles and of integers are read in place, without the interpreter's lock.

use std::sync::Arc;

use linspace::matrices::{MatrixBuilder, Structured};
use linspace::plumbing::{Dyadic, MachineRows};
use linspace::{Error, Matrix};
use numpy::ndarray::ArrayView2;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::failure::{exception, guarded};
use crate::operand::{Form, Operand};
use crate::run::Run;
use crate::scalars::{Vector, scalar};

type Shape = (usize, usize);
/// A matrix, and whether any of its positions was given twice.
type Imported = (Operand, bool);

#[derive(FromPyObject)]
pub(crate) enum Dense<'py> {
    Doubles(PyReadonlyArray2<'py, f64>),
    Integers(PyReadonlyArray2<'py, i64>),
}

#[derive(FromPyObject)]
pub(crate) enum Values<'py> {
    Doubles(PyReadonlyArray1<'py, f64>),
    Integers(PyReadonlyArray1<'py, i64>),
}

/// The arrays that give the row and the column of each entry, in SciPy's two widths.
#[derive(FromPyObject)]
pub(crate) enum Indices<'py> {
    Narrow(PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i32>),
    Wide(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i64>),
}

/// An index of either width. A negative one becomes too large for any matrix.
trait Index: Copy + Into<i64> {
    fn get(self) -> usize {
        usize::try_from(self.into()).unwrap_or(usize::MAX)
    }
}

impl Index for i32 {}
impl Index for i64 {}

/// Calls the generic function `$build` on the slices of the arrays, whatever their types.
macro_rules! with_slices {
    ($py:expr, $build:ident, $shape:expr, $indices:expr, $values:expr) => {
        match $indices {
            Indices::Narrow(i, j) => with_slices!($py, $build, $shape, i, j, $values),
            Indices::Wide(i, j) => with_slices!($py, $build, $shape, i, j, $values),
        }
    };
    ($py:expr, $build:ident, $shape:expr, $i:expr, $j:expr, $values:expr) => {{
        let (i, j) = ($i.as_slice()?, $j.as_slice()?);
        match $values {
            Values::Doubles(x) => x.as_slice().map(|x| finish($py, || $build($shape, i, j, x)))?,
            Values::Integers(x) => x.as_slice().map(|x| finish($py, || $build($shape, i, j, x)))?,
        }
    }};
}

fn finish(
    py: Python<'_>,
    fill: impl FnOnce() -> Result<MachineRows, Error> + Send,
) -> PyResult<Imported> {
    let build = || {
        let rows = fill()?;
        let has_repeats = rows.has_repeats();
        Ok((rows.build()?.into(), has_repeats))
    };
    Ok(py.detach(|| guarded(build))?)
}

/// Takes an array of any order and strides.
#[pyfunction]
pub(crate) fn from_dense(py: Python<'_>, array: Dense<'_>) -> PyResult<Operand> {
    let imported = match array {
        Dense::Doubles(array) => {
            let view = array.as_array();
            finish(py, || dense(view))
        }
        Dense::Integers(array) => {
            let view = array.as_array();
            finish(py, || dense(view))
        }
    };
    imported.map(|imported| imported.0)
}

fn dense<T: Dyadic>(array: ArrayView2<'_, T>) -> Result<MachineRows, Error> {
    let mut rows = MachineRows::new::<T>(array.nrows(), array.ncols(), array.len())?;
    for row in array.rows() {
        match row.as_slice() {
            Some(row) => rows.push(row.iter().copied().enumerate())?,
            None => rows.push((0..row.len()).map(|column| (column, row[column])))?,
        }
    }
    Ok(rows)
}

/// Takes compressed rows: where each row starts, and the column of each value.
#[pyfunction]
pub(crate) fn from_compressed(
    py: Python<'_>,
    shape: Shape,
    indices: Indices<'_>,
    values: Values<'_>,
) -> PyResult<Imported> {
    with_slices!(py, compressed, shape, indices, values)
}

fn compressed<I: Index, T: Dyadic>(
    (height, width): Shape,
    starts: &[impl Index],
    columns: &[I],
    values: &[T],
) -> Result<MachineRows, Error> {
    let mut rows = MachineRows::new::<T>(height, width, values.len())?;
    for row in 0..height {
        let entries = starts.get(row..row + 2).and_then(|ends| {
            let range = ends[0].get()..ends[1].get();
            Some(columns.get(range.clone())?.iter().zip(values.get(range)?))
        });
        let damaged = || Error::Invalid(format!("the index pointers of row {row} are damaged"));
        rows.push(entries.ok_or_else(damaged)?.map(|(column, &value)| (column.get(), value)))?;
    }
    Ok(rows)
}

/// Takes the row and the column of each value, in any order.
#[pyfunction]
pub(crate) fn from_coordinates(
    py: Python<'_>,
    shape: Shape,
    indices: Indices<'_>,
    values: &Bound<'_, PyAny>,
) -> PyResult<Imported> {
    if let Ok(values) = values.extract::<Values<'_>>() {
        return with_slices!(py, coordinates, shape, indices, values);
    }
    let Indices::Wide(rows, columns) = indices else {
        return Err(PyValueError::new_err("general values need indices of 64 bits"));
    };
    let positions = rows.as_slice()?.iter().zip(columns.as_slice()?);
    let triplets = positions.zip(values.extract::<Vector>()?.0);
    let triplets = triplets.map(|((row, column), value)| (row.get(), column.get(), value));
    let build = || Ok(Matrix::from_triplets(shape.0, shape.1, triplets)?);
    Ok((py.detach(|| guarded(build))?.into(), false))
}

/// Groups the entries by row with a counting sort, unless they are so already.
fn coordinates<I: Index, T: Dyadic>(
    (height, width): Shape,
    rows: &[I],
    columns: &[I],
    values: &[T],
) -> Result<MachineRows, Error> {
    MatrixBuilder::new(height, width)?;
    if rows.len() != values.len() || columns.len() != values.len() {
        return Err(Error::Invalid("the indices and the values differ in number".into()));
    }
    let mut starts = vec![0i64; height + 1];
    let is_inside = |row: Option<&I>| row.is_none_or(|row| row.get() < height);
    if is_inside(rows.first()) && is_inside(rows.last()) && rows.is_sorted_by_key(|&row| row.into())
    {
        (1..).zip(rows).for_each(|(end, row)| starts[row.get() + 1] = end);
        (0..height).for_each(|row| starts[row + 1] = starts[row + 1].max(starts[row]));
        return compressed((height, width), &starts, columns, values);
    }
    for row in rows {
        let outside = || Error::Invalid(format!("the row {} is out of range", (*row).into()));
        *starts[1..].get_mut(row.get()).ok_or_else(outside)? += 1;
    }
    (0..height).for_each(|row| starts[row + 1] += starts[row]);
    let mut next = starts.clone();
    let (mut sorted_columns, mut sorted_values) = (columns.to_vec(), values.to_vec());
    for ((row, &column), &value) in rows.iter().zip(columns).zip(values) {
        let place = next[row.get()].get();
        next[row.get()] += 1;
        (sorted_columns[place], sorted_values[place]) = (column, value);
    }
    compressed((height, width), &starts, &sorted_columns, &sorted_values)
}

/// Takes an iterable of `shape.0` rows. Each is an iterable of numbers, or for a vector a number.
#[pyfunction]
pub(crate) fn from_rows(
    name: &str,
    shape: Shape,
    rows: &Bound<'_, PyAny>,
    is_vector: bool,
) -> PyResult<Operand> {
    let mut builder = MatrixBuilder::new(shape.0, shape.1).map_err(exception)?;
    let mut add = |row: usize, column: usize, value: &Bound<'_, PyAny>| {
        let place = || match is_vector {
            true => format!("{name}[{row}]"),
            false => format!("{name}[{row}, {column}]"),
        };
        match scalar(value, &place)? {
            value if value.is_zero() => Ok(()),
            value => builder.add(row, column, value).map_err(exception),
        }
    };
    for (row, items) in rows.try_iter()?.enumerate() {
        rows.py().check_signals()?;
        if is_vector {
            add(row, 0, &items?)?;
        } else {
            (0..).zip(items?.try_iter()?).try_for_each(|(column, x)| add(row, column, &x?))?;
        }
    }
    Ok(rows.py().detach(|| guarded(|| Ok(builder.build()?)))?.into())
}

/// Builds a structured matrix of some `kind` from two vectors, of which some kinds use only one.
#[pyfunction]
pub(crate) fn structured(
    py: Python<'_>,
    kind: String,
    x: Vector,
    y: Vector,
    columns: usize,
    run: &Run,
) -> PyResult<Operand> {
    run.perform(py, move |_| {
        let matrix = match kind.as_str() {
            "toeplitz" => Structured::toeplitz(x.0, y.0),
            "hankel" => Structured::hankel(x.0, y.0),
            "circulant" => Structured::circulant(x.0),
            "sylvester" => Structured::sylvester(x.0, y.0),
            "cauchy" => Structured::cauchy(x.0, y.0),
            "vandermonde" => Structured::vandermonde(x.0, columns),
            _ => Err(Error::Invalid(format!("there is no structure {kind:?}"))),
        };
        Ok(Operand(Form::Structured(Arc::new(matrix?))))
    })
}

/// Builds the Toeplitz-like matrix whose displacement is G·Hᵀ.
#[pyfunction]
pub(crate) fn from_generators(
    py: Python<'_>,
    g: Operand,
    h: Operand,
    run: &Run,
) -> PyResult<Operand> {
    run.perform(py, move |_| {
        let matrix = Structured::from_generators(&*g.stored()?, &*h.stored()?)?;
        Ok(Operand(Form::Structured(Arc::new(matrix))))
    })
}
