//! The serialized forms of polynomials. A polynomial is its coefficients, constant term first.

use matvec_core::serialization::SerdeForm;
use matvec_core::{BigRational, Error, serde_by_form, serde_struct};

use crate::{Pade, Polynomial};

impl SerdeForm for Polynomial {
    type Form = Vec<String>;

    fn to_form(&self) -> Vec<String> {
        self.coefficients().iter().map(SerdeForm::to_form).collect()
    }

    fn from_form(form: Vec<String>) -> Result<Self, Error> {
        Self::new(Vec::<BigRational>::from_form(form)?)
    }
}

serde_by_form!(Polynomial);
serde_struct!(Pade { numerator: Polynomial, denominator: Polynomial, matching_terms: usize });
