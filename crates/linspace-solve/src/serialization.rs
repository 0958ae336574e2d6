//! The serialized forms of numbers and solutions. A number is the string that it displays.

use matvec_core::serialization::SerdeForm;
use matvec_core::{Error, MAX_DIMENSION, serde_by_form};
use serde::{Deserialize, Serialize};

use crate::{Number, Solution};

impl SerdeForm for Number {
    type Form = String;

    fn to_form(&self) -> String {
        self.to_string()
    }

    fn from_form(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

/// A solution as its shape and its entries, row by row.
#[derive(Serialize, Deserialize)]
pub struct SolutionForm<T> {
    rows: usize,
    columns: usize,
    entries: Vec<T>,
}

impl<T: SerdeForm> SerdeForm for Solution<T> {
    type Form = SolutionForm<T::Form>;

    fn to_form(&self) -> Self::Form {
        let entries = self.iter().map(T::to_form).collect();
        SolutionForm { rows: self.rows(), columns: self.columns(), entries }
    }

    fn from_form(form: Self::Form) -> Result<Self, Error> {
        let SolutionForm { rows, columns, entries } = form;
        if rows.max(columns) > MAX_DIMENSION || rows.checked_mul(columns) != Some(entries.len()) {
            return Err(Error::Invalid(format!(
                "no solution has {rows} rows, {columns} columns and {} entries",
                entries.len()
            )));
        }
        Ok(Self::new(rows, columns, Vec::from_form(entries)?))
    }
}

serde_by_form!(Number);
serde_by_form!(Solution<T>);
