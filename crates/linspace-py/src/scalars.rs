//! Python's numbers as exact rationals. An error names the place of the value.

use linspace::{BigInt, Entry, Scalar, files};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyString};

use crate::failure::exception;

/// What spells the place of a value, such as `A[2, 0]`.
pub(crate) type Place<'a> = dyn Fn() -> String + 'a;

/// Returns the exact value of a number of any supported type.
pub(crate) fn scalar(value: &Bound<'_, PyAny>, place: &Place<'_>) -> PyResult<Scalar> {
    if value.is_instance_of::<PyInt>() {
        let word = value.extract::<i64>().map(Scalar::from);
        return word.or_else(|_| value.extract::<BigInt>().map(Scalar::from));
    }
    if let Ok(double) = value.cast::<PyFloat>() {
        return from_double(double.value(), place);
    }
    let py = value.py();
    py.check_signals()?;
    other(value).map_err(|error| {
        let message = format!("{} {}", place(), error.value(py));
        match error {
            _ if error.is_instance_of::<PyTypeError>(py) => PyTypeError::new_err(message),
            _ if error.is_instance_of::<PyValueError>(py) => PyValueError::new_err(message),
            _ => error,
        }
    })
}

fn from_double(double: f64, place: &Place<'_>) -> PyResult<Scalar> {
    double.into_scalar().map_err(|_| {
        let text = double.to_string().to_lowercase();
        PyValueError::new_err(format!("{} is {text}, which is not a finite number", place()))
    })
}

/// Converts through the package's `spell`, which gives a double, a text or a ratio of integers.
fn other(value: &Bound<'_, PyAny>) -> PyResult<Scalar> {
    static SPELL: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let spelt = SPELL.import(value.py(), "linspace._scalars", "spell")?.call1((value,))?;
    if let Ok(double) = spelt.cast::<PyFloat>() {
        return double.value().into_scalar().map_err(exception);
    }
    if let Ok(text) = spelt.cast::<PyString>() {
        return files::parse_number(&text.to_cow()?).map(Scalar::from).map_err(|error| {
            let error = error.to_string();
            let cause = error.split_once(": ").map_or(&*error, |parts| parts.1);
            PyValueError::new_err(format!("cannot be read: {cause}"))
        });
    }
    // The stable ABI gives a long integer only by way of its bytes, which is slow.
    let words = spelt.extract::<(i64, i64)>().map(|(p, q)| (p.into(), q.into()));
    match words.or_else(|_| spelt.extract::<(BigInt, BigInt)>())? {
        (numerator, denominator) if denominator == BigInt::ONE => Ok(numerator.into()),
        (numerator, denominator) => Scalar::ratio(numerator, denominator)
            .ok_or_else(|| PyValueError::new_err("has the denominator zero")),
    }
}

/// The values of a vector, which Python gives as its name and an array or another iterable.
pub(crate) struct Vector(pub(crate) Vec<Scalar>);

impl<'py> FromPyObject<'_, 'py> for Vector {
    type Error = PyErr;

    fn extract(pair: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (name, items): (String, Bound<'py, PyAny>) = pair.extract()?;
        let place = |index: usize| format!("{name}[{index}]");
        let values: PyResult<_> = if let Ok(array) = items.extract::<PyReadonlyArray1<f64>>() {
            (0..).zip(array.as_array()).map(|(k, &x)| from_double(x, &|| place(k))).collect()
        } else if let Ok(array) = items.extract::<PyReadonlyArray1<i64>>() {
            Ok(array.as_array().iter().map(|&x| x.into()).collect())
        } else {
            (0..).zip(items.try_iter()?).map(|(k, x)| scalar(&x?, &|| place(k))).collect()
        };
        values.map(Self)
    }
}
