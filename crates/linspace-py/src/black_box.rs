//! An integer matrix whose products a Python function computes.
//!
//! The library asks for products modulo primes of up to 63 bits. Each vector of residues is cut
//! into limbs so short that the function's own arithmetic is exact, and the products are joined.

use std::sync::Arc;

use linspace::matrices::Profile;
use linspace::{Operator, Prime, Transposable};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::operand::{Form, Operand};
use crate::run::{Mailbox, Run};

/// The functions of a black box, and what it says of itself.
#[derive(FromPyObject)]
pub(crate) struct Products {
    pub(crate) shape: (usize, usize),
    log2_norm: f64,
    log2_transposed_norm: f64,
    symmetric: bool,
    /// The functions take integers below two to this power in magnitude: first that for the
    /// matrix, then that for its transpose.
    limb_bits: [u32; 2],
    /// It takes limbs, a prime and whether to transpose. It returns their product modulo the prime.
    exact: Py<PyAny>,
    in_doubles: Option<Py<PyAny>>,
    preconditioner: Option<Py<PyAny>>,
}

/// Wraps an object that has the fields of [`Products`] as its attributes.
#[pyfunction]
pub(crate) fn black_box(products: Products) -> Operand {
    Operand(Form::BlackBox(Arc::new(products)))
}

impl Products {
    pub(crate) fn for_run(self: &Arc<Self>, run: &Run) -> BlackBox {
        BlackBox { products: Arc::clone(self), mailbox: Arc::clone(&run.mailbox) }
    }
}

/// A black box whose exceptions end one call.
pub(crate) struct BlackBox {
    products: Arc<Products>,
    mailbox: Arc<Mailbox>,
}

impl BlackBox {
    /// Copies the array that `call` returns to `y`, unless the call has been cancelled.
    fn ask<T: Element + Copy>(
        &self,
        y: &mut [T],
        call: impl FnOnce(Python<'_>) -> PyResult<Py<PyAny>>,
    ) {
        if self.mailbox.is_cancelled() {
            return;
        }
        let outcome = Python::try_attach(|py| {
            let returned = call(py)?.into_bound(py);
            let array = returned.extract::<PyReadonlyArray1<'_, T>>()?;
            let values = array.as_slice().ok().filter(|values| values.len() == y.len());
            y.copy_from_slice(values.ok_or_else(|| PyValueError::new_err("a wrong length"))?);
            Ok(())
        });
        match outcome {
            Some(Ok(())) => {}
            Some(Err(error)) => self.mailbox.raise(error),
            None => self.mailbox.cancel(),
        }
    }

    /// Sets y to the product modulo `prime` by Horner's rule on the limbs of x.
    fn multiply(&self, prime: Prime, x: &[u64], y: &mut [u64], is_transposed: bool) {
        let p = prime.get();
        let bits = self.products.limb_bits[usize::from(is_transposed)].clamp(1, 62);
        let centred = Vec::from_iter(x.iter().map(|&x| x as i64 - (x > p / 2) as i64 * p as i64));
        let width = centred.iter().fold(1, |all, x| all | x.unsigned_abs()).ilog2() + 1;
        let mut product = vec![0i64; y.len()];
        y.fill(0);
        for shift in (0..width).step_by(bits as usize).rev() {
            let limb = |x: &i64| x.signum() * ((x.abs() >> shift) & ((1 << bits) - 1));
            self.ask(&mut product, |py| {
                let limbs = PyArray1::from_iter(py, centred.iter().map(limb));
                self.products.exact.call1(py, (limbs, p, is_transposed))
            });
            for (y, &term) in y.iter_mut().zip(&product) {
                *y = prime.reduce((i128::from(*y) << bits) + i128::from(term));
            }
        }
    }

    fn apply_floating(&self, function: Option<&Py<PyAny>>, x: &[f64], y: &mut [f64]) -> bool {
        let Some(function) = function else { return false };
        self.ask(y, |py| function.call1(py, (PyArray1::from_slice(py, x),)));
        true
    }
}

impl Operator for BlackBox {
    fn shape(&self) -> (usize, usize) {
        self.products.shape
    }

    fn log2_norm(&self) -> f64 {
        self.products.log2_norm
    }

    fn apply_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.multiply(prime, x, y, false);
    }

    fn profile(&self) -> Profile {
        let mut profile = Profile::new(self.shape(), self.log2_norm());
        profile.symmetric = self.products.symmetric;
        // The centred residues, the product, and the arrays on their way to and from Python.
        profile.product_bytes = profile.product_bytes.saturating_mul(3);
        profile
    }

    fn apply_in_doubles(&self, x: &[f64], y: &mut [f64]) -> bool {
        self.apply_floating(self.products.in_doubles.as_ref(), x, y)
    }

    fn apply_preconditioner(&self, r: &[f64], z: &mut [f64]) -> bool {
        self.apply_floating(self.products.preconditioner.as_ref(), r, z)
    }
}

impl Transposable for BlackBox {
    fn apply_transposed_mod(&self, prime: Prime, x: &[u64], y: &mut [u64]) {
        self.multiply(prime, x, y, true);
    }

    fn log2_transposed_norm(&self) -> f64 {
        self.products.log2_transposed_norm
    }
}
