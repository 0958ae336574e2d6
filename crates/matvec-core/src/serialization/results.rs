//! The serialized forms of this crate's matrices and reports.

use std::time::Duration;

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::SerdeForm;
use crate::{Answer, Certainty, Error, Matrix, Method, Prediction, Report};
use crate::{serde_by_form, serde_enum, serde_struct};

serde_enum!(Method { Auto, Wiedemann, Block, Structured, Elimination, Refine, Certify, Bisect });
serde_enum!(Certainty { Proven, Probable { bits: u32 } }, check = check_certainty);
serde_struct!(Answer<T> { value: T, report: Report });
serde_struct!(Prediction { method: Method, time: Option<Duration>, memory: Option<usize> });
serde_struct!(Report {
    method: Method,
    certainty: Certainty,
    elapsed: Duration,
    saving: Option<Duration>,
    memory: usize,
    seed: u64,
});

fn check_certainty(certainty: &Certainty) -> Result<(), Error> {
    match certainty {
        Certainty::Probable { bits: ..64 } => {
            Err(Error::Invalid("a failure bound must be at most 2^-64".into()))
        }
        _ => Ok(()),
    }
}

/// A matrix as its shape and its nonzero entries, whose positions are counted from 0.
#[derive(Serialize, Deserialize)]
pub struct MatrixForm {
    rows: usize,
    columns: usize,
    triplets: Vec<(usize, usize, String)>,
}

impl SerdeForm for Matrix {
    type Form = MatrixForm;

    fn to_form(&self) -> MatrixForm {
        let triplets = self.triplets().map(|(row, column, value)| (row, column, value.to_form()));
        MatrixForm { rows: self.rows(), columns: self.columns(), triplets: triplets.collect() }
    }

    fn from_form(form: MatrixForm) -> Result<Self, Error> {
        let mut builder = crate::MatrixBuilder::new(form.rows, form.columns)?;
        for (row, column, text) in form.triplets {
            builder.add(row, column, BigRational::from_form(text)?)?;
        }
        builder.build()
    }
}

serde_by_form!(Matrix);
