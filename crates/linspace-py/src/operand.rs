//! A matrix argument in any of its three forms: stored, structured, or a black box.

use std::sync::Arc;

use linspace::matrices::Structured;
use linspace::{Accuracy, Error, Matrix, Method, Number, Operator, Transposable};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::black_box::Products;
use crate::numbers::Numbers;
use crate::run::Run;

/// Up to this order and this width of entries, a solve takes some milliseconds at most.
const TINY_ORDER: usize = 12;
const TINY_BITS: u64 = 512;

/// An operator that the work of a call owns.
pub(crate) type Shared = Arc<dyn Transposable + Send>;
/// Positions in one direction.
type Indices<'py> = Bound<'py, PyArray1<i64>>;

/// A matrix that has crossed from Python. Its copies share their entries.
#[pyclass(frozen, from_py_object, module = "_linspace.native")]
#[derive(Clone)]
pub(crate) struct Operand(pub(crate) Form);

#[derive(Clone)]
pub(crate) enum Form {
    Stored(Arc<Matrix>),
    Structured(Arc<Structured>),
    BlackBox(Arc<Products>),
}

impl From<Matrix> for Operand {
    fn from(matrix: Matrix) -> Self {
        Self(Form::Stored(Arc::new(matrix)))
    }
}

impl Operand {
    /// Returns the matrix with every entry stored.
    pub(crate) fn stored(&self) -> Result<Arc<Matrix>, Error> {
        match &self.0 {
            Form::Stored(matrix) => Ok(Arc::clone(matrix)),
            Form::Structured(matrix) => matrix.to_matrix().map(Arc::new),
            Form::BlackBox(_) => {
                Err(Error::Invalid("this needs the entries of the matrix, not a black box".into()))
            }
        }
    }

    /// Returns the operator for `run`. A structured matrix is stored if the method needs entries.
    pub(crate) fn operator(&self, py: Python<'_>, run: &Run) -> PyResult<Shared> {
        Ok(match &self.0 {
            Form::Stored(matrix) => Arc::clone(matrix) as Shared,
            Form::Structured(_) if matches!(run.method, Method::Elimination | Method::Refine) => {
                let this = self.clone();
                run.perform(py, move |_| Ok(this.stored()?))? as Shared
            }
            Form::Structured(matrix) => Arc::clone(matrix) as Shared,
            Form::BlackBox(products) => Arc::new(products.for_run(run)),
        })
    }

    /// Whether a problem on it is too short to be worth a thread, or to need interrupting.
    pub(crate) fn is_tiny(&self) -> bool {
        let Form::Stored(a) = &self.0 else { return false };
        a.rows().max(a.columns()) <= TINY_ORDER && a.profile().entry_bits <= TINY_BITS
    }
}

#[pymethods]
impl Operand {
    #[getter]
    pub(crate) fn shape(&self) -> (usize, usize) {
        match &self.0 {
            Form::Stored(matrix) => matrix.shape(),
            Form::Structured(matrix) => matrix.shape(),
            Form::BlackBox(products) => products.shape,
        }
    }

    /// Returns the rows, the columns and the values of the nonzero entries.
    fn triplets<'py>(
        &self,
        py: Python<'py>,
        run: &Run,
    ) -> PyResult<(Indices<'py>, Indices<'py>, Numbers)> {
        let this = self.clone();
        let (rows, columns, values) = run.perform(py, move |_| {
            let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
            for (row, column, value) in this.stored()?.triplets() {
                rows.push(row as i64);
                columns.push(column as i64);
                values.push(Number::new(&value, Accuracy::Exact)?);
            }
            Ok((rows, columns, values))
        })?;
        Ok((rows.into_pyarray(py), columns.into_pyarray(py), values.into_iter().collect()))
    }

    fn transposed(&self, py: Python<'_>, run: &Run) -> PyResult<Self> {
        let this = self.clone();
        run.perform(py, move |_| {
            let a = this.stored()?;
            let mirrored = a.triplets().map(|(row, column, value)| (column, row, value));
            Ok(Matrix::from_triplets(a.columns(), a.rows(), mirrored)?.into())
        })
    }
}
